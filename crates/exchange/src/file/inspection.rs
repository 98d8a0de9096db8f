//! Checks a whole file, then reads its transactions.

use std::io;
use std::path::Path;
use std::sync::Arc;

use super::kind::{Syntax, recognize};
use super::reply::Reply;
use super::{FileRejection, json, source};
use crate::fault::Fault;
use crate::format::{Envelope, Format, Sender};
use crate::publisher::flat;
use crate::sheet::{self, Sheet};
use crate::transaction::Transaction;
use crate::{cwr, edi};

/// What was learnt from a file whose structure is sound.
#[derive(Clone, Debug)]
pub struct Inspection {
    pub format: Format,
    pub sender: Sender,
    pub transactions: u64,
    pub(super) zip_entry: Option<String>,
    pub(super) layout: Layout,
}

#[derive(Clone, Debug)]
pub(super) enum Layout {
    Edi {
        header: edi::Header,
        broken_groups: edi::BrokenGroups,
    },
    Json(json::Header),
    Flat {
        separator: char,
    },
    Cwr(cwr::Header),
    Sheet(Arc<Sheet>),
}

impl Inspection {
    pub fn sheet(&self) -> Option<&Sheet> {
        match &self.layout {
            Layout::Sheet(sheet) => Some(sheet),
            _ => None,
        }
    }
}

/// Whether the file is a workbook, or text in columns of no other format. Only its start is read.
pub fn is_tabular(path: &Path) -> bool {
    let syntax = || recognize(source::open(path)?.text);
    source::workbook_kind(path).is_some() || matches!(syntax(), Ok(Syntax::Table { .. }))
}

/// Inspects a file that came with nothing but its bytes.
pub fn inspect(path: &Path) -> Result<Inspection, FileRejection> {
    inspect_with(path, &Envelope::default())
}

/// Reads the whole file, and checks its structure and its limits.
pub fn inspect_with(path: &Path, envelope: &Envelope) -> Result<Inspection, FileRejection> {
    let mut reply = Reply::default();
    examine(path, envelope, &mut reply).map_err(|fault| FileRejection::new(fault, reply))
}

fn examine_sheet(
    path: &Path,
    medium: sheet::Medium,
    envelope: &Envelope,
    reply: &mut Reply,
) -> Result<Inspection, Fault> {
    let sheet = Sheet::read(path, medium, envelope, &mut reply.outline)?;
    Ok(Inspection {
        format: Format::Spreadsheet,
        sender: Sender::Agency(sheet.agency()),
        transactions: sheet.work_count() as u64,
        zip_entry: reply.zip_entry.take(),
        layout: Layout::Sheet(Arc::new(sheet)),
    })
}

/// Notes in `reply` what it learns on the way, so that a rejection can be as specific as possible.
fn examine(path: &Path, envelope: &Envelope, reply: &mut Reply) -> Result<Inspection, Fault> {
    if let Some(kind) = source::workbook_kind(path) {
        return examine_sheet(path, sheet::Medium::Workbook(kind), envelope, reply);
    }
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
        Syntax::Cwr => {
            let mut reader = cwr::Reader::open(text()?)?;
            let header = reply.cwr_header.insert(reader.header(envelope)).clone();
            while reader.next_work()?.is_some() {
                transactions += 1;
            }
            if transactions == 0 {
                return Err(Fault::whole("the file has no NWR or REV transactions"));
            }
            (Format::Cwr, header.sender()?, Layout::Cwr(header))
        }
        Syntax::Table { separator } => {
            return examine_sheet(path, sheet::Medium::Text { separator }, envelope, reply);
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
        reader: Some(reader(path, inspection.layout.clone())?),
    })
}

fn reader(path: &Path, layout: Layout) -> Result<Box<ReadNext>, Fault> {
    let text = || source::open(path).map(|source| source.text);
    Ok(match layout {
        Layout::Edi {
            header,
            broken_groups,
        } => {
            let mut reader = edi::Reader::open(text()?)?;
            Box::new(move || {
                Ok(reader
                    .next_transaction()?
                    .map(|records| records.decode(header, &broken_groups)))
            })
        }
        Layout::Json(header) => {
            let mut reader = json::Reader::new(text()?, header);
            Box::new(move || reader.next_transaction())
        }
        Layout::Flat { separator } => {
            let mut reader = flat::Reader::new(text()?, separator);
            Box::new(move || Ok(reader.next_row()?.map(|row| row.decode())))
        }
        Layout::Cwr(header) => {
            let mut reader = cwr::Reader::open(text()?)?;
            Box::new(move || Ok(reader.next_work()?.map(|work| work.decode(&header))))
        }
        Layout::Sheet(sheet) => {
            let mut positions = 0..sheet.work_count();
            Box::new(move || {
                Ok(positions
                    .next()
                    .map(|position| sheet.transaction(position))
                    .transpose()?)
            })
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
