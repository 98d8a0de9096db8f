//! What a publisher is told. These types have no room for base numbers or other publishers' work
//! codes.

use domain::api::requests::Title;
use domain::api::views::IswcMetadata;
use domain::codes::RolledRole;
use domain::ids::{AgencyCode, Iswc, NameNumber};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::json::Receipt;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PublisherParty {
    /// Last name first.
    pub name: String,
    pub name_number: NameNumber,
    pub role: RolledRole,
}

/// An agency's submission of the work.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct WorkInfo {
    pub agency: AgencyCode,
    pub sourcedb: i16,
    pub workcode: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PublisherAcknowledgement {
    #[serde(flatten)]
    pub receipt: Receipt,
    /// For a merged work, the top of its chain.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub preferred_iswc: Option<Iswc>,
    /// The publisher's own work code.
    pub workcode: String,
    /// The work's title or, after a rejection, the one sent.
    pub original_title: String,
    pub other_titles: Vec<Title>,
    pub interested_parties: Vec<PublisherParty>,
    pub work_info: Vec<WorkInfo>,
}

impl PublisherAcknowledgement {
    /// `workcode` and `title` are the request's, and `work` is what it led to.
    pub fn new(
        receipt: Receipt,
        workcode: String,
        title: String,
        work: Option<&IswcMetadata>,
    ) -> Self {
        let parties = work.iter().flat_map(|work| &work.interested_parties);
        let submissions = work.iter().flat_map(|work| &work.works);
        Self {
            receipt,
            preferred_iswc: work.map(IswcMetadata::top),
            workcode,
            original_title: work.map_or(title, |work| work.original_title.clone()),
            other_titles: work
                .map(|work| work.other_titles.clone())
                .unwrap_or_default(),
            interested_parties: parties
                .map(|party| PublisherParty {
                    name: party.name.clone(),
                    name_number: party.name_number,
                    role: party.role,
                })
                .collect(),
            work_info: submissions
                .map(|one| WorkInfo {
                    agency: one.agency,
                    sourcedb: one.sourcedb,
                    workcode: one.workcode.clone(),
                })
                .collect(),
        }
    }
}
