//! Telling visitors apart by their addresses, and limiting what each may ask for.

use std::net::{IpAddr, SocketAddr};
use std::num::NonZeroU32;

use axum::http::HeaderMap;
use governor::clock::Clock;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};

use super::ApiError;
use crate::runtime::shares::subscriber_address;

pub struct Visitors {
    pages: DefaultKeyedRateLimiter<IpAddr>,
    trusted_proxies: Vec<IpAddr>,
}

impl Visitors {
    pub fn new(pages_a_minute: NonZeroU32, trusted_proxies: Vec<IpAddr>) -> Self {
        Self {
            pages: RateLimiter::keyed(Quota::per_minute(pages_a_minute)),
            trusted_proxies,
        }
    }

    pub fn forget_idle_addresses(&self) {
        self.pages.retain_recent();
    }

    pub fn is_proxy(&self, peer: IpAddr) -> bool {
        self.trusted_proxies.contains(&peer.to_canonical())
    }

    /// The nearest address that is not one of our proxies. What a client wrote further left is
    /// never believed.
    pub fn address(&self, peer: IpAddr, headers: &HeaderMap) -> IpAddr {
        let listed = headers
            .get_all("x-forwarded-for")
            .iter()
            .rev()
            .filter_map(|value| value.to_str().ok());
        // Some proxies write the client's port too.
        let address = |hop: &str| {
            hop.parse()
                .or_else(|_| hop.parse().map(|full: SocketAddr| full.ip()))
                .ok()
        };
        let mut hops = listed
            .flat_map(|list| list.rsplit(','))
            .map(str::trim)
            .map_while(address);
        let mut client = peer;
        while self.is_proxy(client)
            && let Some(hop) = hops.next()
        {
            client = hop;
        }
        subscriber_address(client)
    }

    pub fn count_page(&self, address: IpAddr) -> Result<(), ApiError> {
        self.pages
            .check_key(&address)
            .map_err(|until| ApiError::OverLimit {
                wait: until.wait_time_from(self.pages.clock().now()),
                message: "Too many requests from this address".into(),
            })
    }
}
