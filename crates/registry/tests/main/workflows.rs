//! Tasks, undoing, the job, and the feed.

use chrono::{TimeDelta, Utc};
use domain::codes::{ChangeKind, TaskStatus};
use registry::upkeep::jobs::{Job, Timing};

use crate::world::*;

#[tokio::test]
async fn one_rejection_undoes_an_update_with_its_sequels_and_keeps_other_edits() {
    let world = World::new().await;
    let iswc = world.held_by(&[A, B, C], "1", "Morning").await;
    world.add(work(A, "1", "Noon", &[SHARED])).await;
    world.add(work(A, "1", "Evening", &[SHARED])).await;
    world.add(work(B, "1", "Morning", &[SHARED, BAKER])).await;
    let task = &world.inbox(B).await[0];
    assert_eq!(code(world.answer(A, task, TaskStatus::Approved).await), 152);
    world.reject_oldest(B).await;
    assert_eq!(code(world.answer(B, task, TaskStatus::Approved).await), 152);
    let stored = world.get(iswc).await.unwrap();
    assert_eq!(
        (
            stored.original_title.as_str(),
            stored.interested_parties.len()
        ),
        ("Morning", 2)
    );
    assert_eq!(stored.works[0].original_title, "Morning");
    assert_eq!(
        (
            world.inbox(B).await.len(),
            world.task_counts(&key(C), agency(C)).await.unwrap().waiting
        ),
        (0, 1)
    );
    world
        .answer(C, &world.inbox(C).await[0], TaskStatus::Cancelled)
        .await
        .unwrap();
    assert_eq!(world.get(iswc).await.unwrap(), stored);
    world.assert_sound().await;
}

#[tokio::test]
async fn an_undo_that_would_break_an_invariant_goes_to_the_admins() {
    let world = World::new().await;
    let (child, parent) = (
        world.held_by(&[A, B], "1", "Morning").await,
        world.held_by(&[A], "2", "Harbour").await,
    );
    world.link(A, parent, child).await.unwrap();
    world
        .answer(B, &world.inbox(B).await[0], TaskStatus::Approved)
        .await
        .unwrap();
    world.part(A, parent, "1").await.unwrap();
    world.link(A, child, parent).await.unwrap();
    world.reject_oldest(B).await;
    assert_eq!(world.get(parent).await.unwrap().parent_iswc, Some(child));
    let stuck = world.stuck_workflows(&operator()).await.unwrap();
    world
        .settle_workflow(&operator(), stuck[0].id)
        .await
        .unwrap();
    assert!(world.stuck_workflows(&operator()).await.unwrap().is_empty());
    world.assert_sound().await;
}

#[tokio::test]
async fn an_undo_tells_its_author_even_without_a_submission_on_the_works() {
    let world = World::new().await;
    let (child, parent) = (
        world.held_by(&[B], "1", "Morning").await,
        world.held_by(&[B], "2", "Harbour").await,
    );
    world.link(A, parent, child).await.unwrap();
    world.reject_oldest(B).await;
    let told = Vec::from_iter(
        world
            .feed(A, 0)
            .await
            .into_iter()
            .map(|note| (note.change, note.preferred_iswc)),
    );
    assert_eq!(told, [(ChangeKind::Undone, parent)]);
}

#[tokio::test]
async fn a_restored_submission_returns_to_the_work_that_it_matched_if_the_link_has_gone() {
    let world = World::new().await;
    let (child, parent) = (
        world.held_by(&[A], "1", "Morning").await,
        world.held_by(&[A], "2", "Harbour").await,
    );
    world.link(A, parent, child).await.unwrap();
    world.add(work(B, "1", "Morning", &[SHARED])).await;
    world.remove(B, parent, "1").await.unwrap();
    world.part(A, parent, "1").await.unwrap();
    world.reject_oldest(A).await;
    assert_eq!(world.home(B, "1").await, Some(child));
    world.assert_sound().await;
}

#[tokio::test]
async fn a_deletion_is_not_undone_once_its_archived_iswc_leads_to_another_work() {
    let world = World::new().await;
    let first = world
        .add(work(A, "1", "Morning", &[SHARED]).carrying(foreign()))
        .await;
    world.held_by(&[B], "1", "Morning").await;
    world.remove(A, first, "1").await.unwrap();
    let second = world
        .add(work(C, "1", "Harbour", &[SHARED]).carrying(foreign()))
        .await;
    world.reject_oldest(B).await;
    assert_eq!(world.get(foreign()).await.unwrap().iswc, second);
    assert_eq!(world.stuck_workflows(&operator()).await.unwrap().len(), 1);
    world.assert_sound().await;
}

#[tokio::test]
async fn the_job_approves_only_overdue_tasks_and_never_beside_a_person() {
    let world = World::new().await;
    let iswc = world.held_by(&[A, B], "1", "Morning").await;
    let job = async |days| {
        world
            .approve_overdue(&operator(), Utc::now() + TimeDelta::days(days))
            .await
            .unwrap()
    };
    world.add(work(A, "1", "Noon", &[SHARED])).await;
    assert_eq!(job(29).await, 0);
    world.set("WorkflowAutoApproveDays", "20").await;
    assert_eq!(job(29).await, 1);
    for title in ["Evening", "Night", "Dawn"] {
        world.add(work(A, "1", title, &[SHARED])).await;
        let task = &world.inbox(B).await[0];
        let (approved, rejected) =
            tokio::join!(job(31), world.answer(B, task, TaskStatus::Rejected));
        assert_eq!(approved + usize::from(rejected.is_ok()), 1);
        assert_eq!(
            world.get(iswc).await.unwrap().original_title == title,
            approved == 1
        );
    }
    world.assert_sound().await;
}

#[tokio::test]
async fn a_job_runs_once_a_period_and_catches_up() {
    let (world, actor) = (World::new().await, operator());
    let run = async || {
        world
            .run_job(&actor, Job::Tidy, Timing::IfDue, async |job| {
                world.tidy(&job).await.map(|()| String::new())
            })
            .await
            .unwrap()
            .is_some()
    };
    let (one, other) = tokio::join!(run(), run());
    assert!(one != other && !run().await);
    world
        .sql("UPDATE job_runs SET started_at = now() - interval '3 days'")
        .await;
    assert!(run().await);
    assert_eq!(world.job_runs(&actor, ALL).await.unwrap().len(), 2);
}

#[tokio::test]
async fn the_feed_misses_nothing_that_commits_late() {
    let world = World::new().await;
    world.held_by(&[A, B], "1", "Morning").await;
    let mut slow = world.pool().begin().await.unwrap();
    let copy = r#"INSERT INTO notifications (agency, body) SELECT agency, body || '{"workcode": "late"}' FROM notifications"#;
    sqlx::query(copy).execute(&mut *slow).await.unwrap();
    world.held_by(&[A, B], "2", "Harbour").await;
    let read = world.feed(A, 0).await;
    assert_eq!(
        Vec::from_iter(read.iter().map(|note| &note.workcode)),
        ["1", "2"]
    );
    slow.commit().await.unwrap();
    assert_eq!(world.feed(A, read[1].cursor).await[0].workcode, "late");
}

#[tokio::test]
async fn an_undo_does_not_bring_back_a_title_that_was_rejected_in_between() {
    let world = World::new().await;
    let iswc = world.held_by(&[A, B], "1", "Morning").await;
    world.add(work(A, "1", "Noon", &[SHARED])).await;
    world.add(work(B, "1", "Evening", &[SHARED])).await;
    world.reject_oldest(B).await;
    world.reject_oldest(A).await;
    assert_eq!(world.get(iswc).await.unwrap().original_title, "Morning");
}

#[tokio::test]
async fn undoing_a_deletion_does_not_bring_back_a_rejected_update() {
    let world = World::new().await;
    for (code, title, creators) in [
        ("1", "Morning", [SHARED, CLARK].as_slice()),
        ("2", "Harbour", &[SHARED]),
    ] {
        let original = |by| work(by, code, title, &[SHARED, ADLER]);
        let iswc = world.add(original(A)).await;
        world.add(original(B)).await;
        let before = world.get(iswc).await.unwrap();
        world.add(work(A, code, "Noon", creators)).await;
        world.remove(A, iswc, code).await.unwrap();
        world.reject_oldest(B).await;
        world.reject_oldest(B).await;
        let after = world.get(iswc).await.unwrap();
        assert_eq!(
            (after.original_title, after.interested_parties),
            (before.original_title, before.interested_parties)
        );
    }
    world.assert_sound().await;
}

#[tokio::test]
async fn approvers_who_asked_get_a_digest_of_the_tasks_that_are_nearly_due() {
    let world = World::new().await;
    let (email, password) = ("approver@example.org", "a long password");
    world
        .create_user(
            &operator(),
            email,
            registry::UserRole::Approver,
            Some(agency(B)),
            password,
        )
        .await
        .unwrap();
    world.held_by(&[A, B], "1", "Morning").await;
    world.add(work(A, "1", "Noon", &[SHARED])).await;
    let queued = async |days| {
        world
            .queue_digests(&operator(), Utc::now() + TimeDelta::days(days), "")
            .await
            .unwrap()
    };
    assert_eq!(queued(24).await, 0);
    world
        .choose_digest(
            &operator(),
            &world.users(&operator()).await.unwrap()[0],
            true,
        )
        .await
        .unwrap();
    assert_eq!((queued(22).await, queued(24).await), (0, 1));
    assert!(
        world.outbox(&operator(), ALL).await.unwrap()[0]
            .body
            .contains("Noon")
    );
}
