//! Writes records at their full length, and keeps the sequence numbers and totals.

use std::io::{self, Write};

use chrono::{DateTime, Utc};
use domain::ids::AgencyCode;

use super::{FORMAT_VERSION, STANDARD_VERSION};
use crate::fields::breaks_layout;

const MOST_TRANSACTIONS_IN_A_GROUP: u64 = 10_000_000;

/// A record's fields after its prefix. No value can move the fields that follow it.
#[derive(Default)]
pub struct Fields(String);

impl Fields {
    /// Text in any script, which only NAT may hold.
    pub fn unicode(mut self, text: &str, size: usize) -> Self {
        let characters = text.chars().map(|c| if breaks_layout(c) { ' ' } else { c });
        self.0
            .extend(characters.chain(std::iter::repeat(' ')).take(size));
        self
    }

    /// An identifier, whose case matters.
    pub fn code(self, text: &str, size: usize) -> Self {
        match text.is_ascii() {
            true => self.unicode(text, size),
            false => self.unicode(
                &deunicode::deunicode_with_tofu(&text.replace(breaks_layout, " "), "?"),
                size,
            ),
        }
    }

    pub fn text(self, text: &str, size: usize) -> Self {
        let start = self.0.len();
        let mut fields = self.code(text, size);
        fields.0[start..].make_ascii_uppercase();
        fields
    }

    pub fn optional(self, value: Option<impl ToString>, size: usize) -> Self {
        self.text(
            &value.map(|value| value.to_string()).unwrap_or_default(),
            size,
        )
    }

    /// A number too long for its field keeps its last digits.
    pub fn number(mut self, number: impl TryInto<u64>, size: usize) -> Self {
        let digits = format!("{:0size$}", number.try_into().unwrap_or(0));
        self.0.push_str(&digits[digits.len() - size..]);
        self
    }

    pub fn date(self, time: DateTime<Utc>) -> Self {
        self.code(&time.format("%Y%m%d").to_string(), 8)
    }

    pub fn date_and_time(self, time: DateTime<Utc>) -> Self {
        self.code(&time.format("%Y%m%d%H%M%S").to_string(), 14)
    }
}

/// Writes a file whose transactions are all of one type.
pub struct Writer<W> {
    out: W,
    groups: u64,
    transactions: u64,
    records: u64,
    /// How many transactions and records came before the open group.
    before_group: Option<(u64, u64)>,
    /// The last record's transaction and record sequence numbers.
    sequence: (u64, u64),
}

impl<W: Write> Writer<W> {
    pub fn new(out: W, now: DateTime<Utc>) -> io::Result<Self> {
        let mut writer = Self {
            out,
            groups: 0,
            transactions: 0,
            records: 0,
            before_group: None,
            sequence: (0, 0),
        };
        let sender = Fields::default()
            .code("SO", 2)
            .number(AgencyCode::REGISTRY.number(), 9)
            .text("ISWC Registry", 45);
        writer.line(
            "HDR",
            sender
                .code(STANDARD_VERSION, 5)
                .date_and_time(now)
                .date(now)
                .code("UTF-8", 15),
        )?;
        Ok(writer)
    }

    fn line(&mut self, prefix: &str, fields: Fields) -> io::Result<()> {
        self.records += 1;
        write!(self.out, "{prefix}{}\r\n", fields.0)
    }

    fn numbered(&mut self, kind: &str, sequence: (u64, u64), fields: Fields) -> io::Result<()> {
        self.sequence = sequence;
        self.line(&format!("{kind}{:08}{:08}", sequence.0, sequence.1), fields)
    }

    pub(super) fn transaction(&mut self, kind: &str, fields: Fields) -> io::Result<()> {
        let sequence = self.transactions % MOST_TRANSACTIONS_IN_A_GROUP;
        if sequence == 0 {
            self.close_group()?;
            self.groups += 1;
            self.before_group = Some((self.transactions, self.records));
            self.line(
                "GRH",
                Fields::default()
                    .code(kind, 3)
                    .number(self.groups, 5)
                    .code(FORMAT_VERSION, 5)
                    .number(0, 10),
            )?;
        }
        self.transactions += 1;
        self.numbered(kind, (sequence, 0), fields)
    }

    pub(super) fn detail(&mut self, kind: &str, fields: Fields) -> io::Result<()> {
        self.numbered(kind, (self.sequence.0, self.sequence.1 + 1), fields)
    }

    /// Writes the totals since an earlier count, the trailer itself included.
    fn trailer(&mut self, kind: &str, (transactions, records): (u64, u64)) -> io::Result<()> {
        let groups = Fields::default().number(self.groups, 5);
        self.line(
            kind,
            groups
                .number(self.transactions - transactions, 8)
                .number(self.records + 1 - records, 8),
        )
    }

    fn close_group(&mut self) -> io::Result<()> {
        self.before_group
            .take()
            .map_or(Ok(()), |before| self.trailer("GRT", before))
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.close_group()?;
        self.trailer("TRL", (0, 0))?;
        self.out.flush()
    }
}
