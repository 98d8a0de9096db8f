//! Gives each request an id, which its log lines and error replies carry, and measures it.

use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::HeaderValue;
use axum::middleware::Next;
use axum::response::Response;
use tracing::Instrument;

use super::Shared;

tokio::task_local! {
    static REQUEST_ID: String;
}

pub fn request_id() -> String {
    REQUEST_ID.try_with(Clone::clone).unwrap_or_default()
}

pub async fn trace(State(shared): State<Shared>, mut request: Request, next: Next) -> Response {
    let id = format!("{:016x}", rand::random::<u64>());
    // The route's pattern and never its address, which may hold a password link.
    let route = request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    let method = request.method().clone();
    request.extensions_mut().insert(app::RequestId(id.clone()));
    let span = tracing::error_span!("request", id, %method, route);
    let started = Instant::now();
    let mut response = REQUEST_ID.scope(id.clone(), next.run(request)).instrument(span.clone()).await;
    let (status, elapsed) = (response.status().as_u16(), started.elapsed());
    span.in_scope(|| tracing::debug!(status, milliseconds = elapsed.as_secs_f64() * 1000.0, "answered"));
    shared.metrics.observe(&route, &method, status, elapsed);
    response
        .headers_mut()
        .extend(HeaderValue::from_str(&id).map(|id| (axum::http::HeaderName::from_static("x-request-id"), id)));
    response
}
