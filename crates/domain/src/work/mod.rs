//! Works as they are stored: their submissions, parties, merge trees and history.

pub mod catalogue;
pub mod changes;
pub mod implied_core;
pub mod parties;
pub mod presentation;
pub mod record;
pub mod stored_change;
pub mod stored_submission;

use std::borrow::Cow;
use std::collections::HashSet;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use self::record::{Core, Credit, Record, is_default};
use crate::api::views::PublisherWorkCode;
use crate::ids::{AgencyCode, Iswc, NameNumber};
use crate::isrc::Isrc;

crate::code_list! {
    SubmissionState {
        Live = "live",
        /// Deleted, with a task outstanding. Its work code is not free yet.
        Deleting = "deleting",
        Deleted = "deleted",
    }
}

/// Other agencies see this, so it names no user or key. History does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    #[serde(serialize_with = "crate::text::time")]
    pub at: DateTime<Utc>,
    pub by: AgencyCode,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Submission {
    pub id: i64,
    pub version: i32,
    pub agency: AgencyCode,
    pub workcode: String,
    pub state: SubmissionState,
    pub eligible: bool,
    /// The merged work that it matched, to which it returns if the link is removed.
    #[serde(default, skip_serializing_if = "is_default")]
    pub matched_iswc: Option<Iswc>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub archived_iswc: Option<Iswc>,
    /// The work from which it was split. Kept apart from the record, so that no update loses it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub split_from: Option<Iswc>,
    /// Its id in the registry from which it was exported, kept if it has an archived ISWC.
    #[serde(default, skip_serializing_if = "is_default")]
    pub exported_id: Option<i64>,
    pub record: Record,
    #[serde(serialize_with = "crate::text::time")]
    pub created_at: DateTime<Utc>,
    pub modified: Stamp,
}

impl Submission {
    pub fn is_live(&self) -> bool {
        self.state == SubmissionState::Live
    }

    /// Only these submissions keep a work alive, are matched against, and give a say in workflows.
    pub fn holds_the_work(&self) -> bool {
        self.is_live() && self.eligible
    }

    /// Of several submissions that have one archived ISWC, the one that sorts first by this says
    /// where it leads.
    pub fn seniority(&self) -> (bool, i64) {
        (
            self.exported_id.is_none(),
            self.exported_id.unwrap_or(self.id),
        )
    }

    pub fn disambiguated_from(&self) -> impl Iterator<Item = Iswc> {
        let listed = &self.record.disambiguate_from;
        listed
            .iter()
            .copied()
            .chain(self.split_from.filter(|iswc| !listed.contains(iswc)))
    }
}

/// The recordings that a label has linked to a work, under its own code for that work.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LabelRecord {
    /// A DDEX party id.
    pub label: String,
    pub workcode: String,
    pub isrcs: Vec<Isrc>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Work {
    pub iswc: Iswc,
    /// Rises with every change to the work, and for the top of a chain with every change in its
    /// tree.
    pub version: i32,
    pub agency: AgencyCode,
    pub core: Core,
    pub parent: Option<Iswc>,
    pub retired: bool,
    /// A label asked for its ISWC, and no agency has registered it yet. It has no submission.
    #[serde(default)]
    pub provisional: bool,
    /// In the order of their ids, which is oldest first.
    pub submissions: Vec<Submission>,
    pub publisher_codes: Vec<PublisherWorkCode>,
    #[serde(default)]
    pub label_records: Vec<LabelRecord>,
    pub created_at: DateTime<Utc>,
    pub modified: Stamp,
}

impl Work {
    pub fn founded_by(iswc: Iswc, submission: Submission, now: DateTime<Utc>) -> Self {
        let mut work = Self::provisional(iswc, submission.record.core(), now);
        work.modified.by = submission.agency;
        work.add(submission);
        work
    }

    pub fn provisional(iswc: Iswc, core: Core, now: DateTime<Utc>) -> Self {
        Self {
            iswc,
            version: 0,
            agency: AgencyCode::REGISTRY,
            core,
            parent: None,
            retired: false,
            provisional: true,
            submissions: Vec::new(),
            publisher_codes: Vec::new(),
            label_records: Vec::new(),
            created_at: now,
            modified: Stamp {
                at: now,
                by: AgencyCode::REGISTRY,
            },
        }
    }

    /// The first submission makes a work preferred, and sets its core. It must be an eligible one.
    fn add(&mut self, submission: Submission) {
        if std::mem::take(&mut self.provisional) {
            self.agency = submission.agency;
            self.core = submission.record.core();
        }
        let position = self
            .submissions
            .partition_point(|older| older.id < submission.id);
        self.submissions.insert(position, submission);
    }

    pub fn live(&self) -> impl Iterator<Item = &Submission> {
        self.submissions
            .iter()
            .filter(|submission| submission.is_live())
    }

    pub fn holders(&self) -> impl Iterator<Item = &Submission> {
        self.submissions
            .iter()
            .filter(|submission| submission.holds_the_work())
    }

    /// One of each group of holders that matching cannot tell apart. A much-recorded work has
    /// thousands that are alike.
    pub fn distinct_holders(&self) -> impl Iterator<Item = &Submission> {
        let mut seen = HashSet::new();
        self.holders().filter(move |holder| {
            let Record {
                original_title,
                other_titles,
                parties,
                derived_work_type,
                ..
            } = &holder.record;
            seen.insert((
                original_title,
                other_titles,
                parties,
                derived_work_type,
                holder.matched_iswc,
            ))
        })
    }

    /// What a new record is compared with, each with the work for which it was sent.
    pub fn compared_records(&self) -> impl Iterator<Item = (Cow<'_, Record>, Iswc)> {
        let submitted = self.distinct_holders().map(|holder| {
            let sent_for = holder.matched_iswc.unwrap_or(self.iswc);
            (Cow::Borrowed(&holder.record), sent_for)
        });
        let from_a_label = self.provisional.then(|| {
            let Core {
                original_title,
                creators,
            } = self.core.clone();
            let record = Record::bare(self.agency, original_title, Vec::new(), creators);
            (Cow::Owned(record), self.iswc)
        });
        submitted.chain(from_a_label)
    }

    /// Its recordings, whoever named them. One may come more than once.
    pub fn isrcs(&self) -> impl Iterator<Item = Isrc> {
        let of_agencies = self.live().flat_map(|live| &live.record.isrcs);
        let of_publishers = self.publisher_codes.iter().flat_map(|code| &code.isrcs);
        let of_labels = self.label_records.iter().flat_map(|record| &record.isrcs);
        let as_sent = of_agencies.chain(of_publishers);
        as_sent
            .filter_map(|text| text.parse().ok())
            .chain(of_labels.cloned())
    }

    /// The creators of the core, and the parties of each submission.
    pub fn credit_lists(&mut self) -> impl Iterator<Item = &mut Vec<Credit>> {
        let submitted = self.submissions.iter_mut();
        let parties = submitted.map(|submission| &mut submission.record.parties);
        parties.chain([&mut self.core.creators])
    }

    pub fn submission(&self, id: i64) -> Option<&Submission> {
        let position = self
            .submissions
            .binary_search_by_key(&id, |submission| submission.id)
            .ok()?;
        Some(&self.submissions[position])
    }

    /// The core's creators, then the publishers of the eligible submissions.
    pub fn parties(&self) -> Vec<Credit> {
        let credits = self.holders().flat_map(|holder| &holder.record.parties);
        let publishers = credits.filter(|credit| !credit.role.is_creator());
        crate::work::record::without_repeats(self.core.creators.iter().chain(publishers).copied())
    }

    pub fn credits(&self) -> impl Iterator<Item = &Credit> {
        self.core.creators.iter().chain(
            self.submissions
                .iter()
                .flat_map(|submission| &submission.record.parties),
        )
    }

    pub fn name_numbers(&self) -> impl Iterator<Item = NameNumber> {
        self.credits().map(|credit| credit.name_number)
    }
}
