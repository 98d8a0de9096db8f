//! Turns a work's rows into a request.

use std::io;

use domain::api::rows::{SheetParty, SheetWork};
use domain::codes::Role;
use domain::ids::{Iswc, NameNumber};
use domain::limits::{LIST_ITEMS, check_count};
use domain::rejection::{ErrorCode, Rejection};
use itertools::Itertools;

use super::Sheet;
use super::grid::{Kind, Row};
use super::headings::PartyColumns;
use super::roles::role_named;
use crate::fields::{excerpt, filled, intact, values};
use crate::publisher::isrc;
use crate::text::SIZE_LIMIT;
use crate::transaction::{Echo, Request, Transaction};

/// A spreadsheet keeps this many digits of a number, and turns the rest into zeros.
const EXACT_DIGITS: usize = 15;
const RETYPE: &str = "format the column as text and enter it again";

/// The name that stands for a party that has no number: in its own column, or in the number's.
pub fn name_alone<'r>(row: &'r Row, party: &PartyColumns) -> Option<&'r str> {
    let number = row.get(party.ipi);
    let name = if number.is_empty() {
        row.get(party.name)
    } else {
        number
    };
    let is_name =
        name.contains(char::is_alphabetic) && !number.contains(|c: char| c.is_ascii_digit());
    is_name.then_some(name)
}

/// Gathers a work from its rows. It reads on after a fault, so that a person can finish the work.
struct Gathered {
    work: SheetWork,
    fault: Option<Rejection>,
}

impl Gathered {
    fn note<T>(&mut self, read: Result<T, Rejection>) -> Option<T> {
        read.map_err(|rejection| self.refuse(rejection)).ok()
    }

    fn refuse(&mut self, rejection: Rejection) {
        self.fault.get_or_insert(rejection);
    }
}

impl Sheet {
    pub(super) fn picked_party(&self, row: &Row, party: &PartyColumns) -> Option<NameNumber> {
        self.choices.parties.get(name_alone(row, party)?).copied()
    }

    pub(super) fn unidentified<'r>(&self, row: &'r Row, party: &PartyColumns) -> Option<&'r str> {
        name_alone(row, party).filter(|name| !self.choices.parties.contains_key(*name))
    }

    pub(crate) fn transaction(&self, position: usize) -> io::Result<Transaction> {
        let work = SheetWork {
            agency: self.agency.to_string(),
            parties: (!self.columns.parties.is_empty()).then(Vec::new),
            other_titles: self.columns.other_titles.map(|_| Vec::new()),
            ..SheetWork::default()
        };
        let mut gathered = Gathered { work, fault: None };
        if let Some(earlier) = self.works.clash(position) {
            let line = self.grid.row(earlier)?.line;
            let detail = format!("row {line} has this work code under another title");
            gathered.refuse(ErrorCode::AlreadySubmitted.at("workcode").because(detail));
        }
        let (mut line, mut size) = (None, 0);
        for row in self.works.rows(position) {
            let row = self.grid.row(row)?;
            line.get_or_insert(row.line);
            size += row.texts().map(|text| text.len() + 1).sum::<usize>();
            if size > SIZE_LIMIT {
                gathered.refuse(Rejection::generic(
                    "The work's rows are over the limit of 1 MB",
                ));
                break;
            }
            self.read_identity(&row, &mut gathered);
            self.read_lists(&row, &mut gathered);
        }
        let Gathered { mut work, fault } = gathered;
        work.isrcs = work.isrcs.into_iter().unique().collect();
        work.other_titles = work
            .other_titles
            .map(|titles| titles.into_iter().unique().collect());
        let counts = [
            (
                "interestedParties",
                work.parties.as_ref().map_or(0, Vec::len),
            ),
            (
                "otherTitles",
                work.other_titles.as_ref().map_or(0, Vec::len),
            ),
        ];
        let too_many = counts
            .into_iter()
            .find_map(|(field, count)| check_count(field, count, LIST_ITEMS).err());
        let mut echo = Echo {
            workcode: work.workcode.clone(),
            title: work.title.clone(),
            ..Echo::default()
        };
        let request = match fault.or(too_many) {
            None => Ok(Request::Rows(work)),
            Some(rejection) => {
                echo.draft = Some(Box::new(Request::Rows(work)));
                Err(rejection)
            }
        };
        Ok(Transaction {
            location: line.unwrap_or_default().into(),
            echo,
            request,
        })
    }

    fn read_identity(&self, row: &Row, gathered: &mut Gathered) {
        let columns = &self.columns;
        let kind = |column: Option<usize>| Some(row.cells.get(column?)?.kind);
        if gathered.work.workcode.is_empty() {
            let code = row.get(columns.work_code);
            gathered.work.workcode = code.to_owned();
            gathered.note(intact(code, "workcode"));
            let change = match kind(columns.work_code) {
                Some(Kind::Date) => Some("turned it into a date"),
                Some(Kind::Number) if code.len() > EXACT_DIGITS => Some("rounded it"),
                _ => None,
            };
            if let Some(change) = change {
                let rejection = Rejection::generic("The work code is damaged").at("workcode");
                gathered.refuse(rejection.because(format!("a spreadsheet has {change}: {RETYPE}")));
            }
        }
        if gathered.work.title.is_empty() {
            gathered.work.title = row.get(columns.title).to_owned();
            if kind(columns.title) == Some(Kind::Date) {
                let detail = format!("a spreadsheet has turned the title into a date: {RETYPE}");
                gathered.refuse(ErrorCode::TitleRequired.at("originalTitle").because(detail));
            }
        }
        if let Some(iswc) = filled(row.get(columns.iswc)) {
            let first = gathered.work.iswc.get_or_insert_with(|| iswc.clone());
            if first.parse::<Iswc>().ok() != iswc.parse().ok() {
                gathered
                    .refuse(Rejection::generic("The work's rows give different ISWCs").at("iswc"));
            }
        }
        if gathered.work.replied_iswc.is_none() {
            gathered.work.replied_iswc = filled(row.get(columns.preferred_iswc));
        }
        if self.separator().is_some_and(|separator| separator != '\t')
            && row.cells.len() > self.grid.top_widths[self.header]
        {
            let detail = format!(
                "row {} has more cells than the header: quote a cell with a separator",
                row.line
            );
            gathered.refuse(Rejection::generic("The columns are out of step").because(detail));
        }
    }

    fn read_lists(&self, row: &Row, gathered: &mut Gathered) {
        if let Some(titles) = &mut gathered.work.other_titles {
            titles.extend(values(row.get(self.columns.other_titles)).map(str::to_owned));
        }
        for text in values(row.get(self.columns.isrcs)) {
            let code = gathered.note(isrc((gathered.work.isrcs.len(), &text.to_owned())));
            gathered.work.isrcs.extend(code);
        }
        for columns in &self.columns.parties {
            let number = row.get(columns.ipi);
            let given = if number.is_empty() {
                row.get(columns.name)
            } else {
                number
            };
            if given.is_empty() {
                continue;
            }
            if let Some(name) = self.unidentified(row, columns) {
                let detail = format!("{} has no IPI number", excerpt(name));
                gathered.refuse(
                    ErrorCode::NameNumberRequired
                        .at("interestedParties")
                        .because(detail),
                );
            }
            let picked = self.picked_party(row, columns);
            let party = SheetParty {
                name_number: picked
                    .map_or_else(|| without_thousands(given), |number| number.to_string()),
                role: columns
                    .role
                    .and_then(|column| gathered.note(role(row.get(Some(column))))),
            };
            gathered.work.parties.get_or_insert_default().push(party);
        }
    }
}

fn role(text: &str) -> Result<Role, Rejection> {
    if text.is_empty() {
        return Ok(Role::ComposerAuthor);
    }
    role_named(text).ok_or_else(|| {
        let detail = format!(
            "{} is not a role such as C, A, CA or Composer",
            excerpt(text)
        );
        ErrorCode::RoleInvalid
            .at("interestedParties")
            .because(detail)
    })
}

/// A spreadsheet saves a number as it shows it: `99,000,000,129`.
fn without_thousands(number: &str) -> String {
    let is_grouped = number.split(',').skip(1).all(|group| group.len() == 3);
    let digits = number.replace(',', "");
    match digits.parse::<u64>() {
        Ok(_) if is_grouped && digits.len() <= 11 => digits,
        _ => number.to_owned(),
    }
}
