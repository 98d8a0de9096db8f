//! What every format's reader yields, and what every writer needs back.

use std::fmt;

use domain::api::rows::Remarks;
pub use domain::api::transactions::{Claim, Request, Search};
use domain::api::views::IswcMetadata;
use domain::rejection::Rejection;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::cwr;

/// What the registry made of a transaction.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Outcome {
    /// The work that was changed, or those found, best first. A deletion or a decision needs none.
    Accepted {
        works: Vec<IswcMetadata>,
        remarks: Remarks,
    },
    Rejected(Rejection),
}

impl Outcome {
    pub fn accepted(works: Vec<IswcMetadata>) -> Self {
        Self::Accepted {
            works,
            remarks: Remarks::default(),
        }
    }

    pub fn works(&self) -> &[IswcMetadata] {
        match self {
            Self::Accepted { works, .. } => works,
            Self::Rejected(_) => &[],
        }
    }

    pub fn rejection(&self) -> Option<&Rejection> {
        match self {
            Self::Accepted { .. } => None,
            Self::Rejected(rejection) => Some(rejection),
        }
    }
}

/// A rejection's message with its detail, for formats that have one text field beside the code.
pub(crate) fn explanation(rejection: &Rejection) -> String {
    match &rejection.detail {
        Some(detail) => format!("{}: {detail}", rejection.message),
        None => rejection.message.clone(),
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Location {
    pub line: u64,
    /// In a JSON file, such as `addSubmissions[3]`.
    pub path: Option<String>,
}

impl From<u64> for Location {
    fn from(line: u64) -> Self {
        Self { line, path: None }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}", self.line)?;
        self.path
            .iter()
            .try_for_each(|path| write!(formatter, ", {path}"))
    }
}

/// The sender's own identifier for a transaction, returned as it was sent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(untagged, expecting = "expected a whole number or a string")]
pub enum SubmissionId {
    Number(i64),
    Text(String),
}

impl Default for SubmissionId {
    fn default() -> Self {
        Self::Number(0)
    }
}

impl fmt::Display for SubmissionId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
        }
    }
}

/// What the acknowledgement repeats, even of a transaction that could not be read. What was not
/// sent is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Echo {
    /// It only asks what it would match, so its reply names no ISWC as its own.
    pub is_preview: bool,
    /// The format's name for the transaction, such as `CAR` or `AddSubmission`.
    pub kind: &'static str,
    /// In EDI, the transaction's sequence number in its group.
    pub submission_id: SubmissionId,
    pub agency: String,
    pub sourcedb: String,
    pub workcode: String,
    pub title: String,
    pub iswc: String,
    /// A flat file's publisher: name, name number, role and e-mail address.
    pub(crate) publisher: [String; 4],
    pub(crate) edi: EdiPosition,
    pub(crate) cwr: Option<Box<cwr::Original>>,
    /// For a work that its reader rejects: as much as could be read, for a person to complete.
    pub draft: Option<Box<Request>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transaction {
    /// Where the transaction starts.
    pub location: Location,
    pub echo: Echo,
    /// A transaction that its reader rejects still needs its outcome passed to `acknowledge`.
    pub request: Result<Request, Rejection>,
}

/// Where a transaction's records are in their file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct EdiPosition {
    pub group: u64,
    pub sequence: u64,
    pub is_group_broken: bool,
    /// The type and sequence number of the head, then of each detail.
    pub records: Vec<(&'static str, u64)>,
}
