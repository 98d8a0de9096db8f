//! The duplicate finder.

use registry::works::duplicates::{Review, Verdict};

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
