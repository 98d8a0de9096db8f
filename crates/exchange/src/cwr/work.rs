//! Turns an NWR or REV transaction into an allocation.

use domain::api::requests::{
    Digits, Instrument, PartyRequest, Performer, PublisherRequest, Title, WorkReference,
};
use domain::codes::{DerivedWorkType, Role, TitleType};
use domain::rejection::{ErrorCode, Rejection};
use itertools::Itertools;

use super::header::Header;
use super::record::Record;
use crate::fields::{self, excerpt, filled};
use crate::publisher::{AdditionalIdentifiers, PublisherSubmission, Submitter};
use crate::transaction::{Echo, Request, SubmissionId, Transaction};

/// The records that say something that the registry keeps.
pub const DETAILS: [&str; 13] = [
    "SWR", "OWR", "SPU", "OPU", "ALT", "NAT", "PER", "REC", "EWT", "VER", "COM", "INS", "IND",
];

/// Where a work has sources of several kinds, the first of these is its type.
const SOURCES: [(&str, DerivedWorkType); 3] = [
    ("COM", DerivedWorkType::Composite),
    ("VER", DerivedWorkType::ModifiedVersion),
    ("EWT", DerivedWorkType::Excerpt),
];

pub struct Work {
    pub group: u64,
    pub head: Record,
    pub details: Vec<Record>,
}

/// What the acknowledgement repeats of the NWR or REV record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Original {
    pub(super) group: u64,
    pub(super) transaction: u64,
    pub(super) title_may_be_cut: bool,
    /// The fields between the title and the ISWC, and those after the ISWC.
    pub(super) before_iswc: String,
    pub(super) after_iswc: String,
}

fn other_title(record: &Record) -> Result<Title, Rejection> {
    // The original title is the NWR's, so another that is marked so is a further spelling of it.
    let (size, original, usual) = match record.kind() {
        "NAT" => (
            640,
            TitleType::OriginalNational,
            TitleType::AlternativeNational,
        ),
        _ => (60, TitleType::Alternative, TitleType::Alternative),
    };
    let kind = match fields::code(
        record.field(20 + size, 2),
        ErrorCode::TitleTypeInvalid.into(),
    )? {
        Some(TitleType::Original) => original,
        kind => kind.unwrap_or(usual),
    };
    Ok(Title {
        title: record.field(20, size).to_owned(),
        kind,
        language: filled(&record.field(22 + size, 2).to_lowercase()),
    })
}

fn role(text: &str, usual: Role) -> Result<Role, Rejection> {
    Ok(fields::code(text, ErrorCode::RoleInvalid.into())?.unwrap_or(usual))
}

fn writer_name(record: &Record) -> String {
    format!("{} {}", record.field(29, 45), record.field(74, 30))
        .trim()
        .to_owned()
}

impl Work {
    fn records(&self, kinds: &'static [&str]) -> impl Iterator<Item = &Record> {
        self.details
            .iter()
            .filter(|record| kinds.contains(&record.kind()))
    }

    fn title_may_be_cut(&self) -> bool {
        !self.head.field(79, 1).is_empty()
    }

    pub fn decode(&self, header: &Header) -> Transaction {
        let head = &self.head;
        let (request, draft) = match (self.allocation(header), self.writer_without_number()) {
            (Ok(request), None) => (Ok(Request::Allocate(request)), None),
            (Ok(request), Some(rejection)) => {
                (Err(rejection), Some(Box::new(Request::Allocate(request))))
            }
            (Err(rejection), _) => (Err(rejection), None),
        };
        let original = Original {
            group: self.group,
            transaction: head.transaction_number(),
            title_may_be_cut: self.title_may_be_cut(),
            before_iswc: head.raw(80, 16).to_owned(),
            after_iswc: head.raw(107, 154).to_owned(),
        };
        let echo = Echo {
            kind: if head.kind() == "REV" { "REV" } else { "NWR" },
            submission_id: SubmissionId::Number(original.transaction as i64),
            workcode: head.field(82, 14).to_owned(),
            title: head.field(20, 60).to_owned(),
            cwr: Some(Box::new(original)),
            draft,
            ..Echo::default()
        };
        Transaction {
            location: head.line.into(),
            echo,
            request,
        }
    }

    fn writer_without_number(&self) -> Option<Rejection> {
        let mut writers = self.records(&["SWR", "OWR"]);
        let writer = writers.find(|writer| writer.identifier(116, 11).is_none())?;
        let detail = format!("the writer {} has none", excerpt(&writer_name(writer)));
        Some(Rejection::from(ErrorCode::NameNumberRequired).because(detail))
    }

    fn allocation(&self, header: &Header) -> Result<PublisherRequest, Rejection> {
        let publisher = header.publisher.ok_or_else(|| {
            let detail = format!("no publisher has the code {}", excerpt(&header.sender_id));
            Rejection::from(ErrorCode::PublisherNotSetUp).because(detail)
        })?;
        let agency = header.agency.ok_or_else(|| {
            Rejection::from(ErrorCode::PublisherNotMember)
                .because("the file's name must give the agency, as 128 in CW260001DEM_128.V21")
        })?;
        let submitter = Submitter {
            agency,
            sourcedb: agency,
            publisher,
            role: None,
        };
        let mut request = self.submission()?.into_request(submitter)?;
        request.work.iswc = self.head.identifier(96, 11);
        request.work.title_may_be_cut = self.title_may_be_cut();
        Ok(request)
    }

    fn submission(&self) -> Result<PublisherSubmission, Rejection> {
        let performer = |record: &Record| Performer {
            first_name: filled(record.field(65, 30)),
            last_name: record.field(20, 45).to_owned(),
        };
        let source = |record: &Record| WorkReference {
            iswc: record.identifier(80, 11),
            title: filled(record.field(20, 60)),
        };
        let instrument =
            |record: &Record| filled(record.field(if record.kind() == "INS" { 23 } else { 20 }, 3));
        let has = |kind: &str| self.details.iter().any(|record| record.kind() == kind);
        let isrcs = self
            .records(&["REC"])
            .filter_map(|record| record.identifier(250, 12));
        let instruments = self.records(&["INS", "IND"]).filter_map(instrument);
        Ok(PublisherSubmission {
            workcode: self.head.field(82, 14).to_owned(),
            original_title: self.head.field(20, 60).to_owned(),
            other_titles: self
                .records(&["ALT", "NAT"])
                .map(other_title)
                .try_collect()?,
            interested_parties: self.parties()?,
            performers: self.records(&["PER"]).map(performer).collect(),
            instrumentation: instruments
                .unique()
                .map(|code| Instrument { code })
                .collect(),
            derived_work_type: SOURCES
                .iter()
                .find(|(kind, _)| has(kind))
                .map(|source| source.1),
            derived_from_iswcs: self.records(&["EWT", "VER", "COM"]).map(source).collect(),
            additional_identifiers: AdditionalIdentifiers {
                isrcs: isrcs.unique().collect(),
                ..AdditionalIdentifiers::default()
            },
            ..PublisherSubmission::default()
        })
    }

    /// A writer without a number has the name in its place, for the person who looks it up.
    fn parties(&self) -> Result<Vec<PartyRequest>, Rejection> {
        let mut parties = Vec::new();
        for writer in self.records(&["SWR", "OWR"]) {
            let number = writer
                .identifier(116, 11)
                .unwrap_or_else(|| writer_name(writer));
            parties.push(PartyRequest {
                name_number: Some(Digits(number)),
                role: role(writer.field(105, 2), Role::ComposerAuthor)?,
            });
        }
        for publisher in self.records(&["SPU", "OPU"]) {
            if let Some(number) = publisher.identifier(88, 11) {
                parties.push(PartyRequest {
                    name_number: Some(Digits(number)),
                    role: role(publisher.field(77, 2), Role::Publisher)?,
                });
            }
        }
        Ok(parties)
    }
}
