//! The right to work through the file queue.

use std::collections::HashMap;

use domain::ids::NameNumber;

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

    /// The code of each publisher that is set up.
    pub async fn publisher_codes(&self) -> Result<HashMap<NameNumber, String>> {
        Ok(self.registry.reference().await?.publishers.clone())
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
