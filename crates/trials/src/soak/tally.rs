//! What the clients share: counts of what happened, and the signal to stop.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard};

use anyhow::Result;

use crate::process::wait_until;

pub const ANSWERED: &str = "Requests: answered";

#[derive(Default)]
pub struct Tally {
    counts: Mutex<BTreeMap<String, u64>>,
    is_stopping: AtomicBool,
}

impl Tally {
    fn counts(&self) -> MutexGuard<'_, BTreeMap<String, u64>> {
        self.counts.lock().expect("counting does not panic")
    }

    pub fn add(&self, name: &str, count: u64) {
        *self.counts().entry(name.into()).or_default() += count;
    }

    fn get(&self, name: &str) -> u64 {
        self.counts().get(name).copied().unwrap_or_default()
    }

    pub fn wait_for_more_answers(&self) -> Result<()> {
        let goal = self.get(ANSWERED) + 40;
        wait_until("requests are answered again", 90, || {
            Ok(self.is_stopping() || self.get(ANSWERED) >= goal)
        })
    }

    pub fn print(&self) {
        self.counts()
            .iter()
            .for_each(|(name, count)| println!("| {name} | {count} |"));
    }

    pub fn stop(&self) {
        self.is_stopping.store(true, Ordering::Relaxed);
    }

    pub fn is_stopping(&self) -> bool {
        self.is_stopping.load(Ordering::Relaxed)
    }

    /// Repeats a step until the soak stops. A step that fails stops it for everyone.
    pub fn repeat(&self, mut step: impl FnMut() -> Result<()>) -> Result<()> {
        while !self.is_stopping() {
            step().inspect_err(|_| self.stop())?;
        }
        Ok(())
    }
}
