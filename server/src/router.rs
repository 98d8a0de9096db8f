//! Every HTTP route in one router: the pages, REST, assets and health checks, and the layers around
//! them.

use std::net::SocketAddr;
use std::time::Duration;

use axum::Router;
use axum::extract::{ConnectInfo, DefaultBodyLimit, MatchedPath, Request, State};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::Response;
use axum::routing::get;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::timeout::RequestBodyTimeoutLayer;

use crate::http::{
    ApiError, Sender, Shared, assets, metrics, panicked, request_id, run_handler, sessions, trace,
};
use crate::rest;

/// `public_url` is the address that people use, which mail links to.
pub fn router(shared: &Shared, public_url: &str, sends_mail: bool) -> Router {
    let (rest_routes, api_description) = rest::router(shared);
    let site = app::server::Site {
        api_description,
        public_url: public_url.trim_end_matches('/').into(),
        has_islands: assets::has_islands(),
        sends_mail,
        formats: rest::format_links(),
    };
    let pages = app::server::router(shared.registry.clone(), site)
        .layer(sessions::layer(
            &shared.registry,
            public_url.starts_with("https://"),
        ))
        .layer(from_fn_with_state(shared.clone(), limit_visitor));
    let health = Router::new()
        .route("/healthz", get("ok"))
        .route("/readyz", get(ready))
        .with_state(shared.clone());
    let observed = (
        from_fn_with_state(shared.clone(), traced),
        CatchPanicLayer::custom(panicked),
    );
    let bounded = (
        RequestBodyTimeoutLayer::new(Duration::from_secs(20)),
        DefaultBodyLimit::max(domain::limits::BODY_BYTES),
    );
    // Each call of `layer` costs every request its own allocations, so they are given together.
    let routes = rest_routes.merge(pages).merge(assets::routes());
    health
        .layer(observed.clone())
        .merge(routes.layer((observed, bounded)))
}

pub fn metrics_router(shared: &Shared) -> Router {
    Router::new()
        .route("/metrics", get(metrics::serve))
        .with_state(shared.clone())
}

async fn traced(State(shared): State<Shared>, request: Request, next: Next) -> Response {
    // The route's pattern and never its address, which may hold a password link.
    let route = request
        .extensions()
        .get::<MatchedPath>()
        .map_or("other", MatchedPath::as_str)
        .to_owned();
    let identified = |mut request: Request| async {
        request
            .extensions_mut()
            .insert(app::server::RequestId(request_id()));
        next.run(request).await
    };
    trace::trace(
        &shared,
        route.into(),
        trace::Context::Always,
        request,
        identified,
    )
    .await
}

async fn limit_visitor(
    State(shared): State<Shared>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Request,
    next: Next,
) -> Result<Response, ApiError> {
    let address = shared.visitors.address(peer.ip(), request.headers());
    shared.visitors.count_page(address)?;
    // An upload streams to disk for as long as it takes, and holds nothing else meanwhile.
    if app::server::UPLOAD_PATHS.contains(&request.uri().path()) {
        return Ok(next.run(request).await);
    }
    Ok(shared
        .guard
        .run_in_turn(Sender::Address(address), request, |request| {
            run_handler(request, next)
        })
        .await)
}

async fn ready(State(shared): State<Shared>) -> Result<&'static str, ApiError> {
    Ok(shared.registry.ping().await.map(|()| "ready")?)
}
