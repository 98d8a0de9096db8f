//! A publisher's request, as JSON files, flat files and REST all give it.

use domain::api::requests::{
    AgencyWorkCode, Digits, Instrument, PartyRequest, Performer, PublisherRequest,
    SubmissionRequest, Title, WorkReference, null_as_default,
};
use domain::codes::{Bvltr, DerivedWorkType, DisambiguationReason, Role};
use domain::ids::{AgencyCode, NameNumber};
use domain::rejection::Rejection;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{ALLOCATION, RESOLUTION};
use crate::fields::excerpt;
use crate::json::{Decoded, Group, decode, describe, lenient};
use crate::transaction::{Echo, Request};

domain::code_list! {
    /// The role that the submitting publisher has in its works.
    PublisherRole { Publisher = "E", Administrator = "AM" }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct SubmittingPublisher {
    pub name: String,
    #[serde(deserialize_with = "lenient::identifier")]
    pub name_number: NameNumber,
    pub email: String,
    /// With a role, the publisher is a party to each work that lists no publisher or administrator.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub role: Option<PublisherRole>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PublisherHeader {
    /// The publisher's agency for allocations; 312 for resolutions.
    #[serde(deserialize_with = "lenient::identifier")]
    pub submitting_agency: AgencyCode,
    #[serde(alias = "submittingSourceDb", deserialize_with = "lenient::sourcedb")]
    pub submitting_sourcedb: i16,
    pub submitting_publisher: SubmittingPublisher,
    #[serde(deserialize_with = "lenient::time")]
    #[schema(format = DateTime)]
    pub file_creation_date_time: String,
    #[serde(deserialize_with = "lenient::identifier")]
    pub receiving_agency: AgencyCode,
}

/// Who asks, and through which agency.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Submitter {
    pub agency: AgencyCode,
    pub sourcedb: AgencyCode,
    pub publisher: NameNumber,
    pub role: Option<PublisherRole>,
}

impl From<&PublisherHeader> for Submitter {
    fn from(header: &PublisherHeader) -> Self {
        Self {
            agency: header.submitting_agency,
            sourcedb: AgencyCode::from_number(header.submitting_sourcedb),
            publisher: header.submitting_publisher.name_number,
            role: header.submitting_publisher.role,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct AdditionalIdentifiers {
    #[serde(default, deserialize_with = "null_as_default")]
    #[schema(example = json!(["IEAAA2600001"]))]
    pub isrcs: Vec<String>,
    /// A resolution tries these before it matches, and then needs no parties.
    #[serde(default, deserialize_with = "null_as_default")]
    pub agency_work_codes: Vec<AgencyWorkCode>,
}

/// A work to allocate an ISWC to, or to find the ISWC of.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PublisherSubmission {
    /// The publisher's own identifier for the work, of up to 20 characters.
    #[serde(alias = "workCode")]
    pub workcode: String,
    pub original_title: String,
    #[serde(default, deserialize_with = "null_as_default")]
    pub other_titles: Vec<Title>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub interested_parties: Vec<PartyRequest>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub disambiguation: bool,
    pub disambiguation_reason: Option<DisambiguationReason>,
    #[serde(default, deserialize_with = "lenient::works")]
    pub disambiguate_from: Vec<WorkReference>,
    pub bvltr: Option<Bvltr>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub performers: Vec<Performer>,
    #[serde(default, deserialize_with = "lenient::instruments")]
    pub instrumentation: Vec<Instrument>,
    pub derived_work_type: Option<DerivedWorkType>,
    #[serde(default, deserialize_with = "lenient::works")]
    pub derived_from_iswcs: Vec<WorkReference>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub additional_identifiers: AdditionalIdentifiers,
}

/// Two letters, three letters or digits, and seven digits. The hyphens of the printed form are
/// dropped.
pub(crate) fn isrc((index, text): (usize, &String)) -> Result<String, Rejection> {
    let code = domain::text::as_seen(text)
        .replace(['-', ' '], "")
        .to_ascii_uppercase();
    let fits = |(place, byte): (usize, u8)| match place {
        0..2 => byte.is_ascii_uppercase(),
        2..5 => byte.is_ascii_alphanumeric(),
        _ => byte.is_ascii_digit(),
    };
    if code.len() == 12 && code.bytes().enumerate().all(fits) {
        return Ok(code);
    }
    let rejection =
        Rejection::generic("ISRC format error [A-Z]{2}[A-Z0-9]{3}[0-9]{7}").because(excerpt(text));
    Err(rejection.at(format!("additionalIdentifiers.isrcs[{index}]")))
}

impl PublisherSubmission {
    /// Checks the ISRCs, and keeps the submitter's role only if the work lists no publisher of its
    /// own.
    pub fn into_request(self, submitter: Submitter) -> Result<PublisherRequest, Rejection> {
        let is_publisher =
            |party: &PartyRequest| matches!(party.role, Role::Publisher | Role::Administrator);
        let default_role = submitter
            .role
            .filter(|_| !self.interested_parties.iter().any(is_publisher));
        Ok(PublisherRequest {
            publisher: Digits::of(submitter.publisher.digits()),
            publisher_role: default_role.map(|role| match role {
                PublisherRole::Publisher => Role::Publisher,
                PublisherRole::Administrator => Role::Administrator,
            }),
            isrcs: self
                .additional_identifiers
                .isrcs
                .iter()
                .enumerate()
                .map(isrc)
                .collect::<Result<_, _>>()?,
            agency_work_codes: self.additional_identifiers.agency_work_codes,
            work: SubmissionRequest {
                agency: submitter.agency.to_string(),
                sourcedb: Digits::of(submitter.sourcedb.number()),
                workcode: self.workcode,
                original_title: self.original_title,
                other_titles: self.other_titles,
                interested_parties: self.interested_parties,
                disambiguation: self.disambiguation,
                disambiguation_reason: self.disambiguation_reason,
                disambiguate_from: self.disambiguate_from,
                bvltr: self.bvltr,
                performers: self.performers,
                instrumentation: self.instrumentation,
                derived_work_type: self.derived_work_type,
                derived_from_iswcs: self.derived_from_iswcs,
                ..SubmissionRequest::default()
            },
        })
    }
}

pub(crate) const GROUPS: &[Group<PublisherHeader>] = &[
    Group {
        name: "addSubmissions",
        kind: ALLOCATION,
        parts: &[describe::<PublisherSubmission>],
        read: |text, header| read(text, header, Request::Allocate),
    },
    Group {
        name: "findSubmissions",
        kind: RESOLUTION,
        parts: &[describe::<PublisherSubmission>],
        read: |text, header| read(text, header, Request::Resolve),
    },
];

fn read(text: &str, header: &PublisherHeader, request: fn(PublisherRequest) -> Request) -> Decoded {
    let submission: PublisherSubmission = decode(text)?;
    let echo = Echo {
        agency: header.submitting_agency.to_string(),
        sourcedb: header.submitting_sourcedb.to_string(),
        workcode: submission.workcode.clone(),
        title: submission.original_title.clone(),
        ..Echo::default()
    };
    Ok((echo, submission.into_request(header.into()).map(request)))
}
