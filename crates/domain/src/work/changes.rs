//! The typed record of a change, as history and workflows keep it.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::record::{Core, Record, is_default};
use super::stored_change::StoredSnapshot;
use crate::api::views::IswcMetadata;
use crate::codes::{ChangeKind, Channel, TaskStatus, WorkflowType};
use crate::ids::{AgencyCode, Iswc, NameNumber};
use crate::work::Work;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct SubmissionSnapshot {
    pub version: i32,
    pub eligible: bool,
    pub record: Record,
}

/// A work on one side of a change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", try_from = "StoredSnapshot")]
pub struct Snapshot {
    pub core: Core,
    #[serde(default, skip_serializing_if = "is_default")]
    pub provisional: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub retired: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub parent: Option<Iswc>,
    /// The works merged directly into it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub linked: Vec<Iswc>,
    /// The submission that the change is about, while it is live on this work.
    #[serde(default, skip_serializing_if = "is_default")]
    pub submission: Option<SubmissionSnapshot>,
}

impl Snapshot {
    pub fn of(work: &Work, linked: Vec<Iswc>, submission_id: Option<i64>) -> Self {
        let submission = work
            .live()
            .find(|live| Some(live.id) == submission_id)
            .map(|live| SubmissionSnapshot {
                version: live.version,
                eligible: live.eligible,
                record: live.record.clone(),
            });
        Self {
            core: work.core.clone(),
            provisional: work.provisional,
            retired: work.retired,
            parent: work.parent,
            linked,
            submission,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Decision {
    pub workflow_task_id: i64,
    pub workflow_type: WorkflowType,
    pub status: TaskStatus,
}

/// What one operation did to one work.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Change {
    pub kind: ChangeKind,
    #[serde(default, skip_serializing_if = "is_default")]
    pub workcode: Option<String>,
    /// Absent for a new work, and for a decision.
    #[serde(default, skip_serializing_if = "is_default")]
    pub before: Option<Snapshot>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub after: Option<Snapshot>,
    /// The other works that the operation changed.
    #[serde(default, skip_serializing_if = "is_default")]
    pub related: Vec<Iswc>,
    /// A deletion's reason, or a decision's message.
    #[serde(default, skip_serializing_if = "is_default")]
    pub note: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub decision: Option<Decision>,
    /// For the undoing of updates, the versions of the submission that they made.
    #[serde(default, skip_serializing_if = "is_default")]
    pub undone_versions: Vec<i32>,
}

impl Change {
    pub fn of_kind(kind: ChangeKind) -> Self {
        Self {
            kind,
            workcode: None,
            before: None,
            after: None,
            related: Vec::new(),
            note: None,
            decision: None,
            undone_versions: Vec::new(),
        }
    }

    /// The version of the submission that the change made.
    pub fn version(&self) -> Option<i32> {
        Some(self.after.as_ref()?.submission.as_ref()?.version)
    }

    pub fn name_numbers(&self) -> impl Iterator<Item = NameNumber> {
        let credits = self.before.iter().chain(&self.after).flat_map(|side| {
            side.core
                .creators
                .iter()
                .chain(side.submission.iter().flat_map(|held| &held.record.parties))
        });
        credits.map(|credit| credit.name_number)
    }
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct HistoryEntry {
    pub id: i64,
    pub iswc: Iswc,
    pub date: DateTime<Utc>,
    /// The agency for which the actor acted.
    pub agency: AgencyCode,
    /// A key, a user, a file account or a job.
    pub actor: String,
    pub channel: Channel,
    #[serde(flatten)]
    pub change: Change,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct WorkflowTask {
    pub workflow_task_id: i64,
    pub workflow_type: WorkflowType,
    pub status: TaskStatus,
    pub created_date: DateTime<Utc>,
    /// While the task is outstanding, the time after which the daily job approves it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub auto_approval_date: Option<DateTime<Utc>>,
    pub originating_society: AgencyCode,
    pub assigned_society: AgencyCode,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub workflow_message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decided_by: Option<String>,
    /// Why a rejection could not undo the change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub undo_obstacle: Option<String>,
    /// The first work before and after.
    pub change: Change,
    /// The changed work, or the parent, and then the others.
    pub iswc_metadata: Vec<IswcMetadata>,
}
