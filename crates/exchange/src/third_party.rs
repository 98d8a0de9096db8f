//! Third parties' JSON files, and works as third parties see them.

use chrono::{DateTime, Utc};
use domain::api::requests::Title;
use domain::api::views::{IswcMetadata, IswcStatus};
use domain::codes::{EntityType, RolledRole};
use domain::ids::{AgencyCode, Iswc, NameNumber};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::json::searches::{self, Searcher};
use crate::json::{Group, Receipt, lenient};
use crate::transaction::{Request, Search};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ThirdPartyHeader {
    /// The sender's DDEX party id.
    #[serde(alias = "submittingPartyID")]
    pub submitting_party_id: String,
    #[serde(deserialize_with = "lenient::time")]
    #[schema(format = DateTime)]
    pub file_creation_date_time: String,
}

impl Searcher for ThirdPartyHeader {
    fn request(&self, search: Search) -> Request {
        Request::ThirdPartySearch(search)
    }
}

pub(crate) const GROUPS: &[Group<ThirdPartyHeader>] = &[
    searches::by_iswc(),
    searches::by_work_code(),
    searches::by_title(),
];

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ThirdPartyCreator {
    /// Last name first.
    pub name: String,
    pub last_name: String,
    pub name_number: NameNumber,
    pub role: RolledRole,
    pub legal_entity_type: EntityType,
    /// Present only where the registry is set to show it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub affiliation: Option<String>,
}

/// A work's titles, creators and merge links.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ThirdPartyWork {
    pub iswc: Iswc,
    /// Present only while the ISWC is provisional.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub iswc_status: Option<IswcStatus>,
    /// The agency that allocated the ISWC.
    pub agency: AgencyCode,
    pub original_title: String,
    pub other_titles: Vec<Title>,
    pub interested_parties: Vec<ThirdPartyCreator>,
    /// The work into which this one was merged.
    #[serde(
        rename = "parentISWC",
        default,
        skip_serializing_if = "Option::is_none"
    )]
    pub parent_iswc: Option<Iswc>,
    /// The top of the merge chain, which is the ISWC to use.
    #[serde(
        rename = "overallParentISWC",
        default,
        skip_serializing_if = "Option::is_none"
    )]
    pub overall_parent_iswc: Option<Iswc>,
    /// The works merged directly into this one.
    #[serde(rename = "linkedISWC")]
    pub linked_iswc: Vec<Iswc>,
    pub created_date: DateTime<Utc>,
    pub last_modified_date: DateTime<Utc>,
    /// The agency that last changed the work.
    pub last_modified_by: String,
}

impl ThirdPartyWork {
    pub fn new(work: &IswcMetadata, show_affiliation: bool) -> Self {
        let creators = work
            .interested_parties
            .iter()
            .filter(|party| party.role.is_creator());
        let creators = creators.map(|party| ThirdPartyCreator {
            name: party.name.clone(),
            last_name: party.last_name.clone(),
            name_number: party.name_number,
            role: party.role,
            legal_entity_type: party.legal_entity_type,
            affiliation: party.affiliation.clone().filter(|_| show_affiliation),
        });
        Self {
            iswc: work.iswc,
            iswc_status: Some(work.iswc_status).filter(|status| *status != IswcStatus::Preferred),
            agency: work.agency,
            original_title: work.original_title.clone(),
            other_titles: work.other_titles.clone(),
            interested_parties: creators.collect(),
            parent_iswc: work.parent_iswc,
            overall_parent_iswc: work.overall_parent_iswc,
            linked_iswc: work.linked_iswc.clone(),
            created_date: work.created_date,
            last_modified_date: work.last_modified_date,
            last_modified_by: work.last_modified_by.clone(),
        }
    }
}

/// A rejected search has these fields too, all empty.
#[derive(Default, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct NoWork {
    #[schema(max_length = 0)]
    iswc: String,
    original_title: String,
    interested_parties: Vec<ThirdPartyCreator>,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum Answer {
    Found(ThirdPartyWork),
    NotFound(NoWork),
}

#[derive(Serialize, ToSchema)]
pub(crate) struct ThirdPartyAcknowledgement {
    #[serde(flatten)]
    receipt: Receipt,
    #[serde(flatten)]
    answer: Answer,
}

impl ThirdPartyAcknowledgement {
    pub fn new(receipt: Receipt, work: Option<&IswcMetadata>, show_affiliation: bool) -> Self {
        let found = |work| Answer::Found(ThirdPartyWork::new(work, show_affiliation));
        Self {
            receipt,
            answer: work.map_or(Answer::NotFound(NoWork::default()), found),
        }
    }
}
