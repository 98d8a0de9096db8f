//! Clearing out what has expired.

use crate::db::session::allow_table_scans;
use crate::{Actor, Registry, Result};

impl Registry {
    /// Deletes expired links and attempts, abandoned uploads, and old mail and job runs.
    pub async fn tidy(&self, actor: &Actor) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        allow_table_scans(&mut transaction).await?;
        sqlx::query!(
            "WITH links AS (DELETE FROM password_links WHERE expires_at < now()),
                  attempts AS (DELETE FROM sign_in_attempts WHERE allowed_at < now() - interval '1 day'),
                  uploads AS (DELETE FROM files WHERE state = 'held' AND created_at < now() - interval '7 days'),
                  runs AS (DELETE FROM job_runs WHERE started_at < now() - interval '1 year')
             DELETE FROM mail WHERE created_at < now() - interval '30 days'"
        )
        .execute(&mut *transaction)
        .await?;
        Ok(transaction.commit().await?)
    }
}
