//! The right to work through the file queue.

use crate::{Actor, Registry, Result};

/// Leases queued files, runs them, and records how they end. Holding one proves that the operator
/// asked for it.
#[derive(Clone)]
pub struct FileWorker {
    pub(super) registry: Registry,
}

impl Registry {
    pub fn file_worker(&self, actor: &Actor) -> Result<FileWorker> {
        actor.operate()?;
        Ok(FileWorker {
            registry: self.clone(),
        })
    }
}

impl FileWorker {
    pub fn registry(&self) -> &Registry {
        &self.registry
    }

    /// A worker for a long run of operations, one at a time. A pool would take them to each of its
    /// connections in turn, and each of those is a process that must map the indexes' pages for
    /// itself.
    pub fn on_one_connection(&self) -> Self {
        let pool = self.registry.own_connection();
        Self {
            registry: Registry {
                pool,
                lookups: None,
                ..self.registry.clone()
            },
        }
    }
}
