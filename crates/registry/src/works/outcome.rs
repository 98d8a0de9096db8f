//! What an operation did, or in a dry run would do, and why.

use domain::api::rows::Placement;
use domain::api::views::{IswcMetadata, VerifiedSubmission};
use domain::ids::{AgencyCode, Iswc};
use domain::matching::Match;
use domain::rules::eligibility::Eligibility;
use domain::rules::merge_warnings::MergeWarning;
use domain::titles::resemblance::Reason;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

domain::code_list! {
    Effect {
        NewIswc = "NewIswc",
        Joined = "Joined",
        Updated = "Updated",
        Unchanged = "Unchanged",
        Moved = "Moved",
        Merged = "Merged",
        Demerged = "Demerged",
        Split = "Split",
        Deleted = "Deleted",
        Retired = "Retired",
    }
}

impl Effect {
    /// A submission's effect, as a file's sender is told it.
    pub(crate) fn placement(self) -> Placement {
        match self {
            Self::NewIswc => Placement::New,
            Self::Joined => Placement::Joined,
            Self::Unchanged => Placement::Unchanged,
            _ => Placement::Updated,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Explanation {
    pub effect: Effect,
    /// The work on which the submission or merge ends up. Absent when a dry run would allocate it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iswc: Option<Iswc>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eligibility: Option<Eligibility>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matched: Option<Match>,
    /// The agencies that are asked to approve.
    pub tasks_for: Vec<AgencyCode>,
    /// For a merge, the signs that the works are different ones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<MergeWarning>,
}

impl Explanation {
    pub(crate) fn new(effect: Effect, iswc: Iswc) -> Self {
        Self {
            effect,
            iswc: Some(iswc),
            eligibility: None,
            matched: None,
            tasks_for: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct SubmissionResponse {
    /// Absent for `previewDisambiguation`, as the explanation is.
    #[schema(required = false)]
    pub verified_submission: VerifiedSubmission,
    /// The merged work that the submission matched, and the works into which its own is merged.
    pub linked_iswcs: Vec<IswcMetadata>,
    /// Other works that match, then near misses, for a person to judge.
    pub potential_matches: Vec<PotentialMatch>,
    #[schema(required = false)]
    pub explanation: Explanation,
}

/// The reply to `previewDisambiguation`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct MatchPreview {
    /// Empty, and present for clients that read this as a [`SubmissionResponse`].
    pub linked_iswcs: Vec<IswcMetadata>,
    pub potential_matches: Vec<PotentialMatch>,
}

/// What came of a submission that was accepted.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Submitted {
    Stored(Box<SubmissionResponse>),
    Previewed(MatchPreview),
}

/// What an add or update would do.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Preview {
    #[serde(flatten)]
    pub explanation: Explanation,
    pub potential_matches: Vec<PotentialMatch>,
}

/// A work that a submission resembles, and why.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct PotentialMatch {
    #[serde(flatten)]
    pub work: IswcMetadata,
    /// From 0 to 1.
    pub score: f64,
    pub reasons: Vec<Reason>,
}
