//! Files take turns, a chunk at a time and in order of asking, so a huge one starves neither other files nor REST.

use registry::Registry;
use tokio::sync::{Mutex, MutexGuard, Semaphore, SemaphorePermit};

const AT_A_TIME: usize = 2;

/// Each turn has a database connection, so a file that runs alone keeps to one.
pub struct Turns {
    free: Semaphore,
    registries: [Mutex<Registry>; AT_A_TIME],
}

pub struct Turn<'a> {
    pub registry: MutexGuard<'a, Registry>,
    /// Released last, so that whoever gets it finds a registry free.
    _permit: SemaphorePermit<'a>,
}

impl Turns {
    pub fn new(registry: &Registry) -> Self {
        Self {
            free: Semaphore::new(AT_A_TIME),
            registries: std::array::from_fn(|_| registry.on_one_connection().into()),
        }
    }

    pub async fn take(&self) -> Turn<'_> {
        let _permit = self.free.acquire().await.expect("the semaphore is never closed");
        let registry = self.registries.iter().find_map(|registry| registry.try_lock().ok());
        Turn { registry: registry.expect("there is one for each permit"), _permit }
    }
}
