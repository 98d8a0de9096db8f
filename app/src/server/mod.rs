//! Serving the app with axum.

mod downloads;
mod functions;
mod interrupted;
mod middleware;
mod rejected_rows;
mod render;
mod reports;
mod spreadsheets;
mod uploads;

use std::sync::Arc;

use axum::Router;
use axum::http::Method;
use axum::middleware::{from_fn, from_fn_with_state};
use axum::routing::{get, post};
use leptos::config::LeptosOptions;
use leptos::server_fn::axum::server_fn_paths;
use leptos_axum::{LeptosRoutes, generate_route_list};
use registry::Registry;
pub use reports::prepare_reports;
pub use uploads::UPLOAD_PATHS;

use crate::api::Failure;
use crate::app::App;
pub use crate::context::stored_text::translated_letter;
pub use crate::context::{Audience, RequestId, Site};

/// A session that is not used for this long ends.
pub const IDLE_MINUTES: i64 = 60;

/// Every page, server function, upload and download. It must be wrapped in a session layer.
pub fn router(registry: Registry, site: Site) -> Router {
    let pages = generate_route_list(App);
    let page_paths: Arc<[String]> = pages.iter().map(|page| page.path().to_owned()).collect();
    let mut router = Router::new()
        .leptos_routes_with_handler(pages, render::page)
        // The routes ask for options, though only Leptos's own handler would read them.
        .with_state(LeptosOptions::builder().output_name("iswc").build())
        .route_layer(from_fn(downloads::report_if_asked_for));
    for (function_path, method) in server_fn_paths() {
        let handler = match (functions::is_api(function_path), method) {
            (true, Method::GET) => get(functions::call),
            (true, _) => post(functions::call),
            (false, _) => post(functions::submit_form).with_state(page_paths.clone()),
        };
        router = router.route(function_path, handler);
    }
    router
        .merge(uploads::routes())
        .merge(downloads::routes())
        .fallback(async || Failure::NotFound)
        .layer(from_fn_with_state(
            (registry, Arc::new(site), page_paths),
            middleware::provide_request_context,
        ))
}

/// Leptos's own lists of the pages and server functions, each as `METHOD /path`.
pub fn leptos_routes() -> Vec<String> {
    let pages = generate_route_list(App)
        .into_iter()
        .map(|page| format!("GET {}", page.path()));
    pages
        .chain(server_fn_paths().map(|(path, method)| format!("{method} {path}")))
        .collect()
}
