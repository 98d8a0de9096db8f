//! Reading code lists, the IPI register and catalogues from files. One bad row refuses the whole
//! file.

mod rows;

use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;

use anyhow::{Context, Result};
use domain::exported::{CatalogueLine, ProvisionalWork};
use domain::ids::Iswc;
use exchange::json::{self, FieldError};
use exchange::table::{Row, Table};
use exchange::text::{LineError, Lines, decode};
use indicatif::ProgressBar;
use registry::reference::parties::OptionalColumn;
use registry::reference::ranges::IswcRange;
use registry::works::export::ExportLine;
use registry::works::import::BadLine;
use registry::{Actor, Registry};
use tokio::sync::mpsc;

const ROWS_AT_A_TIME: usize = 500;
const MOST_LINES_NAMED: usize = 10_000;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Kind {
    /// CSV with code, name and country
    Agencies,
    /// CSV with code and name
    Instruments,
    /// CSV with name_number, base_number, last_name and more
    Parties,
    /// JSON Lines of submissions, each with its preferredIswc
    Works,
}

/// Lines and what is to be said of them. Past a limit they are only counted.
#[derive(Debug, Default)]
pub struct Findings {
    lines: Vec<BadLine>,
    pub count: usize,
}

impl Findings {
    fn add(&mut self, line: u64, cause: String) {
        self.count += 1;
        if self.lines.len() < MOST_LINES_NAMED {
            self.lines.insert(
                self.lines.partition_point(|known| known.line <= line),
                BadLine { line, cause },
            );
        }
    }

    fn note_if_bad<T>(&mut self, read: Result<T, LineError>) -> Option<T> {
        read.map_err(|error| self.add(error.line, error.cause)).ok()
    }

    fn require_none(self) -> Result<(), Refused> {
        if self.count == 0 {
            Ok(())
        } else {
            Err(Refused(self))
        }
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines
            .iter()
            .try_for_each(|line| writeln!(formatter, "{line}"))?;
        match self.count - self.lines.len() {
            0 => Ok(()),
            more => writeln!(formatter, "and {more} more"),
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("nothing was imported, because of these lines:\n{0}")]
pub struct Refused(Findings);

#[derive(Default)]
pub struct Imported {
    pub rows: usize,
    pub warnings: Findings,
}

/// Warns of each heading that is not among these columns.
fn open_table(
    input: impl Read + Send + 'static,
    required: &[&str],
    optional: &[&str],
    warnings: &mut Findings,
) -> Result<Table, Refused> {
    let mut bad = Findings::default();
    let table = bad
        .note_if_bad(Table::with_optional(input, required, optional))
        .ok_or(Refused(bad))?;
    let known = [required, optional].concat();
    for heading in table
        .columns()
        .iter()
        .filter(|name| !name.is_empty() && !known.contains(&name.as_str()))
    {
        let cause = format!(
            "the column {heading:?} is ignored, since it is none of {}",
            known.join(", ")
        );
        warnings.add(table.header_line(), cause);
    }
    Ok(table)
}

fn parsed<T>(
    row: Result<Row, LineError>,
    parse: impl FnOnce(&Row) -> Result<T, String>,
) -> Result<T, LineError> {
    row.and_then(|row| {
        parse(&row).map_err(|cause| LineError {
            line: row.line(),
            cause,
        })
    })
}

/// A code list is small. Of two rows with one code, the later counts.
fn read_list<T>(
    input: impl Read + Send + 'static,
    optional: &[&str],
    parse: fn(&Row) -> Result<(String, T), String>,
) -> Result<(Vec<T>, Imported)> {
    let (mut bad, mut warnings) = (Findings::default(), Findings::default());
    let table = open_table(input, &["code", "name"], optional, &mut warnings)?;
    let list: BTreeMap<String, T> = table
        .filter_map(|row| bad.note_if_bad(parsed(row, parse)))
        .collect();
    bad.require_none()?;
    let imported = Imported {
        rows: list.len(),
        warnings,
    };
    Ok((list.into_values().collect(), imported))
}

/// The caller moves `progress` on as `input` is read. The steps after that start it again, each
/// under its own name.
pub async fn import(
    registry: &Registry,
    actor: &Actor,
    kind: Kind,
    input: impl Read + Send + 'static,
    progress: &ProgressBar,
) -> Result<Imported> {
    match kind {
        Kind::Agencies => {
            let (agencies, imported) = read_list(input, &["country"], rows::agency)?;
            registry.save_agencies(actor, &agencies).await?;
            Ok(imported)
        }
        Kind::Instruments => {
            let (instruments, imported) = read_list(input, &[], rows::instrument)?;
            registry.save_instruments(actor, &instruments).await?;
            Ok(imported)
        }
        Kind::Parties => import_parties(registry, actor, input, progress).await,
        Kind::Works => Ok(Imported {
            rows: import_works(registry, actor, input, progress).await?,
            ..Imported::default()
        }),
    }
}

async fn import_parties(
    registry: &Registry,
    actor: &Actor,
    input: impl Read + Send + 'static,
    progress: &ProgressBar,
) -> Result<Imported> {
    let (mut bad, mut imported) = (Findings::default(), Imported::default());
    let optional = Vec::from_iter(OptionalColumn::ALL.iter().map(|column| column.code()));
    let mut table = open_table(
        input,
        &["name_number", "base_number", "last_name"],
        &optional,
        &mut imported.warnings,
    )?;
    let mut import = registry.import_parties(actor).await?;
    import.lacking = OptionalColumn::ALL.to_vec();
    import
        .lacking
        .retain(|column| !table.columns().iter().any(|name| name == column.code()));
    loop {
        let rows = table
            .by_ref()
            .filter_map(|row| bad.note_if_bad(parsed(row, rows::party)));
        let rows: Vec<_> = rows.take(ROWS_AT_A_TIME).collect();
        if rows.is_empty() {
            break;
        }
        for row in &rows {
            rows::check_digit_warning(row)
                .into_iter()
                .for_each(|warning| imported.warnings.add(row.line, warning));
        }
        import.add(&rows).await?;
        imported.rows += rows.len();
    }
    progress.reset();
    progress.set_length(imported.rows as u64);
    progress.set_message("Checking");
    import
        .find_bad_lines(|line| bad.add(line.line, line.cause))
        .await?;
    bad.require_none()?;
    progress.reset();
    progress.set_message("Storing");
    import.commit(|rows| progress.set_position(rows)).await?;
    Ok(imported)
}

/// Any of these makes a line something other than a submission.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct OtherLine {
    reserved_iswc: Option<Iswc>,
    iswc_range: Option<IswcRange>,
    provisional_work: Option<Box<ProvisionalWork>>,
}

fn catalogue_line(text: &str) -> Result<ExportLine, FieldError> {
    Ok(match json::decode(text)? {
        OtherLine {
            reserved_iswc: Some(reserved_iswc),
            ..
        } => ExportLine::Reserved { reserved_iswc },
        OtherLine {
            iswc_range: Some(iswc_range),
            ..
        } => ExportLine::Range { iswc_range },
        OtherLine {
            provisional_work: Some(provisional_work),
            ..
        } => ExportLine::Provisional { provisional_work },
        _ => ExportLine::Submission(Box::new(CatalogueLine {
            submission: json::decode(text)?,
            standing: json::decode(text)?,
        })),
    })
}

/// Decodes the next lines on another thread while these are stored.
fn read_ahead(lines: Lines) -> mpsc::Receiver<Vec<Result<(u64, ExportLine), LineError>>> {
    let decoded = |(line, text): (u64, String)| match catalogue_line(&text) {
        Ok(read) => Ok((line, read)),
        Err(error) => Err(LineError {
            line,
            cause: format!("{}: {}", error.path, error.cause),
        }),
    };
    let mut lines = lines
        .filter(|line| !matches!(line, Ok((_, text)) if text.trim().is_empty()))
        .map(move |line| line.and_then(decoded));
    let (sender, chunks) = mpsc::channel(1);
    std::thread::spawn(move || {
        loop {
            let chunk = Vec::from_iter(lines.by_ref().take(ROWS_AT_A_TIME));
            let is_the_end = chunk.is_empty();
            if sender.blocking_send(chunk).is_err() || is_the_end {
                break;
            }
        }
    });
    chunks
}

async fn import_works(
    registry: &Registry,
    actor: &Actor,
    input: impl Read + Send + 'static,
    progress: &ProgressBar,
) -> Result<usize> {
    let mut chunks = read_ahead(Lines::new(decode(input)?));
    let mut import = registry.import_works(actor).await?;
    let (mut bad, mut count) = (Findings::default(), 0);
    loop {
        // An empty chunk marks the end, so that a reader that failed is not taken for one.
        let chunk = chunks.recv().await.context("the file could not be read")?;
        if chunk.is_empty() {
            break;
        }
        let chunk = Vec::from_iter(chunk.into_iter().filter_map(|line| bad.note_if_bad(line)));
        count += chunk.len();
        let (mut submissions, mut provisional, mut reserved) = (Vec::new(), Vec::new(), Vec::new());
        let mut refused = Vec::new();
        for (line, read) in chunk {
            match read {
                ExportLine::Submission(submission) => submissions.push((line, *submission)),
                ExportLine::Provisional { provisional_work } => {
                    provisional.push((line, *provisional_work))
                }
                ExportLine::Range { iswc_range } => {
                    refused.extend(import.add_range(line, iswc_range).await?)
                }
                ExportLine::Reserved { reserved_iswc } => reserved.push(reserved_iswc),
            }
        }
        refused.extend(import.add_provisional(&provisional).await?);
        refused.extend(import.add(&submissions).await?);
        refused
            .into_iter()
            .for_each(|line| bad.add(line.line, line.cause));
        import.reserve(&reserved).await?;
    }
    progress.set_message("Finishing");
    import
        .link()
        .await?
        .into_iter()
        .for_each(|line| bad.add(line.line, line.cause));
    bad.require_none()?;
    import.commit().await?;
    Ok(count)
}
