//! The duplicate finder.

use domain::titles::resemblance::Reason;
use registry::works::duplicates::{Review, Suggestion, Verdict};
use registry::works::submissions::Intent;

use crate::world::*;

#[tokio::test]
async fn likely_duplicates_are_suggested_to_eligible_agencies_until_they_decide() {
    let world = World::new().await;
    let titles = [
        "Goldberg Variations, BWV 988",
        "Variations Goldberg pour clavecin BWV 988",
        "Brandenburg Concerto, BWV 1046",
        "Concerto brandebourgeois BWV 1046",
        "Morning",
        "Harbour",
    ];
    for (number, title) in titles.iter().enumerate() {
        world
            .add(work(A, &number.to_string(), title, &[ADLER]))
            .await;
    }
    let open = async |of| {
        world
            .suggestions(&key(of), agency(of), ALL, identity)
            .await
            .unwrap()
    };
    assert_eq!(
        world
            .suggest_duplicates(&operator())
            .await
            .unwrap()
            .new_pairs,
        2
    );
    assert!(open(B).await.is_empty());
    let found = open(A).await;
    let reviews = [(0, Verdict::Confirm), (1, Verdict::Dismiss)].map(|(at, verdict)| Review {
        keep_newer: false,
        suggestion_id: found[at].suggestion_id,
        verdict,
    });
    assert!(
        world
            .review_suggestions(&key(B), agency(B), &reviews)
            .await
            .unwrap()
            .iter()
            .all(Result::is_err)
    );
    assert!(
        world
            .review_suggestions(&key(A), agency(A), &reviews)
            .await
            .unwrap()
            .iter()
            .all(Result::is_ok)
    );
    assert_eq!(
        world.get(found[0].newer.iswc).await.unwrap().parent_iswc,
        Some(found[0].older.iswc)
    );
    assert_eq!(
        world
            .suggest_duplicates(&operator())
            .await
            .unwrap()
            .new_pairs,
        0
    );
    assert!(open(A).await.is_empty());
}

async fn open_suggestions(world: &World) -> Vec<Suggestion> {
    let actor = key(A);
    world
        .suggestions(&actor, agency(A), ALL, identity)
        .await
        .unwrap()
}

#[tokio::test]
async fn a_sender_hears_at_once_what_the_job_suggests_later() {
    let world = World::new().await;
    let first = world
        .add(work(A, "1", "Slate Roofs", &[ADLER, BAKER]))
        .await;
    let reply = world
        .send(&work(A, "2", "Slate Roofs", &[ADLER, CLARK]))
        .await
        .unwrap();
    let [near] = &reply.potential_matches[..] else {
        panic!("{reply:?}")
    };
    assert_eq!(near.work.iswc, first);
    assert_eq!(near.reasons, [Reason::SameTitle, Reason::CreatorsOverlap]);

    world.suggest_duplicates(&operator()).await.unwrap();
    let suggested = &open_suggestions(&world).await[0];
    assert_eq!(
        (suggested.score, &suggested.reasons),
        (near.score, &near.reasons)
    );
    world.assert_sound().await;
}

#[tokio::test]
async fn near_misses_are_found_among_crowded_titles_and_within_a_batch() {
    let world = World::new().await;
    let crowd = (0..60).map(|number| format!("Harbour Lights and Shadows No. {number}"));
    let ends = ["Калинка", "Kalinka"].map(String::from);
    let titles = crowd
        .chain(["Harbour Lights".into()])
        .chain(ends)
        .enumerate();
    let requests: Vec<_> = titles
        .map(|(code, title)| work(A, &code.to_string(), &title, &[ADLER]))
        .collect();
    let replies = world
        .submit_batch(&key(A), Intent::Add, &requests, stored)
        .await
        .unwrap();
    let replies: Vec<_> = replies.into_iter().map(Result::unwrap).collect();
    assert!(replies[59].potential_matches.is_empty());
    assert_eq!(
        replies[62].potential_matches[0].reasons,
        [Reason::OtherScript]
    );

    let reply = world
        .send(&work(A, "new", "Harbour Lights on the Water", &[ADLER]))
        .await
        .unwrap();
    let found = Vec::from_iter(reply.potential_matches.iter().map(|near| near.work.iswc));
    assert_eq!(found, [replies[60].verified_submission.iswc]);
}

#[tokio::test]
async fn a_suggestion_follows_its_works() {
    let world = World::new().await;
    world.add(work(A, "1", "The Ferry", &[ADLER])).await;
    world.add(work(A, "2", "Ferry", &[ADLER])).await;
    world.suggest_duplicates(&operator()).await.unwrap();
    let before = open_suggestions(&world).await.remove(0);
    assert_eq!(before.reasons, [Reason::Article]);

    world.add(work(A, "2", "The Ferry (Remix)", &[ADLER])).await;
    let after = open_suggestions(&world).await.remove(0);
    assert_eq!(after.reasons[0], Reason::Version(vec!["REMIX".into()]));
    assert!(after.score < before.score);

    world.add(work(A, "2", "Something Else", &[ADLER])).await;
    assert!(open_suggestions(&world).await.is_empty());
}
