//! The exchange formats' schemas and samples, which need no key.

use axum::extract::Path;
use axum::http::StatusCode;
use axum::routing::get;
use axum::{Json, Router};
use exchange::{Format, samples, schemas};

pub fn routes() -> Router {
    let schema = |Path(name): Path<String>| async move {
        schemas::find(&name).map(Json).ok_or(StatusCode::NOT_FOUND)
    };
    let sample = |Path(name): Path<String>| async move {
        samples::find(&name)
            .map(|sample| sample.content)
            .ok_or(StatusCode::NOT_FOUND)
    };
    Router::new()
        .route("/schemas/{name}", get(schema))
        .route("/samples/{name}", get(sample))
}

/// For the developer pages.
pub fn format_links() -> Vec<(app::server::Audience, String)> {
    let audience = |format| match format {
        Format::Edi | Format::AgencyJson => app::server::Audience::Societies,
        Format::PublisherJson | Format::PublisherFlat => app::server::Audience::Publishers,
        Format::ThirdPartyJson => app::server::Audience::ThirdParties,
    };
    let schemas = schemas::ALL
        .iter()
        .map(|(name, format)| (audience(*format), format!("/schemas/{name}")));
    schemas
        .chain(
            samples::ALL
                .iter()
                .map(|sample| (audience(sample.format), format!("/samples/{}", sample.name))),
        )
        .collect()
}
