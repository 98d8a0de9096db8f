//! Advisory locks. Creator sets and titles use the one-number key space; everything else has a
//! class here.

use std::collections::BTreeMap;
use std::time::Duration;

use sqlx::{Connection, Executor, PgConnection};

use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(crate) enum Class {
    /// Shared by every change to works. Held alone to switch to a new index, or to follow the register.
    Index = 1,
    Feed = 2,
    Job = 3,
    Queue = 4,
    /// Held by an import of parties.
    Register = 6,
    /// Held for as long as a new index is built, and by a change of any setting that shapes it.
    Rebuild = 7,
    Packing = 8,
    /// Held while the registry's block or an agency's range is checked against the others.
    Ranges = 9,
}

/// Waits for a lock, and holds it until the transaction ends.
pub(crate) async fn take(connection: &mut PgConnection, class: Class, key: i32) -> Result<()> {
    sqlx::query!(
        "SELECT FROM pg_advisory_xact_lock($1, $2)",
        class as i32,
        key
    )
    .execute(connection)
    .await?;
    Ok(())
}

pub(crate) async fn try_take(
    connection: &mut PgConnection,
    class: Class,
    key: i32,
) -> Result<bool> {
    let query = sqlx::query_scalar!(
        r#"SELECT pg_try_advisory_xact_lock($1, $2) AS "taken!""#,
        class as i32,
        key
    );
    Ok(query.fetch_one(connection).await?)
}

/// Waits until no one is changing works, and keeps them from starting. New writers queue behind
/// whoever waits for this, so during a long import it waits in short spells.
pub(crate) async fn stop_writers(connection: &mut PgConnection) -> Result<()> {
    loop {
        let mut attempt = connection.begin().await?;
        attempt.execute("SET LOCAL lock_timeout = '500ms'").await?;
        match take(&mut attempt, Class::Index, 0).await {
            Ok(()) => {
                attempt.execute("SET LOCAL lock_timeout = 0").await?;
                return Ok(attempt.commit().await?);
            }
            Err(error) if error.is_lock_timeout() => attempt.rollback().await?,
            Err(error) => return Err(error),
        }
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
}

/// Waits for a rebuild to end, and then takes a writer's share of the index lock.
pub(crate) async fn wait_to_write(connection: &mut PgConnection) -> Result<()> {
    sqlx::query!(
        "SELECT FROM pg_advisory_xact_lock_shared($1, 0)",
        Class::Index as i32
    )
    .execute(connection)
    .await?;
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hold {
    Shared,
    Alone,
}

#[derive(Default)]
pub(crate) struct Keys(BTreeMap<i64, Hold>);

impl Keys {
    pub fn add(&mut self, key: i64, hold: Hold) {
        self.0
            .entry(key)
            .and_modify(|held| *held = hold.max(*held))
            .or_insert(hold);
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

/// Takes a share of the index lock, then each key in order, so that two batches cannot wait for
/// each other. It does not wait for a rebuild, since that would keep a connection from the readers.
pub(crate) async fn take_for_writing(connection: &mut PgConnection, keys: Keys) -> Result<()> {
    let (keys, are_shared): (Vec<i64>, Vec<bool>) = keys
        .0
        .into_iter()
        .map(|(key, hold)| (key, hold == Hold::Shared))
        .unzip();
    let taken = sqlx::query_scalar!(
        "SELECT CASE WHEN pg_try_advisory_xact_lock_shared($1, 0) THEN (
             SELECT count(CASE WHEN is_shared THEN pg_advisory_xact_lock_shared(key) ELSE pg_advisory_xact_lock(key) END)
             FROM unnest($2::bigint[], $3::boolean[]) wanted (key, is_shared)
         ) END",
        Class::Index as i32,
        &keys,
        &are_shared
    );
    taken
        .fetch_one(connection)
        .await?
        .map(drop)
        .ok_or(Error::Rebuilding)
}
