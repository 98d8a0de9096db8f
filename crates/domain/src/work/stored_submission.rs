//! A submission as its work's row keeps it, in little over half the room.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize, Serializer};

use super::record::{Billing, Credit, Record, is_default};
use super::{Stamp, Submission, SubmissionState};
use crate::ids::{AgencyCode, Iswc};

const FIRST_VERSION: i32 = 1;

/// It also reads what earlier releases stored, which is a [`Submission`]. The usual version, state
/// and eligibility are left out, which the SQL function `submissions_in` knows too.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StoredSubmission {
    id: i64,
    #[serde(default, skip_serializing_if = "is_default")]
    version: Option<i32>,
    agency: AgencyCode,
    workcode: String,
    #[serde(default, skip_serializing_if = "is_default")]
    state: Option<SubmissionState>,
    #[serde(default, skip_serializing_if = "is_default")]
    eligible: Option<bool>,
    #[serde(default, skip_serializing_if = "is_default")]
    matched_iswc: Option<Iswc>,
    #[serde(default, skip_serializing_if = "is_default")]
    archived_iswc: Option<Iswc>,
    #[serde(default, skip_serializing_if = "is_default")]
    split_from: Option<Iswc>,
    #[serde(default, skip_serializing_if = "is_default")]
    exported_id: Option<i64>,
    #[serde(serialize_with = "with_credits_as_lists")]
    record: Record,
    #[serde(serialize_with = "crate::text::time")]
    created_at: DateTime<Utc>,
    /// Absent while it has not changed.
    #[serde(default, skip_serializing_if = "is_default")]
    modified: Option<Stamp>,
}

/// Serde reads a struct from a list of its fields too, so a [`Credit`] reads this as it is. The SQL
/// function `credits_in` knows the order as well.
struct AsList(Credit);

impl Serialize for AsList {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Credit {
            name_number,
            base_number,
            role,
            submitted_role,
            authoritative,
            billing,
        } = self.0;
        match billing {
            Billing::Named => (
                name_number,
                base_number,
                role,
                submitted_role,
                authoritative,
            )
                .serialize(serializer),
            _ => (
                name_number,
                base_number,
                role,
                submitted_role,
                authoritative,
                billing,
            )
                .serialize(serializer),
        }
    }
}

fn with_credits_as_lists<S: Serializer>(record: &Record, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct StoredRecord {
        #[serde(flatten)]
        rest: Record,
        parties: Vec<AsList>,
    }
    let mut rest = record.clone();
    let parties = rest.parties.drain(..).map(AsList).collect();
    StoredRecord { rest, parties }.serialize(serializer)
}

impl From<Submission> for StoredSubmission {
    fn from(submission: Submission) -> Self {
        let Submission {
            id,
            version,
            agency,
            workcode,
            state,
            eligible,
            matched_iswc,
            archived_iswc,
            split_from,
            exported_id,
            record,
            created_at,
            modified,
        } = submission;
        let creation = Stamp {
            at: created_at,
            by: agency,
        };
        Self {
            id,
            version: Some(version).filter(|version| *version != FIRST_VERSION),
            agency,
            workcode,
            state: Some(state).filter(|state| *state != SubmissionState::Live),
            eligible: Some(eligible).filter(|eligible| !eligible),
            matched_iswc,
            archived_iswc,
            split_from,
            exported_id,
            record,
            created_at,
            modified: Some(modified).filter(|modified| *modified != creation),
        }
    }
}

impl From<StoredSubmission> for Submission {
    fn from(stored: StoredSubmission) -> Self {
        let creation = Stamp {
            at: stored.created_at,
            by: stored.agency,
        };
        Self {
            id: stored.id,
            version: stored.version.unwrap_or(FIRST_VERSION),
            agency: stored.agency,
            workcode: stored.workcode,
            state: stored.state.unwrap_or(SubmissionState::Live),
            eligible: stored.eligible.unwrap_or(true),
            matched_iswc: stored.matched_iswc,
            archived_iswc: stored.archived_iswc,
            split_from: stored.split_from,
            exported_id: stored.exported_id,
            record: stored.record,
            created_at: stored.created_at,
            modified: stored.modified.unwrap_or(creation),
        }
    }
}
