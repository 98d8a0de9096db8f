//! The sheets of an OpenDocument workbook. calamine would hold them all in memory, with every
//! repeated cell spelled out, so this streams the XML.

use std::error::Error;
use std::fs::File;
use std::io::{BufRead, BufReader};

use quick_xml::Reader;
use quick_xml::escape::{resolve_predefined_entity, unescape};
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::grid::{Cell, Grid, GridWriter, Kind, Row, check_row};
use super::reading::{MOST_WORKBOOK_ROWS, Tabs};
use crate::text::SIZE_LIMIT;

type Read<T> = Result<T, Box<dyn Error>>;

pub fn read(file: File, tabs: &mut Tabs<'_>) -> Read<()> {
    let mut archive = ZipArchive::new(BufReader::new(file))?;
    let mut xml = Reader::from_reader(BufReader::new(archive.by_name("content.xml")?));
    xml.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer)? {
            Event::Start(tag) if tag.name().0 == "table:table" => {
                let name = attribute(&tag, "table:name")?.unwrap_or_default();
                tabs.offer(name, read_table(&mut xml)?)?;
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Read<Option<String>> {
    let Some(found) = tag.try_get_attribute(name)? else {
        return Ok(None);
    };
    Ok(Some(unescape(&found.value)?.into_owned()))
}

fn count(tag: &BytesStart<'_>, name: &str) -> Read<usize> {
    let count: u32 = attribute(tag, name)?.map_or(Ok(1), |count| count.parse())?;
    Ok(count as usize)
}

fn read_table(xml: &mut Reader<impl BufRead>) -> Read<Grid> {
    let mut grid = GridWriter::new(MOST_WORKBOOK_ROWS)?;
    let mut row = Row {
        line: 1,
        cells: Vec::new(),
    };
    let (mut column, mut bytes, mut row_repeats) = (0, 0, 1);
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer)? {
            Event::Start(tag) if tag.name().0 == "table:table-row" => {
                (column, bytes, row_repeats) = (0, 0, count(&tag, "table:number-rows-repeated")?);
            }
            Event::Start(tag) if is_cell(tag.name().0) => {
                let repeats = count(&tag, "table:number-columns-repeated")?;
                let cell = cell(&tag, &shown_text(xml)?)?;
                if !cell.text.is_empty() {
                    bytes += cell.text.len() * repeats;
                    check_row(row.line, column + repeats, bytes)?;
                    (column..column + repeats).for_each(|column| row.set(column, cell.clone()));
                }
                column += repeats;
            }
            Event::End(tag) if tag.name().0 == "table:table-row" => {
                let next = row.line + row_repeats as u64;
                while row.line < next && grid.push(&row)?.is_some() {
                    row.line += 1;
                }
                row = Row {
                    line: next,
                    cells: Vec::new(),
                };
            }
            Event::End(tag) if tag.name().0 == "table:table" => return Ok(grid.finish()?),
            Event::Eof => return Err("it ends within a sheet".into()),
            _ => {}
        }
    }
}

fn is_cell(name: &str) -> bool {
    matches!(name, "table:table-cell" | "table:covered-table-cell")
}

fn cell(tag: &BytesStart<'_>, shown: &str) -> Read<Cell> {
    let (kind, value) = match attribute(tag, "office:value-type")?.as_deref() {
        // A code that is shown with leading zeros is read with them.
        Some("float") if shown.starts_with('0') && shown.parse::<u64>().is_ok() => {
            (Kind::Text, None)
        }
        Some("float") => (Kind::Number, attribute(tag, "office:value")?),
        Some("date") => (Kind::Date, attribute(tag, "office:date-value")?),
        Some("time") => (Kind::Date, None),
        _ => (
            Kind::Text,
            attribute(tag, "office:string-value")?.filter(|text| !text.is_empty()),
        ),
    };
    let text = Cell::typed(value.as_deref().unwrap_or(shown)).text;
    Ok(match text.parse::<f64>() {
        Ok(number) if kind == Kind::Number => Cell {
            kind,
            text: number.to_string(),
        },
        _ => Cell { kind, text },
    })
}

/// The cell's paragraphs, without its comments and drawings.
fn shown_text(xml: &mut Reader<impl BufRead>) -> Read<String> {
    let mut text = String::new();
    let mut is_in_paragraph = false;
    let (mut buffer, mut skipped) = (Vec::new(), Vec::new());
    while text.len() <= SIZE_LIMIT {
        buffer.clear();
        match xml.read_event_into(&mut buffer)? {
            Event::Start(tag) => match tag.name().0 {
                "text:p" => {
                    text.push('\n');
                    is_in_paragraph = true;
                }
                "text:s" => text.push_str(&" ".repeat(count(&tag, "text:c")?.min(SIZE_LIMIT))),
                "text:tab" => text.push('\t'),
                "text:line-break" => text.push('\n'),
                name if name.starts_with("text:") => {}
                _ => {
                    xml.read_to_end_into(tag.name(), &mut skipped)?;
                }
            },
            Event::Text(part) if is_in_paragraph => text.push_str(&part),
            Event::CData(part) => text.push_str(&part),
            Event::GeneralRef(entity) => match entity.resolve_char_ref()? {
                Some(character) => text.push(character),
                None => text.push_str(resolve_predefined_entity(&entity).unwrap_or("\u{FFFD}")),
            },
            Event::End(tag) if is_cell(tag.name().0) => return Ok(text),
            Event::End(tag) if tag.name().0 == "text:p" => is_in_paragraph = false,
            Event::Eof => return Err("it ends within a cell".into()),
            _ => {}
        }
    }
    Err("a cell is over the limit of 1 MB".into())
}
