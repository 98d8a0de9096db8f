//! Gives each request an id, which its log lines and error replies carry, and measures it.

use std::borrow::Cow;
use std::time::Instant;

use axum::extract::Request;
use axum::http::{HeaderName, HeaderValue};
use axum::response::Response;
use tracing::{Instrument, Level};

use super::Shared;

tokio::task_local! {
    static REQUEST_ID: String;
}

pub fn request_id() -> String {
    REQUEST_ID.try_with(Clone::clone).unwrap_or_default()
}

/// Lets a future that another thread will poll keep the request's id and span.
pub fn in_this_request<F: Future>(future: F) -> impl Future<Output = F::Output> {
    REQUEST_ID.scope(request_id(), future).in_current_span()
}

/// When log lines name the request's method and route. Preparing that is too dear for a lookup.
#[derive(Clone, Copy)]
pub enum Context {
    Always,
    WhenDebugging,
}

pub async fn trace<F: Future<Output = Response>>(
    shared: &Shared,
    route: Cow<'static, str>,
    context: Context,
    request: Request,
    next: impl FnOnce(Request) -> F,
) -> Response {
    let (id, method) = (
        format!("{:016x}", rand::random::<u64>()),
        request.method().clone(),
    );
    let header = HeaderValue::from_str(&id).map(|id| (HeaderName::from_static("x-request-id"), id));
    let span = match context {
        Context::Always => {
            tracing::error_span!("request", id, method = method.as_str(), route = &*route)
        }
        Context::WhenDebugging => {
            tracing::debug_span!("request", id, method = method.as_str(), route = &*route)
        }
    };
    let started = Instant::now();
    let mut response = REQUEST_ID
        .scope(id, next(request))
        .instrument(span.clone())
        .await;
    let (status, elapsed) = (response.status().as_u16(), started.elapsed());
    if tracing::enabled!(Level::DEBUG) {
        span.in_scope(|| {
            tracing::debug!(
                status,
                milliseconds = elapsed.as_secs_f64() * 1000.0,
                "answered"
            )
        });
    }
    shared.metrics.observe(route, &method, status, elapsed);
    response.headers_mut().extend(header);
    response
}
