//! Gives a sheet back with its results, in a form that can be corrected and sent again.

use std::io::{self, Seek, Write};

use domain::ids::Iswc;
use itertools::Itertools;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::Sheet;
use super::grid::{Cell, FORMULA_STARTS, Grid, GridWriter, Kind, Row};
use super::headings::{Meaning, folded};
use crate::transaction::{Outcome, explanation};

const ADDED: [&str; 4] = ["Preferred ISWC", "Result", "Error", "Similar works"];
const LONGEST_XLSX_CELL: usize = 32_767;
const LAST_XLSX_ROW: u64 = 1_048_576;
const COLUMN_WIDTH: f64 = 18.0;
const TITLE_WIDTH: f64 = 40.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// The header, and the rows of the works that were given a result.
    WorksWithResults,
}

/// The added cells of each work. They wait on disk, since a work's rows may stand anywhere.
pub struct Results {
    cells: GridWriter,
    places: Vec<Option<u32>>,
}

impl Results {
    /// `position` is the work's among the sheet's transactions.
    pub fn add(&mut self, position: usize, outcome: &Outcome) -> io::Result<()> {
        let cells = match outcome {
            Outcome::Accepted { works, remarks } => [
                works.iter().take(1).map(|work| work.top()).join(""),
                remarks
                    .placement
                    .map_or("Unchanged", |placement| placement.code())
                    .to_owned(),
                String::new(),
                remarks.similar.iter().map(Iswc::to_string).join("|"),
            ],
            Outcome::Rejected(rejection) => [
                String::new(),
                "Rejected".to_owned(),
                format!("{} {}", rejection.code.number(), explanation(rejection)),
                String::new(),
            ],
        };
        let cells = cells.iter().map(|text| Cell::typed(text)).collect();
        let place = self.cells.push(&Row { line: 0, cells })?;
        let slot = self
            .places
            .get_mut(position)
            .ok_or_else(|| io::Error::other("the sheet has no such work"))?;
        *slot = place.map(|place| place as u32);
        Ok(())
    }
}

/// Where the reply puts what it adds.
struct Additions {
    results: [usize; 4],
    /// For each party, the column of the numbers that a person picked.
    numbers: Vec<Option<usize>>,
    header: Row,
}

impl Sheet {
    pub fn results(&self) -> io::Result<Results> {
        Ok(Results {
            cells: GridWriter::new(usize::MAX)?,
            places: vec![None; self.work_count()],
        })
    }

    /// The header as it was read: picked columns get our headings, and no other column keeps one.
    fn header_as_read(&self) -> io::Result<Row> {
        let mut header = self.grid.row(self.header)?;
        if self.choices.columns.is_some() {
            for (position, column) in self.outline.columns.iter().enumerate() {
                if !column.meaning.is_empty() {
                    header.set(position, Cell::text(&column.meaning));
                } else if Meaning::of(&column.heading).is_some() {
                    header.set(
                        position,
                        Cell::text(format!("{} (not read)", column.heading)),
                    );
                }
            }
        }
        Ok(header)
    }

    /// A sheet that is itself a reply has its result columns used again.
    fn additions(&self) -> io::Result<Additions> {
        let mut header = self.header_as_read()?;
        let headings: Vec<_> = header.texts().map(folded).collect();
        let mut free = self.grid.width..;
        let mut append = |heading: String| {
            let column = free.next().unwrap_or_default();
            header.set(column, Cell::text(heading));
            column
        };
        let mut numbers = Vec::new();
        for party in &self.columns.parties {
            let is_needed = party.ipi.is_none() && !self.choices.parties.is_empty();
            numbers.push(
                is_needed
                    .then(|| append(Meaning::Ipi(party.number).to_string()))
                    .or(party.ipi),
            );
        }
        let results = ADDED.map(|heading| {
            let earlier = self.columns.preferred_iswc.and_then(|start| {
                (start..headings.len()).find(|column| headings[*column] == folded(heading))
            });
            earlier.unwrap_or_else(|| append(heading.to_owned()))
        });
        Ok(Additions {
            results,
            numbers,
            header,
        })
    }

    fn with_results(
        &self,
        position: usize,
        results: &Row,
        additions: &Additions,
    ) -> io::Result<Row> {
        let mut row = self.grid.row(position)?;
        for (party, column) in self.columns.parties.iter().zip(&additions.numbers) {
            if let Some((number, column)) = self.picked_party(&row, party).zip(*column) {
                row.set(column, Cell::text(number.to_string()));
            }
        }
        for (index, column) in additions.results.into_iter().enumerate() {
            let text = results.get(Some(index));
            // A rejected row keeps its ISWC, which it needs if it is to change a title.
            if index > 0 || !text.is_empty() {
                row.set(column, Cell::text(text));
            }
        }
        Ok(row)
    }

    /// Writes XLSX for a workbook, and CSV for text.
    pub fn write(&self, results: Results, extent: Extent, out: &mut dyn Write) -> io::Result<()> {
        let (places, cells): (_, Grid) = (results.places, results.cells.finish()?);
        let additions = self.additions()?;
        let row = |position: usize| -> io::Result<Option<Row>> {
            match self.works.of_row(position).and_then(|work| places[work]) {
                Some(place) => self
                    .with_results(position, &cells.row(place as usize)?, &additions)
                    .map(Some),
                None if position == self.header => Ok(Some(additions.header.clone())),
                None if extent == Extent::Whole => self.grid.row(position).map(Some),
                None => Ok(None),
            }
        };
        let rows = (0..self.grid.row_count()).filter_map(|position| row(position).transpose());
        match self.separator() {
            Some(separator) => write_csv(rows, separator, additions.header.cells.len(), out),
            None => self
                .write_xlsx(rows, &additions.header, extent, out)
                .map_err(io::Error::other),
        }
    }

    fn write_xlsx(
        &self,
        rows: impl Iterator<Item = io::Result<Row>>,
        header: &Row,
        extent: Extent,
        out: &mut dyn Write,
    ) -> Result<(), XlsxError> {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet_with_constant_memory();
        // OpenDocument allows names that XLSX does not, and those get the default.
        sheet.set_name(&self.name).ok();
        set_widths(sheet, header)?;
        let formats = Formats::new();
        // Rows keep their numbers, by which errors refer to them.
        let last_line = self.grid.row(self.grid.row_count() - 1)?.line;
        let keeps_lines = extent == Extent::Whole && last_line <= LAST_XLSX_ROW;
        for (count, row) in rows.enumerate() {
            let row = row?;
            let number = if keeps_lines {
                row.line as u32 - 1
            } else {
                count as u32
            };
            for (column, cell) in row.cells.iter().enumerate() {
                formats.write(
                    sheet,
                    (number, column as u16),
                    cell,
                    row.line == header.line,
                )?;
            }
        }
        let mut file = tempfile::tempfile()?;
        workbook.save_to_writer(&mut file)?;
        file.rewind()?;
        Ok(io::copy(&mut file, out).map(drop)?)
    }
}

/// Semicolons stay, since a spreadsheet that writes them does not read commas.
fn write_csv(
    rows: impl Iterator<Item = io::Result<Row>>,
    separator: char,
    width: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    out.write_all("\u{FEFF}".as_bytes())?;
    let mut csv = csv::WriterBuilder::new()
        .delimiter(if separator == ';' { b';' } else { b',' })
        .terminator(csv::Terminator::CRLF)
        .flexible(true)
        .from_writer(out);
    for row in rows {
        let row = row?;
        let marked = |column| match row.get(Some(column)) {
            text if text.starts_with(FORMULA_STARTS) => format!("'{text}"),
            text => text.to_owned(),
        };
        csv.write_record((0..width.max(row.cells.len())).map(marked))?;
    }
    csv.flush()
}

fn set_widths(sheet: &mut Worksheet, header: &Row) -> Result<(), XlsxError> {
    for (column, heading) in header.texts().enumerate() {
        let is_wide = heading == "Error"
            || matches!(
                Meaning::of(heading),
                Some(Meaning::Title | Meaning::OtherTitles)
            );
        sheet.set_column_width(
            column as u16,
            if is_wide { TITLE_WIDTH } else { COLUMN_WIDTH },
        )?;
    }
    Ok(())
}

struct Formats {
    heading: Format,
    /// Keeps what is typed into a cell as it was typed.
    text: Format,
    date: Format,
    time: Format,
    date_and_time: Format,
}

impl Formats {
    fn new() -> Self {
        let shown_as = |code| Format::new().set_num_format(code);
        Self {
            heading: Format::new().set_bold(),
            text: shown_as("@"),
            date: shown_as("yyyy-mm-dd"),
            time: shown_as("h:mm:ss"),
            date_and_time: shown_as("yyyy-mm-dd hh:mm"),
        }
    }

    fn write(
        &self,
        sheet: &mut Worksheet,
        (row, column): (u32, u16),
        cell: &Cell,
        is_heading: bool,
    ) -> Result<(), XlsxError> {
        let text = &cell.text[..cell.text.floor_char_boundary(LONGEST_XLSX_CELL)];
        match cell.kind {
            _ if text.is_empty() => return Ok(()),
            _ if is_heading => sheet.write_string_with_format(row, column, text, &self.heading),
            Kind::Number if let Ok(number) = text.parse::<f64>() => {
                sheet.write_number(row, column, number)
            }
            Kind::Date if let Ok(moment) = ExcelDateTime::parse_from_str(text) => {
                let format = match (text.contains('-'), text.contains(':')) {
                    (true, true) => &self.date_and_time,
                    (true, false) => &self.date,
                    _ => &self.time,
                };
                sheet.write_datetime_with_format(row, column, moment, format)
            }
            _ => sheet.write_string_with_format(row, column, text, &self.text),
        }
        .map(drop)
    }
}

/// An empty workbook with our headings. Its columns are text, so that codes keep their zeros.
pub fn template() -> io::Result<Vec<u8>> {
    let parties = (1..=3).flat_map(|party| {
        [
            Meaning::Name(party),
            Meaning::Ipi(party),
            Meaning::Role(party),
        ]
    });
    let meanings = [Meaning::WorkCode, Meaning::Title]
        .into_iter()
        .chain(parties)
        .chain([Meaning::OtherTitles, Meaning::Isrcs, Meaning::Iswc]);
    let header = Row {
        line: 1,
        cells: meanings
            .map(|meaning| Cell::text(meaning.to_string()))
            .collect(),
    };
    let build = || {
        let mut workbook = Workbook::new();
        let formats = Formats::new();
        let sheet = workbook
            .add_worksheet()
            .set_name("Works")?
            .set_freeze_panes(1, 0)?;
        set_widths(sheet, &header)?;
        for (column, cell) in (0..).zip(&header.cells) {
            sheet.set_column_format(column, &formats.text)?;
            formats.write(sheet, (0, column), cell, true)?;
        }
        workbook.save_to_buffer()
    };
    build().map_err(io::Error::other)
}
