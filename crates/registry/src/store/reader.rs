//! A connection and a view, for operations that change nothing.

use sqlx::Postgres;
use sqlx::pool::PoolConnection;

use super::{Seeds, View};
use crate::{Actor, Registry, Result};

pub(crate) struct Reader {
    pub connection: PoolConnection<Postgres>,
    pub view: View,
}

impl Reader {
    /// Replaces what was loaded before, so that it cannot meet a conflict.
    pub async fn load(&mut self, seeds: Seeds) -> Result<()> {
        self.view.clear();
        self.view.load(&mut self.connection, seeds).await
    }
}

impl Registry {
    pub(crate) async fn reader(&self, actor: &Actor) -> Result<Reader> {
        let replica = self.replica_for(actor);
        let view = View { shares_names: replica.is_none(), ..View::new(self.reference().await?) };
        Ok(Reader { connection: replica.unwrap_or(&self.pool).acquire().await?, view })
    }
}
