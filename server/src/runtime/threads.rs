//! Keeping long computation off the runtime's threads, where it would hold up every other request.

use registry::{Error, Result};
use tokio::runtime::Handle;
use tokio::sync::oneshot;

/// Runs a function on a new thread. Unlike with `spawn_blocking`, the program can exit before it
/// returns.
pub async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let (sender, output) = oneshot::channel();
    std::thread::Builder::new().spawn(move || sender.send(work()).ok())?;
    output
        .await
        .map_err(|_| Error::Internal("a thread panicked".into()))
}

/// Polls a future that computes for long between its awaits on a new thread. The runtime still
/// drives its I/O, and dropping the result stops it at its next await.
pub async fn on_own_thread<T: Send + 'static>(
    future: impl Future<Output = T> + Send + 'static,
) -> Result<T> {
    let (mut sender, output) = oneshot::channel();
    let (runtime, future) = (Handle::current(), Box::pin(future));
    tokio::task::spawn_blocking(move || {
        let done = runtime.block_on(async {
            tokio::select! { biased; () = sender.closed() => None, done = future => Some(done) }
        });
        done.map(|done| sender.send(done).ok())
    });
    output
        .await
        .map_err(|_| Error::Internal("a thread panicked".into()))
}
