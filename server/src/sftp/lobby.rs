//! The connections that have not signed in yet. A full lobby turns out an old one, so idle sockets
//! shut no one out.

use std::collections::HashMap;
use std::net::IpAddr;

use tokio::task::AbortHandle;
use tokio_util::sync::CancellationToken;

const MOST_WAITING: usize = 128;

struct Waiting {
    address: IpAddr,
    /// Cancelled once the connection has signed in or ended.
    has_left: CancellationToken,
    connection: AbortHandle,
}

/// Oldest first.
#[derive(Default)]
pub struct Lobby(Vec<Waiting>);

impl Lobby {
    pub fn enter(&mut self, address: IpAddr, has_left: CancellationToken, connection: AbortHandle) {
        self.0.retain(|waiting| !waiting.has_left.is_cancelled());
        if self.0.len() >= MOST_WAITING {
            self.0
                .remove(self.oldest_of_the_busiest_address())
                .connection
                .abort();
        }
        self.0.push(Waiting {
            address,
            has_left,
            connection,
        });
    }

    fn oldest_of_the_busiest_address(&self) -> usize {
        let mut counts: HashMap<IpAddr, usize> = HashMap::new();
        for waiting in &self.0 {
            *counts.entry(waiting.address).or_default() += 1;
        }
        let most = counts.values().max();
        self.0
            .iter()
            .position(|waiting| counts.get(&waiting.address) == most)
            .unwrap_or_default()
    }
}
