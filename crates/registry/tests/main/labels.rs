//! Recordings, and the provisional works that labels send.

use domain::api::transactions::Service;
use domain::api::views::IswcStatus::{Preferred, Provisional};
use domain::ids::Iswc;
use domain::search::typed::TypedQuery;
use futures::future::join_all;
use registry::Actor;
use registry::search::Search;

use crate::publishers::{ask, set_up};
use crate::world::*;

const ISRC: &str = "IEAAA2600001";
const OTHER_ISRC: &str = "GBBBB2600002";

async fn recorded_as(world: &World, isrc: &str) -> Vec<Iswc> {
    let found = world
        .find(
            &Actor::public(),
            &Search::Typed(TypedQuery::of_box(isrc)),
            ALL,
        )
        .await;
    found.unwrap().works
}

async fn waiting_for(world: &World, of: i16) -> Vec<Iswc> {
    let (works, _) = world
        .provisional_works(&key(of), agency(of), ALL)
        .await
        .unwrap();
    works.iter().map(|work| work.iswc).collect()
}

#[tokio::test]
async fn a_provisional_work_waits_for_an_eligible_agency_and_keeps_its_iswc() {
    let world = World::new().await;
    let sent = world
        .record("ONE", recording("1", "Out on friday", &[ADLER], ISRC))
        .await
        .unwrap();
    let iswc = sent.iswc;
    assert_eq!(sent.status, Provisional);
    assert_eq!(
        world
            .record("TWO", recording("1", "Out On Friday", &[ADLER], OTHER_ISRC))
            .await
            .unwrap(),
        sent
    );
    assert_eq!(recorded_as(&world, "ie-aaa-26-00001").await, [iswc]);
    for text in ["friday", "adler", "00000000001"] {
        assert_eq!(recorded_as(&world, text).await, [], "{text}");
    }
    assert_eq!(
        (waiting_for(&world, A).await, waiting_for(&world, B).await),
        (vec![iswc], vec![])
    );
    let not_eligible = work(B, "1", "Out on Friday", &[ADLER]);
    assert_eq!(code(world.send(&not_eligible).await), 140);
    assert_eq!(code(world.send(&not_eligible.clone().on(iswc)).await), 117);
    world.assert_sound().await;

    assert_eq!(
        world.add(work(A, "1", "Out on Friday", &[ADLER])).await,
        iswc
    );
    let registered = world.get(iswc).await.unwrap();
    assert_eq!(
        (
            registered.iswc_status,
            registered.agency,
            &*registered.original_title
        ),
        (Preferred, agency(A), "Out on Friday")
    );
    assert_eq!(registered.isrcs.len(), 2);
    assert_eq!(world.add(not_eligible).await, iswc);
    assert_eq!(waiting_for(&world, A).await, []);
    assert_eq!(recorded_as(&world, "friday").await, [iswc]);
    world.assert_sound().await;
}

#[tokio::test]
async fn a_label_changes_only_its_own_recordings() {
    let world = World::new().await;
    let iswc = world.add(work(A, "1", "Morning", &[ADLER])).await;
    let before = world.get(iswc).await.unwrap();
    let linked = world
        .record("ONE", recording("1", "Morning", &[ADLER], ISRC))
        .await
        .unwrap();
    assert_eq!((linked.iswc, linked.status), (iswc, Preferred));
    assert_eq!(
        code(
            world
                .record("ONE", recording("1", "Harbour", &[ADLER], ISRC))
                .await
        ),
        144
    );
    world
        .record("ONE", recording("1", "Morning", &[ADLER], OTHER_ISRC))
        .await
        .unwrap();
    assert_eq!(
        (
            recorded_as(&world, ISRC).await,
            recorded_as(&world, OTHER_ISRC).await
        ),
        (vec![], vec![iswc])
    );
    let mut after = world.get(iswc).await.unwrap();
    after.isrcs.clear();
    assert_eq!(after, before);

    assert_eq!(
        code(
            world
                .record("ONE", recording("2", "Air", &[TRAD], ISRC))
                .await
        ),
        108
    );
    assert_ne!(
        code(
            world
                .record("ONE", recording("2", "Air", &[ADLER], "IEAAA26"))
                .await
        ),
        ACCEPTED
    );
    assert_eq!(code(world.link_recordings(&key(A), &[]).await), 115);
    let twin = world
        .add(work(A, "2", "Morning", &[ADLER]).apart_from(iswc))
        .await;
    assert_eq!(
        code(
            world
                .record("ONE", recording("3", "Morning", &[ADLER], ISRC))
                .await
        ),
        164
    );

    world.remove(A, iswc, "1").await.unwrap();
    assert_eq!(recorded_as(&world, OTHER_ISRC).await, []);
    assert_eq!(
        world
            .record("ONE", recording("1", "Morning", &[ADLER], ISRC))
            .await
            .unwrap()
            .iswc,
        twin
    );
    world.assert_sound().await;
}

#[tokio::test]
async fn a_provisional_work_can_be_merged_away_and_nothing_into_it() {
    let world = World::new().await;
    let preferred = world.held_by(&[A, B], "1", "Harbour Lights").await;
    let sent = recording("1", "Harbour Lights (Reprise)", &[SHARED], ISRC);
    let provisional = world.record("ONE", sent.clone()).await.unwrap().iswc;
    world.suggest_duplicates(&operator()).await.unwrap();
    let pairs = world
        .suggestions(&key(A), agency(A), ALL, |pair| {
            (pair.older.iswc, pair.newer.iswc)
        })
        .await;
    assert_eq!(pairs.unwrap(), [(preferred, provisional)]);
    assert_eq!(code(world.link(A, provisional, preferred).await), 117);
    assert_eq!(
        world
            .link(A, preferred, provisional)
            .await
            .unwrap()
            .tasks_for,
        []
    );

    let again = world.record("ONE", sent).await.unwrap();
    assert_eq!((again.iswc, again.status), (preferred, Preferred));
    assert_eq!(world.get(preferred).await.unwrap().isrcs[0].as_str(), ISRC);
    assert_eq!(
        world
            .add(work(C, "1", "Harbour Lights (Reprise)", &[SHARED]))
            .await,
        preferred
    );
    assert_eq!(waiting_for(&world, A).await, []);
    world.assert_sound().await;
}

#[tokio::test]
async fn a_label_and_an_agency_that_send_one_work_at_once_get_one_iswc() {
    let world = World::new().await;
    for number in 0..12 {
        let (workcode, title) = (&number.to_string(), &format!("Single {number}"));
        let labels = ["ONE", "TWO"]
            .map(|label| world.record(label, recording(workcode, title, &[ADLER], ISRC)));
        let (linked, registered) = tokio::join!(
            join_all(labels),
            world.add(work(A, workcode, title, &[ADLER]))
        );
        assert!(
            linked
                .into_iter()
                .all(|linked| linked.unwrap().iswc == registered),
            "{title}"
        );
    }
    assert_eq!(world.count("SELECT count(*) FROM works").await, 12);
    world.assert_sound().await;
}

#[tokio::test]
async fn an_allocation_registers_a_provisional_work_and_a_resolution_does_not_see_it() {
    let world = World::new().await;
    set_up(&world).await;
    let iswc = world
        .record("ONE", recording("1", "Morning", &[ADLER], ISRC))
        .await
        .unwrap()
        .iswc;
    let through = |by| work(by, "P1", "Morning", &[ADLER]);
    assert_eq!(
        code(ask(&world, Service::Resolution, through(CISAC)).await),
        163
    );
    assert_eq!(
        ask(&world, Service::Allocation, through(A)).await.unwrap(),
        iswc
    );
    assert_eq!(world.get(iswc).await.unwrap().iswc_status, Preferred);
}

#[tokio::test]
async fn provisional_works_follow_their_creators_to_another_agency() {
    let world = World::new().await;
    let iswc = world
        .record("ONE", recording("1", "Morning", &[CLARK], ISRC))
        .await
        .unwrap()
        .iswc;
    world.register(&[party(CLARK, "Clark", &[B])]).await;
    assert_eq!(
        (waiting_for(&world, B).await, waiting_for(&world, C).await),
        (vec![iswc], vec![])
    );
    world.assert_sound().await;
}

#[tokio::test]
async fn an_isrc_finds_its_works_whoever_sent_it_and_a_title_of_that_form_is_still_found() {
    let world = World::new().await;
    let by_agency = world
        .add(work(A, "1", "Morning", &[ADLER]).recorded_as("ie-aaa-26-00001"))
        .await;
    let by_publisher = world.add(work(A, "2", "Harbour", &[ADLER])).await;
    let digits = by_publisher.digits();
    world
        .sql(&format!(
            "INSERT INTO publisher_work_codes VALUES (9, 'P', {digits}, '{{ieaaa2600001}}')"
        ))
        .await;
    assert_eq!(recorded_as(&world, ISRC).await, [by_agency, by_publisher]);
    let titled = world.add(work(A, "3", "Track 1234567", &[ADLER])).await;
    assert_eq!(recorded_as(&world, "Track 1234567").await, [titled]);
}
