//! CSV with a header, as spreadsheets save it.

use std::io::Read;
use std::sync::Arc;

use crate::text::cells::{Quoting, Rows};
use crate::text::{LineError, Lines, decode};

const MOST_LINES_ABOVE_THE_HEADER: usize = 50;

/// The rows under a header. Reading goes on after a bad row, so that all can be reported.
pub struct Table {
    rows: Rows,
    header_line: u64,
    columns: Arc<[String]>,
}

#[derive(Clone, Debug)]
pub struct Row {
    line: u64,
    columns: Arc<[String]>,
    cells: Vec<String>,
}

/// `Name Number`, `name-number` and `nameNumber` are all `name_number`.
fn same_column(one: &str, other: &str) -> bool {
    let letters = |name| {
        str::chars(name)
            .filter(|c| c.is_alphanumeric())
            .map(|c| c.to_ascii_lowercase())
    };
    letters(one).eq(letters(other))
}

fn position(columns: &[String], column: &str) -> Option<usize> {
    columns.iter().position(|name| name == column)
}

/// Spells a heading as callers do: in lower case, with underscores.
fn column_name(heading: &str) -> String {
    let mut name = String::new();
    let mut previous = ' ';
    for c in heading.chars() {
        let starts_word =
            !previous.is_alphanumeric() || previous.is_lowercase() && c.is_uppercase();
        if c.is_alphanumeric() {
            name.extend((starts_word && !name.is_empty()).then_some('_'));
            name.extend(c.to_lowercase());
        }
        previous = c;
    }
    name
}

impl Table {
    /// Finds the header: the first row with all the `required` columns, named in lower case with
    /// underscores.
    pub fn open(input: impl Read + Send + 'static, required: &[&str]) -> Result<Self, LineError> {
        Self::with_optional(input, required, &[])
    }

    /// The same, with further columns that are recognized however they are spelled.
    pub fn with_optional(
        input: impl Read + Send + 'static,
        required: &[&str],
        optional: &[&str],
    ) -> Result<Self, LineError> {
        let text = decode(input).map_err(|error| LineError::new(1, error))?;
        let mut rows = Rows::new(Lines::new(text), ',', Quoting::Csv);
        let (mut line, mut columns, mut missing) = (1, Vec::new(), required.to_vec());
        let found = rows.find_header(
            &[',', ';', '\t'],
            MOST_LINES_ABOVE_THE_HEADER,
            |number, cells| {
                let known = |cell: &String| {
                    required
                        .iter()
                        .chain(optional)
                        .find(|column| same_column(column, cell))
                };
                let names: Vec<_> = cells
                    .iter()
                    .map(|cell| known(cell).map_or_else(|| column_name(cell), ToString::to_string))
                    .collect();
                let absent: Vec<_> = required
                    .iter()
                    .copied()
                    .filter(|name| position(&names, name).is_none())
                    .collect();
                let is_header = absent.is_empty() && names.iter().any(|name| !name.is_empty());
                if is_header || absent.len() < missing.len() {
                    (line, columns, missing) = (number, names, absent);
                }
                is_header
            },
        )?;
        if !found {
            return Err(LineError::new(
                line,
                format!("the header must name these columns: {}", missing.join(", ")),
            ));
        }
        while columns.pop_if(|name| name.is_empty()).is_some() {}
        let mut seen = std::collections::HashSet::new();
        if let Some(name) = columns
            .iter()
            .find(|name| !name.is_empty() && !seen.insert(*name))
        {
            return Err(LineError::new(
                line,
                format!("the header names the column {name} twice"),
            ));
        }
        Ok(Self {
            rows,
            header_line: line,
            columns: columns.into(),
        })
    }

    pub fn header_line(&self) -> u64 {
        self.header_line
    }

    /// The headings as callers spell them. A column without one has an empty name.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }
}

impl Iterator for Table {
    type Item = Result<Row, LineError>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.rows.next()?.and_then(|(line, cells)| {
            let width = self.columns.len();
            if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
                let cause = format!("the row has more cells than the header's {width}: quote a cell with a separator");
                return Err(LineError::new(line, cause));
            }
            Ok(Row { line, columns: self.columns.clone(), cells })
        }))
    }
}

impl Row {
    /// The line on which the row starts.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The trimmed cell, or `""` if the table or the row lacks it.
    pub fn get(&self, column: &str) -> &str {
        position(&self.columns, column)
            .and_then(|index| self.cells.get(index))
            .map_or("", String::as_str)
    }
}
