//! Scheduled jobs. Each runs on one server at a time, and its runs are on record.

use chrono::{DateTime, TimeDelta, Utc};

use crate::locks::{self, Class};
use crate::{Actor, Page, Registry, Result};

domain::code_list! {
    Job { Workflows = "workflows" }
}

impl Job {
    fn period(self) -> TimeDelta {
        match self {
            Self::Workflows => TimeDelta::days(1),
        }
    }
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
    /// Runs a job now, as if it were `as_of`, and returns a summary. It waits for a run that is under way.
    pub async fn run_job(&self, actor: &Actor, job: Job, as_of: DateTime<Utc>) -> Result<String> {
        let mut turn = self.begin_admin(actor).await?;
        crate::connection::allow_long_statements(&mut turn).await?;
        locks::take(&mut turn, Class::Job, job as i32).await?;
        self.run_and_record(turn, job, as_of).await
    }

    /// Runs a job if its last success is a period old and no other server is running it.
    pub async fn run_job_if_due(&self, actor: &Actor, job: Job) -> Result<Option<String>> {
        let mut turn = self.begin_admin(actor).await?;
        if !locks::try_take(&mut turn, Class::Job, job as i32).await? {
            return Ok(None);
        }
        let now = Utc::now();
        let recent = sqlx::query!(
            "SELECT id FROM job_runs WHERE job = $1 AND started_at > $2 AND succeeded LIMIT 1",
            job.code(),
            now - job.period()
        );
        match recent.fetch_optional(&mut *turn).await? {
            Some(_) => Ok(None),
            None => self.run_and_record(turn, job, now).await.map(Some),
        }
    }

    async fn run_and_record(&self, mut turn: sqlx::PgTransaction<'static>, job: Job, as_of: DateTime<Utc>) -> Result<String> {
        let actor = Actor::job(job.code());
        let result = match job {
            Job::Workflows => self.approve_overdue(&actor, as_of).await.map(|count| format!("{count} tasks approved")),
        };
        sqlx::query!(
            "INSERT INTO job_runs (job, started_at, succeeded, summary) VALUES ($1, now(), $2, $3)",
            job.code(),
            result.is_ok(),
            result.as_ref().map_or_else(ToString::to_string, Clone::clone)
        )
        .execute(&mut *turn)
        .await?;
        turn.commit().await?;
        result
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
