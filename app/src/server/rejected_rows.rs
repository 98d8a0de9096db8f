//! A file's rejected transactions alone: a spreadsheet's own rows, or else a list of them.

use std::io::Seek;

use axum::extract::Path;
use axum::response::Response;
use exchange::sheet::Extent;
use exchange::{Envelope, Outcome};
use futures::{StreamExt, stream};
use registry::files::{FileState, ListedTransaction, Selection, StoredFile};
use registry::{Page, Result};
use tempfile::NamedTempFile;
use tokio::sync::mpsc;

use super::downloads::download;
use super::spreadsheets::{CSV_MEDIA_TYPE, csv_blocks, file_blocks, internal};
use crate::api::{Caller, Failure, caller};
use crate::context::language::t;
use crate::context::visitor;

const AT_A_TIME: u32 = 500;

pub async fn rejected_rows(Path(id): Path<String>) -> Result<Response, Failure> {
    visitor().signed_in()?;
    let Caller { registry, actor } = caller();
    let file = registry
        .file(&actor, id.parse().map_err(|_| Failure::NotFound)?)
        .await?;
    let stem = file
        .name
        .rsplit_once('.')
        .map_or(&*file.name, |(stem, _)| stem);
    if file.outline.is_some() && file.state == FileState::Done {
        let (extension, sheet) = rejected_part_of_sheet(&file).await?;
        let name = format!("{stem}_rejected.{extension}");
        return Ok(download(
            &name,
            "application/octet-stream",
            file_blocks(sheet),
        ));
    }
    let headings = vec![t("line"), t("work-code"), t("title"), t("reason")];
    let mut rows = each_rejected(file.id, listed_cells);
    let rows = stream::poll_fn(move |context| rows.poll_recv(context));
    let list = csv_blocks(stream::iter([Ok(headings)]).chain(rows));
    Ok(download(
        &format!("{stem}_rejected.csv"),
        CSV_MEDIA_TYPE,
        list,
    ))
}

fn listed_cells(transaction: ListedTransaction) -> Vec<String> {
    let line = transaction.line.unwrap_or_default().to_string();
    let reason = transaction.rejection.map(|rejection| rejection.to_string());
    vec![
        line,
        transaction.workcode,
        transaction.title,
        reason.unwrap_or_default(),
    ]
}

/// Reads a page at a time, for as long as the receiver is there.
fn each_rejected<T: Send + 'static>(
    id: i64,
    show: fn(ListedTransaction) -> T,
) -> mpsc::Receiver<Result<T>> {
    let Caller { registry, actor } = caller();
    let (sender, receiver) = mpsc::channel(AT_A_TIME as usize);
    tokio::spawn(async move {
        let mut selection = Selection {
            only_rejected: true,
            from_position: 0,
        };
        while !sender.is_closed() {
            let page = Page {
                start: 0,
                length: AT_A_TIME,
            };
            let transactions = match registry
                .file_transactions(&actor, id, selection, page)
                .await
            {
                Ok(transactions) if transactions.is_empty() => break,
                Ok(transactions) => transactions,
                Err(error) => return drop(sender.send(Err(error)).await),
            };
            for transaction in transactions {
                selection.from_position = transaction.position + 1;
                sender.send(Ok(show(transaction))).await.ok();
            }
        }
    });
    receiver
}

/// The sheet's extension, and its header and rejected rows.
async fn rejected_part_of_sheet(file: &StoredFile) -> Result<(&'static str, std::fs::File)> {
    let original = NamedTempFile::new()?;
    file.copy_to(&caller().registry, original.path()).await?;
    let choices = file.choices.clone().map(serde_json::from_value);
    let envelope = Envelope {
        agency: file.mailbox.agency(),
        choices: choices.transpose()?.unwrap_or_default(),
        ..Envelope::default()
    };
    let mut rejected = each_rejected(file.id, |transaction| {
        (transaction.position, transaction.rejection)
    });
    let write = move || {
        let inspection = exchange::inspect_with(original.path(), &envelope).map_err(internal)?;
        let sheet = inspection
            .sheet()
            .ok_or_else(|| internal("the file is not a spreadsheet"))?;
        let mut results = sheet.results()?;
        while let Some((position, Some(rejection))) = rejected.blocking_recv().transpose()? {
            results.add(position as usize, &Outcome::Rejected(rejection))?;
        }
        let mut out = tempfile::tempfile()?;
        sheet.write(results, Extent::WorksWithResults, &mut out)?;
        out.rewind()?;
        Ok((sheet.reply_extension(), out))
    };
    tokio::task::spawn_blocking(write).await.map_err(internal)?
}
