//! `check` finds the damage that it claims to.

use crate::world::*;

/// Part of the fault's wording, and how to cause it. Each adds to the damage before it.
const DAMAGE: &[(&str, &str)] = &[
    ("index differs", "DELETE FROM match_keys"),
    (
        "differ from their rows",
        "UPDATE submissions SET workcode = '9' WHERE workcode = '2'",
    ),
    (
        "anything is merged",
        "UPDATE works SET has_children = false",
    ),
    (
        "hides its publishers",
        "INSERT INTO publisher_work_codes SELECT 1, iswc, iswc, '{}' FROM works",
    ),
    (
        "hides its labels",
        "INSERT INTO label_records SELECT 'L', iswc, iswc, '{}' FROM works",
    ),
    (
        "is provisional, and yet",
        "UPDATE works SET provisional = true WHERE parent IS NOT NULL",
    ),
    (
        "overlaps the registry's block",
        "INSERT INTO iswc_ranges VALUES (10, '[1, 500000001)')",
    ),
    ("list of issued", "UPDATE submissions SET archived_iswc = 1"),
    (
        "await each other",
        "UPDATE submissions SET state = 'deleting' WHERE agency = 21",
    ),
    (
        "follow from its tasks",
        "UPDATE workflows SET status = 'Approved'",
    ),
    (
        "lost the first records",
        "ALTER TABLE first_submissions DISABLE TRIGGER append_only; DELETE FROM first_submissions",
    ),
    (
        "has no history",
        "ALTER TABLE history DISABLE TRIGGER append_only; DELETE FROM history",
    ),
    (
        "was led there",
        "UPDATE submissions SET matched_iswc = iswc",
    ),
    (
        "another live submission",
        "DROP INDEX one_submission_per_work_code; UPDATE submissions SET workcode = '1'",
    ),
    (
        "no live, eligible",
        "UPDATE submissions SET eligible = false",
    ),
    (
        "has a live submission",
        "UPDATE works SET retired = true WHERE parent IS NULL",
    ),
    (
        "wrong top",
        "UPDATE works SET top = iswc WHERE parent IS NOT NULL",
    ),
    (
        "merge cycle",
        "UPDATE works SET (parent, top) = (SELECT iswc, iswc FROM works WHERE parent IS NOT NULL) WHERE parent IS NULL",
    ),
    ("cannot be read", "UPDATE works SET core = '{}'"),
];

#[tokio::test]
async fn each_kind_of_damage_is_reported() {
    let world = World::new().await;
    let (child, parent) = (
        world.held_by(&[A, B], "1", "Morning").await,
        world.held_by(&[A], "2", "Harbour").await,
    );
    world.link(A, parent, child).await.unwrap();
    world.sql("DELETE FROM search_terms").await;
    assert_eq!(world.faults().await.len(), 1);
    world.reindex(&operator()).await.unwrap();
    world.assert_sound().await;
    let reports = async |claim| {
        world
            .faults()
            .await
            .iter()
            .any(|fault| fault.contains(claim))
    };
    for &(claim, damage) in DAMAGE {
        assert!(!reports(claim).await, "{claim}");
        world.sql(damage).await;
        assert!(reports(claim).await, "{claim}");
    }
    assert!(reports("merge link with a retired").await);
}
