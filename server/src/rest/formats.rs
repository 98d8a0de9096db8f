//! The exchange formats' schemas and samples, which need no key.

use std::collections::HashMap;
use std::sync::LazyLock;

use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::get;
use axum::{Json, Router};
use chrono::Utc;
use exchange::{Format, samples, schemas, sheet};

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

static TEMPLATE: LazyLock<Option<Vec<u8>>> = LazyLock::new(|| sheet::template().ok());

/// By the name of the sample that each answers.
static ACKNOWLEDGEMENTS: LazyLock<HashMap<&str, Vec<u8>>> = LazyLock::new(|| {
    let answered =
        |sample: &samples::Sample| Some((sample.name, sample.acknowledgement(Utc::now()).ok()?));
    samples::ALL.iter().filter_map(answered).collect()
});

async fn template() -> Result<impl IntoResponse, StatusCode> {
    let workbook = TEMPLATE
        .as_deref()
        .ok_or(StatusCode::INTERNAL_SERVER_ERROR)?;
    Ok(([(header::CONTENT_TYPE, XLSX)], workbook))
}

async fn acknowledgement(Path(name): Path<String>) -> Result<impl IntoResponse, StatusCode> {
    let content = ACKNOWLEDGEMENTS
        .get(name.as_str())
        .ok_or(StatusCode::NOT_FOUND)?;
    Ok((
        [(header::CONTENT_TYPE, "text/plain; charset=utf-8")],
        content.as_slice(),
    ))
}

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
        .route("/samples/template.xlsx", get(template))
        .route("/samples/{name}", get(sample))
        .route("/samples/{name}/acknowledgement", get(acknowledgement))
}

/// For the developer pages.
pub fn format_links() -> Vec<(app::server::Audience, String)> {
    let audience = |format| match format {
        Format::Edi | Format::AgencyJson | Format::Spreadsheet => app::server::Audience::Societies,
        Format::PublisherJson | Format::PublisherFlat | Format::Cwr => {
            app::server::Audience::Publishers
        }
        Format::ThirdPartyJson => app::server::Audience::ThirdParties,
    };
    let schemas = schemas::ALL
        .iter()
        .map(|(name, format)| (audience(*format), format!("/schemas/{name}")));
    let samples = samples::ALL.iter().flat_map(|sample| {
        ["", "/acknowledgement"].map(|end| {
            (
                audience(sample.format),
                format!("/samples/{}{end}", sample.name),
            )
        })
    });
    schemas.chain(samples).collect()
}
