//! A server's share of the file queue.

use std::sync::Arc;
use std::time::Duration;

use indicatif::ProgressBar;
use registry::files::FileWorker;
use tokio::task::JoinSet;
use tracing::Instrument;

use super::process::process;
use super::turns::Turns;
use crate::runtime::shutdown::Shutdown;
use crate::runtime::threads::on_own_thread;

/// Each is a different sender's, since a sender's files run in order.
const FILES_AT_A_TIME: usize = 16;
const PAUSE: Duration = Duration::from_millis(250);

/// At shutdown a file stops where it is, and the next worker to lease it carries on.
pub async fn work_through_queue(worker: FileWorker, shutdown: Shutdown) {
    let (mut running, turns) = (JoinSet::new(), Arc::new(Turns::new(&worker)));
    let work = async {
        loop {
            while running.try_join_next().is_some() {}
            let claimed = match running.len() < FILES_AT_A_TIME {
                true => worker.claim_file(None).await,
                false => Ok(None),
            };
            match claimed {
                Ok(Some(claimed)) => {
                    let (worker, turns) = (worker.clone(), turns.clone());
                    let span = tracing::error_span!("file", id = claimed.file.id);
                    let run = async move {
                        if let Err(error) =
                            process(&worker, &turns, claimed, None, &ProgressBar::hidden()).await
                        {
                            tracing::warn!("the file will be taken up again: {error}");
                        }
                    };
                    running.spawn(on_own_thread(run.instrument(span)));
                }
                Ok(None) => tokio::time::sleep(PAUSE).await,
                Err(error) => {
                    tracing::warn!("cannot read the file queue: {error}");
                    tokio::time::sleep(PAUSE * 4).await;
                }
            }
        }
    };
    shutdown.unless_stopping::<()>(work).await;
    running.shutdown().await;
}
