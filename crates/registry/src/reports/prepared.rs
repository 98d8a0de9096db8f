//! The queue of reports that are written in the background, and their downloads.

use chrono::{DateTime, Utc};
use domain::ids::AgencyCode;
use serde::{Deserialize, Serialize};
use sqlx::types::Json;
use tokio::io::{AsyncRead, AsyncReadExt};

use super::{Report, Scope};
use crate::error::stored;
use crate::files::StoredFile;
use crate::{Actor, Error, Registry, Result, UserRole};

const MOST_WAITING: i64 = 5;
/// A report that has stopped this many servers is given up.
const MOST_ATTEMPTS: i32 = 3;

domain::code_list! {
    ReportFormat { Csv = "csv", Xlsx = "xlsx" }
}

domain::code_list! {
    ReportState { Waiting = "waiting", Ready = "ready", Failed = "failed" }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReportRequest {
    pub report: Report,
    pub scope: Scope,
    pub format: ReportFormat,
    /// That of its headings.
    pub language: String,
}

impl ReportRequest {
    pub fn file_name(&self) -> String {
        format!(
            "{}_{}_{}.{}",
            self.report, self.scope.from, self.scope.to, self.format
        )
    }
}

/// Only an operation that has authorized its caller hands one out, so holding one is the right to
/// read it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PreparedReport {
    pub id: i64,
    pub request: ReportRequest,
    pub state: ReportState,
    pub created_at: DateTime<Utc>,
    pub rows_written: i64,
}

impl PreparedReport {
    /// One block of its file, or `None` past the end.
    pub async fn block(&self, registry: &Registry, number: i32) -> Result<Option<Vec<u8>>> {
        let query = sqlx::query_scalar!(
            "SELECT data FROM prepared_report_blocks WHERE report_id = $1 AND number = $2",
            self.id,
            number
        );
        Ok(query.fetch_optional(&registry.pool).await?)
    }
}

/// The agency whose staff share the caller's reports, or `None` for the admins.
fn owner(actor: &Actor) -> Result<Option<i16>> {
    let agency = actor.grants().first().map(|grant| grant.agency);
    actor.oversee_scope(agency, UserRole::Viewer)?;
    Ok(agency.map(AgencyCode::number))
}

impl Registry {
    pub async fn queue_report(&self, actor: &Actor, request: &ReportRequest) -> Result<()> {
        request.scope.require_allowed(actor)?;
        let queued = sqlx::query!(
            "INSERT INTO prepared_reports (owner, request)
             SELECT $1, $2
             WHERE (SELECT count(*) FROM prepared_reports WHERE state = 'waiting' AND owner IS NOT DISTINCT FROM $1) < $3",
            owner(actor)?,
            Json(request) as _,
            MOST_WAITING
        );
        if queued.execute(&self.pool).await?.rows_affected() == 0 {
            let message = format!("{MOST_WAITING} reports are waiting already");
            return Err(Error::invalid("format", message));
        }
        Ok(())
    }

    /// Those of the caller and their colleagues, newest first.
    pub async fn prepared_reports(&self, actor: &Actor) -> Result<Vec<PreparedReport>> {
        let query = sqlx::query!(
            r#"SELECT id, request AS "request: Json<ReportRequest>", state, created_at, rows_written
               FROM prepared_reports
               WHERE owner IS NOT DISTINCT FROM $1
               ORDER BY id DESC"#,
            owner(actor)?
        );
        let reports = query.fetch_all(&self.pool).await?.into_iter().map(|row| {
            Ok(PreparedReport {
                id: row.id,
                request: row.request.0,
                state: stored(&row.state)?,
                created_at: row.created_at,
                rows_written: row.rows_written,
            })
        });
        reports.collect()
    }

    /// Leases the oldest report that no server is writing.
    pub async fn claim_report(&self, actor: &Actor) -> Result<Option<(i64, ReportRequest)>> {
        actor.operate()?;
        let claim = sqlx::query!(
            r#"UPDATE prepared_reports
               SET leased_until = now() + interval '1 minute',
                   attempts = attempts + 1,
                   state = CASE WHEN attempts < $1 THEN state ELSE 'failed' END
               WHERE id = (
                   SELECT id FROM prepared_reports
                   WHERE state = 'waiting' AND (leased_until IS NULL OR leased_until < now())
                   ORDER BY id
                   LIMIT 1
                   FOR UPDATE SKIP LOCKED
               )
               RETURNING id, request AS "request: Json<ReportRequest>", state = 'waiting' AS "is_waiting!""#,
            MOST_ATTEMPTS
        );
        let claimed = claim.fetch_optional(&self.pool).await?;
        Ok(claimed
            .filter(|row| row.is_waiting)
            .map(|row| (row.id, row.request.0)))
    }

    /// Renews the lease too.
    pub async fn note_report_progress(&self, actor: &Actor, id: i64, rows: i64) -> Result<()> {
        actor.operate()?;
        let update = sqlx::query!(
            "UPDATE prepared_reports SET (rows_written, leased_until) = ($2, now() + interval '1 minute')
             WHERE id = $1 AND state = 'waiting'",
            id,
            rows
        );
        update.execute(&self.pool).await?;
        Ok(())
    }

    /// Does nothing if another server has finished it first.
    pub async fn finish_report(
        &self,
        actor: &Actor,
        id: i64,
        rows: i64,
        mut file: impl AsyncRead + Unpin,
    ) -> Result<()> {
        actor.operate()?;
        let mut transaction = self.pool.begin().await?;
        let finish = sqlx::query!(
            "UPDATE prepared_reports SET (state, rows_written) = ('ready', $2) WHERE id = $1 AND state = 'waiting'",
            id,
            rows
        );
        if finish.execute(&mut *transaction).await?.rows_affected() == 0 {
            return Ok(());
        }
        for number in 0.. {
            let mut block = Vec::new();
            if (&mut file)
                .take(StoredFile::BLOCK_BYTES)
                .read_to_end(&mut block)
                .await?
                == 0
            {
                break;
            }
            let insert = sqlx::query!(
                "INSERT INTO prepared_report_blocks VALUES ($1, $2, $3)",
                id,
                number,
                block
            );
            insert.execute(&mut *transaction).await?;
        }
        Ok(transaction.commit().await?)
    }
}
