//! A file that is sent again must not take back what has happened since it first ran.

use chrono::{DateTime, Utc};
use domain::api::rows::Placement;
use domain::ids::Iswc;
use domain::rejection::{ErrorCode, Rejection};

use super::Claimed;
use super::entry::{Applied, Entry, Outcome};
use crate::Result;
use crate::store::{Seeds, Unit};

/// A transaction that was accepted, in this file or in an identical one.
pub(super) struct Accepted {
    pub subject: i64,
    position: i64,
    ran_at: DateTime<Utc>,
}

impl Unit<'_> {
    /// Gives an outcome to each entry that must not run again: the old one if it was accepted, and
    /// a rejection if its submission has changed since.
    pub(super) async fn settle_repeats(
        &mut self,
        claimed: &Claimed,
        entries: &[Entry],
        outcomes: &mut [Option<Outcome>],
    ) -> Result<()> {
        if claimed.repeats.is_empty() {
            return Ok(());
        }
        let start = claimed.file.processed;
        // An outcome from an earlier release has no time, and its file's arrival is the safe
        // stand-in.
        let earlier_runs = sqlx::query!(
            r#"SELECT position, iswcs, refusal IS NULL AS "was_accepted!", coalesce(ran_at, created_at) AS "ran_at!"
               FROM file_outcomes JOIN files ON files.id = file_id
               WHERE file_id = ANY($1) AND position >= $2 AND position < $3
               ORDER BY file_id"#,
            &claimed.repeats,
            start,
            start + entries.len() as i64
        );
        let mut first_ran_at = vec![None; entries.len()];
        for run in earlier_runs.fetch_all(&mut *self.transaction).await? {
            let index = (run.position - start) as usize;
            first_ran_at[index].get_or_insert(run.ran_at);
            if run.was_accepted
                && entries[index]
                    .request
                    .as_ref()
                    .is_ok_and(|request| !request.is_query())
            {
                let mut applied = Applied::to(run.iswcs.into_iter().map(Iswc::from_digits));
                applied.remarks.placement = Some(Placement::Unchanged);
                outcomes[index] = Some(Ok(applied));
            }
        }
        // A run that failed halfway never reached the rest.
        let first_ended_at = sqlx::query_scalar!(
            "SELECT finished_at FROM files WHERE id = $1",
            claimed.repeats[0]
        );
        let first_ended_at = first_ended_at.fetch_one(&mut *self.transaction).await?;

        let waiting = Vec::from_iter((0..entries.len()).filter(|index| outcomes[*index].is_none()));
        let work_codes = waiting
            .iter()
            .filter_map(|index| entries[*index].submission())
            .collect();
        self.load(Seeds {
            work_codes,
            ..Seeds::default()
        })
        .await?;
        let files = [&claimed.repeats[..], &[claimed.file.id]].concat();
        let accepted = self
            .accepted_on_same_subjects(&files, waiting.iter().map(|index| &entries[*index]))
            .await?;
        for index in waiting {
            let since = first_ran_at[index].or(first_ended_at).unwrap_or_default();
            if self.is_overtaken(&entries[index], start + index as i64, since, &accepted) {
                let detail = "this work code has been changed since this file was first sent, so send it in a new one";
                outcomes[index] = Some(Err(
                    Rejection::from(ErrorCode::ConcurrentChange).because(detail)
                ));
            }
        }
        Ok(())
    }

    /// Whether a later line of the file has changed the entry's submission, or anything else has
    /// since `since`.
    fn is_overtaken(
        &self,
        entry: &Entry,
        position: i64,
        since: DateTime<Utc>,
        accepted: &[Accepted],
    ) -> bool {
        let Some((agency, workcode)) = entry.submission() else {
            return false;
        };
        let subject = entry.subject();
        let own_changes = || {
            accepted
                .iter()
                .filter(|change| Some(change.subject) == subject)
        };
        let changed_at = self
            .view
            .catalogue
            .by_work_code(agency, &workcode)
            .map(|(_, held)| held.modified.at);
        let is_by_something_else =
            |at| at > since && own_changes().all(|change| change.ran_at != at);
        own_changes().any(|change| change.position > position)
            || changed_at.is_some_and(is_by_something_else)
    }

    pub(super) async fn accepted_on_same_subjects(
        &mut self,
        files: &[i64],
        entries: impl Iterator<Item = &Entry>,
    ) -> Result<Vec<Accepted>> {
        let subjects: Vec<i64> = entries.filter_map(Entry::subject).collect();
        // An accepted transaction is listed again by each repeat, but only its first listing
        // changed anything.
        let accepted = sqlx::query_as!(
            Accepted,
            r#"SELECT subject AS "subject!", position, min(ran_at) AS "ran_at!"
               FROM file_outcomes
               WHERE file_id = ANY($1) AND subject = ANY($2) AND refusal IS NULL
               GROUP BY subject, position"#,
            files,
            &subjects
        );
        Ok(accepted.fetch_all(&mut *self.transaction).await?)
    }
}
