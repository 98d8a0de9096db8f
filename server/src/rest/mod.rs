//! The REST API. A route identifies its caller, decodes, calls the registry and encodes.

mod caller;
mod description;
mod duplicates;
mod examples;
mod extract;
mod formats;
mod labels;
mod lookups;
mod merges;
mod paging;
mod publishers;
mod searches;
mod submissions;
mod third_parties;
mod workflows;
mod xml;

use axum::Router;
use axum::body::Bytes;
use axum::http::header;
use axum::middleware::from_fn_with_state;
use axum::response::Redirect;
use axum::routing::get;
use caller::{Audience, Caller, authenticate, identified};
pub use formats::format_links;
pub use lookups::Lookup;
use serde_json::Value;
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;

use crate::http::Shared;

/// The routes, and their description in OpenAPI.
pub fn router(shared: &Shared) -> (Router, Value) {
    let only = |audience, routes: OpenApiRouter| {
        routes.route_layer(from_fn_with_state((shared.clone(), audience), authenticate))
    };
    let for_agencies = [
        submissions::routes(),
        searches::routes(),
        merges::routes(),
        workflows::routes(),
        duplicates::routes(),
    ];
    let for_agencies = for_agencies
        .into_iter()
        .fold(OpenApiRouter::new(), OpenApiRouter::merge);
    let (in_xml_too, xml_paths) = xml::speaking_xml(
        only(Audience::Agencies, for_agencies)
            .merge(only(Audience::ThirdParties, third_parties::routes())),
    );
    let (routes, declared) = OpenApiRouter::with_openapi(description::Base::openapi())
        .merge(in_xml_too)
        .merge(only(Audience::Publishers, publishers::routes()))
        .merge(only(Audience::Labels, labels::routes()))
        .split_for_parts();
    let mut description = description::complete(&declared);
    xml::describe(&mut description, &xml_paths);
    let described = (
        [(header::CONTENT_TYPE, "application/json")],
        Bytes::from(description.to_string()),
    );
    let routes = routes
        .route("/openapi.json", get(described))
        .route(
            "/developers/api/",
            get(Redirect::permanent("/developers/api")),
        )
        .merge(formats::routes());
    (routes, description)
}
