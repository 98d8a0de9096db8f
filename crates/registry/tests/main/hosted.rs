//! What clients of the hosted service send: previews, refusals to switch, and ISWCs of their own.

use domain::api::views::TransactionType;
use domain::ids::Iswc;
use registry::workflows::{FeedFilter, TaskFilter};
use registry::works::outcome::Submitted;
use registry::works::submissions::Intent;

use crate::world::*;

const OWN: i64 = 910_000_000;

#[tokio::test]
async fn a_preview_in_a_batch_sees_what_came_before_it_and_stores_nothing() {
    let world = World::new().await;
    let preview =
        |by, title| work(by, "P", title, &[ADLER]).with(|work| work.preview_disambiguation = true);
    let batch = [
        work(A, "1", "Harbour Lights (Reprise)", &[ADLER]),
        work(A, "2", "Harbour Lights", &[ADLER]),
        preview(A, "Harbour Lights"),
        preview(A, "Quite Another Thing"),
        preview(B, "Harbour Lights"),
    ];
    let iswcs_of = |reply| match reply {
        Submitted::Stored(stored) => vec![stored.verified_submission.iswc],
        Submitted::Previewed(preview) => Vec::from_iter(
            preview
                .potential_matches
                .iter()
                .map(|found| found.work.iswc),
        ),
    };
    let mut replies = world
        .submit_batch(&key(A), Intent::Add, &batch, iswcs_of)
        .await
        .unwrap();
    assert_eq!(code(replies.pop().unwrap()), 115);
    let replies = Vec::from_iter(replies.into_iter().map(Result::unwrap));
    assert_eq!(replies[2], [replies[1][0], replies[0][0]]);
    assert_eq!(replies[3], []);
    assert_ne!(code(world.send(&batch[3]).await), ACCEPTED);
    assert_eq!(world.count("SELECT count(*) FROM submissions").await, 2);
    assert_eq!(world.count("SELECT count(*) FROM iswcs").await, 2);
}

#[tokio::test]
async fn switching_between_add_and_update_can_be_refused() {
    let world = World::new().await;
    let strict = |workcode, title| {
        work(A, workcode, title, &[ADLER]).with(|work| work.disable_add_update_switching = true)
    };
    let iswc = world.add(strict("1", "Morning")).await;
    let update = async |request| code(world.submit(&key(A), Intent::Update, &request).await);
    assert_eq!(code(world.send(&strict("1", "Overwritten")).await), 114);
    assert_eq!(update(strict("2", "Morning").on(iswc)).await, 130);
    assert_eq!(
        update(strict("1", "Early Morning").on(iswc)).await,
        ACCEPTED
    );
}

#[tokio::test]
async fn ranges_overlap_neither_one_another_nor_the_block_whichever_comes_first() {
    let world = World::new().await;
    world.give_range(A, 600_000_000, 600_000_099).await.unwrap();
    let refused = [
        (600_000_099, 600_000_200),
        (599_999_999, 599_999_999),
        (0, 999_999_999),
        (700_000_001, 700_000_000),
        (700_000_000, 1_000_000_000),
    ];
    for (first, last) in refused {
        assert_ne!(
            code(world.give_range(B, first, last).await),
            ACCEPTED,
            "{first}"
        );
    }
    let longer_block = async || {
        code(
            world
                .set_setting(&operator(), "AllocationEnd", None, Some("600000000"))
                .await,
        )
    };
    assert_ne!(longer_block().await, ACCEPTED);
    world.remove_range(&operator(), 600_000_000).await.unwrap();
    let (lengthened, given) = tokio::join!(
        longer_block(),
        world.give_range(B, 600_000_000, 600_000_009)
    );
    assert_ne!(lengthened == ACCEPTED, given.is_ok());
    assert_eq!(code(world.remove_range(&key(A), 600_000_000).await), 115);
    world.assert_sound().await;
}

#[tokio::test]
async fn a_provided_iswc_is_used_once_and_only_by_the_agency_of_its_range() {
    let world = World::new().await;
    world.give_range(A, OWN, OWN + 9).await.unwrap();
    let own = |offset| Iswc::from_number(OWN + offset);
    let first = work(A, "1", "Morning", &[SHARED]).providing(OWN);
    assert_eq!(world.joins(first.clone()).await, Some(own(0)));
    assert_eq!(world.add(first.clone()).await, own(0));
    assert_eq!(world.add(first).await, own(0));
    let in_the_other_field = work(A, "2", "Harbour", &[SHARED]).carrying(own(1));
    assert_eq!(
        world
            .add(in_the_other_field.with(|work| work.allow_provided_iswc = true))
            .await,
        own(1)
    );

    let joining = work(A, "3", "Morning", &[SHARED]).providing(OWN + 2);
    for _ in 0..2 {
        let joined = world.send(&joining).await.unwrap().verified_submission;
        assert_eq!((joined.iswc, joined.archived_iswc), (own(0), Some(own(2))));
    }
    world.remove(A, own(1), "2").await.unwrap();
    let lantern = |by, offset| work(by, "4", "Lantern", &[SHARED]).providing(OWN + offset);
    let refusals = [
        (lantern(B, 3), 117),
        (lantern(A, 10), 117),
        (lantern(A, 1), 117),
        (lantern(A, 2), 117),
        (lantern(A, 0), 127),
        (
            lantern(A, 3).with(|work| work.allow_provided_iswc = false),
            117,
        ),
    ];
    for (request, expected) in refusals {
        assert_eq!(code(world.send(&request).await), expected, "{request:?}");
    }
    let rival = work(A, "5", "Meadow", &[ADLER]).providing(OWN + 3);
    let lantern = lantern(A, 3);
    let (one, other) = tokio::join!(world.send(&lantern), world.send(&rival));
    assert_ne!(one.is_ok(), other.is_ok());
    world.assert_sound().await;
}

#[tokio::test]
async fn tasks_and_notifications_are_filtered() {
    let world = World::new().await;
    let renamed = world.held_by(&[A, B], "1", "Morning").await;
    let merged = world.held_by(&[C, B], "2", "Harbour").await;
    let parent = world.held_by(&[C], "3", "Lantern").await;
    world.add(work(A, "1", "Early Morning", &[SHARED])).await;
    world.link(C, parent, merged).await.unwrap();

    let subjects = async |change: &dyn Fn(&mut TaskFilter)| {
        let mut filter = TaskFilter::outstanding(agency(B));
        change(&mut filter);
        world
            .tasks(&key(B), &filter, ALL, |task| task.iswc_metadata[0].iswc)
            .await
            .unwrap()
    };
    assert_eq!(subjects(&|_| ()).await, [renamed, parent]);
    assert_eq!(
        subjects(&|filter| filter.iswc = Some(merged)).await,
        [parent]
    );
    assert_eq!(
        subjects(&|filter| filter.originator = Some(agency(A))).await,
        [renamed]
    );
    assert_eq!(
        subjects(&|filter| filter.work_codes = vec!["2".into(), "9".into()]).await,
        [parent]
    );
    assert_eq!(
        subjects(&|filter| filter.work_codes = vec!["3".into()]).await,
        []
    );

    let first = async |filter| {
        let moves = |found: domain::api::views::DeliveredNotification| {
            (found.notification.from_iswc, found.to_iswc)
        };
        registry::Registry::feed(&world, &key(B), agency(B), filter, 0, 1, moves)
            .await
            .unwrap()
    };
    let of_kind = |kind| FeedFilter {
        kind: Some(kind),
        ..FeedFilter::default()
    };
    assert_eq!(
        first(of_kind(TransactionType::Merge)).await,
        [(Some(merged), parent)]
    );
    assert_eq!(
        first(of_kind(TransactionType::Update)).await,
        [(None, renamed)]
    );
    let since_yesterday = FeedFilter {
        from: Some(chrono::Utc::now() - chrono::TimeDelta::days(1)),
        ..FeedFilter::default()
    };
    assert_eq!(first(since_yesterday).await, [(None, renamed)]);
    assert_eq!(
        first(FeedFilter {
            from: Some(chrono::Utc::now()),
            ..FeedFilter::default()
        })
        .await,
        []
    );
}
