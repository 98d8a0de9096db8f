//! Works as agencies see them. Other audiences get narrower types made from these.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::requests::{Instrument, Performer, Recordings, Title, WorkReference};
use crate::codes::{
    Bvltr, Category, ChangeKind, DerivedWorkType, DisambiguationReason, EntityType, Role,
    RolledRole, TaskStatus, WorkflowType,
};
use crate::ids::{AgencyCode, BaseNumber, Iswc, NameNumber};
use crate::isrc::Isrc;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct InterestedParty {
    /// Last name first.
    pub name: String,
    pub last_name: String,
    pub name_number: NameNumber,
    pub base_number: BaseNumber,
    /// The role as it is matched.
    pub role: RolledRole,
    /// The role as it was sent.
    pub submitted_role: Role,
    pub legal_entity_type: EntityType,
    /// The names of the agencies that represent the party now.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub affiliation: Option<String>,
    /// Whether the submitting agency represented the party when it sent the record.
    pub is_authoritative: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct VerifiedSubmission {
    pub id: i64,
    /// Rises by one with each change.
    pub version: i32,
    /// The preferred ISWC. In the reply to an update, it is the top of the merge chain.
    pub iswc: Iswc,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub archived_iswc: Option<Iswc>,
    pub agency: AgencyCode,
    pub sourcedb: i16,
    pub workcode: String,
    pub category: Category,
    pub original_title: String,
    pub other_titles: Vec<Title>,
    pub interested_parties: Vec<InterestedParty>,
    pub disambiguation: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub disambiguation_reason: Option<DisambiguationReason>,
    pub disambiguate_from: Vec<WorkReference>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bvltr: Option<Bvltr>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub derived_work_type: Option<DerivedWorkType>,
    pub derived_from_iswcs: Vec<WorkReference>,
    pub performers: Vec<Performer>,
    pub instrumentation: Vec<Instrument>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub additional_identifiers: Option<Recordings>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cisnet_created_date: Option<DateTime<Utc>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cisnet_last_modified_date: Option<DateTime<Utc>>,
    #[serde(serialize_with = "crate::text::time")]
    pub created_date: DateTime<Utc>,
    #[serde(serialize_with = "crate::text::time")]
    pub last_modified_date: DateTime<Utc>,
    pub last_modified_by: String,
    pub iswc_eligible: bool,
    pub deleted: bool,
    /// The merged work that the submission matched, when it was led from there to `iswc`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub linked_from: Option<Iswc>,
    /// The work into which the submission's own has been merged.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub linked_to: Option<Iswc>,
}

/// A publisher's own code for a work, with the recordings that it named.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PublisherWorkCode {
    pub name_number: NameNumber,
    pub work_code: String,
    pub isrcs: Vec<String>,
}

crate::code_list! {
    /// An ISWC is provisional from when a label asks for it until an agency registers the work.
    IswcStatus { Preferred = "Preferred", Provisional = "Provisional" }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct IswcMetadata {
    pub iswc: Iswc,
    pub iswc_status: IswcStatus,
    /// The agency that allocated the ISWC.
    pub agency: AgencyCode,
    pub original_title: String,
    pub other_titles: Vec<Title>,
    pub interested_parties: Vec<InterestedParty>,
    /// The live submissions.
    pub works: Vec<VerifiedSubmission>,
    pub publisher_work_codes: Vec<PublisherWorkCode>,
    /// The recordings of this work and of those merged into it, whoever named them.
    #[serde(default)]
    pub isrcs: Vec<Isrc>,
    /// The work into which this one was merged.
    #[serde(
        rename = "parentISWC",
        default,
        skip_serializing_if = "Option::is_none"
    )]
    pub parent_iswc: Option<Iswc>,
    /// The top of the merge chain.
    #[serde(
        rename = "overallParentISWC",
        default,
        skip_serializing_if = "Option::is_none"
    )]
    pub overall_parent_iswc: Option<Iswc>,
    /// The works merged directly into this one.
    #[serde(rename = "linkedISWC")]
    pub linked_iswc: Vec<Iswc>,
    #[serde(serialize_with = "crate::text::time")]
    pub created_date: DateTime<Utc>,
    #[serde(serialize_with = "crate::text::time")]
    pub last_modified_date: DateTime<Utc>,
    pub last_modified_by: String,
}

impl IswcMetadata {
    /// The ISWC to use for this work: its own, or the top of its merge chain.
    pub fn top(&self) -> Iswc {
        self.overall_parent_iswc.unwrap_or(self.iswc)
    }

    pub fn is_retired(&self) -> bool {
        self.works.is_empty() && self.iswc_status == IswcStatus::Preferred
    }
}

/// Tells an agency that someone changed a work on which it has a submission.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Notification {
    /// The position in the recipient's feed.
    pub cursor: i64,
    pub created_date: DateTime<Utc>,
    pub change: ChangeKind,
    /// The agency that made the change.
    pub originating_agency: AgencyCode,
    /// The recipient.
    pub agency: AgencyCode,
    /// The recipient's own source database and work code.
    pub sourcedb: i16,
    pub workcode: String,
    /// The top of the merge chain that holds the recipient's submission after the change.
    pub preferred_iswc: Iswc,
    /// The top before the change, if that was another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from_iswc: Option<Iswc>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub archived_iswc: Option<Iswc>,
    pub original_title: String,
    /// The recipient's task, when the change asks for its approval.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub workflow_task_id: Option<i64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub workflow_type: Option<WorkflowType>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub workflow_status: Option<TaskStatus>,
}

crate::code_list! {
    /// A change, by the name of the EDI transaction that is nearest to it.
    TransactionType { Add = "CAR", Update = "CUR", Deletion = "CDR", Merge = "MER" }
}

impl From<ChangeKind> for TransactionType {
    fn from(change: ChangeKind) -> Self {
        match change {
            ChangeKind::Added | ChangeKind::Imported => Self::Add,
            ChangeKind::Deleted => Self::Deletion,
            ChangeKind::Merged => Self::Merge,
            ChangeKind::Updated
            | ChangeKind::Moved
            | ChangeKind::Demerged
            | ChangeKind::Split
            | ChangeKind::Decided
            | ChangeKind::Undone => Self::Update,
        }
    }
}

/// A notification as it is delivered: with its work, and also under the hosted service's names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct DeliveredNotification {
    #[serde(flatten)]
    pub notification: Notification,
    pub submitting_agency_code: AgencyCode,
    pub receiving_agency_code: AgencyCode,
    pub receiving_agency_work_code: String,
    pub to_iswc: Iswc,
    pub processing_date: DateTime<Utc>,
    pub processed_on_date: DateTime<Utc>,
    pub csn_transaction_type: TransactionType,
    /// The work as it is now, unless it has been retired.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub iswc_metadata: Option<IswcMetadata>,
}

impl DeliveredNotification {
    pub fn new(notification: Notification, work: IswcMetadata) -> Self {
        Self {
            submitting_agency_code: notification.originating_agency,
            receiving_agency_code: notification.agency,
            receiving_agency_work_code: notification.workcode.clone(),
            to_iswc: notification.preferred_iswc,
            processing_date: notification.created_date,
            processed_on_date: notification.created_date,
            csn_transaction_type: notification.change.into(),
            iswc_metadata: Some(work).filter(|work| !work.is_retired()),
            notification,
        }
    }
}
