//! Checks a file's control records and sequence numbers, and gathers its records into transactions.

use std::collections::BTreeMap;
use std::io::BufRead;

use chrono::{NaiveDate, NaiveTime};
use domain::ids::AgencyCode;

use super::FORMAT_VERSION;
use super::record::{Level, Record, transaction_type};
use super::requests::Records;
use crate::fault::Fault;
use crate::fields::excerpt;
use crate::text::{Lines, SIZE_LIMIT};

/// What is wrong with the totals of each group whose trailer is wrong.
pub type BrokenGroups = BTreeMap<u64, String>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub sender: AgencyCode,
    /// `YYYYMMDDHHMMSS`.
    pub created: u64,
}

impl Header {
    fn read(record: &Record) -> Result<Self, Fault> {
        if record.kind != "HDR" {
            return Err(record.fault(format!(
                "the first record must be HDR, and is {}",
                record.kind
            )));
        }
        let wrong = |name: &str, start, size, wanted: &str| {
            record.fault(format!(
                "the {name} in HDR is {}, and should be {wanted}",
                excerpt(record.field(start, size))
            ))
        };
        if record.field(4, 2) != "SO" {
            return Err(wrong("sender type", 4, 2, "SO"));
        }
        let sender = record
            .field(6, 9)
            .parse()
            .map_err(|_| wrong("sender", 6, 9, "an agency code"))?;
        let is_date = |date: &u64| {
            NaiveDate::parse_from_str(&format!("{date:08}"), "%Y%m%d").is_ok() || *date == 0
        };
        let is_time =
            |time: &u64| NaiveTime::parse_from_str(&format!("{time:06}"), "%H%M%S").is_ok();
        let date = record
            .number(65, 8)
            .filter(is_date)
            .ok_or_else(|| wrong("creation date", 65, 8, "YYYYMMDD"))?;
        let time = record
            .number(73, 6)
            .filter(is_time)
            .ok_or_else(|| wrong("creation time", 73, 6, "HHMMSS"))?;
        Ok(Self {
            sender,
            created: date * 1_000_000 + time,
        })
    }
}

/// The records of a file, counted as they are taken.
struct Stream {
    lines: Lines,
    ahead: Option<Record>,
    taken: u64,
    last_line: u64,
}

impl Stream {
    fn take_if(&mut self, wanted: impl FnOnce(&Record) -> bool) -> Result<Option<Record>, Fault> {
        while self.ahead.is_none() {
            let Some((line, text)) = self.lines.next().transpose()? else {
                break;
            };
            if !text.trim().is_empty() {
                (self.ahead, self.last_line) = (Some(Record::new(line, text)?), line);
            }
        }
        let record = self.ahead.take_if(|record| wanted(record));
        self.taken += u64::from(record.is_some());
        Ok(record)
    }

    fn take(&mut self) -> Result<Option<Record>, Fault> {
        self.take_if(|_| true)
    }
}

#[derive(Clone, Copy)]
struct Group {
    kind: &'static str,
    records_before: u64,
    transactions: u64,
    last_record_sequence: u64,
}

pub struct Reader {
    pub header: Header,
    pub broken_groups: BrokenGroups,
    /// Whether reading has come to where the file's trailer is, or should be.
    pub in_trailer: bool,
    stream: Stream,
    group: Option<Group>,
    groups: u64,
    transactions: u64,
}

impl Reader {
    pub fn open(text: Box<dyn BufRead + Send>) -> Result<Self, Fault> {
        let mut stream = Stream {
            lines: Lines::new(text),
            ahead: None,
            taken: 0,
            last_line: 1,
        };
        let header = Header::read(
            &stream
                .take()?
                .ok_or_else(|| Fault::whole("the file is empty"))?,
        )?;
        let broken_groups = BrokenGroups::new();
        Ok(Self {
            header,
            broken_groups,
            in_trailer: false,
            stream,
            group: None,
            groups: 0,
            transactions: 0,
        })
    }

    pub fn next_transaction(&mut self) -> Result<Option<Records>, Fault> {
        loop {
            let Some(record) = self.stream.take()? else {
                self.in_trailer = true;
                return Err(Fault::at(
                    self.stream.last_line,
                    "the file ends without a TRL record: it is incomplete",
                ));
            };
            match (record.kind, self.group) {
                ("GRH", None) => self.open_group(&record)?,
                ("GRT", Some(group)) => self.close_group(&record, group)?,
                ("TRL", None) => return self.close_file(&record).map(|()| None),
                (kind, Some(group)) if kind == group.kind => {
                    return self.gather(record, group).map(Some);
                }
                (kind, Some(group)) => {
                    return Err(record.fault(format!(
                        "expected {} or GRT in this group, and found {kind}",
                        group.kind
                    )));
                }
                (kind, None) => {
                    return Err(record.fault(format!("expected GRH or TRL, and found {kind}")));
                }
            }
        }
    }

    fn open_group(&mut self, record: &Record) -> Result<(), Fault> {
        let Some(kind) = transaction_type(record.field(4, 3)) else {
            let kind = excerpt(record.field(4, 3));
            return Err(record.fault(format!(
                "{kind} is not a transaction type that the registry receives"
            )));
        };
        self.groups += 1;
        record.expect("group number", 7, 5, self.groups)?;
        if record.field(12, 5) != FORMAT_VERSION {
            let version = excerpt(record.field(12, 5));
            return Err(record.fault(format!(
                "the version in GRH is {version}, and should be {FORMAT_VERSION}"
            )));
        }
        let records_before = self.stream.taken - 1;
        self.group = Some(Group {
            kind,
            records_before,
            transactions: 0,
            last_record_sequence: 0,
        });
        Ok(())
    }

    fn close_group(&mut self, record: &Record, group: Group) -> Result<(), Fault> {
        record.expect("group number", 4, 5, self.groups)?;
        let wrong_records = || {
            record.mismatch(
                "record count",
                17,
                8,
                self.stream.taken - group.records_before,
            )
        };
        if let Some(cause) = record
            .mismatch("transaction count", 9, 8, group.transactions)
            .or_else(wrong_records)
        {
            self.broken_groups
                .insert(self.groups, format!("line {}: {cause}", record.line));
        }
        self.transactions += group.transactions;
        self.group = None;
        Ok(())
    }

    fn close_file(&mut self, record: &Record) -> Result<(), Fault> {
        self.in_trailer = true;
        record.expect("group count", 4, 5, self.groups)?;
        record.expect("transaction count", 9, 8, self.transactions)?;
        record.expect("record count", 17, 8, self.stream.taken)?;
        self.stream.take()?.map_or(Ok(()), |record| {
            Err(record.fault("nothing may follow the TRL record"))
        })
    }

    fn gather(&mut self, head: Record, mut group: Group) -> Result<Records, Fault> {
        // One transaction may hold several WFT records. Each is decided, and acknowledged, by
        // itself.
        if head.kind == "WFT" && group.transactions > 0 && head.number(12, 8) != Some(0) {
            group.last_record_sequence += 1;
        } else {
            (group.transactions, group.last_record_sequence) = (group.transactions + 1, 0);
        }
        let sequence = group.transactions - 1;
        let check = |record: &Record, record_sequence| {
            record.expect("transaction sequence number", 4, 8, sequence)?;
            record.expect("record sequence number", 12, 8, record_sequence)
        };
        check(&head, group.last_record_sequence)?;
        let (mut details, mut size) = (Vec::new(), head.size());
        while let Some(detail) = self
            .stream
            .take_if(|record| record.level == Level::Detail)?
        {
            group.last_record_sequence += 1;
            check(&detail, group.last_record_sequence)?;
            size += detail.size();
            if size > SIZE_LIMIT {
                return Err(head.fault("the transaction is larger than the limit of 1 MB"));
            }
            details.push(detail);
        }
        self.group = Some(group);
        Ok(Records {
            group: self.groups,
            sequence,
            head,
            details,
        })
    }
}
