//! The REST API. A route identifies its caller, decodes, calls the registry and encodes.

mod caller;
mod description;
mod duplicates;
mod extract;
mod formats;
mod lookups;
mod merges;
mod paging;
mod publishers;
mod searches;
mod submissions;
mod third_parties;
mod workflows;

use axum::Router;
use axum::middleware::{from_fn_with_state, map_response};
use axum::response::Response;
use caller::{Audience, Caller, authenticate, identified};
pub use formats::format_links;
pub use lookups::Lookup;
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;
use utoipa_swagger_ui::{Config, SwaggerUi};

use crate::http::Shared;

/// Swagger UI styles its elements inline. Its scripts are all files.
const EXPLORER_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; \
    img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

pub fn router(shared: &Shared) -> Router {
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
    let (routes, declared) = OpenApiRouter::with_openapi(description::Base::openapi())
        .merge(only(
            Audience::Agencies,
            for_agencies
                .into_iter()
                .fold(OpenApiRouter::new(), OpenApiRouter::merge),
        ))
        .merge(only(Audience::Publishers, publishers::routes()))
        .merge(only(Audience::ThirdParties, third_parties::routes()))
        .split_for_parts();
    let explorer = SwaggerUi::new("/developers/api")
        .external_url_unchecked("/openapi.json", description::complete(&declared))
        .config(Config::default().validator_url("none").use_base_layout());
    let explorer = Router::from(explorer).layer(map_response(async |page: Response| {
        (app::server::security_headers(EXPLORER_POLICY), page)
    }));
    routes.merge(explorer).merge(formats::routes())
}
