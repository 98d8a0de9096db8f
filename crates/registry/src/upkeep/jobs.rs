//! Scheduled jobs. Each runs on one server at a time, and its runs are on record.

use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
use sqlx::Executor;

use crate::db::locks;
use crate::db::locks::Class;
use crate::db::session::{allow_long_statements, allow_pauses};
use crate::{Actor, Page, Registry, Result};

const HEARTBEAT: Duration = Duration::from_secs(5);

domain::code_list! {
    Job { Workflows = "workflows", Notifications = "notifications", Digests = "digests", Duplicates = "duplicates", Tidy = "tidy" }
}

impl Job {
    fn period(self) -> TimeDelta {
        match self {
            Self::Notifications => TimeDelta::hours(1),
            Self::Workflows | Self::Digests | Self::Duplicates | Self::Tidy => TimeDelta::days(1),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// After any run that is under way.
    Now,
    /// Only if the last success is a period old, which also catches up after downtime.
    IfDue,
}

#[derive(Clone, Debug)]
pub struct JobRun {
    pub job: String,
    pub started_at: DateTime<Utc>,
    pub finished_at: DateTime<Utc>,
    pub succeeded: bool,
    pub summary: String,
}

impl Registry {
    /// Does `work` as the job, and records its summary. Returns `None` if it was not this caller's
    /// turn.
    pub async fn run_job<F: Future<Output = Result<String>>>(
        &self,
        actor: &Actor,
        job: Job,
        timing: Timing,
        work: impl FnOnce(Actor) -> F,
    ) -> Result<Option<String>> {
        let mut turn = self.begin_admin(actor).await?;
        if timing == Timing::Now {
            allow_long_statements(&mut turn).await?;
            locks::take(&mut turn, Class::Job, job as i32).await?;
        } else {
            if !locks::try_take(&mut turn, Class::Job, job as i32).await? {
                return Ok(None);
            }
            let recent = sqlx::query!(
                "SELECT id FROM job_runs WHERE job = $1 AND started_at > $2
                     AND (succeeded OR finished_at > now() - interval '5 minutes') LIMIT 1",
                job.code(),
                Utc::now() - job.period()
            );
            if recent.fetch_optional(&mut *turn).await?.is_some() {
                // Dropping it would free the lock only later, and could cost the next caller its
                // turn.
                turn.rollback().await?;
                return Ok(None);
            }
        }
        allow_pauses(&mut turn, HEARTBEAT * 12).await?;
        let mut work = std::pin::pin!(work(Actor::job(job.code())));
        // The turn lapses unless its transaction shows life, so a frozen server does not keep it.
        let result = loop {
            match tokio::time::timeout(HEARTBEAT, work.as_mut()).await {
                Ok(result) => break result,
                Err(_) => _ = turn.execute("SELECT").await?,
            }
        };
        sqlx::query!(
            "INSERT INTO job_runs (job, started_at, succeeded, summary) VALUES ($1, now(), $2, $3)",
            job.code(),
            result.is_ok(),
            result
                .as_ref()
                .map_or_else(ToString::to_string, Clone::clone)
        )
        .execute(&mut *turn)
        .await?;
        turn.commit().await?;
        result.map(Some)
    }

    /// Newest first.
    pub async fn job_runs(&self, actor: &Actor, page: Page) -> Result<Vec<JobRun>> {
        actor.administer()?;
        let query = sqlx::query_as!(
            JobRun,
            "SELECT job, started_at, finished_at, succeeded, summary FROM job_runs ORDER BY id DESC OFFSET $1 LIMIT $2",
            page.offset(),
            page.limit()
        );
        Ok(query.fetch_all(&self.pool).await?)
    }
}
