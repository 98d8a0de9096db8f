//! A change as the history keeps it. A core that only repeats the submission is left out, and so is
//! the record of a new work's submission, which the SQL function `whole_change` puts back.

use serde::{Deserialize, Serialize};

use super::changes::{Change, Snapshot, SubmissionSnapshot};
use super::record::{Core, Record, is_default};
use crate::ids::Iswc;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredSnapshot {
    #[serde(default, skip_serializing_if = "is_default")]
    core: Option<Core>,
    #[serde(default, skip_serializing_if = "is_default")]
    provisional: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    retired: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    parent: Option<Iswc>,
    #[serde(default, skip_serializing_if = "is_default")]
    linked: Vec<Iswc>,
    #[serde(default, skip_serializing_if = "is_default")]
    submission: Option<StoredSubmission>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct StoredSubmission {
    version: i32,
    eligible: bool,
    #[serde(skip_serializing_if = "is_default")]
    record: Option<Record>,
}

impl From<SubmissionSnapshot> for StoredSubmission {
    fn from(
        SubmissionSnapshot {
            version,
            eligible,
            record,
        }: SubmissionSnapshot,
    ) -> Self {
        Self {
            version,
            eligible,
            record: Some(record),
        }
    }
}

impl TryFrom<StoredSubmission> for SubmissionSnapshot {
    type Error = &'static str;

    fn try_from(stored: StoredSubmission) -> Result<Self, Self::Error> {
        Ok(Self {
            version: stored.version,
            eligible: stored.eligible,
            record: stored.record.ok_or("a submission without its record")?,
        })
    }
}

impl From<Snapshot> for StoredSnapshot {
    fn from(snapshot: Snapshot) -> Self {
        let Snapshot {
            core,
            provisional,
            retired,
            parent,
            linked,
            submission,
        } = snapshot;
        let implied = submission.as_ref().map(|held| held.record.core());
        Self {
            core: Some(core).filter(|core| implied.as_ref() != Some(core)),
            provisional,
            retired,
            parent,
            linked,
            submission: submission.map(Into::into),
        }
    }
}

impl TryFrom<StoredSnapshot> for Snapshot {
    type Error = &'static str;

    fn try_from(stored: StoredSnapshot) -> Result<Self, Self::Error> {
        let StoredSnapshot {
            core,
            provisional,
            retired,
            parent,
            linked,
            submission,
        } = stored;
        let submission = submission.map(SubmissionSnapshot::try_from).transpose()?;
        let implied = || submission.as_ref().map(|held| held.record.core());
        Ok(Self {
            core: core
                .or_else(implied)
                .ok_or("neither a core nor a submission")?,
            provisional,
            retired,
            parent,
            linked,
            submission,
        })
    }
}

/// It reads back as a [`Change`].
#[derive(Serialize)]
pub struct StoredChange {
    #[serde(flatten)]
    rest: Change,
    #[serde(skip_serializing_if = "Option::is_none")]
    before: Option<StoredSnapshot>,
    #[serde(skip_serializing_if = "Option::is_none")]
    after: Option<StoredSnapshot>,
}

impl StoredChange {
    /// `first_stored` is the record with which the submission goes into its work's row, if that row
    /// is new.
    pub fn new(mut change: Change, first_stored: Option<&Record>) -> Self {
        let mut after = change.after.take().map(StoredSnapshot::from);
        if let Some(submission) = after.as_mut().and_then(|after| after.submission.as_mut()) {
            submission
                .record
                .take_if(|record| Some(&*record) == first_stored);
        }
        Self {
            before: change.before.take().map(Into::into),
            after,
            rest: change,
        }
    }
}
