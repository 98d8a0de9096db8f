//! What a change leaves for the duplicate job, the reports and a rebuild of the index, so that none
//! of them has to read the whole catalogue.

use domain::codes::{ChangeKind, Channel};
use domain::matching::near_misses::Likeness;
use domain::work::Work;
use domain::work::catalogue::Catalogue;
use sqlx::PgConnection;

use super::columns::HistoryColumns;
use super::steps::HistoryRow;
use crate::Result;

/// What each row of history adds to its agency's counts for the day.
#[derive(Default)]
pub(super) struct Counts {
    allocations: Vec<i32>,
    changes: Vec<i32>,
}

impl Counts {
    pub fn push(&mut self, row: &HistoryRow, channel: Channel) {
        let kind = row.change.kind;
        let is_allocation =
            matches!(kind, ChangeKind::Added | ChangeKind::Split) && row.change.before.is_none();
        let was_asked_for =
            channel != Channel::Job && !matches!(kind, ChangeKind::Imported | ChangeKind::Undone);
        self.allocations.push(is_allocation.into());
        self.changes.push((row.is_subject && was_asked_for).into());
    }
}

fn may_have_other_duplicates(before: Option<&Work>, after: &Work) -> bool {
    before.is_none_or(|before| {
        (before.parent, before.retired) != (after.parent, after.retired)
            || Likeness::inputs_differ(before, after)
    })
}

pub(super) struct FollowUps {
    changed: Vec<i64>,
    to_compare: Vec<i64>,
}

impl FollowUps {
    pub fn of(catalogue: &Catalogue) -> Self {
        let changes = catalogue.changes();
        let to_compare = changes.iter().filter(|(iswc, before)| {
            may_have_other_duplicates(before.as_ref(), &catalogue[**iswc])
        });
        Self {
            changed: changes.keys().map(|iswc| iswc.digits()).collect(),
            to_compare: to_compare.map(|(iswc, _)| iswc.digits()).collect(),
        }
    }

    pub async fn store(
        &self,
        connection: &mut PgConnection,
        history: &HistoryColumns,
    ) -> Result<()> {
        if self.changed.is_empty() && history.agency.is_empty() {
            return Ok(());
        }
        let insert = sqlx::query!(
            "WITH for_a_rebuild AS (
                 INSERT INTO works_to_reindex
                 SELECT $1 FROM registry_state WHERE is_rebuilding AND cardinality($1::bigint[]) > 0
             ), for_the_duplicate_job AS (
                 INSERT INTO works_to_compare
                 SELECT $2 WHERE cardinality($2::bigint[]) > 0
             )
             INSERT INTO daily_counts
             SELECT $3::timestamptz::date, agency, sum(allocations), sum(changes)
             FROM unnest($4::smallint[], $5::integer[], $6::integer[]) AS counted (agency, allocations, changes)
             WHERE allocations + changes > 0
             GROUP BY agency",
            &self.changed,
            &self.to_compare,
            history.at,
            &history.agency,
            &history.counts.allocations,
            &history.counts.changes
        );
        insert.execute(connection).await?;
        Ok(())
    }
}
