//! Reading code lists, the IPI register and catalogues from files. One bad row refuses the whole file.

mod rows;

use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;

use anyhow::Result;
use domain::ids::Iswc;
use exchange::json::{self, FieldError};
use exchange::table::{Row, Table};
use exchange::text::{LineError, Lines, decode};
use registry::export::ExportLine;
use registry::import::{BadLine, CatalogueLine};
use registry::{Actor, Registry};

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
            self.lines.insert(self.lines.partition_point(|known| known.line <= line), BadLine { line, cause });
        }
    }

    fn keep<T>(&mut self, read: Result<T, LineError>) -> Option<T> {
        read.map_err(|error| self.add(error.line, error.cause)).ok()
    }

    fn require_none(self) -> Result<(), Refused> {
        if self.count == 0 { Ok(()) } else { Err(Refused(self)) }
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(formatter, "{line}"))?;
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

fn open_table(input: impl Read + Send + 'static, required: &[&str]) -> Result<Table, Refused> {
    let mut bad = Findings::default();
    bad.keep(Table::open(input, required)).ok_or(Refused(bad))
}

fn parsed<T>(row: Result<Row, LineError>, parse: impl FnOnce(&Row) -> Result<T, String>) -> Result<T, LineError> {
    row.and_then(|row| parse(&row).map_err(|cause| LineError { line: row.line(), cause }))
}

/// A code list is small. Of two rows with one code, the later counts.
fn read_list<T>(input: impl Read + Send + 'static, parse: fn(&Row) -> Result<(String, T), String>) -> Result<Vec<T>> {
    let mut bad = Findings::default();
    let rows = open_table(input, &["code", "name"])?.filter_map(|row| bad.keep(parsed(row, parse)));
    let list: BTreeMap<String, T> = rows.collect();
    bad.require_none()?;
    Ok(list.into_values().collect())
}

pub async fn import(
    registry: &Registry,
    actor: &Actor,
    kind: Kind,
    input: impl Read + Send + 'static,
) -> Result<Imported> {
    let counted = |rows| Imported { rows, ..Imported::default() };
    match kind {
        Kind::Agencies => {
            let agencies = read_list(input, rows::agency)?;
            registry.save_agencies(actor, &agencies).await?;
            Ok(counted(agencies.len()))
        }
        Kind::Instruments => {
            let instruments = read_list(input, rows::instrument)?;
            registry.save_instruments(actor, &instruments).await?;
            Ok(counted(instruments.len()))
        }
        Kind::Parties => import_parties(registry, actor, input).await,
        Kind::Works => import_works(registry, actor, input).await.map(counted),
    }
}

async fn import_parties(registry: &Registry, actor: &Actor, input: impl Read + Send + 'static) -> Result<Imported> {
    let mut table = open_table(input, &["name_number", "base_number", "last_name"])?;
    let mut import = registry.import_parties(actor).await?;
    let (mut bad, mut imported) = (Findings::default(), Imported::default());
    loop {
        let rows = table.by_ref().filter_map(|row| bad.keep(parsed(row, rows::party)));
        let rows: Vec<_> = rows.take(ROWS_AT_A_TIME).collect();
        if rows.is_empty() {
            break;
        }
        for row in &rows {
            rows::check_digit_warning(row).into_iter().for_each(|warning| imported.warnings.add(row.line, warning));
        }
        import.add(&rows).await?;
        imported.rows += rows.len();
    }
    import.bad_lines().await?.into_iter().for_each(|line| bad.add(line.line, line.cause));
    bad.require_none()?;
    import.commit().await?;
    Ok(imported)
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct Reserved {
    reserved_iswc: Option<Iswc>,
}

fn catalogue_line(text: &str) -> Result<ExportLine, FieldError> {
    Ok(match json::decode(text)? {
        Reserved { reserved_iswc: Some(reserved_iswc) } => ExportLine::Reserved { reserved_iswc },
        _ => ExportLine::Submission(Box::new(CatalogueLine {
            submission: json::decode(text)?,
            standing: json::decode(text)?,
        })),
    })
}

async fn import_works(registry: &Registry, actor: &Actor, input: impl Read + Send + 'static) -> Result<usize> {
    let mut lines = Lines::new(decode(input)?).filter(|line| !matches!(line, Ok((_, text)) if text.trim().is_empty()));
    let submission = |(line, text): (u64, String)| match catalogue_line(&text) {
        Ok(read) => Ok((line, read)),
        Err(error) => Err(LineError { line, cause: format!("{}: {}", error.path, error.cause) }),
    };
    let mut import = registry.import_works(actor).await?;
    let (mut bad, mut count) = (Findings::default(), 0);
    loop {
        let chunk: Vec<_> =
            lines.by_ref().filter_map(|line| bad.keep(line.and_then(submission))).take(ROWS_AT_A_TIME).collect();
        if chunk.is_empty() {
            break;
        }
        count += chunk.len();
        let (mut submissions, mut reserved) = (Vec::new(), Vec::new());
        for (line, read) in chunk {
            match read {
                ExportLine::Submission(submission) => submissions.push((line, *submission)),
                ExportLine::Reserved { reserved_iswc } => reserved.push(reserved_iswc),
            }
        }
        import.add(&submissions).await?.into_iter().for_each(|line| bad.add(line.line, line.cause));
        import.reserve(&reserved).await?;
    }
    import.link().await?.into_iter().for_each(|line| bad.add(line.line, line.cause));
    bad.require_none()?;
    import.commit().await?;
    Ok(count)
}
