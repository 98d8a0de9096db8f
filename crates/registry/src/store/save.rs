//! Storing what a unit changed, with one statement for each table however many works there are.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{DateTime, Utc};
use domain::ids::Iswc;
use domain::index_keys::{SearchTerms, creator_key};
use domain::record::{Core, Record};
use domain::work::{Submission, SubmissionState, Work};
use serde::Serialize;
use sqlx::PgConnection;
use sqlx::types::Json;

use super::steps::Pending;
use super::{IndexRows, Mode, Unit, View};
use crate::{Error, Result};

#[derive(Serialize)]
struct WorkRow<'a> {
    iswc: i64,
    parent: Option<i64>,
    top: Option<i64>,
    created_at: DateTime<Utc>,
    modified_at: DateTime<Utc>,
    version: i32,
    agency: i16,
    retired: bool,
    modified_by: i16,
    core: &'a Core,
    terms: Vec<i64>,
    creator_keys: BTreeSet<i64>,
}

impl<'a> WorkRow<'a> {
    fn new(work: &'a Work, top: Iswc, terms: &SearchTerms) -> Self {
        Self {
            iswc: work.iswc.digits(),
            parent: work.parent.map(Iswc::digits),
            top: work.parent.map(|_| top.digits()),
            created_at: work.created_at,
            modified_at: work.modified.at,
            version: work.version,
            agency: work.agency.number(),
            retired: work.retired,
            modified_by: work.modified.by.number(),
            core: &work.core,
            terms: terms.0.keys().copied().collect(),
            creator_keys: work.holders().map(|holder| creator_key(&holder.record.parties)).collect(),
        }
    }
}

#[derive(Serialize)]
struct SubmissionRow<'a> {
    id: i64,
    iswc: i64,
    matched_iswc: Option<i64>,
    archived_iswc: Option<i64>,
    split_from: Option<i64>,
    created_at: DateTime<Utc>,
    modified_at: DateTime<Utc>,
    version: i32,
    agency: i16,
    eligible: bool,
    state: SubmissionState,
    workcode: &'a str,
    modified_by: i16,
    record: &'a Record,
}

impl<'a> SubmissionRow<'a> {
    fn new(iswc: Iswc, submission: &'a Submission) -> Self {
        Self {
            id: submission.id,
            iswc: iswc.digits(),
            matched_iswc: submission.matched_iswc.map(Iswc::digits),
            archived_iswc: submission.archived_iswc.map(Iswc::digits),
            split_from: submission.split_from.map(Iswc::digits),
            created_at: submission.created_at,
            modified_at: submission.modified.at,
            version: submission.version,
            agency: submission.agency.number(),
            eligible: submission.eligible,
            state: submission.state,
            workcode: &submission.workcode,
            modified_by: submission.modified.by.number(),
            record: &submission.record,
        }
    }
}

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
            sqlx::query!(
                "INSERT INTO history (iswc, submission_id, agency, is_subject, change, at, channel, actor)
                 SELECT iswc, submission_id, agency, is_subject, change, $2, $3, $4
                 FROM jsonb_populate_recordset(NULL::history, $1)",
                Json(&pending.history) as _,
                at,
                channel,
                actor
            )
            .execute(&mut *self.transaction)
            .await?;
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
                "INSERT INTO refusals (agency, is_technical, operation, workcode, title, rejection, at, channel, actor)
                 SELECT agency, is_technical, operation, workcode, title, rejection, $2, $3, $4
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
    let (mut inserted, mut updated, mut index) = (Vec::new(), Vec::new(), IndexRows::default());
    for work in written.into_iter().map(|iswc| &catalogue[iswc]) {
        let terms = SearchTerms::of_work(work);
        let row = WorkRow::new(work, catalogue.top(work.iswc), &terms);
        if let Some(before) = changes.get(&work.iswc) {
            index.replace(before.as_ref(), work, &terms, settings);
        }
        if view.stored_tops.contains_key(&work.iswc) { updated.push(row) } else { inserted.push(row) }
    }
    insert_works(connection, &inserted, archived).await?;
    update_works(connection, &updated).await?;
    let before = changes.values().flatten();
    save_submissions(connection, by_id(before), by_id(changes.keys().map(|iswc| &catalogue[*iswc]))).await?;
    Ok(index)
}

async fn insert_works(connection: &mut PgConnection, rows: &[WorkRow<'_>], archived: &[Iswc]) -> Result<()> {
    let codes: Vec<i64> = rows.iter().map(|row| row.iswc).chain(archived.iter().map(|iswc| iswc.digits())).collect();
    if !codes.is_empty() {
        sqlx::query!(
            "WITH issued AS (INSERT INTO iswcs SELECT unnest($1::bigint[]) RETURNING iswc)
             INSERT INTO works SELECT * FROM jsonb_populate_recordset(NULL::works, $2)
             WHERE (SELECT count(*) FROM issued) > 0",
            &codes,
            Json(rows) as _
        )
        .execute(connection)
        .await?;
    }
    Ok(())
}

pub(super) async fn rewrite_derived_columns(connection: &mut PgConnection, view: &View, iswcs: &[Iswc]) -> Result<()> {
    let row = |iswc: &Iswc| {
        WorkRow::new(&view.catalogue[*iswc], view.catalogue.top(*iswc), &SearchTerms::of_work(&view.catalogue[*iswc]))
    };
    sqlx::query!(
        "UPDATE works SET (terms, creator_keys) = (new.terms, new.creator_keys)
         FROM jsonb_populate_recordset(NULL::works, $1) new
         WHERE works.iswc = new.iswc AND (works.terms, works.creator_keys) <> (new.terms, new.creator_keys)",
        Json(iswcs.iter().map(row).collect::<Vec<_>>()) as _
    )
    .execute(connection)
    .await?;
    Ok(())
}

async fn update_works(connection: &mut PgConnection, rows: &[WorkRow<'_>]) -> Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let iswcs: Vec<i64> = rows.iter().map(|row| row.iswc).collect();
    // Locking in one order keeps opposite changes from deadlocking.
    let versions =
        sqlx::query_scalar!("SELECT version FROM works WHERE iswc = ANY($1) ORDER BY iswc FOR NO KEY UPDATE", &iswcs)
            .fetch_all(&mut *connection)
            .await?;
    if !versions.iter().eq(rows.iter().map(|row| &row.version)) {
        return Err(Error::Conflict);
    }
    sqlx::query!(
        "UPDATE works SET (parent, top, modified_at, modified_by, retired, core, terms, creator_keys, version) = (
             new.parent, new.top, new.modified_at, new.modified_by, new.retired, new.core, new.terms, new.creator_keys,
             new.version + 1)
         FROM jsonb_populate_recordset(NULL::works, $2) new WHERE works.iswc = new.iswc AND works.iswc = ANY($1)",
        &iswcs,
        Json(rows) as _
    )
    .execute(connection)
    .await?;
    Ok(())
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
    let fresh = after.iter().filter(|(id, new)| before.get(id) != Some(new));
    let rows: Vec<_> = fresh.map(|(_, (iswc, submission))| SubmissionRow::new(*iswc, submission)).collect();
    if !rows.is_empty() {
        sqlx::query!(
            "INSERT INTO submissions SELECT * FROM jsonb_populate_recordset(NULL::submissions, $1)",
            Json(rows) as _
        )
        .execute(connection)
        .await?;
    }
    Ok(())
}
