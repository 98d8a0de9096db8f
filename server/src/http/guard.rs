//! Refusing quickly what would overload the server.

use std::net::{IpAddr, Ipv6Addr, SocketAddr};
use std::num::NonZeroU32;
use std::time::Duration;

use axum::extract::{ConnectInfo, Request, State};
use axum::http::{HeaderMap, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use domain::limits::BODY_BYTES;
use futures::StreamExt;
use futures::future::BoxFuture;
use governor::clock::Clock;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};
use tokio::sync::Semaphore;

use super::Shared;
use crate::rest::ApiError;

const MOST_REQUESTS: usize = 256;
/// Large bodies also wait for room, in units of this size. So they cannot crowd out small requests.
const ROOM_BYTES: usize = 100 * 1024;
const ROOM: usize = 256;
const QUEUE_TIMEOUT: Duration = Duration::from_secs(2);
const REQUEST_TIMEOUT: Duration = Duration::from_secs(120);

pub struct Guard {
    slots: Semaphore,
    room: Semaphore,
    by_address: DefaultKeyedRateLimiter<IpAddr>,
    trusted_proxies: Vec<IpAddr>,
}

impl Guard {
    pub fn new(pages_a_minute: NonZeroU32, trusted_proxies: Vec<IpAddr>) -> Self {
        Self {
            slots: Semaphore::new(MOST_REQUESTS),
            room: Semaphore::new(ROOM),
            by_address: RateLimiter::keyed(Quota::per_minute(pages_a_minute)),
            trusted_proxies,
        }
    }

    pub fn forget_idle_addresses(&self) {
        self.by_address.retain_recent();
    }

    /// The nearest address that is not one of our proxies. What a client wrote further left is never believed.
    fn client(&self, peer: IpAddr, headers: &HeaderMap) -> IpAddr {
        let listed = headers.get_all("x-forwarded-for").iter().rev().filter_map(|value| value.to_str().ok());
        // Some proxies write the client's port too.
        let address = |hop: &str| hop.parse().or_else(|_| hop.parse().map(|full: SocketAddr| full.ip())).ok();
        let mut hops = listed.flat_map(|list| list.rsplit(',')).map(str::trim).map_while(address);
        let mut client = peer.to_canonical();
        while self.trusted_proxies.contains(&client)
            && let Some(hop) = hops.next()
        {
            client = hop.to_canonical();
        }
        match client {
            // One subscriber has a whole /64.
            IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
            address => address,
        }
    }
}

/// Bounds the requests under way, and with them the memory that their bodies take. Uploads stream, and count as one.
pub async fn admit<F: Future<Output = Response>>(
    shared: &Shared,
    request: Request,
    next: impl FnOnce(Request) -> F,
) -> Response {
    let is_upload = app::UPLOAD_PATHS.contains(&request.uri().path());
    let bytes = match request
        .headers()
        .get(header::CONTENT_LENGTH)
        .and_then(|length| length.to_str().ok()?.parse::<usize>().ok())
    {
        _ if is_upload => 0,
        None if request.headers().contains_key(header::TRANSFER_ENCODING) => BODY_BYTES / 4,
        length => length.unwrap_or_default(),
    };
    if bytes > BODY_BYTES {
        return refuse_unread(request, ApiError::TooLarge).await;
    }
    let slots = async {
        (shared.guard.room.acquire_many((bytes / ROOM_BYTES) as u32).await, shared.guard.slots.acquire().await)
    };
    let Ok(_slots) = tokio::time::timeout(QUEUE_TIMEOUT, slots).await else {
        return refuse_unread(request, ApiError::Busy).await;
    };
    let limit = if is_upload { Duration::MAX } else { REQUEST_TIMEOUT };
    tokio::time::timeout(limit, next(request)).await.unwrap_or_else(|_| ApiError::Busy.into_response())
}

/// Discards the body for a moment first: a client that is still sending would get a reset in place of the reply.
pub fn refuse_unread(request: Request, error: ApiError) -> BoxFuture<'static, Response> {
    Box::pin(async move {
        if !request.headers().contains_key(header::EXPECT) {
            let mut body = request.into_body().into_data_stream();
            tokio::time::timeout(Duration::from_secs(1), async { while let Some(Ok(_)) = body.next().await {} })
                .await
                .ok();
        }
        error.into_response()
    })
}

/// Limits the pages that one address may ask for.
pub async fn limit_address(
    State(shared): State<Shared>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Request,
    next: Next,
) -> Response {
    let limiter = &shared.guard.by_address;
    match limiter.check_key(&shared.guard.client(peer.ip(), request.headers())) {
        Ok(()) => next.run(request).await,
        Err(until) => {
            let wait = until.wait_time_from(limiter.clock().now());
            ApiError::OverLimit { wait, message: "Too many requests from this address".into() }.into_response()
        }
    }
}
