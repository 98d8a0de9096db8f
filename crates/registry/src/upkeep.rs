//! Looking after an installation: its vital signs, its demo, and clearing out what has expired.

use crate::session::allow_table_scans;
use crate::{Actor, Error, Registry, Result};

pub struct Vitals {
    pub files_waiting: i64,
    pub mail_waiting: i64,
    pub oldest_task_seconds: i64,
    pub codes_left: i64,
}

impl Registry {
    pub async fn vitals(&self, actor: &Actor) -> Result<Vitals> {
        actor.administer()?;
        let block = self.rules().await?.settings.allocation_block.clone();
        let query = sqlx::query_as!(
            Vitals,
            r#"SELECT (SELECT count(*) FROM files WHERE state = 'queued') AS "files_waiting!",
                      (SELECT count(*) FROM mail WHERE sent_at IS NULL) AS "mail_waiting!",
                      (SELECT coalesce(extract(epoch FROM now() - min(created_at)), 0)::bigint FROM tasks
                       WHERE status = 'Outstanding') AS "oldest_task_seconds!",
                      greatest($2::bigint + 1 - greatest(last_value + is_called::integer, $1), 0) AS "codes_left!"
               FROM iswc_numbers"#,
            block.start(),
            block.end()
        );
        Ok(query.fetch_one(&self.pool).await?)
    }

    /// Marks an empty database as the demo's, and returns whether the demo still has to be loaded.
    pub async fn claim_for_demo(&self, actor: &Actor) -> Result<bool> {
        let mut transaction = self.begin_admin(actor).await?;
        let found = sqlx::query!(
            r#"SELECT is_demo, EXISTS (SELECT FROM users) AS "has_users!",
                      EXISTS (SELECT FROM audit_log) OR EXISTS (SELECT FROM iswcs) AS "is_used!" FROM registry_state FOR UPDATE"#
        );
        let found = found.fetch_one(&mut *transaction).await?;
        if found.is_used && !found.is_demo {
            return Err(Error::invalid(
                "demo",
                "This database holds other data, so --demo refuses it. Leave --demo out, or choose another ISWC_DATA_DIR",
            ));
        }
        sqlx::query!("UPDATE registry_state SET is_demo = true").execute(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(!found.has_users)
    }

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
