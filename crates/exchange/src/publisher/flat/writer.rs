//! Writes a flat file's acknowledgement rows.

use std::io::{self, Write};

use chrono::{DateTime, Utc};
use domain::rejection::Rejection;

use crate::fields::breaks_layout;
use crate::json::Receipt;
use crate::publisher::PublisherAcknowledgement;
use crate::transaction::{Echo, Outcome, SubmissionId};

/// A spreadsheet would let a leading quote swallow the tabs that follow, so such a cell is quoted
/// in full.
fn cell(text: &str) -> String {
    let text = text.replace(breaks_layout, " ");
    if text.starts_with('"') {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

/// A value in a column where `|` separates values.
fn single(text: &str) -> String {
    text.replace('|', "/")
}

pub fn acknowledge(
    out: &mut dyn Write,
    echo: &Echo,
    outcome: &Outcome,
    now: DateTime<Utc>,
) -> io::Result<()> {
    let receipt = Receipt::new(0, echo.submission_id.clone(), echo.kind, outcome, now);
    let reply = PublisherAcknowledgement::new(
        receipt,
        echo.workcode.clone(),
        echo.title.clone(),
        outcome.works().first(),
    );
    let errors = reply.receipt.error_messages.iter();
    let errors: Vec<_> = errors
        .map(|error| format!("{}: {}", error.error_number, single(&error.error_message)))
        .collect();
    let mut cells = vec![
        "Acknowledgement".to_owned(),
        echo.agency.clone(),
        echo.sourcedb.clone(),
    ];
    cells.extend(echo.publisher.clone());
    cells.extend([
        reply.receipt.original_submission_id.to_string(),
        reply
            .preferred_iswc
            .map(|iswc| iswc.to_string())
            .unwrap_or_default(),
        reply.workcode,
        single(&reply.original_title),
        reply.receipt.processing_date_time,
        reply.receipt.transaction_status.to_string(),
        errors.join("|"),
    ]);
    for info in reply.work_info {
        cells.extend([
            info.agency.to_string(),
            info.sourcedb.to_string(),
            info.workcode,
        ]);
    }
    write!(
        out,
        "{}\r\n",
        cells
            .iter()
            .map(|text| cell(text))
            .collect::<Vec<_>>()
            .join("\t")
    )
}

/// One row stands for the whole file.
pub fn reject_file(
    out: &mut dyn Write,
    rejection: Rejection,
    now: DateTime<Utc>,
) -> io::Result<()> {
    let echo = Echo {
        submission_id: SubmissionId::Text(String::new()),
        ..Echo::default()
    };
    acknowledge(out, &echo, &Outcome::Rejected(rejection), now)
}
