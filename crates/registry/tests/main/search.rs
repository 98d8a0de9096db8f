//! The forgiving search, and the third parties' strict one.

use registry::{Actor, Page, Rights};

use crate::world::*;

#[tokio::test]
async fn search_forgives_order_accents_typos_and_missing_creators_and_is_paged() {
    let world = World::new().await;
    let long = world.add(work(A, "1", "Prélude to the Harbour-Lights", &[ADLER, BAKER])).await;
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
        assert_eq!(Vec::from_iter(found.iter().map(|work| work.iswc)), expected, "{title} {creators:?}");
    }
    let page = world.public_search(&Actor::public(), query("harbour", &[]), Page { start: 1, length: 1 }).await;
    assert_eq!(page.unwrap().unwrap()[0].iswc, long);
}

#[tokio::test]
async fn a_third_party_must_give_the_title_and_every_creator() {
    let world = World::new().await;
    let iswc = world.add(work(A, "1", "Harbour Lights", &[ADLER, BAKER])).await;
    let actor = Actor { rights: Rights::ThirdParty("PADPIDA1".into()), ..key(A) };
    let ask = async |title, creators: &[&str]| {
        let answers =
            world.third_party_search(&actor, &[query(title, creators)], |work, shown| (work.iswc, shown)).await;
        answers.unwrap().remove(0).map_err(|rejection| rejection.code.number())
    };
    assert_eq!(ask("harbour lights", &["Baker", "1"]).await, Ok(vec![(iswc, false)]));
    assert_eq!(ask("harbour lights", &["Baker"]).await, Err(163));
    assert_eq!(ask("harbour", &["Baker", "Adler"]).await, Err(163));
    world.set("ShowAffiliationToThirdParties", "true").await;
    assert_eq!(ask("harbour lights", &["1", "2"]).await, Ok(vec![(iswc, true)]));
    world.add(work(A, "2", "Harbour Lights", &[ADLER, OTHER_BAKER])).await;
    assert_eq!(ask("harbour lights", &["Baker", "Adler"]).await, Err(164));
    assert_eq!(code(world.search(&actor, &[], ALL).await), 115);
}
