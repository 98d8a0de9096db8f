//! Giving each client a share of something, so that none can take all of it.

use std::collections::HashMap;
use std::hash::Hash;
use std::net::{IpAddr, Ipv6Addr};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use tokio::sync::Semaphore;

/// A semaphore for each client, kept for as long as it is in use.
pub struct Shares<K> {
    permits: u32,
    by_client: Mutex<HashMap<K, Weak<Semaphore>>>,
}

impl<K: Hash + Eq> Shares<K> {
    pub fn new(permits: u32) -> Self {
        Self {
            permits,
            by_client: Mutex::default(),
        }
    }

    pub fn permits(&self) -> u32 {
        self.permits
    }

    pub fn of(&self, client: K) -> Arc<Semaphore> {
        let mut by_client = self
            .by_client
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if let Some(share) = by_client.get(&client).and_then(Weak::upgrade) {
            return share;
        }
        // Only when the map would otherwise grow, so that the cost is spread over the insertions.
        if by_client.len() == by_client.capacity() {
            by_client.retain(|_, share| share.strong_count() > 0);
        }
        let share = Arc::new(Semaphore::new(self.permits as usize));
        by_client.insert(client, Arc::downgrade(&share));
        share
    }
}

/// The address that stands for one client. With IPv6, one subscriber has a whole /64.
pub fn subscriber_address(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}
