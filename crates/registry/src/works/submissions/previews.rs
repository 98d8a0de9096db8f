//! `previewDisambiguation`: what a submission matches or comes near, with nothing stored.

use domain::api::requests::SubmissionRequest;
use domain::ids::Iswc;
use domain::titles::resemblance::Resemblance;

use super::{Item, NearMisses, Origin, name_numbers};
use crate::store::{Mode, Unit, room_for};
use crate::works::outcome::MatchPreview;
use crate::{Actor, ItemResult, Registry, Result};

impl Registry {
    pub async fn preview_matches(
        &self,
        actor: &Actor,
        request: &SubmissionRequest,
    ) -> Result<MatchPreview> {
        let mut previews = self
            .preview_portion(actor, std::slice::from_ref(request))
            .await?;
        previews.remove(0)
    }

    pub(super) async fn preview_portion(
        &self,
        actor: &Actor,
        requests: &[SubmissionRequest],
    ) -> Result<Vec<ItemResult<MatchPreview>>> {
        let requests = Vec::from_iter(requests);
        self.transact(actor, Mode::DryRun, |unit| {
            Box::pin(unit.show_previews(&requests))
        })
        .await
    }
}

impl Unit<'_> {
    async fn show_previews(
        &mut self,
        requests: &[&SubmissionRequest],
    ) -> Result<Vec<ItemResult<MatchPreview>>> {
        self.view.room = room_for(requests.len());
        let mut previews = Vec::new();
        for matches in self.preview_matches(requests).await? {
            previews.push(matches.map(|matches| MatchPreview {
                linked_iswcs: Vec::new(),
                potential_matches: self.shown_matches(matches),
            }));
            self.require_room()?;
        }
        Ok(previews)
    }

    /// For each request, the works that match and then the near misses.
    pub(crate) async fn preview_matches(
        &mut self,
        requests: &[&SubmissionRequest],
    ) -> Result<Vec<ItemResult<Vec<(Iswc, Resemblance)>>>> {
        self.load_names(requests.iter().copied().flat_map(name_numbers).collect())
            .await?;
        let validate =
            |request: &&SubmissionRequest| self.authorize_and_validate(request, Origin::Agency);
        let mut items: Vec<ItemResult<Item>> = requests.iter().map(validate).collect();
        self.view
            .load_candidates(&mut self.transaction, &mut items, NearMisses::Wanted)
            .await?;
        let matches_of = |item: Item| {
            let ranked = self.view.rank(&item, None);
            self.view.potential_matches(&item, &ranked, None, None)
        };
        Ok(items.into_iter().map(|item| item.map(matches_of)).collect())
    }
}
