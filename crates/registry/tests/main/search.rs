//! The forgiving search, and the third parties' strict one.

use domain::api::requests::{PartyQuery, WorkQuery};
use domain::api::transactions::Search;
use domain::codes::Role;
use registry::{Actor, Page, Rights};

use crate::world::*;

#[tokio::test]
async fn search_forgives_order_accents_typos_and_missing_creators_and_is_paged() {
    let world = World::new().await;
    let long = world
        .add(work(
            A,
            "1",
            "Prélude to the Harbour-Lights",
            &[ADLER, BAKER],
        ))
        .await;
    let short = world.add(work(A, "2", "Harbour", &[ADLER])).await;
    let cases: [(&str, &[&str], &[_]); 6] = [
        ("harbour", &[], &[short, long]),
        ("lights PRELUDE", &[], &[long]),
        ("harbuor", &["baker"], &[long]),
        ("", &["2"], &[long]),
        ("", &["Eagle"], &[short, long]),
        ("harbour", &["Clark"], &[]),
    ];
    for (title, creators, expected) in cases {
        let found = world.found(query(title, creators)).await;
        assert_eq!(
            Vec::from_iter(found.iter().map(|work| work.iswc)),
            expected,
            "{title} {creators:?}"
        );
    }
    let page = world
        .find(
            &Actor::public(),
            &query("harbour", &[]),
            Page {
                start: 1,
                length: 1,
            },
        )
        .await;
    assert_eq!(page.unwrap().works, [long]);
}

#[tokio::test]
async fn a_third_party_must_give_the_title_and_every_creator() {
    let world = World::new().await;
    let iswc = world
        .add(work(A, "1", "Harbour Lights", &[ADLER, BAKER]))
        .await;
    let actor = Actor {
        rights: Rights::ThirdParty("PADPIDA1".into()),
        ..key(A)
    };
    let ask = async |title, creators: &[&str]| {
        let answers = world
            .third_party_search(&actor, &[query(title, creators)], |work, shown| {
                (work.iswc, shown)
            })
            .await;
        answers
            .unwrap()
            .remove(0)
            .map_err(|rejection| rejection.code.number())
    };
    assert_eq!(
        ask("harbour lights", &["Baker", "1"]).await,
        Ok(vec![(iswc, false)])
    );
    assert_eq!(ask("harbour lights", &["Baker"]).await, Err(163));
    assert_eq!(ask("harbour", &["Baker", "Adler"]).await, Err(163));
    world.set("ShowAffiliationToThirdParties", "true").await;
    assert_eq!(
        ask("harbour lights", &["1", "2"]).await,
        Ok(vec![(iswc, true)])
    );
    world
        .add(work(A, "2", "Harbour Lights", &[ADLER, OTHER_BAKER]))
        .await;
    assert_eq!(ask("harbour lights", &["Baker", "Adler"]).await, Err(164));
    assert_eq!(code(world.search(&actor, &[], ALL).await), 115);
}

#[tokio::test]
async fn a_common_surname_hides_no_work() {
    let world = World::new().await;
    let smiths = 1000..7000;
    world
        .register(&Vec::from_iter(
            smiths.clone().map(|number| party(number, "Smith", &[A])),
        ))
        .await;
    let third_party = Actor {
        rights: Rights::ThirdParty("PADPIDA1".into()),
        ..key(A)
    };
    for smith in smiths.step_by(599) {
        let title = format!("Ballad {smith}");
        let iswc = world.add(work(A, &title, &title, &[smith])).await;
        assert_eq!(world.found(query(&title, &["Smith"])).await[0].iswc, iswc);
        let strict = world
            .third_party_search(&third_party, &[query(&title, &["Smith"])], |work, _| {
                work.iswc
            })
            .await;
        assert_eq!(strict.unwrap().remove(0).unwrap(), [iswc]);
    }
    assert_eq!(world.found(query("", &["Smith"])).await.len(), 11);
}

#[tokio::test]
async fn search_starts_with_what_would_match() {
    let world = World::new().await;
    let with_a_translator = world
        .add(work(A, "1", "Candlelight Waltz", &[ADLER, BAKER, CLARK]))
        .await;
    let exact = world
        .add(work(A, "2", "Candlelight Waltz", &[ADLER, BAKER]).credit(PRESS, Role::Publisher))
        .await;
    let found =
        async |search| Vec::from_iter(world.found(search).await.iter().map(|work| work.iswc));
    assert_eq!(
        found(query("Candlelight Waltz", &["1", "2"])).await,
        [exact, with_a_translator]
    );
    assert_eq!(
        found(query("Candle Light Waltz", &["1", "2"])).await[0],
        exact
    );
    assert_eq!(
        found(query("Candlelight Waltz", &["1", "2", "9"])).await[0],
        exact
    );

    let by_base = PartyQuery {
        base_number: Some(base(CLARK).to_string()),
        ..Default::default()
    };
    let search = Search::Title(WorkQuery {
        titles: Vec::new(),
        interested_parties: vec![by_base],
    });
    assert_eq!(found(search).await, [with_a_translator]);
}

#[tokio::test]
async fn the_public_cannot_link_a_pseudonym_to_its_bearer() {
    let world = World::new().await;
    let own = world.add(work(A, "1", "Morning", &[ADLER])).await;
    let disguised = world
        .add(work(A, "2", "Harbour", &[ADLERS_PSEUDONYM]))
        .await;
    for (creator, expected) in [
        ("Eagle", disguised),
        ("16", disguised),
        ("Adler", own),
        ("1", own),
    ] {
        let found = world
            .find(&Actor::public(), &query("", &[creator]), ALL)
            .await
            .unwrap();
        assert_eq!(found.works, [expected], "{creator}");
    }
}
