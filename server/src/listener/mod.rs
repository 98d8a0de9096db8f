//! Accepting connections, with bounds that a slow or silent client cannot get around.

mod lanes;

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use futures::FutureExt;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;

use self::lanes::Lane;
pub use self::lanes::Lanes;
use crate::http::Visitors;
use crate::runtime::shares::{Shares, subscriber_address};
use crate::runtime::shutdown::Shutdown;

const MOST_CONNECTIONS: u32 = 900;
const MOST_CONNECTIONS_OF_AN_ADDRESS: u32 = 600;
/// Also how long an idle connection is kept.
const HEADER_TIMEOUT: Duration = Duration::from_secs(20);
const DRAIN_TIMEOUT: Duration = Duration::from_secs(25);

/// Serves until shutdown, then lets the requests under way finish.
pub async fn serve(
    listener: TcpListener,
    lanes: Lanes,
    visitors: Arc<Visitors>,
    shutdown: Shutdown,
) {
    let slots = Arc::new(Semaphore::new(MOST_CONNECTIONS as usize));
    let by_address = Shares::new(MOST_CONNECTIONS_OF_AN_ADDRESS);
    let take_slot = |peer: SocketAddr| {
        let share = match visitors.is_proxy(peer.ip()) {
            true => None,
            false => Some(
                by_address
                    .of(subscriber_address(peer.ip()))
                    .try_acquire_owned()
                    .ok()?,
            ),
        };
        Some((share, slots.clone().try_acquire_owned().ok()?))
    };
    while let Some(accepted) = shutdown.unless_stopping(listener.accept()).await {
        let accepted =
            accepted.and_then(|(stream, peer)| Ok((stream.into_std()?, peer, take_slot(peer))));
        match accepted {
            Ok((stream, peer, Some(slot))) => {
                let lane = lanes.least_busy();
                let served = converse(stream, peer, lane.clone(), shutdown.clone());
                lane.runtime.spawn(async move { (served.await, slot) });
            }
            Ok((mut stream, _, None)) => {
                let busy = b"HTTP/1.1 503 Service Unavailable\r\nRetry-After: 1\r\nContent-Length: 0\r\nConnection: close\r\n\r\n";
                std::io::Write::write(&mut stream, busy).ok();
            }
            Err(error) => {
                tracing::warn!("cannot accept a connection: {error}");
                tokio::time::sleep(Duration::from_millis(100)).await;
            }
        }
    }
    drop(listener);
    tokio::time::timeout(DRAIN_TIMEOUT, slots.acquire_many(MOST_CONNECTIONS))
        .await
        .ok();
}

async fn converse(
    stream: std::net::TcpStream,
    peer: SocketAddr,
    lane: Arc<Lane>,
    shutdown: Shutdown,
) {
    let Ok(stream) = TcpStream::from_std(stream) else {
        return;
    };
    stream.set_nodelay(true).ok();
    // A client that stops reading its reply is dropped by the kernel.
    #[cfg(target_os = "linux")]
    nix::sys::socket::setsockopt(&stream, nix::sys::socket::sockopt::TcpUserTimeout, &60_000).ok();
    let service = service_fn(|request: hyper::Request<Incoming>| {
        lane.answer(request.map(Body::new), peer)
            .map(Ok::<_, Infallible>)
    });
    let mut builder = http1::Builder::new();
    builder
        .timer(TokioTimer::new())
        .header_read_timeout(HEADER_TIMEOUT)
        .max_buf_size(64 * 1024);
    let mut connection = std::pin::pin!(builder.serve_connection(TokioIo::new(stream), service));
    if shutdown
        .unless_stopping(connection.as_mut())
        .await
        .is_none()
    {
        connection.as_mut().graceful_shutdown();
        connection.await.ok();
    }
}
