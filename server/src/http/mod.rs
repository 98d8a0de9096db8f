//! The HTTP server: what every request passes through on its way to a REST route or a page.

mod assets;
mod guard;
mod listener;
mod metrics;
mod sessions;
mod trace;

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::{DefaultBodyLimit, State};
use axum::middleware::from_fn_with_state;
use axum::response::IntoResponse;
use axum::routing::get;
pub use guard::{Guard, refuse_unread};
pub use listener::serve;
pub use metrics::Metrics;
use registry::Registry;
pub use sessions::delete_expired_sessions;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::timeout::RequestBodyTimeoutLayer;
pub use trace::request_id;

use crate::rest::{self, Allowances, ApiError};

/// What the requests of one server share.
pub struct Services {
    pub registry: Registry,
    pub allowances: Allowances,
    pub guard: Guard,
    pub metrics: Metrics,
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
        .layer(from_fn_with_state(shared.clone(), guard::limit_address));
    let health = Router::new().route("/healthz", get("ok")).route("/readyz", get(ready)).with_state(shared.clone());
    let observed = (
        from_fn_with_state(shared.clone(), trace::trace),
        CatchPanicLayer::custom(|_| {
            ApiError::from(registry::Error::Internal("a handler panicked".into())).into_response()
        }),
    );
    let bounded = (
        from_fn_with_state(shared.clone(), guard::admit),
        RequestBodyTimeoutLayer::new(Duration::from_secs(20)),
        DefaultBodyLimit::max(domain::limits::BODY_BYTES),
    );
    // Each call of `layer` costs every request its own allocations, so they are given together.
    let routes = rest::router(shared).merge(pages).merge(assets::routes());
    health.layer(observed.clone()).merge(routes.layer((observed, bounded)))
}

pub fn metrics_router(shared: &Shared) -> Router {
    Router::new().route("/metrics", get(metrics::serve)).with_state(shared.clone())
}

async fn ready(State(shared): State<Shared>) -> Result<&'static str, ApiError> {
    Ok(shared.registry.ping().await.map(|()| "ready")?)
}
