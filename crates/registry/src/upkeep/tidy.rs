//! Clearing out what has expired.

use crate::db::session::allow_table_scans;
use crate::store::index::Rebuild;
use crate::{Actor, Registry, Result};

impl Registry {
    /// Deletes expired links and attempts, abandoned uploads and rebuilds, and old mail, reports
    /// and job runs. It also sums the counts of each day into one row.
    pub async fn tidy(&self, actor: &Actor) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        allow_table_scans(&mut transaction).await?;
        sqlx::query!(
            "WITH links AS (DELETE FROM password_links WHERE expires_at < now()),
                  attempts AS (DELETE FROM sign_in_attempts WHERE allowed_at < now() - interval '1 day'),
                  uploads AS (DELETE FROM files WHERE state = 'held' AND created_at < now() - interval '7 days'),
                  reports AS (DELETE FROM prepared_reports WHERE created_at < now() - interval '7 days'),
                  runs AS (DELETE FROM job_runs WHERE started_at < now() - interval '1 year')
             DELETE FROM mail WHERE created_at < now() - interval '30 days'"
        )
        .execute(&mut *transaction)
        .await?;
        let sum_up = sqlx::query!(
            "WITH parts AS (
                 DELETE FROM daily_counts
                 WHERE (day, agency) IN (SELECT day, agency FROM daily_counts GROUP BY day, agency HAVING count(*) > 1)
                 RETURNING *
             )
             INSERT INTO daily_counts
             SELECT day, agency, sum(allocations), sum(changes) FROM parts GROUP BY day, agency"
        );
        sum_up.execute(&mut *transaction).await?;
        transaction.commit().await?;
        Rebuild::discard_if_abandoned(self).await
    }
}
