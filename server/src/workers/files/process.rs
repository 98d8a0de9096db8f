//! One leased file, from wherever an earlier worker left it to its acknowledgement.

use std::path::{Path, PathBuf};
use std::time::Duration;

use chrono::Utc;
use domain::api::effort;
use domain::rejection::{ErrorCode, Rejection};
use exchange::sheet::Sheet;
use exchange::{FileRejection, Inspection, Outcome, ReplyOptions, Transaction};
use indicatif::ProgressBar;
use registry::files::{Claimed, Ending, Entry, FileState, FileWorker, Purpose};
use registry::{Error, Result};
use tempfile::NamedTempFile;
use tokio::sync::mpsc;

use super::envelope::envelope_of;
use super::turns::Turns;
use crate::imports::{self, Kind};
use crate::runtime::threads::blocking;

const TRANSACTIONS_AT_A_TIME: usize = 200;
const OUTCOMES_AT_A_TIME: i64 = 400;
/// After this many failures a file is given up, so that its sender's later files can run.
const MOST_FAILURES: i32 = 5;

/// `local` is a copy of the file's bytes and their inspection, if the caller has them.
pub async fn process(
    worker: &FileWorker,
    turns: &Turns,
    mut claimed: Claimed,
    local: Option<(&Path, &Inspection)>,
    progress: &ProgressBar,
) -> Result<()> {
    let file = claimed.file.clone();
    let keep_lease = async {
        loop {
            tokio::time::sleep(Duration::from_secs(2)).await;
            worker.renew_lease(&file).await.ok();
        }
    };
    let work = async {
        let spool = NamedTempFile::new()?;
        if local.is_none() {
            file.copy_to(worker.registry(), spool.path()).await?;
        }
        let path = local.map_or(spool.path(), |(path, _)| path).to_owned();
        match file.purpose {
            Purpose::Parties => import_parties(worker, &claimed, &path).await,
            _ => {
                exchange(
                    worker,
                    turns,
                    &mut claimed,
                    path,
                    local.map(|(_, known)| known.clone()),
                    progress,
                )
                .await
            }
        }
    };
    let result = tokio::select! { result = work => result, never = keep_lease => never };
    match &result {
        Err(Error::Overtaken) => return Ok(()),
        Err(error) if !error.is_unavailable() && !matches!(error, Error::Rejected(_)) => {
            worker.note_failure(&claimed).await?
        }
        _ => {}
    }
    result
}

async fn import_parties(worker: &FileWorker, claimed: &Claimed, path: &Path) -> Result<()> {
    let (input, progress) = (std::fs::File::open(path)?, ProgressBar::hidden());
    progress.set_length(input.metadata()?.len());
    let show_progress = async {
        loop {
            tokio::time::sleep(Duration::from_secs(1)).await;
            worker
                .note_progress(
                    claimed,
                    progress.position(),
                    progress.length().unwrap_or_default(),
                )
                .await
                .ok();
        }
    };
    let import = imports::import(
        worker.registry(),
        &claimed.file.sender,
        Kind::Parties,
        progress.wrap_read(input),
        &progress,
    );
    let imported = tokio::select! { imported = import => imported, never = show_progress => never };
    let rows = imported.as_ref().map_or(0, |imported| imported.rows as u64);
    worker.note_progress(claimed, rows, rows).await?;
    let (state, message) = match imported {
        Ok(imported) => (
            FileState::Done,
            format!("Imported {} rows\n{}", imported.rows, imported.warnings),
        ),
        Err(error) if error.is::<imports::Refused>() => (FileState::Rejected, error.to_string()),
        Err(error) if claimed.failures < MOST_FAILURES => {
            return Err(error
                .downcast()
                .unwrap_or_else(|other| Error::Internal(format!("{other:#}"))));
        }
        Err(_) => (
            FileState::Rejected,
            "The registry could not import the file: see the server's log".into(),
        ),
    };
    worker
        .finish_file(
            claimed,
            Ending {
                state,
                message: Some(message),
                acknowledgement: None,
            },
        )
        .await
}

async fn exchange(
    worker: &FileWorker,
    turns: &Turns,
    claimed: &mut Claimed,
    path: PathBuf,
    known: Option<Inspection>,
    progress: &ProgressBar,
) -> Result<()> {
    let inspected = path.clone();
    let envelope = envelope_of(worker, &claimed.file).await?;
    let inspect = move || known.map_or_else(|| exchange::inspect_with(&inspected, &envelope), Ok);
    let inspection = blocking(inspect).await?;
    let outline = match &inspection {
        Ok(inspection) => inspection.sheet().map(Sheet::outline),
        Err(rejection) => rejection.outline(),
    };
    if let Some(outline) = outline {
        worker
            .note_outline(claimed, serde_json::to_value(outline)?)
            .await?;
    }
    let inspection = match inspection {
        Ok(inspection) if claimed.failures >= MOST_FAILURES => {
            let done = claimed.file.processed;
            let cause = format!(
                "the registry failed after {done} transactions, which stand: send the same file again to continue"
            );
            return reject(worker, claimed, inspection.reject(&cause)).await;
        }
        Ok(inspection) => inspection,
        Err(rejection) => return reject(worker, claimed, rejection).await,
    };
    worker.note_total(claimed, inspection.transactions).await?;
    progress.set_length(inspection.transactions);
    run_transactions(worker, turns, claimed, &path, &inspection, progress).await?;
    let (reply, name) = (NamedTempFile::new()?, claimed.file.name.clone());
    let name_at = |now, taken| inspection.acknowledgement_name_after(&name, now, taken);
    let mut ending = Ending {
        state: FileState::Done,
        message: None,
        acknowledgement: None,
    };
    if claimed.file.purpose == Purpose::Process {
        acknowledge(worker, turns, claimed, path, &inspection, reply.reopen()?).await?;
        ending.acknowledgement = Some((reply.path(), &name_at));
    }
    worker.finish_file(claimed, ending).await
}

async fn reject(worker: &FileWorker, claimed: &Claimed, rejection: FileRejection) -> Result<()> {
    let (mut reply, file) = (NamedTempFile::new()?, &claimed.file);
    let name_at = |now, taken| rejection.acknowledgement_name_after(&file.name, now, taken);
    let mut ending = Ending {
        state: FileState::Rejected,
        message: Some(rejection.to_string()),
        acknowledgement: None,
    };
    if file.purpose == Purpose::Process {
        rejection.acknowledge(Utc::now(), reply.as_file_mut())?;
        ending.acknowledgement = Some((reply.path(), &name_at));
        let logged =
            Rejection::from(ErrorCode::FileRejected).because(format!("{}: {rejection}", file.name));
        worker
            .registry()
            .log_unreadable(&file.sender, &[logged])
            .await?;
    }
    worker.finish_file(claimed, ending).await
}

/// Fewer of them if they are large.
fn next_chunk(
    entries: &mut impl Iterator<Item = std::io::Result<Entry>>,
) -> std::io::Result<Vec<Entry>> {
    let (mut chunk, mut total_effort) = (Vec::new(), 0);
    while chunk.len() < TRANSACTIONS_AT_A_TIME && total_effort < effort::PER_TRANSACTION {
        let Some(entry) = entries.next().transpose()? else {
            break;
        };
        total_effort += entry.effort();
        chunk.push(entry);
    }
    Ok(chunk)
}

async fn run_transactions(
    worker: &FileWorker,
    turns: &Turns,
    claimed: &mut Claimed,
    path: &Path,
    inspection: &Inspection,
    progress: &ProgressBar,
) -> Result<()> {
    let entry = |Transaction {
                     location,
                     echo,
                     request,
                 }| Entry {
        line: location.line,
        workcode: echo.workcode,
        title: echo.title,
        draft: echo.draft,
        request,
    };
    let mut entries = exchange::transactions(path, inspection)?
        .skip(claimed.file.processed as usize)
        .map(move |read| read.map(entry));
    // The next chunk is read while this one runs.
    let (sender, mut chunks) = mpsc::channel(1);
    std::thread::spawn(move || {
        loop {
            let chunk = next_chunk(&mut entries);
            if chunk.as_ref().is_ok_and(Vec::is_empty) || sender.blocking_send(chunk).is_err() {
                break;
            }
        }
    });
    let mut next = chunks.recv().await;
    while let Some(chunk) = next.transpose()? {
        let turn = turns.take().await;
        let read_ahead = async {
            let following = chunks.recv().await;
            if let Some(Ok(entries)) = &following {
                worker.cache_names(entries).await.ok();
            }
            following
        };
        let (ran, following) =
            tokio::join!(turn.worker.run_transactions(claimed, &chunk), read_ahead);
        next = ran.map(|()| following)?;
        progress.set_position(claimed.file.processed as u64);
    }
    match claimed.file.processed as u64 == inspection.transactions {
        true => Ok(()),
        false => Err(Error::Internal(
            "the file changed while it was being read".into(),
        )),
    }
}

async fn acknowledge(
    worker: &FileWorker,
    turns: &Turns,
    claimed: &Claimed,
    path: PathBuf,
    inspection: &Inspection,
    out: std::fs::File,
) -> Result<()> {
    let show_affiliation = worker
        .registry()
        .rules()
        .await?
        .settings
        .show_affiliation_to_third_parties;
    let (sender, mut pages) = mpsc::channel::<Vec<Outcome>>(1);
    let inspection = inspection.clone();
    let write = blocking(move || {
        let outcomes = std::iter::from_fn(|| pages.blocking_recv())
            .flatten()
            .map(Ok);
        exchange::acknowledge(
            &path,
            &inspection,
            outcomes,
            ReplyOptions {
                now: Utc::now(),
                show_affiliation,
            },
            out,
        )
    });
    let read = async move {
        let (mut position, mut most) = (0, OUTCOMES_AT_A_TIME);
        loop {
            let answers = turns
                .take()
                .await
                .worker
                .file_outcomes(claimed, position, most)
                .await?;
            // Fewer come where the works are large, and asking for many again would read them in
            // vain.
            most = OUTCOMES_AT_A_TIME.min(2 * answers.len() as i64);
            position += answers.len() as i64;
            let page: Vec<_> = answers
                .into_iter()
                .map(|answer| {
                    answer.map_or_else(Outcome::Rejected, |(works, remarks)| Outcome::Accepted {
                        works,
                        remarks,
                    })
                })
                .collect();
            if page.is_empty() || sender.send(page).await.is_err() {
                return Ok::<_, Error>(());
            }
        }
    };
    let (written, read) = tokio::join!(write, read);
    read.and(written?.map_err(Error::from))
}
