//! The HTTP server: what every request passes through on its way to a REST route or a page.

mod assets;
mod bodies;
mod guard;
mod lanes;
mod listener;
mod metrics;
mod sessions;
mod trace;
mod visitors;

use std::any::Any;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::HttpBody;
use axum::extract::{ConnectInfo, DefaultBodyLimit, MatchedPath, Request, State};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
pub use bodies::refuse_unread;
pub use guard::{Guard, Sender};
pub use lanes::Lanes;
pub use listener::serve;
pub use metrics::Metrics;
use registry::Registry;
pub use sessions::delete_expired_sessions;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::timeout::RequestBodyTimeoutLayer;
pub use trace::request_id;
pub use visitors::Visitors;

use crate::rest::{self, Allowances, ApiError};
use crate::threads::on_own_thread;

/// What the requests of one server share.
#[derive(Clone)]
pub struct Services {
    pub registry: Registry,
    pub allowances: Arc<Allowances>,
    pub guard: Arc<Guard>,
    pub visitors: Arc<Visitors>,
    pub metrics: Arc<Metrics>,
}

pub type Shared = Arc<Services>;

/// `public_url` is the address that people use, which mail links to.
pub fn router(shared: &Shared, public_url: &str, sends_mail: bool) -> Router {
    let portal = app::Portal {
        registry: shared.registry.clone(),
        public_url: public_url.trim_end_matches('/').into(),
        has_islands: assets::has_islands(),
        sends_mail,
        formats: rest::format_links(),
    };
    let pages = app::router(portal)
        .layer(sessions::layer(&shared.registry, public_url.starts_with("https://")))
        .layer(from_fn_with_state(shared.clone(), admit_visitor));
    let health = Router::new().route("/healthz", get("ok")).route("/readyz", get(ready)).with_state(shared.clone());
    let observed = (from_fn_with_state(shared.clone(), traced), CatchPanicLayer::custom(panicked));
    let bounded =
        (RequestBodyTimeoutLayer::new(Duration::from_secs(20)), DefaultBodyLimit::max(domain::limits::BODY_BYTES));
    // Each call of `layer` costs every request its own allocations, so they are given together.
    let routes = rest::router(shared).merge(pages).merge(assets::routes());
    health.layer(observed.clone()).merge(routes.layer((observed, bounded)))
}

pub fn metrics_router(shared: &Shared) -> Router {
    Router::new().route("/metrics", get(metrics::serve)).with_state(shared.clone())
}

async fn traced(State(shared): State<Shared>, request: Request, next: Next) -> Response {
    // The route's pattern and never its address, which may hold a password link.
    let route = request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    let identified = |mut request: Request| async {
        request.extensions_mut().insert(app::RequestId(request_id()));
        next.run(request).await
    };
    trace::trace(&shared, route.into(), trace::Context::Always, request, identified).await
}

async fn admit_visitor(
    State(shared): State<Shared>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Request,
    next: Next,
) -> Result<Response, ApiError> {
    let address = shared.visitors.address(peer.ip(), request.headers());
    shared.visitors.count_page(address)?;
    // An upload streams to disk for as long as it takes, and holds nothing else meanwhile.
    if app::UPLOAD_PATHS.contains(&request.uri().path()) {
        return Ok(next.run(request).await);
    }
    Ok(shared.guard.admit(Sender::Address(address), request, |request| run_admitted(request, next)).await)
}

/// Runs a request whose body has been received. A heavy one gets a thread to itself.
pub async fn run_admitted(request: Request, next: Next) -> Response {
    if request.body().size_hint().lower() < guard::HEAVY_BYTES as u64 {
        return next.run(request).await;
    }
    let answered = on_own_thread(trace::in_this_request(next.run(request))).await;
    answered.unwrap_or_else(|error| ApiError::from(error).into_response())
}

fn panicked(_: Box<dyn Any + Send>) -> Response {
    ApiError::from(registry::Error::Internal("a handler panicked".into())).into_response()
}

async fn ready(State(shared): State<Shared>) -> Result<&'static str, ApiError> {
    Ok(shared.registry.ping().await.map(|()| "ready")?)
}
