//! The sheets of an XLSX workbook.

use std::error::Error;
use std::fs::File;
use std::io::BufReader;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::grid::{Cell, Grid, GridWriter, Kind, Row, check_row};
use super::reading::{MOST_WORKBOOK_ROWS, Tabs};

/// Offers each sheet that is not hidden.
pub fn read(file: File, tabs: &mut Tabs<'_>) -> Result<(), Box<dyn Error>> {
    let mut workbook = Xlsx::new(BufReader::new(file))?;
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let grid = read_sheet(&mut workbook, &sheet.name)?;
            tabs.offer(sheet.name, grid)?;
        }
    }
    Ok(())
}

fn read_sheet(workbook: &mut Xlsx<BufReader<File>>, name: &str) -> Result<Grid, Box<dyn Error>> {
    let mut cells = workbook.worksheet_cells_reader(name)?;
    let mut grid = GridWriter::new(MOST_WORKBOOK_ROWS)?;
    let (mut row, mut bytes) = (Row::default(), 0);
    while let Some((found, style)) = cells.next_cell_with_style_id()? {
        let format = cells
            .styles()
            .get(style)
            .and_then(|style| style.number_format.as_ref());
        let cell = cell(
            found.get_value(),
            format.map_or("", |format| &format.format_code),
        );
        if cell.text.is_empty() {
            continue;
        }
        let (line, column) = found.get_position();
        let line = u64::from(line) + 1;
        if line < row.line {
            return Err("its rows are out of order".into());
        }
        if line > row.line {
            grid.push(&row)?;
            (row, bytes) = (
                Row {
                    line,
                    cells: Vec::new(),
                },
                0,
            );
        }
        bytes += cell.text.len();
        check_row(line, column as usize + 1, bytes)?;
        row.set(column as usize, cell);
    }
    grid.push(&row)?;
    Ok(grid.finish()?)
}

fn cell(value: &DataRef<'_>, format: &str) -> Cell {
    let date = |text| Cell {
        kind: Kind::Date,
        text,
    };
    match value {
        DataRef::Empty => Cell::default(),
        DataRef::String(text) => Cell::typed(text),
        DataRef::SharedString(text) => Cell::typed(text),
        DataRef::Int(value) => number(*value as f64, format),
        DataRef::Float(value) => number(*value, format),
        DataRef::Bool(value) => Cell::text(if *value { "TRUE" } else { "FALSE" }),
        DataRef::Error(error) => Cell::text(error.to_string()),
        DataRef::DateTime(moment) => date(iso_8601(moment)),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => date(Cell::typed(text).text),
    }
}

/// A number that is shown with leading zeros, or as a percentage, is read as it is shown.
fn number(value: f64, format: &str) -> Cell {
    let is_padded = format.len() > 1 && format.bytes().all(|byte| byte == b'0');
    if is_padded && value.fract() == 0.0 {
        Cell::text(format!("{value:0width$}", width = format.len().min(100)))
    } else if format.ends_with('%') {
        Cell::text(format!("{}%", (value * 1e8).round() / 1e6))
    } else {
        Cell {
            kind: Kind::Number,
            text: value.to_string(),
        }
    }
}

fn iso_8601(moment: &ExcelDateTime) -> String {
    const LAST_DAY: f64 = 2_958_465.0;
    let days = moment.as_f64();
    if !(0.0..=LAST_DAY).contains(&days) {
        return days.to_string();
    }
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    let time = format!("{hour:02}:{minute:02}:{second:02}");
    match (days < 1.0, days.fract() == 0.0) {
        (true, _) => time,
        (_, true) => date,
        _ => format!("{date}T{time}"),
    }
}
