//! Rows turned into one array for each column, which is the cheapest way to hand PostgreSQL many at
//! once.

use std::collections::BTreeSet;

use chrono::{DateTime, Utc};
use domain::ids::Iswc;
use domain::matching::keys::creator_key;
use domain::work::catalogue::Catalogue;
use domain::work::stored_change::{NewRow, StoredChange};
use domain::work::stored_submission::StoredSubmission;
use domain::work::{Submission, Work, implied_core};
use itertools::Itertools;
use serde_json::to_string;
use sqlx::PgConnection;

use super::follow_ups::Counts;
use super::steps::HistoryRow;
use crate::{Actor, Result};

/// The keys under which the work has match keys. `unnest` flattens an array of arrays, so they
/// travel as text.
fn creator_keys(work: &Work) -> String {
    let keys = work
        .compared_records()
        .map(|(record, _)| creator_key(&record.parties));
    format!("{{{}}}", BTreeSet::from_iter(keys).iter().join(","))
}

/// Adds the keys that these works have under other settings, or in another release. The old ones
/// stay, since the index in use needs them, and one too many only costs a lookup that finds nothing.
pub(super) async fn add_creator_keys(connection: &mut PgConnection, works: &[&Work]) -> Result<()> {
    let update = sqlx::query!(
        "WITH lacking AS (
             SELECT given.iswc, keys::bigint[]
             FROM unnest($1::bigint[], $2::text[]) AS given (iswc, keys)
             CROSS JOIN LATERAL (
                 SELECT FROM works
                 WHERE iswc = given.iswc AND NOT creator_keys @> keys::bigint[]
                 FOR NO KEY UPDATE
             ) AS locked_in_order
         )
         UPDATE works
         SET creator_keys = ARRAY(SELECT DISTINCT unnest(creator_keys || (SELECT keys FROM lacking WHERE iswc = works.iswc)))
         WHERE iswc = ANY(ARRAY(SELECT iswc FROM lacking))",
        &Vec::from_iter(works.iter().map(|work| work.iswc.digits())),
        &Vec::from_iter(works.iter().map(|work| creator_keys(work)))
    );
    update.execute(connection).await?;
    Ok(())
}

#[derive(Default)]
pub(super) struct WorkColumns {
    iswc: Vec<i64>,
    version: Vec<i32>,
    parent: Vec<Option<i64>>,
    top: Vec<Option<i64>>,
    created_at: Vec<DateTime<Utc>>,
    modified_at: Vec<DateTime<Utc>>,
    agency: Vec<i16>,
    modified_by: Vec<i16>,
    retired: Vec<bool>,
    has_children: Vec<bool>,
    core: Vec<Option<String>>,
    submissions: Vec<String>,
    creator_keys: Vec<String>,
    provisional: Vec<bool>,
}

impl WorkColumns {
    pub fn push(&mut self, work: &Work, top: Iswc, has_children: bool) -> Result<()> {
        self.iswc.push(work.iswc.digits());
        self.version.push(work.version);
        self.parent.push(work.parent.map(Iswc::digits));
        self.top.push(work.parent.map(|_| top.digits()));
        self.created_at.push(work.created_at);
        self.modified_at.push(work.modified.at);
        self.agency.push(work.agency.number());
        self.modified_by.push(work.modified.by.number());
        self.retired.push(work.retired);
        self.has_children.push(has_children);
        self.core.push(
            implied_core::to_stored(&work.core, work.submissions.first())
                .map(to_string)
                .transpose()?,
        );
        let submissions = work.submissions.iter().cloned().map(StoredSubmission::from);
        self.submissions
            .push(to_string(&Vec::from_iter(submissions))?);
        self.creator_keys.push(creator_keys(work));
        self.provisional.push(work.provisional);
        Ok(())
    }

    pub async fn update(&self, connection: &mut PgConnection) -> Result<()> {
        if self.iswc.is_empty() {
            return Ok(());
        }
        sqlx::query!(
            "UPDATE works
             SET (version, parent, top, modified_at, modified_by, retired, has_children, core, submissions,
                  creator_keys, provisional, agency) = (
                 version + 1, new.parent, new.top, new.at, new.by, new.retired, new.has_children, new.core::json,
                 new.submissions::json, new.keys::bigint[], new.provisional, new.agency)
             FROM unnest($1::bigint[], $2::bigint[], $3::bigint[], $4::timestamptz[], $5::smallint[], $6::boolean[],
                         $7::boolean[], $8::text[], $9::text[], $10::text[], $11::boolean[], $12::smallint[])
                 AS new (iswc, parent, top, at, by, retired, has_children, core, submissions, keys, provisional, agency)
             WHERE works.iswc = new.iswc AND works.iswc = ANY($1)",
            &self.iswc, &self.parent as _, &self.top as _, &self.modified_at, &self.modified_by, &self.retired,
            &self.has_children, &self.core as _, &self.submissions, &self.creator_keys, &self.provisional, &self.agency
        )
        .execute(connection)
        .await?;
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct SubmissionColumns {
    id: Vec<i64>,
    iswc: Vec<i64>,
    matched_iswc: Vec<Option<i64>>,
    archived_iswc: Vec<Option<i64>>,
    modified_at: Vec<DateTime<Utc>>,
    agency: Vec<i16>,
    eligible: Vec<bool>,
    state: Vec<&'static str>,
    workcode: Vec<String>,
    titles: Vec<String>,
}

impl SubmissionColumns {
    pub fn push(&mut self, iswc: Iswc, submission: &Submission) -> Result<()> {
        self.id.push(submission.id);
        self.iswc.push(iswc.digits());
        self.matched_iswc
            .push(submission.matched_iswc.map(Iswc::digits));
        self.archived_iswc
            .push(submission.archived_iswc.map(Iswc::digits));
        self.modified_at.push(submission.modified.at);
        self.agency.push(submission.agency.number());
        self.eligible.push(submission.eligible);
        self.state.push(submission.state.code());
        self.workcode.push(submission.workcode.clone());
        self.titles.push(to_string(&Vec::from_iter(
            submission.record.titles().map(|(title, _)| title),
        ))?);
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct HistoryColumns {
    iswc: Vec<i64>,
    submission_id: Vec<Option<i64>>,
    pub agency: Vec<i16>,
    is_subject: Vec<bool>,
    change: Vec<String>,
    pub counts: Counts,
    pub at: DateTime<Utc>,
    channel: &'static str,
    actor: String,
}

/// If the work of this row of history is about to be stored for the first time.
fn new_row_of<'c>(row: &HistoryRow, catalogue: &'c Catalogue) -> Option<NewRow<'c>> {
    let iswc = Iswc::from_digits(row.iswc);
    if catalogue.changes().get(&iswc)?.is_some() {
        return None;
    }
    let work = &catalogue[iswc];
    Some(NewRow {
        record: &work.submission(row.submission_id?)?.record,
        first_record: &work.submissions.first()?.record,
    })
}

impl HistoryColumns {
    pub fn of(
        rows: Vec<HistoryRow>,
        catalogue: &Catalogue,
        at: DateTime<Utc>,
        by: &Actor,
    ) -> Result<Self> {
        let mut columns = Self {
            at,
            channel: by.channel.code(),
            actor: by.name.clone(),
            ..Self::default()
        };
        for row in rows {
            columns.iswc.push(row.iswc);
            columns.submission_id.push(row.submission_id);
            columns.agency.push(row.agency);
            columns.is_subject.push(row.is_subject);
            columns.counts.push(&row, by.channel);
            let new_row = new_row_of(&row, catalogue);
            columns
                .change
                .push(to_string(&StoredChange::new(row.change, new_row))?);
        }
        Ok(columns)
    }
}

/// The rows that a unit adds, apart from those of the indexes.
#[derive(Default)]
pub(super) struct NewRows {
    pub works: WorkColumns,
    pub submissions: SubmissionColumns,
    pub history: HistoryColumns,
    /// Listed as issued, as the works' own ISWCs are.
    pub archived: Vec<i64>,
}

impl NewRows {
    /// One statement, since a round trip costs as much as several rows.
    pub async fn insert(&self, connection: &mut PgConnection) -> Result<()> {
        let Self {
            works,
            submissions,
            history,
            archived,
        } = self;
        if works.iswc.is_empty()
            && submissions.id.is_empty()
            && history.iswc.is_empty()
            && archived.is_empty()
        {
            return Ok(());
        }
        sqlx::query!(
            "WITH issued AS (INSERT INTO iswcs SELECT unnest($1::bigint[] || $15::bigint[]) RETURNING iswc),
             founded AS (
                 INSERT INTO works (iswc, version, parent, top, created_at, modified_at, agency, modified_by, retired,
                                    has_children, core, submissions, provisional, creator_keys)
                 SELECT unnest($1), unnest($2::integer[]), unnest($3::bigint[]), unnest($4::bigint[]),
                        unnest($5::timestamptz[]), unnest($6::timestamptz[]), unnest($7::smallint[]), unnest($8::smallint[]),
                        unnest($9::boolean[]), unnest($10::boolean[]), unnest($11::text[])::json, unnest($12::text[])::json,
                        unnest($13::boolean[]), unnest($14::text[])::bigint[]
                 WHERE (SELECT count(*) FROM issued) > 0
             ), listed AS (
                 INSERT INTO submissions (id, iswc, matched_iswc, archived_iswc, modified_at, agency, eligible, state, workcode, titles)
                 SELECT unnest($16::bigint[]), unnest($17::bigint[]), unnest($18::bigint[]), unnest($19::bigint[]),
                        unnest($20::timestamptz[]), unnest($21::smallint[]), unnest($22::boolean[]), unnest($23::text[]),
                        unnest($24::text[]), unnest($25::text[])::json
             )
             INSERT INTO history (iswc, submission_id, agency, is_subject, change, at, channel, actor)
             SELECT unnest($26::bigint[]), unnest($27::bigint[]), unnest($28::smallint[]), unnest($29::boolean[]),
                    unnest($30::text[])::json, $31, $32, $33",
            &works.iswc, &works.version, &works.parent as _, &works.top as _, &works.created_at, &works.modified_at,
            &works.agency, &works.modified_by, &works.retired, &works.has_children, &works.core as _, &works.submissions,
            &works.provisional, &works.creator_keys, archived,
            &submissions.id, &submissions.iswc, &submissions.matched_iswc as _, &submissions.archived_iswc as _,
            &submissions.modified_at, &submissions.agency, &submissions.eligible, &submissions.state as _,
            &submissions.workcode, &submissions.titles,
            &history.iswc, &history.submission_id as _, &history.agency, &history.is_subject, &history.change,
            history.at, history.channel, history.actor
        )
        .execute(connection)
        .await?;
        Ok(())
    }
}
