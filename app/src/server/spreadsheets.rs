//! Writing a report as CSV or XLSX.

use std::io::Seek;

use exchange::sheet::FORMULA_STARTS;
use futures::executor::block_on_stream;
use futures::{Stream, StreamExt, stream};
use registry::reports::Column;
use registry::{Error, Result};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};
use tokio::io::AsyncReadExt;

/// Excel's own limit, less the heading.
const ROWS_A_SHEET: u32 = 1_048_575;
const CELL_CHARACTERS: usize = 32_767;

pub const CSV_MEDIA_TYPE: &str = "text/csv; charset=utf-8";
pub const XLSX_MEDIA_TYPE: &str =
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

pub fn internal(error: impl ToString) -> Error {
    Error::Internal(error.to_string())
}

/// A spreadsheet would run a cell that starts like a formula. An apostrophe keeps it text.
fn as_text(cell: String) -> String {
    let is_risky = cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(FORMULA_STARTS);
    if is_risky { format!("'{cell}") } else { cell }
}

pub fn csv_blocks(
    rows: impl Stream<Item = Result<Vec<String>>>,
) -> impl Stream<Item = Result<Vec<u8>>> {
    let blocks = rows.ready_chunks(256).map(|rows| {
        let mut writer = csv::WriterBuilder::new()
            .terminator(csv::Terminator::CRLF)
            .from_writer(Vec::new());
        for row in rows {
            writer
                .write_record(row?.into_iter().map(as_text))
                .map_err(internal)?;
        }
        writer.into_inner().map_err(internal)
    });
    // Without the mark, Excel reads UTF-8 as its own code page.
    stream::iter([Ok("\u{feff}".into())]).chain(blocks)
}

fn write_cell(
    sheet: &mut Worksheet,
    line: u32,
    position: u16,
    column: &Column,
    cell: &str,
) -> Result<(), XlsxError> {
    let date_format = match column.name {
        "time" => Some("yyyy-mm-dd hh:mm:ss"),
        // A period is a month or a day.
        "created" | "changed" | "latest" | "period" if cell.len() == "yyyy-mm-dd".len() => {
            Some("yyyy-mm-dd")
        }
        _ => None,
    };
    let date =
        date_format.and_then(|format| Some((ExcelDateTime::parse_from_str(cell).ok()?, format)));
    if let Some((date, format)) = date {
        sheet.write_datetime_with_format(
            line,
            position,
            date,
            &Format::new().set_num_format(format),
        )?;
    } else if let Some(number) = cell.parse::<f64>().ok().filter(|_| column.is_number) {
        sheet.write_number(line, position, number)?;
    } else {
        sheet.write_string(
            line,
            position,
            String::from_iter(cell.chars().take(CELL_CHARACTERS)),
        )?;
    }
    Ok(())
}

/// Each row goes to disk as it comes.
fn write_workbook(
    headings: &[String],
    columns: &[Column],
    mut rows: impl Iterator<Item = Result<Vec<String>>>,
) -> Result<std::fs::File> {
    let (mut workbook, bold) = (Workbook::new(), Format::new().set_bold());
    let mut next = rows.next();
    loop {
        let sheet = workbook.add_worksheet_with_constant_memory();
        sheet
            .set_freeze_panes(1, 0)
            .and_then(|sheet| sheet.set_column_range_width(0, columns.len() as u16 - 1, 22))
            .map_err(internal)?;
        sheet
            .write_row_with_format(0, 0, headings, &bold)
            .map_err(internal)?;
        for line in 1..=ROWS_A_SHEET {
            let Some(row) = next else { break };
            for ((cell, column), position) in row?.into_iter().zip(columns).zip(0..) {
                write_cell(sheet, line, position, column, &cell).map_err(internal)?;
            }
            next = rows.next();
        }
        if next.is_none() {
            break;
        }
    }
    let mut file = tempfile::tempfile()?;
    workbook.save_to_writer(&mut file).map_err(internal)?;
    file.rewind()?;
    Ok(file)
}

pub async fn xlsx_blocks(
    headings: Vec<String>,
    columns: Vec<Column>,
    rows: impl Stream<Item = Result<Vec<String>>> + Send + Unpin + 'static,
) -> Result<impl Stream<Item = Result<Vec<u8>>>> {
    let file = tokio::task::spawn_blocking(move || {
        write_workbook(&headings, &columns, block_on_stream(rows))
    })
    .await
    .map_err(internal)??;
    Ok(file_blocks(file))
}

pub fn file_blocks(file: std::fs::File) -> impl Stream<Item = Result<Vec<u8>>> {
    stream::try_unfold(tokio::fs::File::from_std(file), |mut file| async move {
        let mut block = Vec::with_capacity(64 * 1024);
        Ok((file.read_buf(&mut block).await? > 0).then_some((block, file)))
    })
}
