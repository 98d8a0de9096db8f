//! Packing and rebuilding the index change no answer, and hold up no writer.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};

use domain::ids::Iswc;
use registry::works::submissions::Intent;
use registry::{Error, Page};

use crate::world::*;

const STUDIES: usize = 450;

/// Every third is for Baker as well, and every other has a longer title.
async fn add_studies(world: &World) -> Vec<Iswc> {
    let study = |number: usize| {
        let title = format!("{} {number}", ["Study", "Concert Study"][number % 2]);
        let composers = &[ADLER, BAKER][..if number.is_multiple_of(3) { 2 } else { 1 }];
        work(A, &number.to_string(), &title, composers)
    };
    let batch = Vec::from_iter((0..STUDIES).map(study));
    let iswc_of = |reply| stored(reply).verified_submission.iswc;
    let replies = world
        .submit_batch(&key(A), Intent::Add, &batch, iswc_of)
        .await;
    replies.unwrap().into_iter().map(Result::unwrap).collect()
}

async fn listed(world: &World, title: &str, creators: &[&str]) -> Vec<Iswc> {
    world
        .find(&key(A), &query(title, creators), ALL)
        .await
        .unwrap()
        .works
}

async fn pack_everything(world: &World) {
    world
        .sql("INSERT INTO terms_to_pack SELECT DISTINCT term FROM search_terms")
        .await;
    world.pack_search_terms(&operator()).await.unwrap();
}

#[tokio::test]
async fn answers_are_the_same_from_single_rows_from_blocks_and_after_removals() {
    let world = World::new().await;
    let iswcs = add_studies(&world).await;
    let mut numbers = Vec::from_iter(0..STUDIES);
    numbers.sort_by_key(|number| number % 2);
    let assert_found = async |numbers: &[usize]| {
        let those = |every: usize| {
            Vec::from_iter(
                numbers
                    .iter()
                    .filter(|number| *number % every == 0)
                    .map(|number| iswcs[*number]),
            )
        };
        assert_eq!(listed(&world, "study", &[]).await, those(1));
        assert_eq!(listed(&world, "study", &["baker"]).await, those(3));
        assert_eq!(listed(&world, "study", &["eagle", "2"]).await, those(3));
        let page = Page {
            start: 220,
            length: 10,
        };
        assert_eq!(
            world
                .find(&key(A), &query("study", &[]), page)
                .await
                .unwrap()
                .works,
            those(1)[220..230]
        );
        world.assert_sound().await;
    };
    assert_found(&numbers).await;
    let rows = async || world.count("SELECT count(*) FROM search_terms").await;
    let single_rows = rows().await;
    pack_everything(&world).await;
    assert!(rows().await < single_rows / 4);
    assert_found(&numbers).await;

    for gone in [0, 3, 200, 449] {
        world
            .remove(A, iswcs[gone], &gone.to_string())
            .await
            .unwrap();
        numbers.retain(|number| *number != gone);
    }
    assert_found(&numbers).await;
    pack_everything(&world).await;
    assert_eq!(
        world
            .count("SELECT count(*) FROM search_terms WHERE sign < 0")
            .await,
        0
    );
    assert_found(&numbers).await;
}

#[tokio::test]
async fn changes_made_during_a_rebuild_are_in_the_new_index() {
    let world = World::new().await;
    add_studies(&world).await;
    let is_done = AtomicBool::new(false);
    let rebuild = async {
        world.set("StandardizeTitleSmallWords", "false").await;
        is_done.store(true, Ordering::Relaxed);
    };
    let write = async {
        let mut during = 0;
        for number in (0..).take_while(|_| !is_done.load(Ordering::Relaxed)) {
            let title = format!("The Salt & Pepper Study {number}");
            world
                .add(work(A, &(number * 7).to_string(), &title, &[ADLER]))
                .await;
            if number == 3 {
                world.register(&[party(BAKER, "Cook", &[B])]).await;
            }
            during += world
                .count("SELECT count(*) FROM registry_state WHERE is_rebuilding")
                .await;
        }
        during
    };
    let ((), changes_during_it) = tokio::join!(rebuild, write);
    assert!(changes_during_it > 0);
    world.assert_sound().await;
    assert_eq!(
        world
            .count("SELECT count(*) FROM pg_class WHERE relname LIKE 'next\\_%'")
            .await,
        0
    );
    world.reindex(&operator()).await.unwrap();
    world.assert_sound().await;
}

#[tokio::test]
async fn an_interrupted_rebuild_leaves_the_old_index_and_is_tidied_away() {
    let world = World::new().await;
    world
        .sql("CREATE TABLE next_match_keys (); UPDATE registry_state SET is_rebuilding = true")
        .await;
    let iswc = world.add(work(A, "1", "Morning", &[ADLER])).await;
    assert_eq!(
        world.count("SELECT count(*) FROM works_to_reindex").await,
        1
    );
    world.tidy(&operator()).await.unwrap();
    world.add(work(A, "2", "Harbour", &[ADLER])).await;
    assert_eq!(
        world.count("SELECT count(*) FROM works_to_reindex").await,
        0
    );
    assert_eq!(listed(&world, "morning", &[]).await, [iswc]);
}

#[tokio::test]
async fn a_server_stops_working_once_another_release_has_rebuilt_the_index() {
    let world = World::new().await;
    world.add(work(A, "1", "Morning", &[ADLER])).await;
    world.sql("UPDATE registry_state SET index_version = index_version + 1, generation = generation + 1").await;
    assert!(matches!(
        world.send(&work(A, "2", "Harbour", &[ADLER])).await,
        Err(Error::Superseded)
    ));
    assert!(world.ping().await.unwrap_err().is_unavailable());
}

#[tokio::test]
async fn the_duplicate_job_compares_only_the_creators_whose_works_have_changed() {
    let world = World::new().await;
    let suggested = async || {
        world.suggest_duplicates(&operator()).await.unwrap();
        let titles = world
            .suggestions(&key(A), agency(A), ALL, |pair| pair.older.original_title)
            .await;
        BTreeSet::from_iter(titles.unwrap())
            .into_iter()
            .collect::<Vec<_>>()
    };
    for (title, composer) in [("Harbour Lights", ADLER), ("Lantern Waltz", SHARED)] {
        world.add(work(A, title, title, &[composer])).await;
        world
            .add(work(
                A,
                &composer.to_string(),
                &format!("{title} (Reprise)"),
                &[composer],
            ))
            .await;
    }
    assert_eq!(suggested().await, ["Harbour Lights", "Lantern Waltz"]);
    world.sql("DELETE FROM duplicate_suggestions").await;
    assert_eq!(suggested().await, [""; 0]);
    world.add(work(A, "new", "Thistledown", &[SHARED])).await;
    assert_eq!(suggested().await, ["Lantern Waltz"]);
    world.register(&[party(SHARED, "Shaw", &[B])]).await;
    assert_eq!(suggested().await, [""; 0]);
}
