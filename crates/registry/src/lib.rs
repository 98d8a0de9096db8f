//! The registry's operations, and all its SQL. Each takes an [`Actor`], and authorizes it first.
//!
//! Two handles stand in for an actor: [`accounts::Credentials`], where a secret is the proof, and
//! [`files::FileWorker`], which only the operator gets. Neither is needed to read the published
//! rules and plans, or by the program to open, ping and close its own connections.

pub mod accounts;
mod actor;
pub mod db;
mod error;
pub mod files;
pub mod reference;
pub mod reports;
pub mod search;
mod store;
pub mod upkeep;
pub mod workflows;
pub mod works;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};
use sqlx::PgPool;

pub use self::actor::{Actor, Grant, Rights, UserRole};
pub use self::db::connection::Options;
use self::db::connection::{migrate, pool};
use self::db::replica::Replica;
pub use self::error::{Error, ItemResult, Result};
use self::reference::ReferenceCache;
use self::reports::ResponseTimes;
use self::search::Lookups;
pub use self::store::Mode;
use self::store::allocation::SpareNumbers;

/// The way in to every operation, and cheap to clone. Each module adds the methods of its own
/// subject.
#[derive(Clone)]
pub struct Registry {
    pool: PgPool,
    replica: Option<Arc<Replica>>,
    lookups: Option<Lookups>,
    reference_cache: Arc<ReferenceCache>,
    spare_numbers: Arc<SpareNumbers>,
    response_times: Arc<ResponseTimes>,
}

impl Registry {
    /// Connects, applies any new migrations, and rebuilds the index if this program's keys differ
    /// from those stored.
    pub async fn open(options: Options) -> Result<Self> {
        migrate(&options.primary).await?;
        let registry = Self {
            pool: pool(options.primary, options.connections),
            replica: options
                .replica
                .map(|replica| Arc::new(Replica::new(pool(replica, options.connections)))),
            lookups: None,
            reference_cache: Arc::default(),
            spare_numbers: Arc::default(),
            response_times: Arc::default(),
        };
        registry.upgrade_index().await?;
        Ok(registry)
    }
}

/// A slice of a list: the position of its first item, from 0, and its length.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Page {
    pub start: u32,
    pub length: u32,
}

impl Page {
    pub const fn first(length: u32) -> Self {
        Self { start: 0, length }
    }

    pub(crate) fn offset(self) -> i64 {
        self.start.into()
    }

    pub(crate) fn limit(self) -> i64 {
        self.length.into()
    }
}

/// Locks a mutex, even one whose last holder panicked.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
