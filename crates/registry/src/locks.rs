//! Advisory locks. Creator sets use the one-number key space; everything else has a class here.

use std::collections::BTreeSet;

use sqlx::PgConnection;

use crate::Result;

#[derive(Clone, Copy)]
pub(crate) enum Class {
    /// Shared by every change to works. Held alone while stored keys are brought up to date.
    Index = 1,
    Feed = 2,
    Job = 3,
    Queue = 4,
    /// Shared by those who lock keys. Held alone in place of too many.
    EveryKey = 5,
}

/// PostgreSQL's table of locks is small, and shared by all transactions.
pub(crate) const MOST_KEYS: usize = 1200;

/// Waits for a lock, and holds it until the transaction ends.
pub(crate) async fn take(connection: &mut PgConnection, class: Class, key: i32) -> Result<()> {
    sqlx::query!("SELECT FROM pg_advisory_xact_lock($1, $2)", class as i32, key).execute(connection).await?;
    Ok(())
}

pub(crate) async fn try_take(connection: &mut PgConnection, class: Class, key: i32) -> Result<bool> {
    let query = sqlx::query_scalar!(r#"SELECT pg_try_advisory_xact_lock($1, $2) AS "taken!""#, class as i32, key);
    Ok(query.fetch_one(connection).await?)
}

pub(crate) enum Keys {
    Each(BTreeSet<i64>),
    Every,
}

/// Takes a share of the index lock, then each key in order, so that two batches cannot wait for each other.
pub(crate) async fn take_for_writing(connection: &mut PgConnection, keys: Keys) -> Result<()> {
    let (keys, takes_all) = match keys {
        Keys::Each(keys) => (Vec::from_iter(keys), false),
        Keys::Every => (Vec::new(), true),
    };
    sqlx::query!(
        "SELECT FROM pg_advisory_xact_lock_shared($1, 0)
         UNION ALL SELECT FROM pg_advisory_xact_lock_shared($2, 0) WHERE $3
         UNION ALL SELECT FROM pg_advisory_xact_lock($2, 0) WHERE $4
         UNION ALL SELECT FROM unnest($5::bigint[]) key, pg_advisory_xact_lock(key)",
        Class::Index as i32,
        Class::EveryKey as i32,
        !keys.is_empty(),
        takes_all,
        &keys
    )
    .execute(connection)
    .await?;
    Ok(())
}
