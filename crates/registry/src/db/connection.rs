//! Opening the database, and bringing it up to date.

use std::time::Duration;

use sqlx::migrate::MigrateError;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{Connection, PgConnection, PgPool};

use super::replica::Replica;
use super::session;
use crate::{Actor, Error, Registry, Result, Rights};

/// A connection that sat idle for longer may have outlived its server. One in steady use is not
/// worth a test.
const TRUSTED_IDLE: Duration = Duration::from_millis(500);

#[derive(Clone, Debug)]
pub struct Options {
    pub primary: PgConnectOptions,
    /// Serves the public and third parties, if given.
    pub replica: Option<PgConnectOptions>,
    pub connections: u32,
}

pub(crate) fn pool(target: PgConnectOptions, connections: u32) -> PgPool {
    PgPoolOptions::new()
        .max_connections(connections)
        .acquire_timeout(Duration::from_secs(5))
        .test_before_acquire(false)
        .before_acquire(|connection, about| {
            Box::pin(
                async move { Ok(about.idle_for < TRUSTED_IDLE || connection.ping().await.is_ok()) },
            )
        })
        .after_connect(|connection, _| Box::pin(session::configure(connection)))
        .connect_lazy_with(target)
}

/// Applies the migrations that the database lacks.
pub(crate) async fn migrate(target: &PgConnectOptions) -> Result<()> {
    let mut connection = PgConnection::connect_with(target).await?;
    session::configure_for_upkeep(&mut connection).await?;
    sqlx::migrate!("../../migrations")
        .run(&mut connection)
        .await
        .map_err(|error| {
            Error::Internal(match error {
                MigrateError::VersionMissing(version) => format!(
                    "the database has migration {version}, which this program does not know: \
                     a newer iswc has upgraded it, so install that version"
                ),
                other => format!("cannot migrate the database: {other}"),
            })
        })?;
    connection.close().await?;
    Ok(())
}

impl Registry {
    /// The primary database, for the session store.
    pub fn pool(&self) -> &PgPool {
        &self.pool
    }

    /// A pool of one, apart from the shared one.
    pub(crate) fn own_connection(&self) -> PgPool {
        pool(PgConnectOptions::clone(&self.pool.connect_options()), 1)
    }

    pub(crate) fn replica_for(&self, actor: &Actor) -> Option<&Replica> {
        self.replica
            .as_deref()
            .filter(|_| matches!(actor.rights, Rights::Public | Rights::ThirdParty(_)))
    }

    /// Whether the replica answers, if there is one.
    pub async fn is_replica_up(&self, actor: &Actor) -> Result<Option<bool>> {
        actor.administer()?;
        let Some(replica) = &self.replica else {
            return Ok(None);
        };
        Ok(Some(replica.connection().await.is_some()))
    }

    pub async fn ping(&self) -> Result<()> {
        self.pool.acquire().await?.ping().await?;
        self.reference().await.map(drop)
    }

    pub async fn close(&self) {
        for pool in self
            .replica
            .iter()
            .map(|replica| &replica.pool)
            .chain([&self.pool])
        {
            pool.close().await;
        }
    }
}
