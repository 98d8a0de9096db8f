//! Making a restored backup, or a promoted replica, safe to serve from.

use domain::ids::Iswc;
use sqlx::{Connection, Executor, PgConnection};

use crate::db::audit::Topic;
use crate::db::locks;
use crate::store::allocation;
use crate::{Actor, Options, Registry, Result};

/// What may have been allocated after a backup was taken, or after a replica last caught up.
#[derive(Clone, Copy)]
pub enum Lost {
    UpTo(Iswc),
    Numbers(u32),
}

/// Agencies still hold the ids of lost tasks and suggestions, and must not decide others by them.
const IDS_SKIPPED: i64 = 10_000_000;

/// The major version of the database's server, such as 15.
pub async fn server_version(options: &Options) -> Result<i32> {
    let query = sqlx::query_scalar!(
        r#"SELECT current_setting('server_version_num')::integer / 10000 AS "major!""#
    );
    Ok(query
        .fetch_one(&mut PgConnection::connect_with(&options.primary).await?)
        .await?)
}

/// Whether no registry has ever been opened on this database.
pub async fn is_blank(options: &Options) -> Result<bool> {
    let mut connection = PgConnection::connect_with(&options.primary).await?;
    Ok(
        sqlx::query_scalar!(r#"SELECT to_regclass('_sqlx_migrations') IS NULL AS "blank!""#)
            .fetch_one(&mut connection)
            .await?,
    )
}

/// While a database is marked as being restored, no registry opens on it but the one that finishes
/// the restore. So a restore that is cut short before allocation has moved on cannot reissue an
/// ISWC.
pub async fn mark_restoring(options: &Options, is_restoring: bool) -> Result<()> {
    let statement = if is_restoring {
        "CREATE TABLE IF NOT EXISTS unfinished_restore ()"
    } else {
        "DROP TABLE unfinished_restore"
    };
    Ok(PgConnection::connect_with(&options.primary)
        .await?
        .execute(statement)
        .await
        .map(drop)?)
}

pub async fn is_restoring(options: &Options) -> Result<bool> {
    let query =
        sqlx::query_scalar!(r#"SELECT to_regclass('unfinished_restore') IS NOT NULL AS "marked!""#);
    Ok(query
        .fetch_one(&mut PgConnection::connect_with(&options.primary).await?)
        .await?)
}

impl Registry {
    /// Puts allocation, the feeds and the ids of tasks beyond anything that was given out and lost.
    /// Returns the next number.
    pub async fn move_past(&self, actor: &Actor, lost: Lost) -> Result<i64> {
        let first = *self.rules().await?.settings.allocation_block.start();
        let mut transaction = self.begin_admin(actor).await?;
        locks::stop_writers(&mut transaction).await?;
        let stored = sqlx::query_scalar!(
            r#"SELECT last_value + is_called::integer AS "next!" FROM iswc_numbers"#
        );
        let stored = stored.fetch_one(&mut *transaction).await?;
        let next = match lost {
            Lost::UpTo(iswc) => stored.max(iswc.number() + 1),
            Lost::Numbers(count) => stored + i64::from(count),
        };
        allocation::restart_at(&mut transaction, next).await?;
        // From the block's start, since servers had drawn some earlier numbers and not yet used
        // them.
        sqlx::query!(
            "UPDATE registry_state SET lost_numbers = lost_numbers + int8multirange(int8range($1, $2)),
                 feed_floor = extract(epoch FROM now()) * 1000",
            first.min(stored),
            next
        )
        .execute(&mut *transaction)
        .await?;
        sqlx::query!(
            "SELECT FROM unnest(ARRAY['tasks', 'duplicate_suggestions']) name, pg_get_serial_sequence(name, 'id') ids,
                 setval(ids::regclass, nextval(ids::regclass) + $1)",
            IDS_SKIPPED
        )
        .execute(&mut *transaction)
        .await?;
        self.commit_audited(
            transaction,
            actor,
            Topic::Data,
            format!("moved allocation on to {next:09}"),
        )
        .await?;
        Ok(next)
    }
}
