//! One size of catalogue, with a server and a database of its own.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use anyhow::Result;
use domain::ids::Iswc;

use super::catalogue::{Catalogue, NewWork, is_allocated};
use super::timing::{Request, Timing, back_to_back};
use crate::http::Client;
use crate::installation::Installation;

pub struct Site {
    pub installation: Installation,
    pub catalogue: Catalogue,
    /// Of a phase in one round.
    pub length: Duration,
    /// The number of the next new work, beyond any that is imported.
    next_number: AtomicU64,
    /// Every allocated ISWC that a reply has named.
    allocated: Mutex<HashSet<Iswc>>,
}

impl Site {
    pub fn new(installation: Installation, catalogue: Catalogue, length: Duration) -> Self {
        Self {
            installation,
            next_number: AtomicU64::new(catalogue.size),
            catalogue,
            length,
            allocated: Mutex::default(),
        }
    }

    /// The first of `count` numbers that no work has had.
    pub fn fresh_numbers(&self, count: u64) -> u64 {
        self.next_number.fetch_add(count, Ordering::Relaxed)
    }

    pub fn new_work(&self) -> NewWork {
        self.catalogue.new_work(self.fresh_numbers(1))
    }

    fn allocated(&self) -> MutexGuard<'_, HashSet<Iswc>> {
        self.allocated.lock().expect("counting does not panic")
    }

    /// Takes note of the ISWC that a submission got, and says whether it is a new one.
    pub fn note_iswc(&self, iswc: Iswc) -> bool {
        is_allocated(iswc) && self.allocated().insert(iswc)
    }

    pub fn allocations(&self) -> u64 {
        self.allocated().len() as u64
    }

    pub fn agency_client(&self) -> Client {
        Client::new(self.installation.http_port, &self.installation.key)
    }

    pub fn agency_clients(&self, count: u64) -> Vec<Client> {
        (0..count).map(|_| self.agency_client()).collect()
    }

    pub fn visitor(&self) -> Client {
        Client::new(self.installation.http_port, "")
    }

    pub fn count(&self, rows: &str) -> Result<u64> {
        let query = format!("SELECT count(*) FROM {rows}");
        Ok(self.installation.sql(&query)?.parse()?)
    }

    /// Measures after a short run, which opens the server's connections and prepares their
    /// statements.
    pub fn time_reads(
        &self,
        clients: impl Fn() -> Vec<Client>,
        length: Duration,
        request: impl Request,
    ) -> Result<Timing> {
        back_to_back(clients(), length / 8, self.fresh_numbers(1), &request)?;
        back_to_back(clients(), length, self.fresh_numbers(1), &request)
    }
}
