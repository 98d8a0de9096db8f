//! What every request passes through on its way to a REST route or a page, and the replies that
//! they share.

mod allowance;
pub mod assets;
mod bodies;
pub mod error;
mod guard;
pub mod metrics;
pub mod reply;
pub mod sessions;
pub mod trace;
mod visitors;

use std::any::Any;
use std::sync::Arc;

pub use allowance::Allowances;
use axum::body::HttpBody;
use axum::extract::Request;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
pub use bodies::refuse_unread;
pub use error::ApiError;
pub use guard::{Guard, Sender};
pub use metrics::Metrics;
use registry::Registry;
pub use sessions::delete_expired_sessions;
pub use trace::request_id;
pub use visitors::Visitors;

use crate::runtime::threads::on_own_thread;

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

/// Runs a request whose body has been received. A heavy one gets a thread to itself.
pub async fn run_handler(request: Request, next: Next) -> Response {
    if request.body().size_hint().lower() < guard::HEAVY_BYTES as u64 {
        return next.run(request).await;
    }
    let answered = on_own_thread(trace::in_this_request(next.run(request))).await;
    answered.unwrap_or_else(|error| ApiError::from(error).into_response())
}

pub fn panicked(_: Box<dyn Any + Send>) -> Response {
    ApiError::from(registry::Error::Internal("a handler panicked".into())).into_response()
}
