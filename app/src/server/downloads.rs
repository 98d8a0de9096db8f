//! Downloads, which stream: stored files, and reports as CSV or XLSX.

use axum::Router;
use axum::body::Body;
use axum::extract::{Path, Request};
use axum::http::header;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use futures::{Stream, StreamExt, TryStreamExt, stream};
use registry::reports::Report;

use super::rejected_rows::rejected_rows;
use super::spreadsheets::{CSV_MEDIA_TYPE, XLSX_MEDIA_TYPE, csv_blocks, xlsx_blocks};
use crate::api::{Caller, Failure, caller};
use crate::context::{language, visitor};
use crate::forms::form_state;
use crate::pages::agency::{in_plain_words, our_works_as_text, report_headings, report_scope};
use crate::pages::public::pasted_list_rows;

pub fn routes() -> Router {
    Router::new()
        .route("/files/{id}/download", get(stored_file))
        .route("/files/{id}/rejected", get(rejected_rows))
        .route("/our-works/download", get(our_works))
        .route("/search/download", get(pasted_list))
}

pub(super) fn download(
    name: &str,
    media_type: &'static str,
    blocks: impl Stream<Item = registry::Result<Vec<u8>>> + Send + 'static,
) -> Response {
    let name = name.replace(
        |character: char| !character.is_ascii_alphanumeric() && !".-_".contains(character),
        "_",
    );
    let headers = [
        (header::CONTENT_TYPE, media_type.to_owned()),
        (
            header::CONTENT_DISPOSITION,
            format!("attachment; filename=\"{name}\""),
        ),
    ];
    (headers, Body::from_stream(blocks)).into_response()
}

async fn stored_file(Path(id): Path<String>) -> Result<Response, Failure> {
    visitor().signed_in()?;
    let Caller { registry, actor } = caller();
    let file = registry
        .file(&actor, id.parse().map_err(|_| Failure::NotFound)?)
        .await?;
    let name = file.name.clone();
    let blocks = stream::try_unfold((registry, file, 0), async |(registry, file, number)| {
        let block = file.block(&registry, number).await?;
        Ok(block.map(|block| (block, (registry, file, number + 1))))
    });
    Ok(download(&name, "application/octet-stream", blocks))
}

async fn our_works() -> Result<Response, Failure> {
    visitor().signed_in()?;
    Ok(download(
        "our-works.csv",
        CSV_MEDIA_TYPE,
        csv_blocks(our_works_as_text()?),
    ))
}

async fn pasted_list() -> Result<Response, Failure> {
    let rows = pasted_list_rows(form_state().values.get("q")).await?;
    Ok(download(
        "iswcs.csv",
        CSV_MEDIA_TYPE,
        csv_blocks(stream::iter(rows).map(Ok)),
    ))
}

/// A report's download has its page's address, with a `format`.
pub async fn report_if_asked_for(request: Request, next: Next) -> Result<Response, Failure> {
    let report = request
        .uri()
        .path()
        .strip_prefix("/reports/")
        .and_then(|name| name.parse::<Report>().ok());
    let format = form_state().values.get("format").to_owned();
    let Some(report) = report.filter(|_| !format.is_empty()) else {
        return Ok(next.run(request).await);
    };
    visitor().signed_in()?;
    let Caller { registry, actor } = caller();
    let scope = report_scope()?;
    let mut rows = registry.report(&actor, report, scope, None).await?;
    let language = language::current();
    let rows = stream::poll_fn(move |context| rows.poll_recv(context))
        .map_ok(move |row| in_plain_words(report, language, row));
    let name = format!("{report}_{}_{}", scope.from, scope.to);
    let headings = report_headings(report);
    Ok(match format.as_str() {
        "xlsx" => download(
            &format!("{name}.xlsx"),
            XLSX_MEDIA_TYPE,
            xlsx_blocks(headings, report.columns(), rows).await?,
        ),
        _ => download(
            &format!("{name}.csv"),
            CSV_MEDIA_TYPE,
            csv_blocks(stream::iter([Ok(headings)]).chain(rows)),
        ),
    })
}
