//! Writes the acknowledgement: one group of ACK transactions, in ASCII.

use std::io::{self, Write};

use chrono::{DateTime, Utc};
use deunicode::{deunicode, deunicode_char};
use domain::api::rows::Placement;
use domain::ids::Iswc;
use domain::rejection::ErrorCode;
use itertools::Itertools;

use super::header::{Header, Version};
use crate::transaction::{Echo, Outcome, explanation};

const NAME: &str = "ISWC REGISTRY";

pub struct Writer<'a> {
    out: &'a mut dyn Write,
    header: &'a Header,
    today: String,
    transactions: u64,
    /// In the open transaction, and in the whole group.
    records_in_transaction: u64,
    records: u64,
}

/// Text that is transliterated, and cut or padded to its field.
fn text(value: &str, size: usize) -> String {
    let ascii = deunicode(value).replace(|c: char| c.is_control(), " ");
    format!("{ascii:<size$.size$}")
}

/// Several fields as they were sent, so each character must stay one character.
fn repeated(fields: &str, size: usize) -> String {
    let plain = |character| {
        let first = deunicode_char(character).and_then(|ascii| ascii.chars().next());
        first.filter(|first| !first.is_control()).unwrap_or(' ')
    };
    format!(
        "{:<size$.size$}",
        String::from_iter(fields.chars().map(plain))
    )
}

/// Some programs look for the ISWC in columns 96 to 106 of the record after ACK, whatever its type,
/// so that is where the work's own stands.
fn cut_title_note(own: Iswc, similar: &[Iswc]) -> String {
    let similar = similar.iter().take(5).join(" ");
    let start = "The title may have been cut, so this work gets its own ISWC";
    format!("{start:<60}{own}. Similar: {similar}")
}

impl<'a> Writer<'a> {
    pub fn new(out: &'a mut dyn Write, header: &'a Header, now: DateTime<Utc>) -> io::Result<Self> {
        let today = now.format("%Y%m%d").to_string();
        let agency = header.replying_agency().number();
        let time = now.format("%H%M%S");
        write!(
            out,
            "HDRSO{agency:09}{NAME:<45}01.10{today}{time}{today}{:15}",
            ""
        )?;
        let mut version = "02.10";
        if header.version == Version::TwoTwo {
            write!(out, "2.2002{NAME:<30}{:<30}", env!("CARGO_PKG_VERSION"))?;
            version = "02.20";
        }
        write!(out, "\r\nGRHACK00001{version}0000000000  \r\n")?;
        Ok(Self {
            out,
            header,
            today,
            transactions: 0,
            records_in_transaction: 0,
            records: 0,
        })
    }

    fn record(&mut self, kind: &str, fields: &str) -> io::Result<()> {
        let (transaction, number) = (self.transactions, self.records_in_transaction);
        self.records_in_transaction += 1;
        self.records += 1;
        write!(self.out, "{kind}{transaction:08}{number:08}{fields}\r\n")
    }

    fn end_transaction(&mut self) {
        self.transactions += 1;
        self.records_in_transaction = 0;
    }

    fn ack(&mut self, echo: &Echo, iswc: &str, status: &str) -> io::Result<()> {
        let original = echo.cwr.as_deref();
        let (group, transaction) = original.map_or((0, 0), |one| (one.group, one.transaction));
        let fields = format!(
            "{}{group:05}{transaction:08}{}{}{}{iswc:<20}{}{status}",
            text(&self.header.created, 14),
            echo.kind,
            text(&echo.title, 60),
            text(&echo.workcode, 20),
            self.today,
        );
        self.record("ACK", &fields)
    }

    /// `level` is E for the file, T for a transaction and F for a field that rejects nothing.
    fn message(&mut self, level: char, kind: &str, number: u16, words: &str) -> io::Result<()> {
        let fields = format!(
            "{level}00000000{kind}{level}{number:03}{}",
            text(words, 150)
        );
        self.record("MSG", &fields)
    }

    pub fn acknowledge(&mut self, echo: &Echo, outcome: &Outcome) -> io::Result<()> {
        let original = echo
            .cwr
            .as_deref()
            .ok_or_else(|| io::Error::other("the transaction is not CWR"))?;
        let preferred = outcome.works().first().map(|work| work.top());
        let iswc = preferred.map(|iswc| iswc.to_string()).unwrap_or_default();
        match outcome {
            Outcome::Rejected(rejection) => {
                self.ack(echo, "", "RJ")?;
                self.message(
                    'T',
                    echo.kind,
                    rejection.code.number(),
                    &explanation(rejection),
                )?;
            }
            Outcome::Accepted { remarks, .. } => {
                self.ack(echo, &iswc, "AS")?;
                let was_kept_apart = original.title_may_be_cut
                    && remarks.placement == Some(Placement::New)
                    && !remarks.similar.is_empty();
                if let Some(own) = preferred.filter(|_| was_kept_apart) {
                    self.message('F', echo.kind, 0, &cut_title_note(own, &remarks.similar))?;
                }
            }
        }
        let fields = format!(
            "{}{}{iswc:<11}{}",
            text(&echo.title, 60),
            repeated(&original.before_iswc, 16),
            repeated(&original.after_iswc, 154),
        );
        self.record(echo.kind, &fields)?;
        self.end_transaction();
        Ok(())
    }

    pub fn reject_file(mut self, cause: &str) -> io::Result<()> {
        self.ack(
            &Echo {
                kind: "HDR",
                ..Echo::default()
            },
            "",
            "RJ",
        )?;
        self.message('E', "HDR", ErrorCode::FileRejected.number(), cause)?;
        self.end_transaction();
        self.finish()
    }

    pub fn finish(self) -> io::Result<()> {
        let transactions = self.transactions;
        write!(
            self.out,
            "GRT00001{transactions:08}{:08}\r\n",
            self.records + 2
        )?;
        write!(
            self.out,
            "TRL00001{transactions:08}{:08}\r\n",
            self.records + 4
        )
    }
}
