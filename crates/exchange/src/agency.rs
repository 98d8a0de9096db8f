//! Agencies' JSON files: the REST requests, in groups.

use chrono::{DateTime, Utc};
use domain::api::requests::{
    DeletionRequest, Digits, MergeRequest, SubmissionRequest, TaskDecision,
};
use domain::api::views::{DeliveredNotification, IswcMetadata};
use domain::ids::{AgencyCode, Iswc};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::fields::filled;
use crate::json::searches::{self, Searcher};
use crate::json::{Decoded, Group, Receipt, decode, describe, lenient, timestamp};
use crate::transaction::{Echo, Outcome, Request, Search};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct AgencyHeader {
    #[serde(deserialize_with = "lenient::identifier")]
    pub submitting_agency: AgencyCode,
    /// The agency's own number, or that of its hub.
    #[serde(alias = "submittingSourceDb", deserialize_with = "lenient::sourcedb")]
    pub submitting_sourcedb: i16,
    #[serde(deserialize_with = "lenient::time")]
    #[schema(format = DateTime)]
    pub file_creation_date_time: String,
    #[serde(deserialize_with = "lenient::identifier")]
    pub receiving_agency: AgencyCode,
}

impl AgencyHeader {
    /// The header of a file from the registry.
    pub(crate) fn to(receiving_agency: AgencyCode, now: DateTime<Utc>) -> Self {
        Self {
            submitting_agency: AgencyCode::REGISTRY,
            submitting_sourcedb: AgencyCode::REGISTRY.number(),
            file_creation_date_time: timestamp(now),
            receiving_agency,
        }
    }
}

impl Searcher for AgencyHeader {
    fn request(&self, search: Search) -> Request {
        let (agency, sourcedb) = (
            self.submitting_agency.to_string(),
            Digits::of(self.submitting_sourcedb),
        );
        Request::Search {
            agency,
            sourcedb,
            search,
        }
    }
}

/// For whom an entry acts, if not for the sender in the header.
#[derive(Deserialize, ToSchema)]
struct OnBehalf {
    agency: Option<String>,
    #[serde(alias = "sourceDb")]
    sourcedb: Option<Digits>,
}

impl OnBehalf {
    fn or_sender(self, header: &AgencyHeader) -> (String, Digits) {
        (
            self.agency
                .unwrap_or_else(|| header.submitting_agency.to_string()),
            self.sourcedb
                .unwrap_or_else(|| Digits::of(header.submitting_sourcedb)),
        )
    }
}

#[derive(Deserialize, ToSchema)]
struct OwnWork {
    /// If given, it must be the agency's work code on `preferredIswc`, or on a work merged into
    /// that.
    #[serde(alias = "workCode")]
    workcode: Option<String>,
}

pub(crate) const GROUPS: &[Group<AgencyHeader>] = &[
    Group {
        name: "addSubmissions",
        kind: "AddSubmission",
        parts: &[describe::<SubmissionRequest>],
        read: |text, _| Ok(echoed(Request::Add(decode(text)?))),
    },
    Group {
        name: "updateSubmissions",
        kind: "UpdateSubmission",
        parts: &[describe::<SubmissionRequest>],
        read: |text, _| Ok(echoed(Request::Update(decode(text)?))),
    },
    Group {
        name: "deleteSubmissions",
        kind: "DeleteSubmission",
        parts: &[describe::<DeletionRequest>],
        read: |text, _| Ok(echoed(Request::Delete(decode(text)?))),
    },
    Group {
        name: "mergeSubmissions",
        kind: "MergeSubmission",
        parts: &[
            describe::<MergeRequest>,
            describe::<OnBehalf>,
            describe::<OwnWork>,
        ],
        read: merge,
    },
    Group {
        name: "updateWorkflowTasks",
        kind: "UpdateWorkflowTask",
        parts: &[describe::<TaskDecision>, describe::<OnBehalf>],
        read: decision,
    },
    searches::by_iswc(),
    searches::by_work_code(),
    searches::by_title(),
];

fn merge(text: &str, header: &AgencyHeader) -> Decoded {
    let (_, sourcedb) = decode::<OnBehalf>(text)?.or_sender(header);
    let workcode = decode::<OwnWork>(text)?
        .workcode
        .as_deref()
        .and_then(filled);
    Ok(echoed(Request::Merge {
        sourcedb,
        workcode,
        merge: decode(text)?,
    }))
}

fn decision(text: &str, header: &AgencyHeader) -> Decoded {
    let (agency, sourcedb) = decode::<OnBehalf>(text)?.or_sender(header);
    Ok(echoed(Request::Decide {
        agency,
        sourcedb: Some(sourcedb),
        decision: decode(text)?,
    }))
}

fn echoed<E>(request: Request) -> (Echo, Result<Request, E>) {
    let mut echo = Echo::default();
    if let Some(claim) = request.claim() {
        (echo.agency, echo.sourcedb) = (claim.agency.to_owned(), claim.sourcedb.to_owned());
    }
    match &request {
        Request::Add(work) | Request::Update(work) => {
            (echo.workcode, echo.title) = (work.workcode.clone(), work.original_title.clone());
            echo.iswc = work.preferred_iswc.clone().unwrap_or_default();
            echo.is_preview = work.preview_disambiguation;
        }
        Request::Delete(deletion) => {
            (echo.workcode, echo.iswc) =
                (deletion.workcode.clone(), deletion.preferred_iswc.clone());
        }
        Request::Merge { merge, .. } => echo.iswc = merge.preferred_iswc.clone(),
        _ => {}
    }
    (echo, Ok(request))
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct AgencyAcknowledgement {
    #[serde(flatten)]
    pub receipt: Receipt,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    /// For a merged work, the top of its chain.
    pub preferred_iswc: Option<Iswc>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub agency: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub workcode: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub original_title: Option<String>,
    /// The work that was changed, or the works that a search found, best first.
    pub iswc_metadata: Vec<IswcMetadata>,
    /// For `previewDisambiguation`, the works that match or come near, best first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub potential_matches: Option<Vec<IswcMetadata>>,
}

impl AgencyAcknowledgement {
    pub(crate) fn new(receipt: Receipt, echo: Echo, outcome: Outcome) -> Self {
        let mut potential_matches = None;
        let (works, named) = match outcome {
            Outcome::Accepted { works, .. } if echo.is_preview => {
                potential_matches = Some(works);
                (Vec::new(), None)
            }
            Outcome::Accepted { works, .. } => (works, echo.iswc.parse().ok()),
            Outcome::Rejected(_) => (Vec::new(), None),
        };
        Self {
            receipt,
            preferred_iswc: works.first().map(IswcMetadata::top).or(named),
            agency: filled(&echo.agency),
            workcode: filled(&echo.workcode),
            original_title: works
                .first()
                .map(|work| work.original_title.clone())
                .or(filled(&echo.title)),
            iswc_metadata: works,
            potential_matches,
        }
    }
}

pub type FileNotification = DeliveredNotification;
