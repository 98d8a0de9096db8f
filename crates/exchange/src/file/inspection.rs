//! Checks a whole file, then reads its transactions.

use std::io::{self, BufRead};
use std::path::Path;

use super::kind::{Syntax, recognize};
use super::reply::Reply;
use super::{FileRejection, json, source};
use crate::edi;
use crate::fault::Fault;
use crate::format::{Format, Sender};
use crate::publisher::flat;
use crate::transaction::Transaction;

/// What was learnt from a file whose structure is sound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inspection {
    pub format: Format,
    pub sender: Sender,
    pub transactions: u64,
    pub(super) zip_entry: Option<String>,
    pub(super) layout: Layout,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Edi {
        header: edi::Header,
        broken_groups: edi::BrokenGroups,
    },
    Json(json::Header),
    Flat {
        separator: char,
    },
}

/// Reads the whole file, and checks its structure and its limits.
pub fn inspect(path: &Path) -> Result<Inspection, FileRejection> {
    let mut reply = Reply::default();
    examine(path, &mut reply).map_err(|fault| FileRejection::new(fault, reply))
}

/// Notes in `reply` what it learns on the way, so that a rejection can be as specific as possible.
fn examine(path: &Path, reply: &mut Reply) -> Result<Inspection, Fault> {
    let source = source::open(path)?;
    let syntax = recognize(source.text)?;
    (reply.syntax, reply.zip_entry) = (Some(syntax), source.zip_entry);
    let text = || source::open(path).map(|source| source.text);
    let mut transactions = 0;
    let (format, sender, layout) = match syntax {
        Syntax::Edi => {
            let mut reader = edi::Reader::open(text()?)?;
            let header = *reply.edi_header.insert(reader.header);
            while reader
                .next_transaction()
                .inspect_err(|_| reply.in_trailer = reader.in_trailer)?
                .is_some()
            {
                transactions += 1;
            }
            let sender = Sender::Agency(header.sender);
            (
                Format::Edi,
                sender,
                Layout::Edi {
                    header,
                    broken_groups: reader.broken_groups,
                },
            )
        }
        Syntax::Json => {
            let header = reply
                .json_header
                .insert(json::Header::find(text()?)?)
                .clone();
            let mut reader = json::Reader::new(text()?, header.clone());
            while reader.next_transaction()?.is_some() {
                transactions += 1;
            }
            (header.format(), header.sender(), Layout::Json(header))
        }
        Syntax::Flat { separator } => {
            let sender;
            (sender, transactions) = flat::Reader::new(text()?, separator).survey()?;
            (Format::PublisherFlat, sender, Layout::Flat { separator })
        }
    };
    Ok(Inspection {
        format,
        sender,
        transactions,
        zip_entry: reply.zip_entry.take(),
        layout,
    })
}

/// A file's transactions in order. An error, which is the last item, means that the file is not as
/// it was inspected.
pub struct Transactions {
    reader: Option<Box<ReadNext>>,
}

type ReadNext = dyn FnMut() -> Result<Option<Transaction>, Fault> + Send;

pub fn transactions(path: &Path, inspection: &Inspection) -> io::Result<Transactions> {
    Ok(Transactions {
        reader: Some(reader(source::open(path)?.text, inspection.layout.clone())?),
    })
}

fn reader(text: Box<dyn BufRead + Send>, layout: Layout) -> Result<Box<ReadNext>, Fault> {
    Ok(match layout {
        Layout::Edi {
            header,
            broken_groups,
        } => {
            let mut reader = edi::Reader::open(text)?;
            Box::new(move || {
                Ok(reader
                    .next_transaction()?
                    .map(|records| records.decode(header, &broken_groups)))
            })
        }
        Layout::Json(header) => {
            let mut reader = json::Reader::new(text, header);
            Box::new(move || reader.next_transaction())
        }
        Layout::Flat { separator } => {
            let mut reader = flat::Reader::new(text, separator);
            Box::new(move || Ok(reader.next_row()?.map(|row| row.decode())))
        }
    })
}

impl Iterator for Transactions {
    type Item = io::Result<Transaction>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.reader.as_mut()?().map_err(io::Error::from).transpose();
        if !matches!(next, Some(Ok(_))) {
            self.reader = None;
        }
        next
    }
}
