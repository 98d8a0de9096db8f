//! Writes a JSON reply, one entry a line.

use std::io::{self, Write};

use chrono::{DateTime, Utc};
use domain::rejection::Rejection;
use serde::Serialize;

use super::Header;
use crate::agency::{AgencyAcknowledgement, AgencyHeader};
use crate::format::ReplyOptions;
use crate::json::{Receipt, timestamp};
use crate::publisher::{PublisherAcknowledgement, PublisherHeader};
use crate::third_party::{ThirdPartyAcknowledgement, ThirdPartyHeader};
use crate::transaction::{Echo, Outcome, Transaction};

const ACKNOWLEDGEMENTS: &str = "acknowledgements";

pub struct Writer<W> {
    out: W,
    entries: u64,
}

impl<W: Write> Writer<W> {
    pub fn new(mut out: W, header: Option<&impl Serialize>, group: &str) -> io::Result<Self> {
        writeln!(out, "{{")?;
        if let Some(header) = header {
            writeln!(out, "  \"fileHeader\": {},", serde_json::to_string(header)?)?;
        }
        write!(out, "  \"{group}\": [")?;
        Ok(Self { out, entries: 0 })
    }

    pub fn write(&mut self, entry: &impl Serialize) -> io::Result<()> {
        let separator = if self.entries == 0 { "" } else { "," };
        self.entries += 1;
        write!(
            self.out,
            "{separator}\n    {}",
            serde_json::to_string(entry)?
        )
    }

    pub fn finish(mut self) -> io::Result<()> {
        writeln!(self.out, "\n  ]\n}}")?;
        self.out.flush()
    }

    /// Publishers and third parties get their own header back, dated anew.
    fn answering(out: W, header: &Header, now: DateTime<Utc>) -> io::Result<Self> {
        let file_creation_date_time = timestamp(now);
        match header.clone() {
            Header::Agency(sent) => Self::new(
                out,
                Some(&AgencyHeader::to(sent.submitting_agency, now)),
                ACKNOWLEDGEMENTS,
            ),
            Header::Publisher(sent) => Self::new(
                out,
                Some(&PublisherHeader {
                    file_creation_date_time,
                    ..sent
                }),
                ACKNOWLEDGEMENTS,
            ),
            Header::ThirdParty(sent) => Self::new(
                out,
                Some(&ThirdPartyHeader {
                    file_creation_date_time,
                    ..sent
                }),
                ACKNOWLEDGEMENTS,
            ),
        }
    }

    fn answer(
        &mut self,
        header: &Header,
        echo: Echo,
        outcome: Outcome,
        options: ReplyOptions,
    ) -> io::Result<()> {
        let receipt = Receipt {
            original_file_creation_date_time: Some(header.created().to_owned()),
            ..Receipt::new(
                self.entries + 1,
                echo.submission_id.clone(),
                echo.kind,
                &outcome,
                options.now,
            )
        };
        let work = outcome.works().first();
        match header {
            Header::Agency(_) => self.write(&AgencyAcknowledgement::new(receipt, echo, outcome)),
            Header::Publisher(_) => self.write(&PublisherAcknowledgement::new(
                receipt,
                echo.workcode,
                echo.title,
                work,
            )),
            Header::ThirdParty(_) => self.write(&ThirdPartyAcknowledgement::new(
                receipt,
                work,
                options.show_affiliation,
            )),
        }
    }
}

pub fn acknowledge(
    out: impl Write,
    header: &Header,
    pairs: impl Iterator<Item = io::Result<(Outcome, Transaction)>>,
    options: ReplyOptions,
) -> io::Result<()> {
    let mut writer = Writer::answering(out, header, options.now)?;
    for pair in pairs {
        let (outcome, transaction) = pair?;
        writer.answer(header, transaction.echo, outcome, options)?;
    }
    writer.finish()
}

/// One acknowledgement stands for the whole file.
pub fn reject_file(
    out: impl Write,
    header: Option<&Header>,
    rejection: Rejection,
    now: DateTime<Utc>,
) -> io::Result<()> {
    let (echo, outcome) = (
        Echo {
            kind: "File",
            ..Echo::default()
        },
        Outcome::Rejected(rejection),
    );
    let Some(header) = header else {
        let mut writer = Writer::new(out, None::<&()>, ACKNOWLEDGEMENTS)?;
        writer.write(&Receipt::new(
            1,
            echo.submission_id,
            echo.kind,
            &outcome,
            now,
        ))?;
        return writer.finish();
    };
    let mut writer = Writer::answering(out, header, now)?;
    writer.answer(
        header,
        echo,
        outcome,
        ReplyOptions {
            now,
            show_affiliation: false,
        },
    )?;
    writer.finish()
}
