//! What the targets for exchange files share.

use std::io::{Cursor, Write};

use chrono::DateTime;
use exchange::{Envelope, Outcome, ReplyOptions};

/// Takes a file all the way to its acknowledgement. Once it has passed inspection, nothing may
/// fail.
///
/// `start` is what makes the file one of the target's kind, and is added where `data` lacks it.
pub fn process(start: &[u8], data: &[u8]) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&[start, data.strip_prefix(start).unwrap_or(data)].concat())
        .unwrap();
    let (path, now, out) = (file.path(), DateTime::UNIX_EPOCH, Cursor::new(Vec::new()));
    let envelope = Envelope {
        agency: "128".parse().ok(),
        ..Envelope::default()
    };
    let inspection = match exchange::inspect_with(path, &envelope) {
        Ok(inspection) => inspection,
        Err(rejection) => return rejection.acknowledge(now, out).unwrap(),
    };
    assert_eq!(
        exchange::transactions(path, &inspection).unwrap().count() as u64,
        inspection.transactions
    );
    let outcomes = exchange::transactions(path, &inspection)
        .unwrap()
        .map(|transaction| {
            Ok(transaction?
                .request
                .map_or_else(Outcome::Rejected, |_| Outcome::accepted(Vec::new())))
        });
    exchange::acknowledge(
        path,
        &inspection,
        outcomes,
        ReplyOptions {
            now,
            show_affiliation: false,
        },
        out,
    )
    .unwrap();
}
