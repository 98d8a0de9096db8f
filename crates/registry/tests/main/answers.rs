//! No answer names the wrong work, and nothing is lost without a word.

use domain::api::requests::{Digits, Title};
use domain::codes::{Role, TitleType};
use domain::rules::merge_warnings::Mismatch;
use registry::Mode;

use crate::world::*;

#[tokio::test]
async fn an_update_after_a_merge_is_told_the_top_of_the_chain() {
    let world = World::new().await;
    let (top, merged) = (
        world.held_by(&[A], "1", "Morning").await,
        world.held_by(&[B], "1", "Harbour").await,
    );
    world.link(A, top, merged).await.unwrap();
    for named in [top, merged] {
        let reply = world
            .send(&work(B, "1", "Harbour", &[SHARED]).on(named))
            .await
            .unwrap();
        assert_eq!(
            (reply.verified_submission.iswc, reply.explanation.iswc),
            (top, Some(top))
        );
        assert_eq!(reply.verified_submission.linked_from, Some(merged));
    }
}

#[tokio::test]
async fn a_second_iswc_needs_a_reason_and_a_title_must_be_intact() {
    let world = World::new().await;
    let first = world.held_by(&[A], "1", "Morning").await;
    let unflagged = work(A, "2", "Morning", &[SHARED])
        .apart_from(first)
        .with(|work| work.disambiguation = false);
    assert_eq!(
        code(
            world
                .send(
                    &unflagged
                        .clone()
                        .with(|work| work.disambiguation_reason = None)
                )
                .await
        ),
        123
    );
    assert!(
        world
            .send(&unflagged)
            .await
            .unwrap()
            .verified_submission
            .disambiguation
    );
    assert_eq!(
        code(world.send(&work(A, "3", "#NAME?", &[SHARED])).await),
        109
    );
    let with_a_lost_word =
        work(A, "3", "Noon", &[SHARED]).titled("??? (Live)", TitleType::Alternative);
    assert_eq!(code(world.send(&with_a_lost_word).await), 109);
    let plus = world.held_by(&[A, B], "4", "+").await;
    assert_eq!(world.found(query("+", &[])).await[0].iswc, plus);
}

#[tokio::test]
async fn a_stranger_who_joined_under_a_rejected_title_goes_to_the_admins() {
    let world = World::new().await;
    for (workcode, newcomers_title, is_a_stranger) in
        [("1", "Morning 1", false), ("2", "Harbour 2", true)]
    {
        let iswc = world
            .held_by(&[A, B], workcode, &format!("Morning {workcode}"))
            .await;
        world
            .add(work(A, workcode, &format!("Harbour {workcode}"), &[SHARED]))
            .await;
        assert_eq!(
            world
                .add(work(C, workcode, newcomers_title, &[SHARED]))
                .await,
            iswc
        );
        world.reject_oldest(B).await;
        assert_eq!(
            world.get(iswc).await.unwrap().original_title,
            format!("Morning {workcode}")
        );
        let listed = world.stuck_workflows(&operator()).await.unwrap();
        assert_eq!(
            listed
                .iter()
                .any(|stuck| stuck.obstacle.ends_with(&format!("035 {workcode}"))),
            is_a_stranger
        );
    }
}

#[tokio::test]
async fn a_merge_preview_warns_of_works_with_nothing_in_common() {
    let world = World::new().await;
    let parent = world
        .add(work(A, "1", "The Harbour Lights", &[ADLER]))
        .await;
    let cases: [(&str, i64, &[Mismatch]); 3] = [
        ("Lights (Reprise)", ADLER, &[]),
        ("The Morning", ADLER, &[Mismatch::UnrelatedTitles]),
        (
            "Concrete Disco",
            SHARED,
            &[Mismatch::NoSharedCreator, Mismatch::UnrelatedTitles],
        ),
    ];
    for (title, creator, expected) in cases {
        let child = world.add(work(A, title, title, &[creator])).await;
        let preview = world
            .merge(&key(A), Mode::DryRun, &merging(A, parent, &[child]))
            .await
            .unwrap();
        assert_eq!(
            Vec::from_iter(preview.warnings.iter().map(|warning| warning.reason)),
            expected,
            "{title}"
        );
    }
}

#[tokio::test]
async fn roles_and_languages_are_kept_as_sent() {
    let world = World::new().await;
    let irish = Title {
        language: Some("ga".into()),
        ..Title::new("Maidin", TitleType::Translated)
    };
    let song = |role| {
        let both = work(A, "1", "Morning", &[ADLER]).credit(ADLER, Role::Author);
        both.credit(BAKER, role)
            .with(|work| work.other_titles.push(irish.clone()))
    };
    for role in [Role::Author, Role::Composer] {
        let stored = world.get(world.add(song(role)).await).await.unwrap();
        let roles = Vec::from_iter(
            stored
                .interested_parties
                .iter()
                .map(|party| party.submitted_role),
        );
        assert_eq!(
            (roles, stored.other_titles),
            (vec![Role::ComposerAuthor, role], vec![irish.clone()])
        );
    }
}

#[tokio::test]
async fn a_hub_hears_of_the_submissions_that_came_through_it() {
    let world = World::new().await;
    let hub = hub_of(&world, A).await;
    let through_hub =
        work(A, "1", "Morning", &[SHARED]).with(|work| work.sourcedb = Digits::of(HUB));
    world
        .submit(
            &hub,
            registry::works::submissions::Intent::Add,
            &through_hub,
        )
        .await
        .unwrap();
    world.held_by(&[A, B], "2", "Harbour").await;
    world.add(work(B, "1", "Morning", &[SHARED])).await;
    let heard = world.feed(HUB, 0).await;
    assert_eq!(
        Vec::from_iter(heard.iter().map(|news| (news.agency, &*news.workcode))),
        [(agency(A), "1")]
    );
    assert_eq!(world.feed(A, 0).await.len(), 2);
}
