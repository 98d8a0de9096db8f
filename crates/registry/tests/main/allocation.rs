//! New ISWCs, and catalogues that bring their own.

use domain::codes::TitleType;
use domain::exported::{CatalogueLine, Standing};
use domain::ids::Iswc;
use futures::future::join_all;
use registry::Mode;
use registry::reference::parties::PartyRow;
use registry::upkeep::restore::Lost;
use registry::works::export::ExportLine;
use registry::works::import::BadLine;
use registry::works::submissions::Intent;

use crate::world::*;

fn nth(offset: i64) -> Iswc {
    Iswc::from_number(500_000_000 + offset)
}

async fn import(world: &World, lines: Vec<CatalogueLine>) -> Vec<BadLine> {
    let actor = operator();
    let mut import = world.import_works(&actor).await.unwrap();
    let mut bad = import.add(&Vec::from_iter((1..).zip(lines))).await.unwrap();
    bad.extend(import.link().await.unwrap());
    if bad.is_empty() {
        import.commit().await.unwrap();
    }
    bad
}

async fn export(world: &World) -> Vec<CatalogueLine> {
    let mut lines = Vec::new();
    world
        .export_works(&operator(), |line| {
            if let ExportLine::Submission(line) = line {
                lines.push(*line);
            }
            Ok(())
        })
        .await
        .unwrap();
    lines
}

#[tokio::test]
async fn allocation_skips_taken_codes_and_stops_at_the_end_of_the_block() {
    let world = World::new().await;
    let line = |code, title, iswc| {
        vec![CatalogueLine {
            submission: work(A, code, title, &[ADLER]).on(iswc),
            standing: Default::default(),
        }]
    };
    world.set("AllocationEnd", "500000002").await;
    assert_eq!(import(&world, line("1", "Imported", nth(0))).await, []);
    assert_eq!(
        world
            .add(work(A, "2", "Morning", &[ADLER]).carrying(nth(1)))
            .await,
        nth(2)
    );
    world.remove(A, nth(2), "2").await.unwrap();
    assert_eq!(
        code(world.send(&work(A, "3", "Harbour", &[ADLER])).await),
        100
    );
    for taken in 0..3 {
        assert_eq!(
            import(&world, line("4", "Lantern", nth(taken))).await.len(),
            1
        );
    }
    world.set("AllocationEnd", "500000003").await;
    assert_eq!(world.add(work(A, "3", "Harbour", &[ADLER])).await, nth(3));
    world.set("AllocationStart", "7").await;
    assert_eq!(
        world.add(work(A, "4", "Lantern", &[ADLER])).await,
        Iswc::from_number(7)
    );
}

#[tokio::test]
async fn racing_and_batched_requests_for_one_work_get_one_code() {
    let world = World::new().await;
    let titles = ["Morning", "Harbour", "Lantern", "Meadow"];
    for (offset, title) in (0..).zip(titles) {
        let iswcs =
            join_all([A, B, C].map(|by| world.add(work(by, title, title, &[SHARED])))).await;
        assert_eq!(iswcs, [nth(offset); 3]);
    }
    for length in 20..30 {
        let title = |by: i16| format!("Air {length} {}", "o".repeat(length + usize::from(by == B)));
        let iswcs = join_all(
            [A, B, C].map(|by| world.add(work(by, &length.to_string(), &title(by), &[SHARED]))),
        )
        .await;
        assert_eq!(iswcs, [nth(length as i64 - 16); 3]);
    }
    let batch = [
        work(A, "1", "River", &[ADLER]),
        work(A, "2", "River", &[404]),
        work(A, "3", "River", &[ADLER]),
    ];
    let replies = world
        .submit_batch(&key(A), Intent::Add, &batch, stored)
        .await
        .unwrap();
    let iswcs = replies
        .into_iter()
        .map(|reply| Some(reply.ok()?.verified_submission.iswc));
    assert_eq!(Vec::from_iter(iswcs), [Some(nth(14)), None, Some(nth(14))]);
    world.assert_sound().await;
}

#[tokio::test]
async fn a_batch_with_more_titles_than_there_are_locks_still_keeps_racers_out() {
    let world = World::new().await;
    let suite = |number: usize| {
        let first = work(
            A,
            &number.to_string(),
            &format!("Suite {number}"),
            &[SHARED],
        );
        (0..200).fold(first, |work, cue| {
            work.titled(&format!("Cue {number} part {cue}"), TitleType::Alternative)
        })
    };
    let (sender, batch) = (key(A), Vec::from_iter((0..10).map(suite)));
    let racers = join_all((0..3).map(|number| {
        world.add(work(
            B,
            &number.to_string(),
            &format!("Suite {number}"),
            &[SHARED],
        ))
    }));
    let (replies, raced) = tokio::join!(
        world.submit_batch(&sender, Intent::Add, &batch, stored),
        racers
    );
    let iswcs = replies
        .unwrap()
        .into_iter()
        .map(|reply| reply.unwrap().verified_submission.iswc);
    assert_eq!(Vec::from_iter(iswcs.take(3)), raced);
}

#[tokio::test]
async fn dry_runs_store_nothing_and_use_up_no_code() {
    let world = World::new().await;
    let (one, other) = (
        world.held_by(&[A, B], "1", "Morning").await,
        world.held_by(&[A], "2", "Harbour").await,
    );
    let before = world.get(one).await;
    let asked = [
        world.dry_run(&work(A, "1", "Noon", &[SHARED])).await,
        world
            .merge(&key(A), Mode::DryRun, &merging(A, other, &[one]))
            .await,
        world
            .demerge(&key(A), Mode::DryRun, &demerging(A, one, "1"))
            .await,
        world
            .delete(&key(A), Mode::DryRun, &deleting(A, one, "1"))
            .await,
    ];
    assert!(
        asked
            .into_iter()
            .all(|done| done.unwrap().tasks_for == [agency(B)])
    );
    assert_eq!(world.joins(work(A, "3", "Lantern", &[SHARED])).await, None);
    assert_eq!(world.get(one).await, before);
    assert!(world.inbox(B).await.is_empty() && world.feed(B, 0).await.is_empty());
    assert_eq!(
        world
            .history(&key(A), one, ALL, identity)
            .await
            .unwrap()
            .len(),
        2
    );
    assert_eq!(world.held_by(&[A], "3", "Lantern").await, nth(2));
}

#[tokio::test]
async fn an_exported_catalogue_imports_as_it_was() {
    let (world, copy) = (World::new().await, World::new().await);
    let (child, parent) = (
        world.held_by(&[A, B], "1", "Morning").await,
        world.held_by(&[A, B, C], "2", "Harbour").await,
    );
    world.link(A, parent, child).await.unwrap();
    world.add(work(C, "1", "Morning", &[SHARED])).await;
    world.add(work(B, "2", "Old Harbour", &[SHARED])).await;
    world.part(C, parent, "2").await.unwrap();
    world
        .add(work(A, "3", "Duet", &[ADLER_AND_BAKER]).carrying(foreign()))
        .await;
    world.add(work(C, "3", "Duet", &[ADLER, BAKER])).await;
    let archived = Iswc::from_number(77);
    let shared = world
        .add(work(A, "4", "Lantern", &[SHARED]).carrying(archived))
        .await;
    world
        .add(work(B, "4", "Lantern", &[SHARED]).carrying(archived))
        .await;
    world.part(B, shared, "4").await.unwrap();
    for _ in 0..2 {
        assert_eq!(import(&copy, export(&world).await).await, []);
    }
    assert_eq!(
        serde_json::json!(export(&copy).await),
        serde_json::json!(export(&world).await)
    );
    copy.assert_sound().await;
}

#[tokio::test]
async fn an_import_refuses_a_match_with_a_work_that_is_not_merged_there() {
    let world = World::new().await;
    let standing = Standing {
        linked_from: Some(nth(9)),
        ..Default::default()
    };
    let line = CatalogueLine {
        submission: work(A, "1", "Morning", &[ADLER]).on(nth(0)),
        standing,
    };
    assert!(
        import(&world, vec![line]).await[0]
            .cause
            .starts_with("linkedFrom")
    );
}

#[tokio::test]
async fn a_retired_iswc_is_not_archived_on_another_work() {
    let world = World::new().await;
    let retired = world.held_by(&[A], "1", "Morning").await;
    world.remove(A, retired, "1").await.unwrap();
    for _ in 0..2 {
        let reply = world
            .send(&work(B, "1", "Harbour", &[BAKER]).carrying(retired))
            .await
            .unwrap();
        assert_eq!(reply.verified_submission.archived_iswc, None);
    }
}

#[tokio::test]
async fn what_a_restore_skipped_is_never_given_out_whatever_the_settings() {
    let world = World::new().await;
    world.held_by(&[A, B], "1", "Morning").await;
    let lost_cursor = world.feed(A, 0).await[0].cursor + 1000;
    assert_eq!(
        world
            .move_past(&operator(), Lost::UpTo(nth(50)))
            .await
            .unwrap(),
        nth(51).number()
    );

    world.set("AllocationEnd", "500000010").await;
    assert_eq!(
        code(world.send(&work(A, "2", "Harbour", &[SHARED])).await),
        100
    );
    world.set("AllocationEnd", "500000100").await;
    world.set("AllocationStart", "500000005").await;
    assert_eq!(world.held_by(&[A, B], "2", "Harbour").await, nth(51));
    assert_eq!(world.feed(A, lost_cursor).await.len(), 1);
}

#[tokio::test]
async fn an_import_gives_no_two_works_one_iswc() {
    let world = World::new().await;
    let line = |code, title, creator| CatalogueLine {
        submission: work(A, code, title, &[creator]).on(foreign()),
        standing: Standing::default(),
    };
    let lines = [
        ("1", "Morning", ADLER),
        ("2", "Matin", ADLER),
        ("3", "Morning", BAKER),
        ("4", "Disco", CLARK),
    ];
    let bad = import(
        &world,
        lines
            .map(|(code, title, creator)| line(code, title, creator))
            .into(),
    )
    .await;
    assert_eq!(Vec::from_iter(bad.iter().map(|bad| bad.line)), [4]);
}

#[tokio::test]
async fn an_export_outlives_its_parties_and_lookups_answer_alike() {
    let (world, copy) = (World::new().await, World::new().await);
    let archived = Iswc::from_number(77);
    let old = world
        .add(work(A, "1", "Lantern", &[SHARED, CLARK]).carrying(archived))
        .await;
    world
        .add(work(B, "1", "Lantern", &[SHARED, CLARK]).carrying(archived))
        .await;
    let split_off = world.part(A, old, "1").await.unwrap().iswc.unwrap();
    for registry in [&world, &copy] {
        registry
            .register(&[PartyRow {
                status: 4,
                ..party(CLARK, "Clark", &[])
            }])
            .await;
    }
    assert_eq!(import(&copy, export(&world).await).await, []);
    for iswc in [old, split_off, archived] {
        let [mut ours, mut theirs] = [
            world.get(iswc).await.unwrap(),
            copy.get(iswc).await.unwrap(),
        ];
        ours.works
            .iter_mut()
            .chain(&mut theirs.works)
            .for_each(|submission| submission.id = 0);
        assert_eq!(ours, theirs);
    }
    copy.assert_sound().await;
}

#[tokio::test]
async fn a_sequence_that_a_crash_took_back_gives_no_two_works_one_iswc() {
    let world = World::new().await;
    let send = async |titles: &[&str]| {
        let numbered = titles.iter().enumerate();
        let batch = Vec::from_iter(
            numbered.map(|(at, title)| work(A, &format!("{title} {at}"), title, &[ADLER])),
        );
        let iswc_of = |reply| stored(reply).verified_submission.iswc;
        let replies = world
            .submit_batch(&key(A), Intent::Add, &batch, iswc_of)
            .await;
        Vec::from_iter(replies.unwrap().into_iter().map(Result::unwrap))
    };
    // It draws three numbers, and keeps two spare.
    let mut iswcs = send(&["River"; 3]).await;
    world.sql("SELECT setval('iswc_numbers', 500000000)").await;
    iswcs.extend(send(&["Morning", "Harbour", "Lantern", "Meadow", "Thistle"]).await);
    assert_eq!(std::collections::BTreeSet::from_iter(iswcs).len(), 6);
    assert_eq!(world.count("SELECT count(*) FROM submissions").await, 8);
    world.assert_sound().await;
}
