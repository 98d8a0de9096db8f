//! Works as anyone may see them. These types cannot hold base numbers, publishers or history.

use domain::api::requests::{Performer, Title};
use domain::api::views::{IswcMetadata, IswcStatus};
use domain::codes::Role;
use domain::ids::{AgencyCode, Iswc, NameNumber};
use domain::isrc::Isrc;
use itertools::Itertools;

use crate::{Actor, Registry, Result};

#[derive(Clone, Debug)]
pub struct PublicCreator {
    pub name: String,
    pub name_number: NameNumber,
    /// As it was sent.
    pub role: Role,
    pub affiliation: Option<String>,
}

#[derive(Clone, Debug)]
pub struct PublicWork {
    pub iswc: Iswc,
    pub is_provisional: bool,
    pub original_title: String,
    pub other_titles: Vec<Title>,
    pub creators: Vec<PublicCreator>,
    pub performers: Vec<Performer>,
    pub work_codes: Vec<(AgencyCode, String)>,
    pub isrcs: Vec<Isrc>,
    pub archived_iswcs: Vec<Iswc>,
    pub merged_into: Option<Iswc>,
    pub merged_from: Vec<Iswc>,
}

impl PublicWork {
    pub fn creator_names(&self) -> String {
        self.creators
            .iter()
            .map(|creator| &creator.name)
            .join(" · ")
    }
}

impl From<IswcMetadata> for PublicWork {
    fn from(work: IswcMetadata) -> Self {
        let creators = work
            .interested_parties
            .into_iter()
            .filter(|party| party.role.is_creator());
        let submissions = || work.works.iter();
        Self {
            iswc: work.iswc,
            is_provisional: work.iswc_status == IswcStatus::Provisional,
            isrcs: work.isrcs,
            original_title: work.original_title,
            other_titles: work.other_titles,
            creators: creators
                .map(|party| PublicCreator {
                    name: party.name,
                    name_number: party.name_number,
                    role: party.submitted_role,
                    affiliation: party.affiliation,
                })
                .collect(),
            performers: submissions()
                .flat_map(|submission| submission.performers.clone())
                .unique()
                .collect(),
            work_codes: submissions()
                .map(|submission| (submission.agency, submission.workcode.clone()))
                .collect(),
            archived_iswcs: submissions()
                .filter(|held| held.iswc_eligible)
                .filter_map(|held| held.archived_iswc)
                .unique()
                .collect(),
            merged_into: work.overall_parent_iswc,
            merged_from: work.linked_iswc,
        }
    }
}

impl Registry {
    /// These works in order, without any that has been retired since it was found.
    pub async fn public_works(&self, actor: &Actor, iswcs: &[Iswc]) -> Result<Vec<PublicWork>> {
        actor.browse()?;
        self.reader(actor)
            .await?
            .show_works(iswcs, PublicWork::from)
            .await
    }

    /// Those of these ISWCs whose work has been retired.
    pub async fn retired_among(&self, actor: &Actor, iswcs: &[Iswc]) -> Result<Vec<Iswc>> {
        actor.browse()?;
        let digits = Vec::from_iter(iswcs.iter().map(|iswc| iswc.digits()));
        let retired = sqlx::query_scalar!(
            "SELECT iswc FROM works WHERE iswc = ANY($1) AND retired",
            &digits
        );
        let retired = retired
            .fetch_all(&mut *self.reader(actor).await?.connection)
            .await?;
        Ok(retired.into_iter().map(Iswc::from_digits).collect())
    }
}
