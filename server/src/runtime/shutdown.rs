//! Telling every part of the server that it is time to stop.

use std::time::Duration;

use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;

#[derive(Clone)]
pub struct Shutdown(watch::Receiver<bool>);

impl Shutdown {
    pub fn on_signal() -> std::io::Result<Self> {
        let (mut terminate, mut interrupt) = (
            signal(SignalKind::terminate())?,
            signal(SignalKind::interrupt())?,
        );
        let (sender, receiver) = watch::channel(false);
        tokio::spawn(async move {
            tokio::select! { _ = terminate.recv() => {}, _ = interrupt.recv() => {} }
            sender.send_replace(true);
            tracing::info!("stopping");
        });
        Ok(Self(receiver))
    }

    /// The future's output, or `None` if the signal comes first.
    pub async fn unless_stopping<T>(&self, future: impl Future<Output = T>) -> Option<T> {
        let mut stopping = self.0.clone();
        tokio::select! {
            biased;
            _ = stopping.wait_for(|stopping| *stopping) => None,
            output = future => Some(output),
        }
    }

    /// Runs `work` now and after each pause, until the signal. A failure is logged, and the next
    /// round tries again.
    pub async fn repeat<F: Future<Output = anyhow::Result<()>>>(
        self,
        name: &str,
        pause: Duration,
        work: impl Fn() -> F,
    ) {
        let rounds = async {
            loop {
                if let Err(error) = work().await {
                    tracing::warn!("{name} failed, and will be tried again: {error:#}");
                }
                tokio::time::sleep(pause).await;
            }
        };
        self.unless_stopping::<()>(rounds).await;
    }
}
