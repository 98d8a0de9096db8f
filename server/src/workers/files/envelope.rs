//! What a stored file's reader is told apart from its bytes.

use exchange::Envelope;
use registry::Result;
use registry::files::{FileWorker, Mailbox, StoredFile};

pub async fn envelope_of(worker: &FileWorker, file: &StoredFile) -> Result<Envelope> {
    let publisher_codes = worker.publisher_codes().await?;
    // An agency's subfolders are named for its publishers.
    let subfolder = file
        .folder
        .as_deref()
        .and_then(|folder| folder.strip_suffix("/in"));
    let publisher = match file.mailbox {
        Mailbox::Publisher(number) => Some(number),
        _ => publisher_codes
            .iter()
            .find(|(_, code)| Some(code.as_str()) == subfolder)
            .map(|(number, _)| *number),
    };
    let choices = file.choices.clone().map(serde_json::from_value);
    Ok(Envelope {
        file_name: file.name.clone(),
        agency: file.mailbox.agency(),
        publisher,
        publisher_codes,
        choices: choices.transpose()?.unwrap_or_default(),
    })
}
