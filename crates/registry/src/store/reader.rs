//! A connection and a view, for operations that change nothing.

use sqlx::Postgres;
use sqlx::pool::PoolConnection;

use super::{Portions, Seeds, View, WORKS_AT_A_TIME};
use crate::{Actor, Registry, Result};

/// Showing this much takes a few milliseconds, after which other requests get a turn.
const BYTES_BETWEEN_YIELDS: usize = 256 * 1024;

pub(crate) struct Reader {
    pub connection: PoolConnection<Postgres>,
    pub view: View,
}

impl Reader {
    pub fn clear(&mut self) {
        self.view.clear();
        self.view.room = usize::MAX;
    }

    /// Replaces what was loaded before, so that it cannot meet a conflict.
    pub async fn load(&mut self, seeds: Seeds) -> Result<()> {
        self.clear();
        self.view.load(&mut self.connection, seeds).await
    }

    /// Calls `visit` for each item while its works are loaded. However large they are, few are in
    /// memory at once.
    pub async fn visit_each<T: Sync>(
        &mut self,
        items: &[T],
        add_seeds: impl Fn(&T, &mut Seeds) + Sync,
        mut visit: impl FnMut(&View, &T) -> Result<()>,
    ) -> Result<()> {
        let mut portions = Portions::new(items, WORKS_AT_A_TIME);
        while let Some(portion) = self
            .view
            .load_next(&mut self.connection, &mut portions, &add_seeds)
            .await?
        {
            let mut shown_at_last_yield = 0;
            for item in portion {
                visit(&self.view, item)?;
                if self.view.shown_bytes() - shown_at_last_yield > BYTES_BETWEEN_YIELDS {
                    shown_at_last_yield = self.view.shown_bytes();
                    tokio::task::yield_now().await;
                }
            }
        }
        Ok(())
    }
}

impl Registry {
    pub(crate) async fn reader(&self, actor: &Actor) -> Result<Reader> {
        let mut view = View::new(self.reference().await?);
        if let Some(replica) = self.replica_for(actor)
            && let Some(connection) = replica.connection().await
        {
            view.shares_names = false;
            return Ok(Reader { connection, view });
        }
        Ok(Reader {
            connection: self.pool.acquire().await?,
            view,
        })
    }
}
