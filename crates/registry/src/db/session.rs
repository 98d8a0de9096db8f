//! The settings of a database session. The database may be someone else's, so all that we rely on
//! is set here.

use std::time::Duration;

use sqlx::{Executor, PgConnection};

use crate::{Actor, Registry, Result};

/// Matching reads after it has waited for a lock, and must then see what the lock's last holder
/// committed.
///
/// Every statement on a request's path is written for an index. Planning each afresh would cost
/// more than running it, and a plan cached while a table was small must not scan that table once it
/// is large.
///
/// A server that freezes or vanishes must not keep its locks, so the database ends a transaction
/// that sits idle.
const SETTINGS: &str = "
    SET default_transaction_isolation = 'read committed';
    SET plan_cache_mode = force_generic_plan;
    SET enable_seqscan = off;
    SET jit = off;
    SET client_min_messages = warning;
    SET TIME ZONE 'UTC';
    SET application_name = 'iswc';
    SET statement_timeout = '30s';
    SET lock_timeout = 0;
    SET idle_session_timeout = 0;
    SET idle_in_transaction_session_timeout = '10s';
    SET tcp_keepalives_idle = 30;
    SET tcp_keepalives_interval = 10;
    SET tcp_keepalives_count = 3";

/// Durability stays on, though a stricter choice stands. Not every PostgreSQL has the other two, of
/// which `lz4` is several times faster than the default.
const CONDITIONAL_SETTINGS: &str = "
    SELECT set_config(name, wanted, false)
    FROM (VALUES ('synchronous_commit', 'on'), ('transaction_timeout', '0'), ('default_toast_compression', 'lz4'))
        AS ours (name, wanted)
    WHERE CASE name
        WHEN 'synchronous_commit' THEN current_setting(name) = 'off'
        WHEN 'transaction_timeout' THEN current_setting(name, true) IS NOT NULL
        ELSE (SELECT wanted = ANY(enumvals) FROM pg_settings WHERE pg_settings.name = ours.name)
    END";

pub(crate) async fn configure(connection: &mut PgConnection) -> sqlx::Result<()> {
    connection.execute(SETTINGS).await?;
    connection.execute(CONDITIONAL_SETTINGS).await.map(drop)
}

/// For a connection that is outside the pool, and whose statements may take any time.
pub(crate) async fn configure_for_upkeep(connection: &mut PgConnection) -> sqlx::Result<()> {
    configure(connection).await?;
    connection
        .execute("SET statement_timeout = 0; SET enable_seqscan = on")
        .await
        .map(drop)
}

/// For a transaction that waits for something other than the database. Zero sets no limit.
pub(crate) async fn allow_pauses(connection: &mut PgConnection, longest: Duration) -> Result<()> {
    let milliseconds = longest.as_millis().to_string();
    sqlx::query!(
        "SELECT FROM set_config('idle_in_transaction_session_timeout', $1, true)",
        milliseconds
    )
    .execute(connection)
    .await?;
    Ok(())
}

/// For a transaction that may wait or work for longer than a request should.
pub(crate) async fn allow_long_statements(connection: &mut PgConnection) -> Result<()> {
    connection
        .execute("SET LOCAL statement_timeout = 0")
        .await?;
    allow_pauses(connection, Duration::from_secs(60)).await
}

/// For a transaction that reads whole tables.
pub(crate) async fn allow_table_scans(connection: &mut PgConnection) -> Result<()> {
    allow_long_statements(connection).await?;
    connection
        .execute("SET LOCAL enable_seqscan = on; SET LOCAL plan_cache_mode = force_custom_plan")
        .await?;
    Ok(())
}

impl Registry {
    /// Ends the sessions of servers that froze in the middle of a statement while holding locks,
    /// and returns how many. No time-out of PostgreSQL's covers a session that waits for its client
    /// then.
    pub async fn end_frozen_sessions(&self, actor: &Actor) -> Result<i64> {
        actor.operate()?;
        let ended = sqlx::query_scalar!(
            r#"SELECT count(pg_terminate_backend(pid)) AS "ended!" FROM pg_stat_activity session
               WHERE (datname, usename, application_name) = (current_database(), current_user, 'iswc')
                   AND state = 'active' AND wait_event_type = 'Client' AND state_change < now() - interval '10 seconds'
                   AND EXISTS (SELECT FROM pg_stat_activity waiter
                               WHERE waiter.wait_event_type = 'Lock' AND session.pid = ANY(pg_blocking_pids(waiter.pid)))"#
        );
        Ok(ended.fetch_one(&self.pool).await?)
    }
}
