//! Making a restored backup safe to serve from.

use domain::ids::Iswc;
use sqlx::{Connection, Executor, PgConnection};

use crate::audit::Topic;
use crate::{Actor, Options, Registry, Result, allocation};

/// What may have been allocated after a backup was taken.
#[derive(Clone, Copy)]
pub enum Lost {
    UpTo(Iswc),
    Numbers(u32),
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
    /// Puts allocation and the feeds beyond anything given out since the backup. Returns the next number.
    pub async fn move_past(&self, actor: &Actor, lost: Lost) -> Result<i64> {
        let first = *self.rules().await?.settings.allocation_block.start();
        let mut transaction = self.begin_admin(actor).await?;
        let stored = sqlx::query_scalar!(r#"SELECT last_value + is_called::integer AS "next!" FROM iswc_numbers"#);
        let stored = stored.fetch_one(&mut *transaction).await?;
        let next = match lost {
            Lost::UpTo(iswc) => stored.max(iswc.number() + 1),
            Lost::Numbers(count) => stored + i64::from(count),
        };
        allocation::restart_at(&mut transaction, next).await?;
        // From the block's start, since servers had drawn some earlier numbers and not yet used them.
        sqlx::query!(
            "UPDATE registry_state SET lost_numbers = lost_numbers + int8multirange(int8range($1, $2)),
                 feed_floor = extract(epoch FROM now()) * 1000",
            first.min(stored),
            next
        )
        .execute(&mut *transaction)
        .await?;
        self.commit_audited(transaction, actor, Topic::Data, format!("moved allocation on to {next:09}")).await?;
        Ok(next)
    }
}
