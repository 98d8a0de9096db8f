//! The read replica. While it does not answer, its readers go to the primary.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use sqlx::pool::PoolConnection;
use sqlx::{Connection, PgPool, Postgres};

use crate::locked;

const PATIENCE: Duration = Duration::from_millis(500);
/// For this long after a failure, no reader waits for it.
const REST: Duration = Duration::from_secs(5);

pub(crate) struct Replica {
    pub pool: PgPool,
    failed_at: Mutex<Option<Instant>>,
}

impl Replica {
    pub fn new(pool: PgPool) -> Self {
        Self {
            pool,
            failed_at: Mutex::default(),
        }
    }

    pub async fn connection(&self) -> Option<PoolConnection<Postgres>> {
        if locked(&self.failed_at).is_some_and(|failed_at| failed_at.elapsed() < REST) {
            return None;
        }
        let tested = async {
            let mut connection = self.pool.acquire().await.ok()?;
            connection.ping().await.ok().map(|()| connection)
        };
        let connection = tokio::time::timeout(PATIENCE, tested).await.ok().flatten();
        if connection.is_none() {
            tracing::warn!("the replica does not answer, so searches read the primary");
            *locked(&self.failed_at) = Some(Instant::now());
        }
        connection
    }
}
