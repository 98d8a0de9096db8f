//! A report as a file: at once for a download, or in the background.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

use futures::stream::BoxStream;
use futures::{StreamExt, TryStreamExt, stream};
use registry::reports::prepared::{ReportFormat, ReportRequest};
use registry::{Actor, Registry, Result};
use tokio::io::{AsyncSeekExt, AsyncWriteExt};

use super::spreadsheets::{CSV_MEDIA_TYPE, XLSX_MEDIA_TYPE, csv_blocks, xlsx_blocks};
use crate::context::language::{LANGUAGES, Language};
use crate::pages::agency::{in_plain_words, report_headings};

const BETWEEN_NOTES_OF_PROGRESS: Duration = Duration::from_secs(2);

pub fn media_type(format: ReportFormat) -> &'static str {
    match format {
        ReportFormat::Csv => CSV_MEDIA_TYPE,
        ReportFormat::Xlsx => XLSX_MEDIA_TYPE,
    }
}

/// Counts the rows in `rows_read` as they come.
pub async fn report_blocks(
    registry: &Registry,
    actor: &Actor,
    request: &ReportRequest,
    rows_read: Arc<AtomicI64>,
) -> Result<BoxStream<'static, Result<Vec<u8>>>> {
    let report = request.report;
    let language = Language::with_code(&request.language).unwrap_or(&LANGUAGES[0]);
    let mut rows = registry.report(actor, report, request.scope, None).await?;
    let rows = stream::poll_fn(move |context| rows.poll_recv(context)).map_ok(move |row| {
        rows_read.fetch_add(1, Ordering::Relaxed);
        in_plain_words(report, language, row)
    });
    let headings = report_headings(report, language);
    Ok(match request.format {
        ReportFormat::Csv => csv_blocks(stream::iter([Ok(headings)]).chain(rows)).boxed(),
        ReportFormat::Xlsx => xlsx_blocks(headings, report.columns(), rows).await?.boxed(),
    })
}

/// Writes the reports that wait. One that fails is tried again when its lease has run out.
pub async fn prepare_reports(registry: &Registry) -> Result<()> {
    // Whoever asked for a report was authorized then.
    let actor = &Actor::job("reports");
    while let Some((id, request)) = registry.claim_report(actor).await? {
        let rows_read = Arc::new(AtomicI64::new(0));
        let mut write = pin!(async {
            let mut blocks = report_blocks(registry, actor, &request, rows_read.clone()).await?;
            let mut file = tokio::fs::File::from(tempfile::tempfile()?);
            while let Some(block) = blocks.try_next().await? {
                file.write_all(&block).await?;
            }
            file.rewind().await?;
            Result::<_>::Ok(file)
        });
        let rows = || rows_read.load(Ordering::Relaxed);
        let file = loop {
            match tokio::time::timeout(BETWEEN_NOTES_OF_PROGRESS, write.as_mut()).await {
                Ok(written) => break written?,
                Err(_) => registry.note_report_progress(actor, id, rows()).await?,
            }
        };
        registry.finish_report(actor, id, rows(), file).await?;
    }
    Ok(())
}
