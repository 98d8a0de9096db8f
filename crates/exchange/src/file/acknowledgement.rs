//! Pairs a file's transactions with their outcomes, and writes the reply.

use std::io::{self, Seek, Write};
use std::path::Path;

use chrono::{DateTime, Utc};
use domain::rejection::ErrorCode;

use super::delivery::deliver;
use super::inspection::Layout;
use super::kind::Syntax;
use super::reply::Reply;
use super::{FileRejection, Inspection, json, names, transactions};
use crate::fault::Fault;
use crate::format::ReplyOptions;
use crate::publisher::flat;
use crate::sheet::Extent;
use crate::transaction::{Outcome, Request, Transaction};
use crate::{cwr, edi};

impl Inspection {
    /// A name that is safe on any file system, whatever the input was called.
    ///
    /// The specified names tell files apart by the second: if this one is taken, ask again with a
    /// later `now`.
    pub fn acknowledgement_name(&self, input_name: &str, now: DateTime<Utc>) -> String {
        self.acknowledgement_name_after(input_name, now, 0)
    }

    /// The same, after so many names were found taken. CWR's names hold a number and no time.
    pub fn acknowledgement_name_after(
        &self,
        input_name: &str,
        now: DateTime<Utc>,
        taken: u32,
    ) -> String {
        let mut reply = self.reply();
        if let Some(sheet) = self.sheet() {
            return names::of_sheet(&reply, sheet.reply_extension(), input_name, now);
        }
        reply.skip_names(taken);
        names::acknowledgement(&reply, input_name, now)
    }

    /// Rejects a sound file for a reason of the caller's, such as a sender who may not use its
    /// format.
    pub fn reject(&self, cause: &str) -> FileRejection {
        FileRejection::new(Fault::whole(cause), self.reply())
    }

    fn reply(&self) -> Reply {
        let reply = Reply {
            zip_entry: self.zip_entry.clone(),
            ..Reply::default()
        };
        match &self.layout {
            Layout::Edi { header, .. } => Reply {
                syntax: Some(Syntax::Edi),
                edi_header: Some(*header),
                ..reply
            },
            Layout::Json(header) => Reply {
                syntax: Some(Syntax::Json),
                json_header: Some(header.clone()),
                ..reply
            },
            Layout::Flat { separator } => Reply {
                syntax: Some(Syntax::Flat {
                    separator: *separator,
                }),
                ..reply
            },
            Layout::Cwr(header) => Reply {
                syntax: Some(Syntax::Cwr),
                cwr_header: Some(header.clone()),
                ..reply
            },
            Layout::Sheet(sheet) => Reply {
                syntax: sheet
                    .separator()
                    .map(|separator| Syntax::Table { separator }),
                ..reply
            },
        }
    }
}

/// Writes the acknowledgement, zipped if the file was. `outcomes` has one item for each
/// transaction, in order.
pub fn acknowledge(
    path: &Path,
    inspection: &Inspection,
    mut outcomes: impl Iterator<Item = io::Result<Outcome>>,
    options: ReplyOptions,
    out: impl Write + Seek,
) -> io::Result<()> {
    let mut transactions = transactions(path, inspection)?;
    let mut pairs = std::iter::from_fn(|| match (transactions.next(), outcomes.next()) {
        (None, None) => None,
        (Some(Ok(transaction)), Some(Ok(outcome))) => {
            Some(Ok((settle(&transaction, outcome), transaction)))
        }
        (Some(Err(error)), _) | (_, Some(Err(error))) => Some(Err(error)),
        _ => Some(Err(io::Error::other(
            "there must be one outcome for each transaction",
        ))),
    });
    let now = options.now;
    deliver(&inspection.reply(), now, out, |out| {
        match &inspection.layout {
            Layout::Edi { header, .. } => {
                let mut writer = edi::Writer::new(out, now)?;
                for pair in pairs {
                    let (outcome, transaction) = pair?;
                    edi::acknowledge(&mut writer, *header, &transaction.echo, &outcome, now)?;
                }
                writer.finish()
            }
            Layout::Json(header) => json::acknowledge(out, header, pairs, options),
            Layout::Flat { .. } => pairs.try_for_each(|pair| {
                let (outcome, transaction) = pair?;
                flat::acknowledge(out, &transaction.echo, &outcome, now)
            }),
            Layout::Cwr(header) => {
                let mut writer = cwr::Writer::new(out, header, now)?;
                for pair in pairs {
                    let (outcome, transaction) = pair?;
                    writer.acknowledge(&transaction.echo, &outcome)?;
                }
                writer.finish()
            }
            Layout::Sheet(sheet) => {
                let mut results = sheet.results()?;
                for (position, pair) in pairs.enumerate() {
                    results.add(position, &pair?.0)?;
                }
                sheet.write(results, Extent::Whole, out)
            }
        }
    })
}

/// No format can say "accepted" of a query without an answer, nor give a third party a choice of
/// works. A preview that finds nothing has its answer: the work is new.
fn settle(transaction: &Transaction, outcome: Outcome) -> Outcome {
    match (&transaction.request, &outcome) {
        (Ok(request), Outcome::Accepted { works, .. })
            if request.is_query() && request.as_preview().is_none() && works.is_empty() =>
        {
            Outcome::Rejected(ErrorCode::NoMatch.into())
        }
        (Ok(Request::ThirdPartySearch(_)), Outcome::Accepted { works, .. }) if works.len() > 1 => {
            Outcome::Rejected(ErrorCode::ManyMatches.into())
        }
        _ => outcome,
    }
}
