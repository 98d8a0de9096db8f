//! Storing what a unit changed, with one statement for each table however many works there are.

use std::collections::{BTreeMap, BTreeSet};

use domain::ids::Iswc;
use domain::index_keys::SearchTerms;
use domain::work::{Submission, Work};
use sqlx::PgConnection;
use sqlx::types::Json;

use super::columns::{HistoryColumns, SubmissionColumns, WorkColumns};
use super::steps::Pending;
use super::{IndexRows, Mode, Unit, View};
use crate::{Error, Result};

impl Unit<'_> {
    /// Writes the kept steps and forgets the loaded works. Fails with a conflict if what they rest on has changed.
    pub async fn save(&mut self) -> Result<()> {
        if self.mode == Mode::DryRun {
            return Ok(());
        }
        let pending = std::mem::take(&mut self.pending);
        if !self.view.catalogue.changes().is_empty() {
            self.require_current_rules().await?;
            let index = save_works(&mut self.transaction, &self.view, &pending.archived).await?;
            index.store(&mut self.transaction).await?;
        }
        self.save_records(pending).await?;
        self.view.clear();
        Ok(())
    }

    async fn save_records(&mut self, pending: Pending) -> Result<()> {
        let (at, channel, actor) = (self.now, self.actor.channel.code(), &self.actor.name);
        if !pending.history.is_empty() {
            HistoryColumns::of(&pending.history)?.insert(&mut self.transaction, at, channel, actor).await?;
        }
        if !pending.notifications.is_empty() {
            sqlx::query!(
                "INSERT INTO notifications (agency, body)
                 SELECT (body ->> 'agency')::smallint, body FROM jsonb_array_elements($1) body",
                Json(&pending.notifications) as _
            )
            .execute(&mut *self.transaction)
            .await?;
        }
        self.save_publisher_requests(&pending.publisher_requests).await?;
        if !pending.refusals.is_empty() {
            sqlx::query!(
                "INSERT INTO refusals (agency, is_technical, workcode, title, rejection, at, channel, actor)
                 SELECT agency, is_technical, workcode, title, rejection, $2, $3, $4
                 FROM jsonb_populate_recordset(NULL::refusals, $1)",
                Json(&pending.refusals) as _,
                at,
                channel,
                actor
            )
            .execute(&mut *self.transaction)
            .await?;
        }
        Ok(())
    }
}

/// Writes the changed works and submissions, and returns how the index must follow.
pub(super) async fn save_works(connection: &mut PgConnection, view: &View, archived: &[Iswc]) -> Result<IndexRows> {
    let (catalogue, settings) = (&view.catalogue, &view.rules.settings);
    let changes = catalogue.changes();
    // The top's version stands for its whole tree, so any two changes to one tree conflict.
    let tops = changes.keys().filter_map(|iswc| view.stored_tops.get(iswc));
    let relinked = view.stored_tops.iter().filter(|(iswc, top)| catalogue.top(**iswc) != **top).map(|(iswc, _)| iswc);
    let written: BTreeSet<Iswc> = changes.keys().chain(tops).chain(relinked).copied().collect();
    let (mut inserted, mut updated, mut index) = (WorkColumns::default(), WorkColumns::default(), IndexRows::default());
    let parents: BTreeSet<Iswc> = catalogue.works().filter_map(|work| work.parent).collect();
    for work in written.into_iter().map(|iswc| &catalogue[iswc]) {
        let terms = SearchTerms::of_work(work);
        if let Some(before) = changes.get(&work.iswc) {
            index.replace(before.as_ref(), work, &terms, settings);
        }
        let rows = if view.stored_tops.contains_key(&work.iswc) { &mut updated } else { &mut inserted };
        rows.push(work, catalogue.top(work.iswc), parents.contains(&work.iswc), &terms)?;
    }
    inserted.insert(connection, archived).await?;
    update_works(connection, &updated).await?;
    let before = changes.values().flatten();
    save_submissions(connection, by_id(before), by_id(changes.keys().map(|iswc| &catalogue[*iswc]))).await?;
    Ok(index)
}

async fn update_works(connection: &mut PgConnection, rows: &WorkColumns) -> Result<()> {
    if rows.iswc.is_empty() {
        return Ok(());
    }
    // Locking in one order keeps opposite changes from deadlocking.
    let versions = sqlx::query_scalar!(
        "SELECT version FROM works WHERE iswc = ANY($1) ORDER BY iswc FOR NO KEY UPDATE",
        &rows.iswc
    );
    if versions.fetch_all(&mut *connection).await? != rows.version {
        return Err(Error::Conflict);
    }
    rows.update(connection).await
}

type Placed<'a> = BTreeMap<i64, (Iswc, &'a Submission)>;

fn by_id<'a>(works: impl Iterator<Item = &'a Work>) -> Placed<'a> {
    works.flat_map(|work| work.submissions.iter().map(|held| (held.id, (work.iswc, held)))).collect()
}

/// A changed row is deleted and inserted again, so that a work code can pass from one submission to another at once.
async fn save_submissions(connection: &mut PgConnection, before: Placed<'_>, after: Placed<'_>) -> Result<()> {
    let outdated: Vec<i64> = before.iter().filter(|(id, old)| after.get(id) != Some(old)).map(|(id, _)| *id).collect();
    if !outdated.is_empty() {
        sqlx::query!("DELETE FROM submissions WHERE id = ANY($1)", &outdated).execute(&mut *connection).await?;
    }
    let mut rows = SubmissionColumns::default();
    for (_, (iswc, submission)) in after.iter().filter(|(id, new)| before.get(id) != Some(new)) {
        rows.push(*iswc, submission)?;
    }
    rows.insert(connection).await
}
