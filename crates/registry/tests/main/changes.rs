//! Updates, deletions, merges and splits.

use domain::api::requests::Digits;
use domain::codes::{ChangeKind, TaskStatus};
use registry::Mode;
use registry::reports::holdings::{HoldingFilter, HoldingOrder};
use registry::works::outcome::Effect;
use registry::works::submissions::Intent;

use crate::world::*;

#[tokio::test]
async fn an_update_applies_only_its_own_difference() {
    let world = World::new().await;
    let iswc = world.held_by(&[A, B], "1", "Morning").await;
    world.add(work(A, "1", "Noon", &[SHARED])).await;
    let update = work(B, "1", "Morning", &[SHARED, BAKER]);
    world.add(update.clone()).await;
    let stored = world.get(iswc).await.unwrap();
    assert_eq!(
        (
            stored.original_title.as_str(),
            stored.interested_parties.len()
        ),
        ("Noon", 2)
    );
    assert_eq!(
        world.send(&update).await.unwrap().explanation.effect,
        Effect::Unchanged
    );
    assert_eq!(world.inbox(A).await.len(), 1);
    let history = world.history(&key(B), iswc, ALL, identity).await.unwrap();
    let told = Vec::from_iter(
        history
            .iter()
            .map(|entry| (entry.change.kind, entry.actor.as_str())),
    );
    assert_eq!(
        told[2..],
        [
            (ChangeKind::Updated, "agency 010"),
            (ChangeKind::Updated, "key of 21")
        ]
    );
    assert_eq!(
        world
            .past_requests(&key(A), agency(A), "noon", false, ALL)
            .await
            .unwrap()
            .len(),
        1
    );
    assert_eq!(
        world
            .holdings(
                &key(A),
                &HoldingFilter {
                    agency: agency(A),
                    text: "noon".into(),
                    eligible: None,
                    after: None
                },
                HoldingOrder::Title,
                ALL
            )
            .await
            .unwrap()[0]
            .iswc,
        iswc
    );
}

#[tokio::test]
async fn an_update_may_not_take_what_belongs_to_others() {
    let world = World::new().await;
    for by in [A, B, C] {
        world.add(work(by, "1", "Morning", &[ADLER, BAKER])).await;
    }
    assert_eq!(
        code(world.send(&work(A, "1", "Morning", &[ADLER])).await),
        145
    );
    assert_eq!(
        code(world.send(&work(A, "1", "Harbour", &[SHARED])).await),
        247
    );
    assert_eq!(
        code(
            world
                .send(&work(C, "1", "Morning", &[ADLER, BAKER, CLARK]))
                .await
        ),
        144
    );
}

#[tokio::test]
async fn naming_another_iswc_merges_if_eligible_and_otherwise_moves() {
    let world = World::new().await;
    let old = world.add(work(A, "1", "Morning", &[ADLER])).await;
    world.add(work(B, "1", "Morning", &[ADLER])).await;
    let new = world.add(work(A, "2", "Harbour", &[ADLER])).await;
    assert_eq!(
        code(world.send(&work(A, "1", "Morning", &[ADLER]).on(new)).await),
        127
    );
    assert_eq!(
        world.add(work(B, "1", "Harbour", &[ADLER]).on(new)).await,
        new
    );
    assert_eq!(world.get(old).await.unwrap().parent_iswc, None);
    world.add(work(A, "1", "Harbour", &[ADLER]).on(new)).await;
    assert_eq!(world.get(old).await.unwrap().parent_iswc, Some(new));
    world.assert_sound().await;
}

#[tokio::test]
async fn merges_form_trees_and_a_demerge_sends_latecomers_home() {
    let world = World::new().await;
    let low = world.held_by(&[A], "1", "Morning").await;
    let middle = world.held_by(&[A], "2", "Harbour").await;
    let top = world.held_by(&[A], "3", "Lantern").await;
    world.link(A, middle, low).await.unwrap();
    world.link(A, top, middle).await.unwrap();
    assert_eq!(code(world.link(A, low, top).await), 156);
    assert_eq!(code(world.link(A, top, low).await), 157);
    assert_eq!(code(world.link(A, top, foreign()).await), 132);
    assert_eq!(
        code(
            world
                .link(A, world.add(work(B, "9", "Meadow", &[BAKER])).await, top)
                .await
        ),
        150
    );
    assert_eq!(code(world.part(A, top, "1").await), 153);
    assert_eq!(
        world
            .joins(work(B, "1", "Morning", &[SHARED]).apart_from(middle))
            .await,
        None
    );
    assert_eq!(world.add(work(B, "1", "Morning", &[SHARED])).await, top);
    world.part(A, top, "2").await.unwrap();
    assert_eq!(world.home(B, "1").await, Some(low));
    world.assert_sound().await;
}

#[tokio::test]
async fn opposite_merges_at_once_make_no_cycle() {
    let world = World::new().await;
    for (first, second) in [
        ("Morning", "Harbour"),
        ("Lantern", "Meadow"),
        ("River", "Stone"),
    ] {
        let (one, other) = (
            world.held_by(&[A], first, first).await,
            world.held_by(&[B], second, second).await,
        );
        let (up, down) = tokio::join!(world.link(A, one, other), world.link(B, other, one));
        assert!(matches!(
            (code(up), code(down)),
            (ACCEPTED, 156) | (156, ACCEPTED)
        ));
    }
    world.assert_sound().await;
}

#[tokio::test]
async fn a_deleted_work_code_is_free_once_approved_and_the_last_deletion_retires_the_work() {
    let world = World::new().await;
    let (iswc, child) = (
        world.held_by(&[A, B], "1", "Morning").await,
        world.held_by(&[B], "2", "Harbour").await,
    );
    world.link(B, iswc, child).await.unwrap();
    let delete = async |request| code(world.delete(&key(A), Mode::Commit, &request).await);
    assert_eq!(delete(deleting(A, iswc, "9")).await, 130);
    assert_eq!(delete(deleting(A, child, "1")).await, 117);
    assert_eq!(
        delete(domain::api::requests::DeletionRequest {
            sourcedb: Digits::of(HUB),
            ..deleting(A, iswc, "1")
        })
        .await,
        143
    );
    assert_eq!(
        delete(domain::api::requests::DeletionRequest {
            reason_code: String::new(),
            ..deleting(A, iswc, "1")
        })
        .await,
        133
    );
    world.remove(A, iswc, "1").await.unwrap();
    assert_eq!(
        code(world.send(&work(A, "1", "Lantern", &[SHARED])).await),
        131
    );
    world
        .answer(B, &world.inbox(B).await[0], TaskStatus::Approved)
        .await
        .unwrap();
    assert_eq!(
        code(
            world
                .submit(
                    &key(A),
                    registry::works::submissions::Intent::Update,
                    &domain::api::requests::SubmissionRequest {
                        preferred_iswc: Some(iswc.to_string()),
                        ..work(A, "1", "Lantern", &[SHARED])
                    }
                )
                .await
        ),
        131
    );
    world.held_by(&[A], "1", "Lantern").await;
    assert_eq!(
        world.remove(B, iswc, "1").await.unwrap().effect,
        Effect::Retired
    );
    assert_eq!(
        (
            world.get(iswc).await,
            world.get(child).await.unwrap().parent_iswc
        ),
        (None, None)
    );
    assert!(
        !world
            .history(&key(A), iswc, ALL, identity)
            .await
            .unwrap()
            .is_empty()
    );
    world.assert_sound().await;
}

#[tokio::test]
async fn an_agency_stays_eligible_through_a_publisher_that_the_register_replaces() {
    let world = World::new().await;
    let published =
        |code, title| work(A, code, title, &[BAKER]).credit(PRESS, domain::codes::Role::Publisher);
    let (one, other) = (
        world.add(published("1", "Morning")).await,
        world.add(published("2", "Harbour")).await,
    );
    world
        .register(&[party(30, "New Press", &[A]), replaced(PRESS, 30)])
        .await;
    assert_eq!(
        world.get(one).await.unwrap().interested_parties[1].base_number,
        base(30)
    );
    world.link(A, one, other).await.unwrap();
}

#[tokio::test]
async fn a_new_works_history_stays_as_it_was_whatever_becomes_of_the_work() {
    let world = World::new().await;
    let batch = [
        work(A, "1", "Morning", &[ADLER_AND_BAKER]),
        work(A, "1", "Early Morning", &[ADLER_AND_BAKER]),
        work(A, "2", "Early Morning", &[ADLER, BAKER]),
    ];
    let iswc_of = |reply| stored(reply).verified_submission.iswc;
    let iswc = world
        .submit_batch(&key(A), Intent::Add, &batch, iswc_of)
        .await
        .unwrap()
        .remove(0)
        .unwrap();
    let first_changes = async || {
        world
            .history(&key(A), iswc, registry::Page::first(3), |entry| {
                entry.change
            })
            .await
            .unwrap()
    };
    let at_first = first_changes().await;
    let titles = at_first.iter().map(|change| {
        &change
            .after
            .as_ref()
            .unwrap()
            .submission
            .as_ref()
            .unwrap()
            .record
            .original_title
    });
    assert_eq!(
        Vec::from_iter(titles),
        ["Morning", "Early Morning", "Early Morning"]
    );

    world.register(&[replaced(BAKER, CLARK)]).await;
    world.add(work(A, "2", "Late Morning", &[ADLER])).await;
    for workcode in ["1", "2"] {
        world.remove(A, iswc, workcode).await.unwrap();
    }
    assert_eq!(first_changes().await, at_first);
    world.assert_sound().await;
}

#[tokio::test]
async fn a_submission_that_joins_a_work_in_its_first_batch_shows_the_founders_core() {
    let world = World::new().await;
    let batch = [
        work(A, "1", "The Early Morning", &[ADLER, BAKER]),
        work(A, "2", "Early Morning", &[BAKER, ADLER]),
    ];
    let iswc_of = |reply| stored(reply).verified_submission.iswc;
    let added = world
        .submit_batch(&key(A), Intent::Add, &batch, iswc_of)
        .await;
    let iswc = added.unwrap().remove(1).unwrap();
    let first_changes = async || {
        let page = registry::Page::first(2);
        let history = world
            .history(&key(A), iswc, page, |entry| entry.change)
            .await;
        history.unwrap()
    };
    let at_first = first_changes().await;
    let founded = at_first[0].after.as_ref().unwrap();
    let joined = at_first[1].after.as_ref().unwrap();
    assert_eq!(founded.core.original_title, "The Early Morning");
    assert_eq!(at_first[1].before.as_ref().unwrap().core, founded.core);
    assert_eq!(joined.core, founded.core);
    let record = &joined.submission.as_ref().unwrap().record;
    assert_eq!(record.original_title, "Early Morning");

    world.remove(A, iswc, "1").await.unwrap();
    assert_eq!(first_changes().await, at_first);
    world.assert_sound().await;
}
