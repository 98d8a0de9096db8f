//! A thread for each core, which keeps its clients' connections and answers their lookups itself.
//!
//! On the shared runtime, passing a lookup between threads costs as much as answering it. Every
//! other request goes there all the same, so that no slow one holds a lane up.

use std::io;
use std::net::SocketAddr;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use axum::Router;
use axum::extract::{ConnectInfo, Request};
use axum::response::Response;
use futures::FutureExt;
use hyper::service::Service;
use hyper_util::service::TowerToHyperService;
use tokio::runtime::{Builder, Handle};
use tokio_util::task::AbortOnDropHandle;

use crate::http::{Services, Shared, panicked, trace};
use crate::rest::Lookup;

/// Each has a database connection.
const MOST_LANES: usize = 8;

pub struct Lane {
    pub runtime: Handle,
    shared_runtime: Handle,
    /// With a connection for lookups, if this lane answers them.
    shared: Option<Shared>,
    router: Router,
}

pub struct Lanes(Vec<Arc<Lane>>);

impl Lanes {
    /// The threads last as long as the process, since a pooled database connection may have been
    /// opened on one.
    pub fn start(shared: &Shared, router: Router) -> io::Result<Self> {
        // Without this, axum builds a route's handler and layers anew for each request.
        let router = router.with_state(());
        let start = |_| {
            let own = Builder::new_current_thread().enable_all().build()?;
            let (runtime, shared_runtime) = (own.handle().clone(), Handle::current());
            let registry = {
                let _inside = runtime.enter();
                shared.registry.with_lookup_connection()
            };
            std::thread::Builder::new()
                .name("lane".into())
                .spawn(move || own.block_on(std::future::pending::<()>()))?;
            let shared = Some(Arc::new(Services {
                registry,
                ..Services::clone(shared)
            }));
            Ok(Arc::new(Lane {
                runtime,
                shared_runtime,
                shared,
                router: router.clone(),
            }))
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        (0..cores.min(MOST_LANES))
            .map(start)
            .collect::<io::Result<_>>()
            .map(Self)
    }

    /// For an address with little traffic: no thread of its own, and only the router's routes.
    pub fn none(router: Router) -> Self {
        let (runtime, shared_runtime) = (Handle::current(), Handle::current());
        Self(vec![Arc::new(Lane {
            runtime,
            shared_runtime,
            shared: None,
            router,
        })])
    }

    /// Each connection holds its lane, so the count of holders is the lane's load.
    pub fn least_busy(&self) -> Arc<Lane> {
        self.0
            .iter()
            .min_by_key(|lane| Arc::strong_count(lane))
            .expect("there is a lane")
            .clone()
    }
}

impl Lane {
    /// A lookup passes the same guards as in the router, without the cost of its layers.
    pub async fn answer(&self, request: Request, peer: SocketAddr) -> Response {
        let Some((shared, lookup)) = self.shared.as_ref().zip(Lookup::asked_by(&request)) else {
            return self.pass_on(request, peer).await;
        };
        let admitted = |request| {
            let answered = shared.guard.run_lookup(lookup.answer(shared, request));
            AssertUnwindSafe(answered)
                .catch_unwind()
                .map(|answered| answered.unwrap_or_else(panicked))
        };
        trace::trace(
            shared,
            lookup.path().into(),
            trace::Context::WhenDebugging,
            request,
            admitted,
        )
        .await
    }

    async fn pass_on(&self, mut request: Request, peer: SocketAddr) -> Response {
        request.extensions_mut().insert(ConnectInfo(peer));
        let answered = TowerToHyperService::new(self.router.clone()).call(request);
        match AbortOnDropHandle::new(self.shared_runtime.spawn(answered)).await {
            Ok(Ok(response)) => response,
            Err(ended) => panicked(Box::new(ended)),
        }
    }
}
