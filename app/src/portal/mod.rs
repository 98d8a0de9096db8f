//! The server's half of the portal.

mod components;
mod error;
mod export;
mod form;
mod gate;
mod language;
mod pages;
mod upload;
mod visit;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use axum::Router;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::middleware::from_fn_with_state;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use leptos::prelude::{ServerFnError, provide_context, use_context};
use registry::Registry;

use self::error::PageError;
pub use self::gate::security_headers;
use self::visit::Visit;

pub const IDLE_MINUTES: i64 = 60;

/// The routes whose bodies stream to disk.
pub const UPLOAD_PATHS: [&str; 2] = ["/files/upload", "/admin/parties/upload"];

/// The id under which the server logs a request.
#[derive(Clone, Default)]
pub struct RequestId(pub String);

/// Whom a developer page is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Societies,
    Publishers,
    ThirdParties,
}

pub struct Portal {
    pub registry: Registry,
    pub public_url: String,
    pub has_islands: bool,
    pub sends_mail: bool,
    /// The addresses of each audience's schemas and samples.
    pub formats: Vec<(Audience, String)>,
}

/// Every page. It must be wrapped in a session layer.
pub fn router(portal: Portal) -> Router {
    pages::routes()
        .route("/api/parties", get(server_function))
        .route("/api/progress", get(server_function))
        .fallback(async || PageError::NotFound)
        .layer(from_fn_with_state(Arc::new(portal), gate::admit))
}

/// Leptos answers 500 to arguments that it cannot read. A function that fails sets its own status.
async fn server_function(visit: Visit, request: Request) -> Response {
    let was_called = WasCalled::default();
    let context = (visit, was_called.clone());
    let provide = move || {
        provide_context(context.0.clone());
        provide_context(context.1.clone());
    };
    let mut response = leptos_axum::handle_server_fns_with_context(provide, request).await.into_response();
    if !was_called.0.load(Ordering::Relaxed) {
        *response.status_mut() = StatusCode::BAD_REQUEST;
    }
    response
}

#[derive(Clone, Default)]
struct WasCalled(Arc<AtomicBool>);

/// Runs a server function's body. Anyone can call one, so the registry authorizes the visitor as it does for a page.
pub(crate) async fn on_behalf_of_visitor<T>(
    body: impl AsyncFnOnce(Visit) -> registry::Result<T>,
) -> Result<T, ServerFnError> {
    let visit = use_context::<Visit>().ok_or_else(|| ServerFnError::new("no visit"))?;
    use_context::<WasCalled>().unwrap_or_default().0.store(true, Ordering::Relaxed);
    let response = use_context::<leptos_axum::ResponseOptions>().unwrap_or_default();
    body(visit).await.map_err(|error| {
        let status = PageError::from(error).status();
        response.set_status(status);
        ServerFnError::new(status)
    })
}
