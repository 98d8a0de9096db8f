//! Turns a flat file's row into a request.

use domain::api::requests::{
    AgencyWorkCode, Digits, Instrument, PartyRequest, Performer, Title, WorkReference,
};
use domain::api::transactions::Service;
use domain::codes::{Role, TitleType};
use domain::ids::{AgencyCode, NameNumber};
use domain::rejection::{ErrorCode, Rejection};

use crate::fault::Fault;
use crate::fields::{self, excerpt, filled, intact, values};
use crate::format::Sender;
use crate::publisher::{
    ALLOCATION, AdditionalIdentifiers, PublisherSubmission, RESOLUTION, Submitter,
};
use crate::text::cells::trim;
use crate::transaction::{Echo, Request, SubmissionId, Transaction};

// Columns, from 0. Those from DERIVED_WORK_TYPE on come four places later in an allocation.
const SUBMISSION_ID: usize = 1;
const AGENCY: usize = 2;
const SOURCEDB: usize = 3;
const PUBLISHER_NAME: usize = 4;
const PUBLISHER_NUMBER: usize = 5;
const PUBLISHER_ROLE: usize = 6;
const PUBLISHER_EMAIL: usize = 7;
const WORKCODE: usize = 8;
const DISAMBIGUATION: usize = 9;
const DISAMBIGUATION_REASON: usize = 10;
const DISAMBIGUATE_FROM: usize = 11;
const DERIVED_WORK_TYPE: usize = 12;
const DERIVED_FROM: usize = 13;
const TITLES: usize = 14;
const ISRCS: usize = 15;

// Only in an allocation.
const BVLTR: usize = 12;
const FIRST_NAMES: usize = 13;
const LAST_NAMES: usize = 14;
const INSTRUMENTS: usize = 15;

// Only in a resolution, and only since 2023.
const AGENCY_WORK_CODES: usize = 16;

pub struct Row {
    pub(super) line: u64,
    service: Service,
    cells: Vec<String>,
}

fn works(cell: &str) -> Vec<WorkReference> {
    values(cell)
        .map(|iswc| WorkReference {
            iswc: Some(iswc.to_owned()),
            title: None,
        })
        .collect()
}

/// Reads `(128,W1)`.
fn agency_work_code(pair: &str) -> Result<AgencyWorkCode, Rejection> {
    const FIELD: &str = "additionalIdentifiers.agencyWorkCodes";
    let malformed = || {
        Rejection::generic("Agency work codes must read (agency,code)")
            .at(FIELD)
            .because(excerpt(pair))
    };
    let inside = pair
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .filter(|text| !text.contains(") ("));
    let (agency, code) = inside
        .and_then(|inside| inside.split_once(','))
        .ok_or_else(malformed)?;
    let agency: AgencyCode = agency
        .parse()
        .map_err(|rejection: Rejection| rejection.at(FIELD))?;
    Ok(AgencyWorkCode {
        agency: agency.to_string(),
        work_code: intact(trim(code), FIELD)?,
    })
}

impl Row {
    pub(super) fn new(line: u64, service: Service, cells: Vec<String>) -> Result<Self, Fault> {
        let row = Self {
            line,
            service,
            cells,
        };
        let (found, needed) = (row.cells.len(), row.shifted(TITLES) + 1);
        if found < needed {
            let cause = format!(
                "the row has {found} columns, and needs {needed} to reach the title: keep empty ones"
            );
            return Err(Fault::at(line, cause));
        }
        Ok(row)
    }

    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    fn shifted(&self, column: usize) -> usize {
        column
            + if self.service == Service::Allocation {
                4
            } else {
                0
            }
    }

    pub(super) fn sender(&self) -> Result<Sender, Rejection> {
        let (_, _, name_number) = self.identifiers()?;
        Ok(Sender::Publisher(name_number))
    }

    fn identifiers(&self) -> Result<(AgencyCode, AgencyCode, NameNumber), Rejection> {
        let agency = self
            .cell(AGENCY)
            .parse()
            .map_err(|error: Rejection| error.at("submittingAgency"))?;
        let sourcedb = self
            .cell(SOURCEDB)
            .parse()
            .map_err(|error: Rejection| Rejection {
                detail: error.detail,
                ..ErrorCode::SourceInvalid.at("submittingSourcedb")
            })?;
        let number = self.cell(PUBLISHER_NUMBER).parse();
        Ok((
            agency,
            sourcedb,
            number.map_err(|error: Rejection| error.at("submittingPublisher.nameNumber"))?,
        ))
    }

    pub fn decode(&self) -> Transaction {
        let text = |column| self.cell(column).to_owned();
        let echo = Echo {
            kind: if self.service == Service::Allocation {
                ALLOCATION
            } else {
                RESOLUTION
            },
            submission_id: SubmissionId::Text(text(SUBMISSION_ID)),
            agency: self
                .cell(AGENCY)
                .parse()
                .map_or_else(|_| text(AGENCY), |code: AgencyCode| code.to_string()),
            sourcedb: text(SOURCEDB),
            workcode: text(WORKCODE),
            title: values(self.cell(self.shifted(TITLES)))
                .next()
                .unwrap_or_default()
                .to_owned(),
            publisher: [
                PUBLISHER_NAME,
                PUBLISHER_NUMBER,
                PUBLISHER_ROLE,
                PUBLISHER_EMAIL,
            ]
            .map(text),
            ..Echo::default()
        };
        Transaction {
            location: self.line.into(),
            echo,
            request: self.request(),
        }
    }

    fn request(&self) -> Result<Request, Rejection> {
        let (agency, sourcedb, publisher) = self.identifiers()?;
        let role = fields::code(
            self.cell(PUBLISHER_ROLE),
            ErrorCode::RoleInvalid.at("submittingPublisher.role"),
        )?;
        let submitter = Submitter {
            agency,
            sourcedb,
            publisher,
            role,
        };
        let mut work = self.work()?;
        if self.service == Service::Resolution {
            return work.into_request(submitter).map(Request::Resolve);
        }
        work.bvltr = fields::bvltr(self.cell(BVLTR))?;
        work.performers = self.performers();
        work.instrumentation = values(self.cell(INSTRUMENTS))
            .map(|code| Instrument {
                code: code.to_owned(),
            })
            .collect();
        work.into_request(submitter).map(Request::Allocate)
    }

    /// Trailing tabs make the number of columns useless, so this goes by where the first party's
    /// role or number is.
    fn has_agency_work_codes(&self) -> bool {
        let is_role = |offset| {
            self.cell(AGENCY_WORK_CODES + offset)
                .parse::<Role>()
                .is_ok()
        };
        let is_number = |offset| {
            self.cell(AGENCY_WORK_CODES + offset)
                .parse::<NameNumber>()
                .is_ok()
        };
        self.service == Service::Resolution && !is_role(2) && (is_role(3) || !is_number(1))
    }

    fn work(&self) -> Result<PublisherSubmission, Rejection> {
        let (codes, first_party) = match self.has_agency_work_codes() {
            true => (self.cell(AGENCY_WORK_CODES), AGENCY_WORK_CODES + 1),
            false => ("", self.shifted(ISRCS) + 1),
        };
        let mut titles = values(self.cell(self.shifted(TITLES))).map(str::to_owned);
        Ok(PublisherSubmission {
            workcode: intact(self.cell(WORKCODE), "workcode")?,
            disambiguation: fields::disambiguation(self.cell(DISAMBIGUATION))?,
            disambiguation_reason: fields::disambiguation_reason(self.cell(DISAMBIGUATION_REASON))?,
            disambiguate_from: works(self.cell(DISAMBIGUATE_FROM)),
            derived_work_type: fields::derived_work_type(
                self.cell(self.shifted(DERIVED_WORK_TYPE)),
            )?,
            derived_from_iswcs: works(self.cell(self.shifted(DERIVED_FROM))),
            original_title: titles.next().unwrap_or_default(),
            other_titles: titles
                .map(|title| Title::new(title, TitleType::Alternative))
                .collect(),
            additional_identifiers: AdditionalIdentifiers {
                isrcs: values(self.cell(self.shifted(ISRCS)))
                    .map(str::to_owned)
                    .collect(),
                agency_work_codes: values(codes)
                    .map(agency_work_code)
                    .collect::<Result<_, _>>()?,
            },
            // A work code needs no parties, so a fault in them only keeps them from being tried.
            interested_parties: match self.parties(first_party) {
                Err(_) if !codes.is_empty() => Vec::new(),
                parties => parties?,
            },
            ..PublisherSubmission::default()
        })
    }

    /// Each party has three columns: name, name number and role.
    fn parties(&self, first: usize) -> Result<Vec<PartyRequest>, Rejection> {
        let is_filled =
            |start: &usize| (*start..start + 3).any(|column| !self.cell(column).is_empty());
        let party = |(index, start): (usize, usize)| {
            let number = filled(self.cell(start + 1))
                .map(|text| text.parse::<NameNumber>())
                .transpose();
            let number = number
                .map_err(|error| error.at(format!("interestedParties[{index}].nameNumber")))?;
            let name_number = number.map(|number| Digits::of(number.digits()));
            Ok(PartyRequest {
                name_number,
                role: fields::role(self.cell(start + 2), index)?,
            })
        };
        (first..self.cells.len())
            .step_by(3)
            .filter(is_filled)
            .enumerate()
            .map(party)
            .collect()
    }

    /// The two lists pair up by position, so a band leaves its first name empty.
    fn performers(&self) -> Vec<Performer> {
        let [first, last] = [FIRST_NAMES, LAST_NAMES]
            .map(|column| self.cell(column).split('|').collect::<Vec<_>>());
        let name =
            |names: &[&str], index: usize| names.get(index).and_then(|name| filled(trim(name)));
        let performer = |index| match (name(&first, index), name(&last, index)) {
            (None, None) => None,
            (first_name, last_name) => Some(Performer {
                first_name,
                last_name: last_name.unwrap_or_default(),
            }),
        };
        (0..first.len().max(last.len()))
            .filter_map(performer)
            .collect()
    }
}
