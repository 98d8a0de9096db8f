//! From a file to its sheet of works: the limits, the right tab, and the header.

use std::error::Error;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use zip::ZipArchive;

use super::grid::{Grid, Row, TOP_ROWS};
use super::grouping::Works;
use super::headings::{Columns, Meaning, is_header};
use super::{Outline, OutlinedColumn, PickedColumns, Sheet, ods, text, xlsx};
use crate::fault::Fault;
use crate::file::source;
use crate::format::Envelope;

pub const MOST_WORKBOOK_ROWS: usize = 200_000;
const MOST_UNPACKED_BYTES: u64 = 500 << 20;
/// The most of a workbook that must be in memory at once: its shared text and styles, or one row.
const MOST_HELD_BYTES: u64 = 32 << 20;
const LARGE_FILE_BYTES: u64 = 256 << 10;
const MOST_OUTLINED_COLUMNS: usize = 200;

/// Reading a large sheet takes tens of megabytes for a few seconds, so they take turns.
static LARGE_SHEET: Mutex<()> = Mutex::new(());

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WorkbookKind {
    Xlsx,
    Ods,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Workbook(WorkbookKind),
    Text { separator: char },
}

struct Tab {
    name: String,
    grid: Grid,
    /// The position of the row that has our headings.
    header: Option<usize>,
}

/// Keeps the tab that has our headings, or else the longest.
pub struct Tabs<'a>(&'a mut Option<Tab>);

fn top_rows(grid: &Grid) -> io::Result<Vec<Row>> {
    let count = grid.row_count().min(TOP_ROWS);
    (0..count).map(|position| grid.row(position)).collect()
}

impl Tabs<'_> {
    pub fn offer(&mut self, name: String, grid: Grid) -> io::Result<()> {
        let header = top_rows(&grid)?
            .iter()
            .position(|row| is_header(row.texts()));
        let tab = Tab { name, grid, header };
        let has_works = |tab: &Tab| {
            tab.header
                .is_some_and(|header| header + 1 < tab.grid.row_count())
        };
        let rank = |tab: &Tab| (has_works(tab), tab.header.is_some(), tab.grid.row_count());
        match &self.0 {
            Some(kept) if has_works(kept) && has_works(&tab) => {
                let (one, other) = (&kept.name, &tab.name);
                let cause =
                    format!("the sheets {one:?} and {other:?} both hold works: send one at a time");
                return Err(io::Error::other(cause));
            }
            Some(kept) if rank(kept) >= rank(&tab) => {}
            _ => *self.0 = Some(tab),
        }
        Ok(())
    }
}

/// Refuses a workbook that would not fit in memory, before any of it is parsed. Returns its size.
fn measure_workbook(path: &Path) -> Result<u64, Box<dyn Error>> {
    let mut archive = ZipArchive::new(BufReader::new(File::open(path)?))?;
    let (mut unpacked, mut shared) = (0_u64, 0_u64);
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index)?;
        let name = part.name().to_ascii_lowercase();
        unpacked = unpacked.saturating_add(part.size());
        if ["sharedstrings.xml", "styles.xml", "workbook.xml", ".rels"]
            .iter()
            .any(|end| name.ends_with(end))
        {
            shared = shared.saturating_add(part.size());
        }
    }
    if unpacked > MOST_UNPACKED_BYTES {
        return Err("it is over the limit of 500 MB unpacked: split it, or save it as CSV".into());
    }
    if shared > MOST_HELD_BYTES {
        return Err("its text is over the limit of 32 MB: split it, or save it as CSV".into());
    }
    for index in 0..archive.len() {
        let part = archive.by_index(index)?;
        let (size, is_xml) = (part.size(), part.name().ends_with(".xml"));
        check_part(part, size, is_xml)?;
    }
    Ok(unpacked)
}

/// A part may hold more than it declares, or one endless row.
fn check_part(mut part: impl Read, declared: u64, is_xml: bool) -> Result<(), Box<dyn Error>> {
    let mut chunk = vec![0; 64 << 10];
    let (mut size, mut end_of_a_row) = (0, 0);
    loop {
        let amount = part.read(&mut chunk)?;
        size += amount as u64;
        if size > declared {
            return Err("it holds more than it declares".into());
        }
        if amount == 0 {
            return Ok(());
        }
        if memchr::memmem::find(&chunk[..amount], b"row>").is_some() {
            end_of_a_row = size;
        } else if is_xml && size - end_of_a_row > MOST_HELD_BYTES {
            return Err("a part of it is over the limit of 32 MB: save it as CSV".into());
        }
    }
}

fn unreadable(cause: Box<dyn Error>) -> Fault {
    Fault::whole(format!("the workbook cannot be read: {cause}"))
}

/// The header that a person named, or ours, or else the first row that is as full as most.
fn find_header(tab: &Tab, top: &[Row], picked: Option<&PickedColumns>) -> usize {
    let fullest = top.iter().map(Row::filled).max().unwrap_or_default();
    let likeliest = || top.iter().position(|row| 3 * row.filled() >= 2 * fullest);
    let named = picked.and_then(|picked| top.iter().position(|row| row.line == picked.line));
    named.or(tab.header).or_else(likeliest).unwrap_or_default()
}

fn outline_of(rows: &[Row], meanings: &[Option<Meaning>], width: usize) -> Outline {
    let shown = |text: &str| text.chars().take(60).collect();
    let column = |position| {
        let mut values = rows[1..].iter().map(|row| row.get(Some(position)));
        let meaning = meanings.get(position).copied().flatten();
        OutlinedColumn {
            heading: shown(rows[0].get(Some(position))),
            example: shown(values.find(|value| !value.is_empty()).unwrap_or_default()),
            meaning: meaning
                .map(|meaning| meaning.to_string())
                .unwrap_or_default(),
        }
    };
    Outline {
        line: rows[0].line,
        columns: (0..width.min(MOST_OUTLINED_COLUMNS)).map(column).collect(),
        names: Vec::new(),
    }
}

impl Sheet {
    /// If the headings are at fault, `outline` is left with what a person needs to pick columns.
    pub(crate) fn read(
        path: &Path,
        medium: Medium,
        envelope: &Envelope,
        outline: &mut Option<Outline>,
    ) -> Result<Self, Fault> {
        let size = match medium {
            // Its markup is most of a workbook.
            Medium::Workbook(_) => measure_workbook(path).map_err(unreadable)? / 10,
            Medium::Text { .. } => path.metadata()?.len(),
        };
        let _turn = (size > LARGE_FILE_BYTES)
            .then(|| LARGE_SHEET.lock().unwrap_or_else(PoisonError::into_inner));
        let mut tab = None;
        let tabs = &mut Tabs(&mut tab);
        match medium {
            Medium::Workbook(WorkbookKind::Xlsx) => {
                xlsx::read(File::open(path)?, tabs).map_err(unreadable)?
            }
            Medium::Workbook(WorkbookKind::Ods) => {
                ods::read(File::open(path)?, tabs).map_err(unreadable)?
            }
            Medium::Text { separator } => tabs.offer(
                "Works".into(),
                text::read(source::open(path)?.text, separator)?,
            )?,
        }
        let tab = tab.filter(|tab| tab.grid.row_count() > 0);
        let tab = tab.ok_or_else(|| Fault::whole("the workbook is empty"))?;

        let top = top_rows(&tab.grid)?;
        let picked = envelope.choices.columns.as_ref();
        let header = find_header(&tab, &top, picked);
        let meanings: Vec<_> = match picked {
            Some(picked) => picked
                .meanings
                .iter()
                .take(tab.grid.width)
                .map(|heading| Meaning::of(heading))
                .collect(),
            None => top[header].texts().map(Meaning::of).collect(),
        };
        let outlined = outline_of(&top[header..], &meanings, tab.grid.width);
        let columns = Columns::new(&meanings).map_err(|cause| {
            *outline = Some(outlined.clone());
            Fault::at(top[header].line, cause)
        })?;
        let agency = envelope.agency.ok_or_else(|| {
            Fault::whole("a spreadsheet must come from an agency: on the command line, name it with --agency")
        })?;
        let mut sheet = Self {
            agency,
            medium,
            name: tab.name,
            grid: tab.grid,
            header,
            columns,
            choices: envelope.choices.clone(),
            works: Works::default(),
            outline: outlined,
        };
        sheet.group_rows()?;
        Ok(sheet)
    }
}
