//! Storing what a unit changed, with a few statements however many works there are.

use std::collections::{BTreeMap, BTreeSet};

use domain::ids::Iswc;
use domain::matching::search_terms::SearchTerms;
use domain::work::{Submission, Work};
use sqlx::PgConnection;
use sqlx::types::Json;

use super::columns::{HistoryColumns, NewRows, WorkColumns};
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
        }
        let records = || {
            let history = HistoryColumns::of(&pending.history, self.now, self.actor)?;
            let archived = pending.archived.iter().map(|iswc| iswc.digits()).collect();
            Ok(NewRows { history, archived, ..NewRows::default() })
        };
        save_works(&mut self.transaction, &self.view, Index::Follows, records).await?;
        self.save_records(pending).await?;
        self.view.clear();
        Ok(())
    }

    async fn save_records(&mut self, pending: Pending) -> Result<()> {
        let (at, channel, actor) = (self.now, self.actor.channel.code(), &self.actor.name);
        if !pending.notifications.is_empty() {
            sqlx::query!(
                "INSERT INTO notifications (agency, body)
                 SELECT recipient, body
                 FROM jsonb_array_elements($1) body, LATERAL (
                     SELECT (body ->> 'agency')::smallint AS recipient
                     UNION
                     SELECT hub FROM hub_pairs
                     WHERE (agency, hub) = ((body ->> 'agency')::smallint, (body ->> 'sourcedb')::smallint)
                 ) agency_and_its_hub",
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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Index {
    Follows,
    BeingRebuilt,
}

/// Writes the changed works and submissions, together with the rows that `records` makes.
pub(super) async fn save_works(
    connection: &mut PgConnection,
    view: &View,
    index: Index,
    records: impl FnOnce() -> Result<NewRows>,
) -> Result<()> {
    let (catalogue, changes) = (&view.catalogue, view.catalogue.changes());
    // The top's version stands for its whole tree, so any two changes to one tree conflict.
    let tops = changes.keys().filter_map(|iswc| view.stored_tops.get(iswc));
    let relinked = view.stored_tops.iter().filter(|(iswc, top)| catalogue.top(**iswc) != **top).map(|(iswc, _)| iswc);
    let written: BTreeSet<Iswc> = changes.keys().chain(tops).chain(relinked).copied().collect();
    let written: Vec<_> =
        written.iter().map(|iswc| (&catalogue[*iswc], SearchTerms::of_work(&catalogue[*iswc]))).collect();
    let is_stored = |work: &Work| view.stored_tops.contains_key(&work.iswc);
    let stored = Vec::from_iter(written.iter().map(|(work, _)| *work).filter(|work| is_stored(work)));
    lock_unchanged(connection, &stored).await?;

    let mut index_rows = IndexRows::default();
    for (work, terms) in written.iter().filter(|_| index == Index::Follows) {
        if let Some(before) = changes.get(&work.iswc) {
            index_rows.replace(before.as_ref(), work, terms, &view.rules.settings);
        }
    }
    let (before, after) = (by_id(changes.values().flatten()), by_id(changes.keys().map(|iswc| &catalogue[*iswc])));
    let other_rows = async {
        let (mut new, mut updated) = (records()?, WorkColumns::default());
        let parents: BTreeSet<Iswc> = catalogue.works().filter_map(|work| work.parent).collect();
        for (work, terms) in &written {
            let rows = if is_stored(work) { &mut updated } else { &mut new.works };
            rows.push(work, catalogue.top(work.iswc), parents.contains(&work.iswc), terms)?;
        }
        for (_, (iswc, submission)) in after.iter().filter(|(id, new)| before.get(id) != Some(new)) {
            new.submissions.push(*iswc, submission)?;
        }
        Ok::<_, Error>((new, updated))
    };
    // The index takes PostgreSQL longest, so the other rows are prepared meanwhile.
    let (indexed, other_rows) = futures::join!(index_rows.store(connection), other_rows);
    let (new, updated) = indexed.and(other_rows)?;

    // A changed row is deleted and inserted again, so that a work code can pass from one submission to another at once.
    let outdated: Vec<i64> = before.iter().filter(|(id, old)| after.get(id) != Some(old)).map(|(id, _)| *id).collect();
    if !outdated.is_empty() {
        sqlx::query!("DELETE FROM submissions WHERE id = ANY($1)", &outdated).execute(&mut *connection).await?;
    }
    new.insert(connection).await?;
    updated.update(connection).await
}

/// The works come in the order of their ISWCs, which keeps opposite changes from deadlocking.
async fn lock_unchanged(connection: &mut PgConnection, works: &[&Work]) -> Result<()> {
    let (iswcs, versions): (Vec<i64>, Vec<i32>) = works.iter().map(|work| (work.iswc.digits(), work.version)).unzip();
    let stored =
        sqlx::query_scalar!("SELECT version FROM works WHERE iswc = ANY($1) ORDER BY iswc FOR NO KEY UPDATE", &iswcs);
    if iswcs.is_empty() || stored.fetch_all(connection).await? == versions { Ok(()) } else { Err(Error::Conflict) }
}

type Placed<'a> = BTreeMap<i64, (Iswc, &'a Submission)>;

fn by_id<'a>(works: impl Iterator<Item = &'a Work>) -> Placed<'a> {
    works.flat_map(|work| work.submissions.iter().map(|held| (held.id, (work.iswc, held)))).collect()
}
