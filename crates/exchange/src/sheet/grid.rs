//! Rows of cells, kept in a temporary file.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::FileExt;

use crate::text::SIZE_LIMIT;
use crate::text::cells::trim;

pub const MOST_COLUMNS: usize = 2_000;
/// The rows among which the header is looked for.
pub const TOP_ROWS: usize = 50;
const MOST_BYTES: u32 = 1 << 30;

/// A spreadsheet runs a cell that starts with one of these as a formula.
pub const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(u8)]
pub enum Kind {
    #[default]
    Text = b't',
    Number = b'n',
    /// A date or a time, in ISO 8601.
    Date = b'd',
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    pub kind: Kind,
    pub text: String,
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self {
            kind: Kind::Text,
            text: text.into(),
        }
    }

    /// Text as it was read, less the mark with which a reply keeps it from being run.
    pub fn typed(text: &str) -> Self {
        let text = trim(text);
        let unmarked = text
            .strip_prefix('\'')
            .filter(|rest| rest.starts_with(FORMULA_STARTS));
        Self::text(unmarked.unwrap_or(text).replace('\0', "\u{FFFD}"))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// From 1, as the spreadsheet numbers it.
    pub line: u64,
    pub cells: Vec<Cell>,
}

impl Row {
    pub fn get(&self, column: Option<usize>) -> &str {
        let cell = column.and_then(|column| self.cells.get(column));
        cell.map_or("", |cell| &cell.text)
    }

    pub fn set(&mut self, column: usize, cell: Cell) {
        if column >= self.cells.len() {
            self.cells.resize(column + 1, Cell::default());
        }
        self.cells[column] = cell;
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.text.as_str())
    }

    pub fn filled(&self) -> usize {
        self.texts().filter(|text| !text.is_empty()).count()
    }
}

/// Refuses a row that has grown past a limit.
pub fn check_row(line: u64, columns: usize, bytes: usize) -> io::Result<()> {
    let limit = match (columns > MOST_COLUMNS, bytes > SIZE_LIMIT) {
        (true, _) => "2,000 columns",
        (_, true) => "1 MB",
        _ => return Ok(()),
    };
    Err(io::Error::other(format!(
        "row {line} is over the limit of {limit}"
    )))
}

pub struct GridWriter {
    file: BufWriter<File>,
    ends: Vec<u32>,
    top_widths: Vec<usize>,
    width: usize,
    most_rows: usize,
}

impl GridWriter {
    pub fn new(most_rows: usize) -> io::Result<Self> {
        Ok(Self {
            file: BufWriter::new(tempfile::tempfile()?),
            ends: Vec::new(),
            top_widths: Vec::new(),
            width: 0,
            most_rows,
        })
    }

    /// Returns the row's position. A blank row is left out.
    pub fn push(&mut self, row: &Row) -> io::Result<Option<usize>> {
        let Some(last) = row.cells.iter().rposition(|cell| !cell.text.is_empty()) else {
            return Ok(None);
        };
        let mut stored = row.line.to_string();
        for cell in &row.cells[..=last] {
            stored.extend(['\0', char::from(cell.kind as u8)]);
            stored.push_str(&cell.text);
        }
        check_row(row.line, last + 1, stored.len())?;
        let end = self.ends.last().unwrap_or(&0) + stored.len() as u32;
        if end > MOST_BYTES {
            return Err(io::Error::other(
                "the sheet is over the limit of 1 GB of text",
            ));
        }
        if self.ends.len() == self.most_rows {
            let limit = self.most_rows;
            return Err(io::Error::other(format!(
                "the sheet is over the limit of {limit} rows: split it"
            )));
        }
        self.file.write_all(stored.as_bytes())?;
        self.ends.push(end);
        if self.top_widths.len() < TOP_ROWS {
            self.top_widths.push(row.cells.len());
        }
        self.width = self.width.max(last + 1);
        Ok(Some(self.ends.len() - 1))
    }

    pub fn finish(self) -> io::Result<Grid> {
        Ok(Grid {
            file: self.file.into_inner()?,
            ends: self.ends,
            top_widths: self.top_widths,
            width: self.width,
        })
    }
}

#[derive(Debug)]
pub struct Grid {
    file: File,
    ends: Vec<u32>,
    /// The number of cells in each of the top rows, with the empty ones at its end.
    pub top_widths: Vec<usize>,
    /// The number of columns up to the last that has a value in any row.
    pub width: usize,
}

impl Grid {
    pub fn row_count(&self) -> usize {
        self.ends.len()
    }

    pub fn row(&self, position: usize) -> io::Result<Row> {
        let start = position
            .checked_sub(1)
            .map_or(0, |before| self.ends[before]);
        let mut stored = vec![0; (self.ends[position] - start) as usize];
        self.file.read_exact_at(&mut stored, start.into())?;
        let stored = String::from_utf8(stored).map_err(io::Error::other)?;
        let mut parts = stored.split('\0');
        let line = parts
            .next()
            .unwrap_or_default()
            .parse()
            .map_err(io::Error::other)?;
        let cell = |part: &str| {
            let (kind, text) = part.split_at_checked(1).unwrap_or_default();
            let kind = match kind {
                "n" => Kind::Number,
                "d" => Kind::Date,
                _ => Kind::Text,
            };
            Cell {
                kind,
                text: text.to_owned(),
            }
        };
        Ok(Row {
            line,
            cells: parts.map(cell).collect(),
        })
    }
}
