//! Requests as a channel decodes them. Identifiers are still text, because a bad one has its own
//! error code.

use std::ops::Not;

use chrono::{DateTime, NaiveDate, NaiveDateTime, Utc};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::ToSchema;

use crate::codes::{
    Bvltr, Category, DerivedWorkType, DisambiguationReason, Role, TaskStatus, TitleType,
    WorkflowType,
};

/// Digits that clients send as a JSON number or as a string.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
#[schema(value_type = i64)]
pub struct Digits(pub String);

impl Digits {
    pub fn of(value: impl ToString) -> Self {
        Self(value.to_string())
    }
}

impl<'de> Deserialize<'de> for Digits {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match serde_json::Value::deserialize(deserializer)? {
            serde_json::Value::Number(number)
                if number.as_f64().is_some_and(|number| number.fract() != 0.0) =>
            {
                Err(D::Error::custom("expected a whole number"))
            }
            serde_json::Value::Number(number) => Ok(Self::of(number)),
            serde_json::Value::String(text) => Ok(Self(text)),
            _ => Err(D::Error::custom("expected a number, or a string of digits")),
        }
    }
}

/// Many clients write `null` for what they leave out.
pub fn null_as_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(
    input: D,
) -> Result<T, D::Error> {
    Option::deserialize(input).map(Option::unwrap_or_default)
}

/// Reads an ISO 8601 date or time. One without a zone is in UTC.
pub fn parse_time(text: &str) -> Result<DateTime<Utc>, String> {
    let text = text.trim();
    let time = text
        .parse::<DateTime<Utc>>()
        .or_else(|_| text.parse::<NaiveDateTime>().map(|time| time.and_utc()));
    time.or_else(|_| {
        text.parse::<NaiveDate>()
            .map(|date| NaiveDateTime::from(date).and_utc())
    })
    .map_err(|_| format!("{text:?} is not a time such as 2019-11-05T08:31:20Z"))
}

fn optional_time<'de, D: Deserializer<'de>>(input: D) -> Result<Option<DateTime<Utc>>, D::Error> {
    Option::<String>::deserialize(input)?
        .map(|text| parse_time(&text))
        .transpose()
        .map_err(D::Error::custom)
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
pub struct Title {
    pub title: String,
    #[serde(rename = "type")]
    pub kind: TitleType,
    /// An ISO 639-1 code. It is kept as sent, and plays no part in matching.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(example = "ga")]
    pub language: Option<String>,
}

impl Title {
    pub fn new(title: impl Into<String>, kind: TitleType) -> Self {
        Self {
            title: title.into(),
            kind,
            language: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PartyRequest {
    pub name_number: Option<Digits>,
    pub role: Role,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Performer {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_name: Option<String>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub last_name: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Instrument {
    pub code: String,
}

/// Another work, named by its ISWC or its title.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct WorkReference {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub iswc: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
}

/// The recordings of a work. An update that names none keeps those that are stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Recordings {
    #[serde(default, deserialize_with = "null_as_default")]
    #[schema(example = json!(["IEAAA2600001"]))]
    pub isrcs: Vec<String>,
}

impl Recordings {
    pub fn of(isrcs: Vec<String>) -> Option<Self> {
        (!isrcs.is_empty()).then_some(Self { isrcs })
    }
}

/// One agency's record of a work, to add or update.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct SubmissionRequest {
    #[schema(example = "128")]
    pub agency: String,
    /// The agency's own number, or that of the hub through which it submits.
    #[serde(alias = "sourceDb")]
    pub sourcedb: Digits,
    /// The agency's own identifier for the work, of up to 20 characters.
    #[serde(alias = "workCode")]
    pub workcode: String,
    pub original_title: String,
    pub interested_parties: Vec<PartyRequest>,
    /// An ISWC that the agency already has for the work. An unknown one is kept as an archived
    /// ISWC.
    pub iswc: Option<String>,
    pub preferred_iswc: Option<String>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub category: Category,
    #[serde(default, deserialize_with = "null_as_default")]
    pub other_titles: Vec<Title>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub disambiguation: bool,
    pub disambiguation_reason: Option<DisambiguationReason>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub disambiguate_from: Vec<WorkReference>,
    pub bvltr: Option<Bvltr>,
    pub derived_work_type: Option<DerivedWorkType>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub derived_from_iswcs: Vec<WorkReference>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub performers: Vec<Performer>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub instrumentation: Vec<Instrument>,
    #[serde(default, deserialize_with = "optional_time")]
    pub cisnet_created_date: Option<DateTime<Utc>>,
    #[serde(default, deserialize_with = "optional_time")]
    pub cisnet_last_modified_date: Option<DateTime<Utc>>,
    /// The `version` that this update was made from. If the submission has changed since, the
    /// update is rejected with 155.
    pub expected_version: Option<i32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub additional_identifiers: Option<Recordings>,
    /// Stores nothing, and lists the works that match or come near.
    #[serde(
        default,
        deserialize_with = "null_as_default",
        skip_serializing_if = "Not::not"
    )]
    pub preview_disambiguation: bool,
    /// Rejects an add with a known work code (114), and an update with an unknown one (130).
    #[serde(
        default,
        deserialize_with = "null_as_default",
        skip_serializing_if = "Not::not"
    )]
    pub disable_add_update_switching: bool,
    /// Gives a new work the ISWC in `preferredIswc` or `iswc`, which must be an unused one from the
    /// agency's own ranges.
    #[serde(
        default,
        deserialize_with = "null_as_default",
        skip_serializing_if = "Not::not"
    )]
    pub allow_provided_iswc: bool,
    /// The title fills a field of fixed size, so an equal title does not show the same work.
    #[serde(skip)]
    pub title_may_be_cut: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct DeletionRequest {
    pub preferred_iswc: String,
    pub agency: String,
    #[serde(alias = "workCode")]
    pub workcode: String,
    #[serde(alias = "sourceDb")]
    pub sourcedb: Digits,
    #[serde(default, deserialize_with = "null_as_default")]
    pub reason_code: String,
}

/// A submission's key.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct AgencyWorkCode {
    #[serde(alias = "agencyCode")]
    pub agency: String,
    #[serde(alias = "workcode", alias = "agencyWorkCode")]
    pub work_code: String,
}

/// Merges the works in `iswcs` and `agency_works` into `preferred_iswc`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct MergeRequest {
    pub agency: String,
    pub preferred_iswc: String,
    #[serde(default, deserialize_with = "null_as_default")]
    pub iswcs: Vec<String>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub agency_works: Vec<AgencyWorkCode>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DemergeRequest {
    pub agency: String,
    pub preferred_iswc: String,
    pub workcode: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct TaskDecision {
    #[serde(alias = "workflowTaskId")]
    pub task_id: i64,
    /// If given, it must be the task's type.
    pub workflow_type: Option<WorkflowType>,
    pub status: TaskStatus,
    pub workflow_message: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct TitleQuery {
    pub title: String,
    #[serde(rename = "type")]
    pub kind: Option<TitleType>,
}

/// A creator to search for, by name number, base number or name. A party in a publisher's role is
/// ignored.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PartyQuery {
    pub name_number: Option<Digits>,
    /// Only agencies can search by this.
    pub base_number: Option<String>,
    pub name: Option<String>,
    pub last_name: Option<String>,
    pub role: Option<Role>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct WorkQuery {
    #[serde(default, deserialize_with = "null_as_default")]
    pub titles: Vec<TitleQuery>,
    #[serde(default, deserialize_with = "null_as_default")]
    pub interested_parties: Vec<PartyQuery>,
}

/// A label's recordings of one work.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct LabelRequest {
    /// The label's own identifier, of up to 20 characters. Sending it again replaces its ISRCs.
    #[serde(alias = "workCode")]
    pub workcode: String,
    pub original_title: String,
    pub interested_parties: Vec<PartyRequest>,
    pub additional_identifiers: Recordings,
}

/// A publisher's allocation or resolution.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PublisherRequest {
    /// The submitting publisher's name number.
    pub publisher: Digits,
    /// With a role, the publisher counts as one of the work's parties.
    pub publisher_role: Option<Role>,
    /// The work, under the publisher's own work code and the agency through which it goes.
    pub work: SubmissionRequest,
    pub isrcs: Vec<String>,
    /// A resolution tries these before it matches.
    pub agency_work_codes: Vec<AgencyWorkCode>,
}
