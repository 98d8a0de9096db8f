//! Finds the works among a file's records.
//!
//! Real programs miscount their records, so totals are not checked. What is checked is that the
//! file is whole, and that no work is given another's writers.

use std::io::BufRead;

use super::header::{Header, Version};
use super::record::Record;
use super::work::{DETAILS, Work};
use crate::fault::Fault;
use crate::fields::excerpt;
use crate::format::Envelope;
use crate::text::{Lines, SIZE_LIMIT};

pub struct Reader {
    lines: Lines,
    header: Record,
    version: Version,
    unread: Option<Record>,
    /// The open group's number, and whether it is a group of works.
    group: Option<(u64, bool)>,
    last_line: u64,
    has_ended: bool,
}

fn next_record(lines: &mut Lines) -> Result<Option<Record>, Fault> {
    for line in lines {
        let (number, text) = line?;
        if text.contains('\0') {
            return Err(Fault::at(number, "the record holds a NUL character"));
        }
        if !text.trim().is_empty() {
            return Ok(Some(Record::new(number, text)));
        }
    }
    Ok(None)
}

impl Reader {
    pub fn open(text: Box<dyn BufRead + Send>) -> Result<Self, Fault> {
        let mut lines = Lines::new(text);
        let header = next_record(&mut lines)?.filter(|record| record.kind() == "HDR");
        let header = header.ok_or_else(|| Fault::at(1, "a CWR file must start with HDR"))?;
        let unread = next_record(&mut lines)?;
        let is_two_two = header.field(102, 3) == "2.2"
            || unread
                .as_ref()
                .is_some_and(|group| group.field(12, 5) == "02.20");
        Ok(Self {
            lines,
            version: if is_two_two {
                Version::TwoTwo
            } else {
                Version::TwoOne
            },
            last_line: header.line,
            header,
            unread,
            group: None,
            has_ended: false,
        })
    }

    pub fn header(&self, envelope: &Envelope) -> Header {
        Header::new(&self.header, self.version, envelope)
    }

    fn next_record(&mut self) -> Result<Option<Record>, Fault> {
        let record = match self.unread.take() {
            Some(record) => Some(record),
            None => next_record(&mut self.lines)?,
        };
        self.last_line = record.as_ref().map_or(self.last_line, |record| record.line);
        Ok(record)
    }

    pub fn next_work(&mut self) -> Result<Option<Work>, Fault> {
        while let Some(record) = self.next_record()? {
            let fault = |cause: &str| Err(Fault::at(record.line, cause));
            match (record.kind(), self.group) {
                _ if self.has_ended => return fault("a record follows TRL: send each file alone"),
                ("GRH", None) => {
                    let number = record.field(7, 5).parse().unwrap_or_default();
                    self.group = Some((number, matches!(record.field(4, 3), "NWR" | "REV")));
                }
                ("TRL", None) => self.has_ended = true,
                (_, None) => {
                    let found = excerpt(record.raw(1, 3));
                    return fault(&format!(
                        "the record type is {found}, and should be GRH or TRL"
                    ));
                }
                ("GRT", Some(_)) => self.group = None,
                ("HDR" | "GRH" | "TRL", Some(_)) => return fault("the group above has no GRT"),
                ("NWR" | "REV", Some((group, true))) => return self.work(group, record).map(Some),
                (kind, Some((_, true))) if DETAILS.contains(&kind) => {
                    return fault(&format!("the {kind} record follows no NWR or REV"));
                }
                _ => {}
            }
        }
        if !self.has_ended {
            return Err(Fault::at(
                self.last_line,
                "the file ends without TRL, so it has been cut short",
            ));
        }
        Ok(None)
    }

    fn work(&mut self, group: u64, head: Record) -> Result<Work, Fault> {
        let mut size = head.size();
        let mut details = Vec::new();
        while let Some(record) = self.next_record()? {
            let kind = record.kind();
            if matches!(kind, "NWR" | "REV" | "GRT" | "GRH" | "HDR" | "TRL") {
                self.unread = Some(record);
                break;
            }
            size += record.size();
            if size > SIZE_LIMIT {
                return Err(Fault::at(
                    head.line,
                    "the transaction is over the limit of 1 MB",
                ));
            }
            if kind.len() < 3 || !kind.bytes().all(|byte| byte.is_ascii_uppercase()) {
                let cause = format!("{} is not a record type", excerpt(record.raw(1, 3)));
                return Err(Fault::at(record.line, cause));
            }
            if !DETAILS.contains(&kind) {
                continue;
            }
            let (own, expected) = (record.transaction_number(), head.transaction_number());
            if own != expected && own != 0 {
                let cause = format!(
                    "the {kind} record is of transaction {own}, but follows transaction {expected}"
                );
                return Err(Fault::at(record.line, cause));
            }
            details.push(record);
        }
        Ok(Work {
            group,
            head,
            details,
        })
    }
}
