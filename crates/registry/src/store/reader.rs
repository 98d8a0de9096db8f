//! A connection and a view, for operations that change nothing.

use std::sync::Mutex;
use std::time::Instant;

use sqlx::pool::PoolConnection;
use sqlx::{PgPool, Postgres};

use super::trees::read_lone_work;
use super::{Seeds, View};
use crate::connection::TRUSTED_IDLE;
use crate::reference::locked;
use crate::{Actor, Registry, Result};

pub(crate) struct Reader {
    pub connection: PoolConnection<Postgres>,
    pub view: View,
}

impl Reader {
    /// Replaces what was loaded before, so that it cannot meet a conflict.
    pub async fn load(&mut self, seeds: Seeds) -> Result<()> {
        self.view.clear();
        match read_lone_work(&mut self.connection, &seeds).await? {
            Some(work) => self.view.add(&mut self.connection, vec![work]).await,
            None => Box::pin(self.view.load(&mut self.connection, seeds)).await,
        }
    }
}

/// A pool, and a few of its connections kept aside for the next search. The pool tests each connection that comes
/// back, and that round trip would cost nearly as much as a lookup.
pub(crate) struct ReadPool {
    pub pool: PgPool,
    kept: Mutex<Vec<(PoolConnection<Postgres>, Instant)>>,
}

impl ReadPool {
    pub fn new(pool: PgPool) -> Self {
        Self { pool, kept: Mutex::default() }
    }

    async fn acquire(&self) -> Result<PoolConnection<Postgres>> {
        let kept = locked(&self.kept).pop().filter(|(_, since)| since.elapsed() < TRUSTED_IDLE);
        match kept {
            Some((connection, _)) => Ok(connection),
            None => Ok(Box::pin(self.pool.acquire()).await?),
        }
    }

    fn keep(&self, connection: PoolConnection<Postgres>) {
        let mut kept = locked(&self.kept);
        // Most must stay in the pool, where changes can reach them.
        if kept.len() < self.pool.options().get_max_connections() as usize / 4 && !self.pool.is_closed() {
            kept.push((connection, Instant::now()));
        }
    }

    pub async fn close(&self) {
        let closed = self.pool.close();
        locked(&self.kept).clear();
        closed.await;
    }
}

impl Registry {
    pub(crate) async fn reader(&self, actor: &Actor) -> Result<Reader> {
        let replica = self.replica_for(actor);
        let view = View { shares_names: replica.is_none(), ..View::new(self.reference().await?) };
        Ok(Reader { connection: replica.unwrap_or(&self.primary).acquire().await?, view })
    }

    /// Ends a reader whose statements have all succeeded. Dropping one is as safe, and slower.
    pub(crate) fn release(&self, actor: &Actor, reader: Reader) {
        self.replica_for(actor).unwrap_or(&self.primary).keep(reader.connection);
    }
}
