//! Single lookups that share a statement.

use domain::api::requests::AgencyWorkCode;
use domain::ids::Iswc;
use futures::future::join_all;
use registry::search::{Answer, Search};
use registry::{Actor, Error, Page, Registry};

use crate::world::*;

fn by_code(by: i16, workcode: &str) -> Search {
    Search::WorkCode(AgencyWorkCode {
        agency: by.to_string(),
        work_code: workcode.into(),
    })
}

fn by_iswc(iswc: Iswc) -> Search {
    Search::Iswc(iswc.to_string())
}

async fn ask(registry: &Registry, search: &Search) -> Answer {
    registry
        .search(&key(A), std::slice::from_ref(search), Page::first(1))
        .await
        .unwrap()
        .remove(0)
}

#[tokio::test]
async fn lookups_made_together_each_get_their_own_answer() {
    let world = World::new().await;
    let (one, other) = (
        world.held_by(&[A], "1", "Morning").await,
        world.held_by(&[B], "2", "Harbour").await,
    );
    let (crossed, parent) = (
        world.held_by(&[B], "1", "Lantern").await,
        world.held_by(&[A], "3", "Meadow").await,
    );
    let child = world
        .add(work(A, "4", "River", &[SHARED]).carrying(foreign()))
        .await;
    world.link(A, parent, child).await.unwrap();
    world
        .remove(C, world.held_by(&[C], "5", "Noon").await, "5")
        .await
        .unwrap();
    let cases = [
        (by_iswc(one), Some(one)),
        (by_iswc(other), Some(other)),
        (by_iswc(child), Some(child)),
        (by_iswc(foreign()), Some(child)),
        (by_iswc(Iswc::from_number(5)), None),
        (Search::Iswc("nonsense".into()), None),
        (by_code(A, "1"), Some(one)),
        (by_code(B, "1"), Some(crossed)),
        (by_code(B, "2"), Some(other)),
        (by_code(A, "2"), None),
        (by_code(A, "3"), Some(parent)),
        (by_code(C, "5"), None),
    ];
    let lane = world.with_lookup_connection();
    let mut alone = Vec::new();
    for (search, expected) in &cases {
        let answer = ask(&world, search).await;
        assert_eq!(
            answer.as_ref().ok().map(|works| works[0].iswc),
            *expected,
            "{search:?}"
        );
        alone.push((search, answer));
    }
    let pairs = alone
        .iter()
        .flat_map(|first| alone.iter().map(move |second| vec![first, second]));
    let more_than_may_wait = Vec::from_iter(alone.iter().cycle().take(100));
    for group in pairs.chain([more_than_may_wait]) {
        let answers = join_all(group.iter().map(|(search, _)| ask(&lane, search))).await;
        assert!(
            answers.iter().eq(group.iter().map(|(_, answer)| answer)),
            "{group:?}"
        );
    }
    let by_the_public = lane
        .search(&Actor::public(), &[by_iswc(one)], Page::first(1))
        .await;
    assert!(matches!(by_the_public, Err(Error::Forbidden(_))));
}

#[tokio::test]
async fn a_lookup_shows_the_latest_change_and_outlives_its_connection() {
    let world = World::new().await;
    let (iswc, lane) = (
        world.held_by(&[A], "1", "Morning").await,
        world.with_lookup_connection(),
    );
    let shown = async || ask(&lane, &by_iswc(iswc)).await.unwrap().remove(0);
    assert_eq!(shown().await.original_title, "Morning");
    world.add(work(A, "1", "Noon", &[SHARED])).await;
    world.register(&[party(SHARED, "Renamed", &[A])]).await;
    let changed = shown().await;
    assert_eq!(
        (
            &*changed.original_title,
            &*changed.interested_parties[0].last_name
        ),
        ("Noon", "Renamed")
    );

    // Only the lane's connection has last read the renamed party.
    let cut = "SELECT count(pg_terminate_backend(pid, 5000)) FROM pg_stat_activity
               WHERE datname = current_database() AND pid <> pg_backend_pid() AND query LIKE 'SELECT n.name_number%'";
    assert_eq!(
        sqlx::query_scalar::<_, i64>(cut)
            .fetch_one(world.pool())
            .await
            .unwrap(),
        1
    );
    assert_eq!([shown().await, shown().await], [changed.clone(), changed]);
}
