//! Opening the database, and bringing it up to date.

use std::sync::Arc;
use std::time::Duration;

use sqlx::migrate::MigrateError;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{Connection, Executor, PgConnection, PgPool};

use crate::allocation::SpareNumbers;
use crate::reference::ReferenceCache;
use crate::reports::ResponseTimes;
use crate::search::Lookups;
use crate::{Actor, Error, Result, Rights};

/// Every statement on a request's path is written for an index. Planning each afresh would cost more than running
/// it, and a plan cached while a table was small must not scan that table once it is large.
const SESSION: &str = "SET plan_cache_mode = force_generic_plan; SET enable_seqscan = off; SET jit = off; \
    SET client_min_messages = warning; SET TIME ZONE 'UTC'";

/// The default method is several times slower, and not every PostgreSQL is built with this one.
const FAST_COMPRESSION: &str = "SELECT set_config(name, 'lz4', false) FROM pg_settings \
    WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)";

/// A connection that sat idle for longer may have outlived its server. One in steady use is not worth a test.
const TRUSTED_IDLE: Duration = Duration::from_millis(500);

#[derive(Clone, Debug)]
pub struct Options {
    pub primary: PgConnectOptions,
    /// Serves the public and third parties, if given.
    pub replica: Option<PgConnectOptions>,
    pub connections: u32,
}

#[derive(Clone)]
pub struct Registry {
    pub(crate) pool: PgPool,
    pub(crate) replica: Option<PgPool>,
    pub(crate) lookups: Option<Lookups>,
    pub(crate) reference_cache: Arc<ReferenceCache>,
    pub(crate) spare_numbers: Arc<SpareNumbers>,
    pub(crate) response_times: Arc<ResponseTimes>,
}

fn pool(target: PgConnectOptions, connections: u32) -> PgPool {
    PgPoolOptions::new()
        .max_connections(connections)
        .acquire_timeout(Duration::from_secs(5))
        .test_before_acquire(false)
        .before_acquire(|connection, about| {
            Box::pin(async move { Ok(about.idle_for < TRUSTED_IDLE || connection.ping().await.is_ok()) })
        })
        .after_connect(|connection, _| {
            Box::pin(async move {
                connection.execute(SESSION).await?;
                connection.execute(FAST_COMPRESSION).await?;
                connection.execute("SET statement_timeout = '30s'").await.map(drop)
            })
        })
        .connect_lazy_with(target)
}

/// For a transaction that may wait or work for longer than a request should.
pub(crate) async fn allow_long_statements(connection: &mut PgConnection) -> Result<()> {
    Ok(connection.execute("SET LOCAL statement_timeout = 0").await.map(drop)?)
}

/// For a transaction that reads whole tables.
pub(crate) async fn allow_table_scans(connection: &mut PgConnection) -> Result<()> {
    allow_long_statements(connection).await?;
    Ok(connection
        .execute("SET LOCAL enable_seqscan = on; SET LOCAL plan_cache_mode = force_custom_plan")
        .await
        .map(drop)?)
}

impl Registry {
    /// Connects, applies any new migrations, and rebuilds the index if this program's keys differ from those stored.
    pub async fn open(options: Options) -> Result<Self> {
        let mut connection = PgConnection::connect_with(&options.primary).await?;
        connection.execute("SET client_min_messages = warning").await?;
        sqlx::migrate!("../../migrations").run(&mut connection).await.map_err(|error| {
            Error::Internal(match error {
                MigrateError::VersionMissing(version) => format!(
                    "the database has migration {version}, which this program does not know: \
                     a newer iswc has upgraded it, so install that version"
                ),
                other => format!("cannot migrate the database: {other}"),
            })
        })?;
        connection.close().await?;
        let registry = Self {
            pool: pool(options.primary, options.connections),
            replica: options.replica.map(|replica| pool(replica, options.connections)),
            lookups: None,
            reference_cache: Arc::default(),
            spare_numbers: Arc::default(),
            response_times: Arc::default(),
        };
        registry.upgrade_index().await?;
        Ok(registry)
    }

    /// The primary database, for the session store.
    pub fn pool(&self) -> &PgPool {
        &self.pool
    }

    /// A pool of one, apart from the shared one.
    pub(crate) fn own_connection(&self) -> PgPool {
        pool(PgConnectOptions::clone(&self.pool.connect_options()), 1)
    }

    /// A handle for a long run of operations, one at a time. A pool would take them to each of its connections in turn,
    /// and each of those is a process that must map the indexes' pages for itself.
    pub fn on_one_connection(&self) -> Self {
        Self { pool: self.own_connection(), lookups: None, ..self.clone() }
    }

    pub(crate) fn replica_for(&self, actor: &Actor) -> Option<&PgPool> {
        self.replica.as_ref().filter(|_| matches!(actor.rights, Rights::Public | Rights::ThirdParty(_)))
    }

    pub async fn ping(&self) -> Result<()> {
        Ok(self.pool.acquire().await?.ping().await?)
    }

    pub async fn close(&self) {
        for pool in self.replica.iter().chain([&self.pool]) {
            pool.close().await;
        }
    }
}
