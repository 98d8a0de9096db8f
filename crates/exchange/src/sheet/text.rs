//! A spreadsheet that was saved as CSV or as tab-separated text.

use std::io::{BufRead, Cursor};

use super::grid::{Cell, Grid, GridWriter, Row, TOP_ROWS};
use super::headings::is_header;
use crate::fault::Fault;
use crate::text::Lines;
use crate::text::cells::{Quoting, Rows};

const SEPARATORS: [char; 3] = [',', ';', '\t'];
const MOST_ROWS: usize = 1_000_000;

/// The separator, if the text starts a table: the one under which it has our headings, or else the
/// one that cuts at least two rows into the most cells.
pub fn separator_of(start: &str) -> Option<char> {
    let rows = |separator| -> Vec<Vec<String>> {
        let lines = Lines::new(Box::new(Cursor::new(start.to_owned())));
        let rows = Rows::new(lines, separator, Quoting::Optional).map_while(Result::ok);
        rows.take(TOP_ROWS).map(|(_, cells)| cells).collect()
    };
    let tables = SEPARATORS.map(|separator| (separator, rows(separator)));
    let has_header = |rows: &[Vec<String>]| {
        rows.iter()
            .any(|cells| is_header(cells.iter().map(String::as_str)))
    };
    let cuts = |rows: &[Vec<String>]| {
        let cuts: Vec<_> = rows
            .iter()
            .map(|cells| cells.len() - 1)
            .filter(|cuts| *cuts > 0)
            .collect();
        if cuts.len() > 1 { cuts.iter().sum() } else { 0 }
    };
    let best = tables
        .iter()
        .max_by_key(|(_, rows)| (has_header(rows), cuts(rows)));
    best.filter(|(_, rows)| has_header(rows) || cuts(rows) > 0)
        .map(|(separator, _)| *separator)
}

pub fn read(text: Box<dyn BufRead + Send>, separator: char) -> Result<Grid, Fault> {
    let quoting = if separator == '\t' {
        Quoting::Optional
    } else {
        Quoting::Csv
    };
    let mut grid = GridWriter::new(MOST_ROWS)?;
    for row in Rows::new(Lines::new(text), separator, quoting) {
        let (line, cells) = row?;
        // Excel's note of the separator is no part of the sheet.
        if line > 1 || !cells[0].to_ascii_lowercase().starts_with("sep=") {
            let cells = cells.iter().map(|cell| Cell::typed(cell)).collect();
            grid.push(&Row { line, cells })?;
        }
    }
    Ok(grid.finish()?)
}
