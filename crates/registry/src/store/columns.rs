//! Rows turned into one array for each column, which is the cheapest way to hand PostgreSQL many at once.

use std::collections::BTreeSet;

use chrono::{DateTime, Utc};
use domain::ids::Iswc;
use domain::index_keys::{SearchTerms, creator_key};
use domain::work::{Submission, Work};
use serde_json::to_string;
use sqlx::PgConnection;

use super::steps::HistoryRow;
use crate::Result;

/// `unnest` flattens an array of arrays, so each inner one travels as text.
fn array_literal<'a>(numbers: impl IntoIterator<Item = &'a i64>) -> Result<String> {
    let listed = to_string(&Vec::from_iter(numbers))?;
    Ok(format!("{{{}}}", listed.trim_matches(['[', ']'])))
}

#[derive(Default)]
pub(super) struct WorkColumns {
    pub iswc: Vec<i64>,
    pub version: Vec<i32>,
    parent: Vec<Option<i64>>,
    top: Vec<Option<i64>>,
    created_at: Vec<DateTime<Utc>>,
    modified_at: Vec<DateTime<Utc>>,
    agency: Vec<i16>,
    modified_by: Vec<i16>,
    retired: Vec<bool>,
    has_children: Vec<bool>,
    core: Vec<String>,
    submissions: Vec<String>,
    terms: Vec<String>,
    creator_keys: Vec<String>,
}

impl WorkColumns {
    pub fn push(&mut self, work: &Work, top: Iswc, has_children: bool, terms: &SearchTerms) -> Result<()> {
        let creator_keys: BTreeSet<i64> = work.holders().map(|holder| creator_key(&holder.record.parties)).collect();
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
        self.core.push(to_string(&work.core)?);
        self.submissions.push(to_string(&work.submissions)?);
        self.terms.push(array_literal(terms.0.keys())?);
        self.creator_keys.push(array_literal(&creator_keys)?);
        Ok(())
    }

    /// Also lists these works' ISWCs, and the archived ones, as issued.
    pub async fn insert(&self, connection: &mut PgConnection, archived: &[Iswc]) -> Result<()> {
        if self.iswc.is_empty() && archived.is_empty() {
            return Ok(());
        }
        sqlx::query!(
            "WITH issued AS (INSERT INTO iswcs SELECT unnest($1::bigint[] || $15::bigint[]) RETURNING iswc)
             INSERT INTO works (iswc, version, parent, top, created_at, modified_at, agency, modified_by, retired,
                                has_children, core, submissions, terms, creator_keys)
             SELECT unnest($1), unnest($2::integer[]), unnest($3::bigint[]), unnest($4::bigint[]),
                    unnest($5::timestamptz[]), unnest($6::timestamptz[]), unnest($7::smallint[]), unnest($8::smallint[]),
                    unnest($9::boolean[]), unnest($10::boolean[]), unnest($11::text[])::json, unnest($12::text[])::json,
                    unnest($13::text[])::bigint[], unnest($14::text[])::bigint[]
             WHERE (SELECT count(*) FROM issued) > 0",
            &self.iswc, &self.version, &self.parent as _, &self.top as _, &self.created_at, &self.modified_at,
            &self.agency, &self.modified_by, &self.retired, &self.has_children, &self.core, &self.submissions,
            &self.terms, &self.creator_keys, &Vec::from_iter(archived.iter().map(|iswc| iswc.digits()))
        )
        .execute(connection)
        .await?;
        Ok(())
    }

    pub async fn update(&self, connection: &mut PgConnection) -> Result<()> {
        sqlx::query!(
            "UPDATE works SET (version, parent, top, modified_at, modified_by, retired, has_children, core, submissions,
                               terms, creator_keys) = (
                 version + 1, new.parent, new.top, new.at, new.by, new.retired, new.has_children, new.core::json,
                 new.submissions::json, new.terms::bigint[], new.keys::bigint[])
             FROM unnest($1::bigint[], $2::bigint[], $3::bigint[], $4::timestamptz[], $5::smallint[], $6::boolean[],
                         $7::boolean[], $8::text[], $9::text[], $10::text[], $11::text[])
                 new (iswc, parent, top, at, by, retired, has_children, core, submissions, terms, keys)
             WHERE works.iswc = new.iswc AND works.iswc = ANY($1)",
            &self.iswc, &self.parent as _, &self.top as _, &self.modified_at, &self.modified_by, &self.retired,
            &self.has_children, &self.core, &self.submissions, &self.terms, &self.creator_keys
        )
        .execute(connection)
        .await?;
        Ok(())
    }

    /// Stores only the keys of the works' index rows, where they differ.
    pub async fn update_keys(&self, connection: &mut PgConnection) -> Result<()> {
        sqlx::query!(
            "UPDATE works SET (terms, creator_keys) = (new.terms::bigint[], new.keys::bigint[])
             FROM unnest($1::bigint[], $2::text[], $3::text[]) new (iswc, terms, keys)
             WHERE works.iswc = new.iswc AND works.iswc = ANY($1)
                 AND (works.terms, creator_keys) <> (new.terms::bigint[], new.keys::bigint[])",
            &self.iswc,
            &self.terms,
            &self.creator_keys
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
        self.matched_iswc.push(submission.matched_iswc.map(Iswc::digits));
        self.archived_iswc.push(submission.archived_iswc.map(Iswc::digits));
        self.modified_at.push(submission.modified.at);
        self.agency.push(submission.agency.number());
        self.eligible.push(submission.eligible);
        self.state.push(submission.state.code());
        self.workcode.push(submission.workcode.clone());
        self.titles.push(to_string(&Vec::from_iter(submission.record.titles().map(|(title, _)| title)))?);
        Ok(())
    }

    pub async fn insert(&self, connection: &mut PgConnection) -> Result<()> {
        if self.id.is_empty() {
            return Ok(());
        }
        sqlx::query!(
            "INSERT INTO submissions (id, iswc, matched_iswc, archived_iswc, modified_at, agency, eligible, state, workcode, titles)
             SELECT unnest($1::bigint[]), unnest($2::bigint[]), unnest($3::bigint[]), unnest($4::bigint[]),
                    unnest($5::timestamptz[]), unnest($6::smallint[]), unnest($7::boolean[]), unnest($8::text[]),
                    unnest($9::text[]), unnest($10::text[])::json",
            &self.id, &self.iswc, &self.matched_iswc as _, &self.archived_iswc as _, &self.modified_at, &self.agency,
            &self.eligible, &self.state as _, &self.workcode, &self.titles
        )
        .execute(connection)
        .await?;
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct HistoryColumns {
    iswc: Vec<i64>,
    submission_id: Vec<Option<i64>>,
    agency: Vec<i16>,
    is_subject: Vec<bool>,
    change: Vec<String>,
}

impl HistoryColumns {
    pub fn of(rows: &[HistoryRow]) -> Result<Self> {
        let mut columns = Self::default();
        for row in rows {
            columns.iswc.push(row.iswc);
            columns.submission_id.push(row.submission_id);
            columns.agency.push(row.agency);
            columns.is_subject.push(row.is_subject);
            columns.change.push(to_string(&row.change)?);
        }
        Ok(columns)
    }

    pub async fn insert(
        &self,
        connection: &mut PgConnection,
        at: DateTime<Utc>,
        channel: &str,
        actor: &str,
    ) -> Result<()> {
        sqlx::query!(
            "INSERT INTO history (iswc, submission_id, agency, is_subject, change, at, channel, actor)
             SELECT unnest($1::bigint[]), unnest($2::bigint[]), unnest($3::smallint[]), unnest($4::boolean[]),
                    unnest($5::text[])::json, $6, $7, $8",
            &self.iswc,
            &self.submission_id as _,
            &self.agency,
            &self.is_subject,
            &self.change,
            at,
            channel,
            actor
        )
        .execute(connection)
        .await?;
        Ok(())
    }
}
