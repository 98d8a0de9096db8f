//! Downloads, which stream: stored files, and reports as CSV or XLSX.

use std::sync::Arc;

use axum::Router;
use axum::body::Body;
use axum::extract::{Path, Request};
use axum::http::header;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use futures::{Stream, StreamExt, stream};
use registry::reports::Report;
use registry::reports::prepared::{ReportFormat, ReportRequest, ReportState};

use super::rejected_rows::rejected_rows;
use super::reports::{media_type, report_blocks};
use super::spreadsheets::{CSV_MEDIA_TYPE, csv_blocks};
use crate::api::{Caller, Failure, caller};
use crate::context::{language, visitor};
use crate::forms::form_state;
use crate::pages::agency::{our_works_as_text, report_scope};
use crate::pages::public::pasted_list_rows;

pub fn routes() -> Router {
    Router::new()
        .route("/files/{id}/download", get(stored_file))
        .route("/files/{id}/rejected", get(rejected_rows))
        .route("/our-works/download", get(our_works))
        .route("/prepared-reports/{id}", get(prepared_report))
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
    let asked = ReportRequest {
        report,
        scope: report_scope()?,
        format: format.parse().unwrap_or(ReportFormat::Csv),
        language: language::current().code().into(),
    };
    let blocks = report_blocks(&registry, &actor, &asked, Arc::default()).await?;
    Ok(download(
        &asked.file_name(),
        media_type(asked.format),
        blocks,
    ))
}

async fn prepared_report(Path(id): Path<String>) -> Result<Response, Failure> {
    visitor().signed_in()?;
    let Caller { registry, actor } = caller();
    let mut reports = registry.prepared_reports(&actor).await?.into_iter();
    let report =
        reports.find(|report| report.id.to_string() == id && report.state == ReportState::Ready);
    let report =
        report.ok_or_else(|| Failure::Forbidden("this is not one of your reports".into()))?;
    let (name, format) = (report.request.file_name(), report.request.format);
    let blocks = stream::try_unfold((registry, report, 0), async |(registry, report, number)| {
        let block = report.block(&registry, number).await?;
        Ok(block.map(|block| (block, (registry, report, number + 1))))
    });
    Ok(download(&name, media_type(format), blocks))
}
