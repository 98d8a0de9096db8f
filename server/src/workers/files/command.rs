//! `iswc file process`: a file goes through the same queue, and the command waits for it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use chrono::Utc;
use domain::ids::AgencyCode;
use exchange::{Envelope, Sender};
use indicatif::ProgressBar;
use registry::files::{FileState, Mailbox, NewFile, Purpose};
use registry::{Actor, Error, Registry, Result};

use super::process::process;
use super::turns::Turns;
use super::{publish, unfinished_in};
use crate::runtime::threads::blocking;

pub struct Processed {
    pub acknowledgement: PathBuf,
    /// The counts, or why the whole file was rejected.
    pub summary: Result<String, String>,
}

/// A file that names a hub as its source database is the hub's.
fn mailbox_of(sender: &Sender) -> Mailbox {
    match sender {
        Sender::Agency(sourcedb) => Mailbox::Agency(*sourcedb),
        Sender::Publisher(name_number) => Mailbox::Publisher(*name_number),
        Sender::ThirdParty(party_id) => Mailbox::ThirdParty(party_id.clone()),
    }
}

/// `agency` is for the formats that name none: spreadsheets and CWR.
pub async fn process_now(
    registry: &Registry,
    path: &Path,
    agency: Option<AgencyCode>,
    out: &Path,
    progress: &ProgressBar,
) -> Result<Processed> {
    let mut reply = unfinished_in(out)?;
    let (name, inspected) = (
        path.file_name().unwrap_or_default().to_string_lossy(),
        path.to_owned(),
    );
    let operator = Actor::operator();
    let worker = registry.file_worker(&operator)?;
    if let Some(agency) = agency {
        registry.rules().await?.agency(&agency.to_string())?;
    }
    let envelope = Envelope {
        file_name: name.to_string(),
        agency,
        publisher_codes: worker.publisher_codes().await?,
        ..Envelope::default()
    };
    let inspection = match blocking(move || exchange::inspect_with(&inspected, &envelope)).await? {
        Ok(inspection) => inspection,
        Err(rejection) => {
            rejection.acknowledge(Utc::now(), reply.as_file_mut())?;
            let acknowledgement = publish(reply, |now, taken| {
                rejection.acknowledgement_name_after(&name, now, taken)
            })?;
            return Ok(Processed {
                acknowledgement,
                summary: Err(rejection.to_string()),
            });
        }
    };
    let mailbox = mailbox_of(&inspection.sender);
    let sender = registry.sender_for(&operator, &mailbox).await?;
    let new = NewFile {
        mailbox: &mailbox,
        folder: None,
        name: &name,
        purpose: Purpose::Process,
        content: path,
        awaits_rename: false,
    };
    let id = registry.receive_file(&sender, new).await?;
    progress.set_length(inspection.transactions);
    let turns = Turns::new(&worker);
    // The sender's earlier files go first, and a running server may take any of them, this one too.
    let file = loop {
        let file = registry.file(&operator, id).await?;
        progress.set_position(file.processed as u64);
        if file.state != FileState::Queued {
            break file;
        }
        match worker.claim_file(Some(&mailbox)).await? {
            Some(claimed) if claimed.file.id == id => {
                process(
                    &worker,
                    &turns,
                    claimed,
                    Some((path, &inspection)),
                    progress,
                )
                .await?
            }
            Some(earlier) => {
                process(&worker, &turns, earlier, None, &ProgressBar::hidden()).await?
            }
            None => tokio::time::sleep(Duration::from_millis(50)).await,
        }
    };
    progress.finish_and_clear();
    let stored = file
        .acknowledgement
        .ok_or_else(|| Error::Internal("the file has no acknowledgement".into()))?;
    let stored = registry.file(&operator, stored).await?;
    stored.copy_to(registry, reply.path()).await?;
    let counts = format!(
        "Transactions: {}, of which rejected: {}",
        file.processed, file.rejected
    );
    Ok(Processed {
        acknowledgement: publish(reply, |now, taken| {
            inspection.acknowledgement_name_after(&name, now, taken)
        })?,
        summary: file.message.map_or(Ok(counts), Err),
    })
}
