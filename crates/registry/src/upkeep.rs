//! Looking after an installation: its vital signs, its demo, and clearing out what has expired.

use sqlx::{Connection, Executor, PgConnection};

use crate::audit::Topic;
use crate::connection::allow_table_scans;
use crate::{Actor, Error, Options, Registry, Result, allocation};

pub struct Vitals {
    pub files_waiting: i64,
    pub mail_waiting: i64,
    pub oldest_task_seconds: i64,
    pub codes_left: i64,
}

/// Whether no registry has ever been opened on this database.
pub async fn is_blank(options: &Options) -> Result<bool> {
    let mut connection = PgConnection::connect_with(&options.primary).await?;
    Ok(sqlx::query_scalar!(r#"SELECT to_regclass('_sqlx_migrations') IS NULL AS "blank!""#)
        .fetch_one(&mut connection)
        .await?)
}

/// While a database is marked as being restored, no registry opens on it but the one that finishes the restore.
/// So a restore that is cut short before allocation has moved on cannot reissue an ISWC.
pub async fn mark_restoring(options: &Options, is_restoring: bool) -> Result<()> {
    let statement =
        if is_restoring { "CREATE TABLE IF NOT EXISTS unfinished_restore ()" } else { "DROP TABLE unfinished_restore" };
    Ok(PgConnection::connect_with(&options.primary).await?.execute(statement).await.map(drop)?)
}

pub async fn is_restoring(options: &Options) -> Result<bool> {
    let query = sqlx::query_scalar!(r#"SELECT to_regclass('unfinished_restore') IS NOT NULL AS "marked!""#);
    Ok(query.fetch_one(&mut PgConnection::connect_with(&options.primary).await?).await?)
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

    /// The number from which new ISWCs are being drawn.
    pub async fn next_number(&self, actor: &Actor) -> Result<i64> {
        actor.administer()?;
        let query = sqlx::query_scalar!(r#"SELECT last_value + is_called::integer AS "next!" FROM iswc_numbers"#);
        Ok(query.fetch_one(&self.pool).await?)
    }

    /// Moves allocation past numbers that were issued after a restored backup was taken. It never moves back.
    pub async fn skip_numbers_before(&self, actor: &Actor, number: i64) -> Result<i64> {
        let next = self.next_number(actor).await?.max(number);
        let mut transaction = self.begin_admin(actor).await?;
        allocation::restart_at(&mut transaction, next).await?;
        self.commit_audited(transaction, actor, Topic::Data, format!("moved allocation on to {next:09}")).await?;
        Ok(next)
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
