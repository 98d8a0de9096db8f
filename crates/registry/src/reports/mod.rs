//! Reports for one agency or for all, over a period. Their rows stream, however many there are.

pub mod activity;
pub mod holdings;
pub mod prepared;
mod queries;
mod response_times;

use chrono::NaiveDate;
use domain::ids::AgencyCode;
use futures::StreamExt;
pub use queries::Report;
pub(crate) use response_times::ResponseTimes;
use serde::{Deserialize, Serialize};
use sqlx::Executor;
use tokio::sync::{Semaphore, mpsc};

use crate::db::session::allow_table_scans;
use crate::{Actor, Error, Registry, Result, UserRole};

/// A report keeps a connection while its reader is slow, so only a few run at once.
static RUNNING: Semaphore = Semaphore::const_new(3);

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Scope {
    /// `None` for every agency.
    pub agency: Option<AgencyCode>,
    pub from: NaiveDate,
    /// The last day that counts, in UTC.
    pub to: NaiveDate,
}

impl Scope {
    fn require_allowed(self, actor: &Actor) -> Result<()> {
        actor.oversee_scope(self.agency, UserRole::Viewer)?;
        if self.to < self.from || (self.to - self.from).num_days() > 100 * 366 {
            return Err(Error::invalid(
                "to",
                "The period must end after it starts, and within a hundred years",
            ));
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub name: &'static str,
    /// Codes are not numbers: they keep their leading zeros.
    pub is_number: bool,
}

/// Each row has one cell for each column. An error is the last item.
pub type Rows = mpsc::Receiver<Result<Vec<String>>>;

impl Registry {
    /// The first `most` rows of a report, or all of them. The first few are for someone who waits,
    /// so they [time out](Error::is_timeout) soon.
    pub async fn report(
        &self,
        actor: &Actor,
        report: Report,
        scope: Scope,
        most: Option<i64>,
    ) -> Result<Rows> {
        scope.require_allowed(actor)?;
        self.save_response_times(&Actor::operator()).await?;
        let settings = &self.rules().await?.settings;
        let targets = [
            settings.target_response_milliseconds,
            settings.target_file_minutes,
            settings.target_task_days,
        ];
        let turn =
            tokio::time::timeout(std::time::Duration::from_secs(10), RUNNING.acquire()).await;
        let turn = turn.map_err(|_| Error::Database(sqlx::Error::PoolTimedOut))?;
        let mut transaction = self.pool.begin().await?;
        allow_table_scans(&mut transaction).await?;
        if most.is_some() {
            transaction
                .execute("SET LOCAL statement_timeout = '10s'")
                .await?;
        }
        let (sender, rows) = mpsc::channel(256);
        tokio::spawn(async move {
            let query =
                sqlx::query_scalar::<_, Vec<Option<String>>>(sqlx::AssertSqlSafe(report.sql()));
            let query = query
                .bind(scope.agency.map(AgencyCode::number))
                .bind(scope.from)
                .bind(scope.to)
                .bind(targets)
                .bind(most);
            let mut stream = query.fetch(&mut *transaction);
            while let Some(row) = stream.next().await {
                let cells =
                    row.map(|cells| cells.into_iter().map(Option::unwrap_or_default).collect());
                if sender.send(cells.map_err(Error::from)).await.is_err() {
                    break;
                }
            }
            drop(turn);
        });
        Ok(rows)
    }
}
