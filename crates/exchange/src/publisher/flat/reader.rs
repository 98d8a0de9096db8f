//! Finds the records among a flat file's rows.

use std::io::BufRead;

use domain::api::transactions::Service;

use super::row::Row;
use crate::fault::Fault;
use crate::fields::excerpt;
use crate::format::Sender;
use crate::text::Lines;
use crate::text::cells::{Quoting, Rows};

/// A spreadsheet that is asked for CSV writes one of the last two.
const SEPARATORS: [char; 3] = ['\t', ';', ','];

fn letters(cell: &str) -> String {
    cell.chars()
        .filter(char::is_ascii_alphabetic)
        .map(|c| c.to_ascii_lowercase())
        .collect()
}

fn service(cell: &str) -> Option<Service> {
    match letters(cell).trim_end_matches('s') {
        "addsubmission" => Some(Service::Allocation),
        "findsubmission" => Some(Service::Resolution),
        _ => None,
    }
}

fn is_heading(first: &str, second: &str) -> bool {
    letters(first) == "recordtype" || letters(second) == "submissionid"
}

/// The separator, if the line is a record or a row of headings.
pub fn separator_of(line: &str) -> Option<char> {
    let separator = line.chars().find(|c| SEPARATORS.contains(c))?;
    let mut cells = line.split(separator);
    let (first, second) = (cells.next()?, cells.next()?);
    (service(first).is_some() || is_heading(first, second)).then_some(separator)
}

pub struct Reader {
    rows: Rows,
    started: bool,
}

impl Reader {
    pub fn new(text: Box<dyn BufRead + Send>, separator: char) -> Self {
        Self {
            rows: Rows::new(Lines::new(text), separator, Quoting::Optional),
            started: false,
        }
    }

    pub fn next_row(&mut self) -> Result<Option<Row>, Fault> {
        while let Some((line, cells)) = self.rows.next().transpose()? {
            if let Some(service) = service(&cells[0]) {
                self.started = true;
                return Row::new(line, service, cells).map(Some);
            }
            // A record with another separator also fills just one cell, and must not pass for a
            // caption.
            let is_alone = cells.iter().filter(|cell| !cell.is_empty()).count() == 1;
            let is_caption = !self.started && is_alone && separator_of(&cells[0]).is_none();
            if !is_caption && !is_heading(&cells[0], cells.get(1).map_or("", String::as_str)) {
                let found = excerpt(&cells[0]);
                let cause = format!(
                    "the record type is {found}, and should be AddSubmissions or FindSubmissions"
                );
                return Err(Fault::at(line, cause));
            }
        }
        Ok(None)
    }

    /// Counts the records, and takes the sender from the first that has a readable one.
    pub fn survey(mut self) -> Result<(Sender, u64), Fault> {
        let first = self
            .next_row()?
            .ok_or_else(|| Fault::whole("the file has headings and no records"))?;
        let mut sender = first
            .sender()
            .map_err(|rejection| Fault::at(first.line, rejection));
        let mut records = 1;
        while let Some(row) = self.next_row()? {
            sender = sender.or_else(|fault| row.sender().map_err(|_| fault));
            records += 1;
        }
        Ok((sender?, records))
    }
}
