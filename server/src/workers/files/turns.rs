//! Files take turns, a chunk at a time and in order of asking, so a huge one starves neither other
//! files nor REST.

use registry::files::FileWorker;
use tokio::sync::{Mutex, MutexGuard, Semaphore, SemaphorePermit};

const AT_A_TIME: usize = 2;

/// Each turn has a database connection, so a file that runs alone keeps to one.
pub struct Turns {
    free: Semaphore,
    workers: [Mutex<FileWorker>; AT_A_TIME],
}

pub struct Turn<'a> {
    pub worker: MutexGuard<'a, FileWorker>,
    /// Released last, so that whoever gets it finds a worker free.
    _permit: SemaphorePermit<'a>,
}

impl Turns {
    pub fn new(worker: &FileWorker) -> Self {
        Self {
            free: Semaphore::new(AT_A_TIME),
            workers: std::array::from_fn(|_| worker.on_one_connection().into()),
        }
    }

    pub async fn take(&self) -> Turn<'_> {
        let _permit = self
            .free
            .acquire()
            .await
            .expect("the semaphore is never closed");
        let worker = self
            .workers
            .iter()
            .find_map(|worker| worker.try_lock().ok());
        Turn {
            worker: worker.expect("there is one for each permit"),
            _permit,
        }
    }
}
