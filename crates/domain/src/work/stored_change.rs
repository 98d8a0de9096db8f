//! A change as the history keeps it. A core that only repeats the submission is left out, and so is
//! what a new work's row holds, which the SQL function `whole_change` puts back.

use serde::{Deserialize, Serialize};

use super::changes::{Change, Snapshot, SubmissionSnapshot};
use super::record::{Core, Record, is_default};
use crate::ids::Iswc;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct StoredSnapshot {
    #[serde(default, skip_serializing_if = "is_default")]
    core: Option<Core>,
    /// The core is that of the record with which the work was first stored.
    #[serde(default, skip_serializing_if = "is_default")]
    has_first_core: bool,
    /// Never stored: `whole_change` adds it where `has_first_core` is set.
    #[serde(default, skip_serializing)]
    first_record: Option<Record>,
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
            has_first_core: false,
            first_record: None,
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
            has_first_core,
            first_record,
            provisional,
            retired,
            parent,
            linked,
            submission,
        } = stored;
        let submission = submission.map(SubmissionSnapshot::try_from).transpose()?;
        let implied = || match has_first_core {
            true => first_record.as_ref().map(Record::core),
            false => submission.as_ref().map(|held| held.record.core()),
        };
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

/// What goes into the row of a work that is stored for the first time.
#[derive(Clone, Copy)]
pub struct NewRow<'a> {
    /// Of the submission that the change is about.
    pub record: &'a Record,
    pub first_record: &'a Record,
}

impl StoredChange {
    pub fn new(mut change: Change, new_row: Option<NewRow<'_>>) -> Self {
        let mut stored = Self {
            before: change.before.take().map(Into::into),
            after: change.after.take().map(Into::into),
            rest: change,
        };
        if let Some(new_row) = new_row {
            stored.leave_out(new_row);
        }
        stored
    }

    /// `whole_change` looks no further if the record is there, so then the cores stay too.
    fn leave_out(&mut self, new_row: NewRow<'_>) {
        let submission = self
            .after
            .as_mut()
            .and_then(|after| after.submission.as_mut());
        let left_out = submission.and_then(|held| held.record.take_if(|own| own == new_row.record));
        if left_out.is_none() {
            return;
        }
        for side in self.before.iter_mut().chain(&mut self.after) {
            let first_core = side
                .core
                .take_if(|core| *core == new_row.first_record.core());
            side.has_first_core = first_core.is_some();
        }
    }
}
