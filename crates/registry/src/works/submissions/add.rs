//! A new submission joins the work that it matches, or gets a new ISWC (AS/01 to AS/03).

use domain::codes::ChangeKind;
use domain::ids::Iswc;
use domain::rejection::{ErrorCode, Rejection};
use domain::settings::WorkAlgorithm;
use domain::work::Work;

use super::provided::Provided;
use super::{Item, Placed};
use crate::Result;
use crate::store::{Mode, Step, Unit};
use crate::works::outcome::{Effect, Explanation};

impl Unit<'_> {
    /// `remaining` counts this item and those after it in the batch.
    pub(super) async fn add(&mut self, item: &Item, remaining: usize) -> Result<Placed> {
        self.require_known_references(&item.draft, None)?;
        let provided = self.provided_by(item).await?;
        let named = self.named_work(item, provided.as_ref())?;
        let ranked = self.view.rank(item, None);
        let is_eligible = item.eligibility.is_eligible();
        // Two titles that were cut can be equal where their works differ.
        let joinable = if item.title_may_be_cut {
            &[]
        } else {
            ranked.as_slice()
        };
        let matched = match (named, joinable) {
            (Some(iswc), _) => Some(
                self.view
                    .matcher(item)
                    .require_match(&self.view.catalogue, iswc)?,
            ),
            (None, []) if !is_eligible => return Err(ErrorCode::NotEligibleNoMatch.into()),
            (None, [_, _, ..]) if !is_eligible => {
                let iswcs: Vec<_> = ranked
                    .iter()
                    .take(10)
                    .map(|found| found.iswc.to_string())
                    .collect();
                let detail = format!("name one of {} as the preferred ISWC", iswcs.join(", "));
                return Err(Rejection::from(ErrorCode::NotEligibleManyMatches)
                    .because(detail)
                    .into());
            }
            (None, _) => joinable.first().cloned(),
        };
        let own_iswc = match &provided {
            Some(provided) if matched.is_none() => Some(provided.require_usable(item)?),
            _ => None,
        };
        let archived = match own_iswc {
            Some(own) => self
                .archivable(item, named)
                .filter(|archived| *archived != own),
            None => self.archived_on_joining(item, named, provided.as_ref())?,
        };
        if let Some(archived) = archived {
            self.reserve(archived).await?;
        }
        let submission = item.to_submission(self, archived);
        let (iswc, effect) = match &matched {
            Some(found) => (
                self.view.catalogue.join(found.iswc, submission),
                Effect::Joined,
            ),
            None => {
                let iswc = match own_iswc {
                    Some(own) => own,
                    None => self.allocate(remaining).await?,
                };
                self.view
                    .catalogue
                    .create(Work::founded_by(iswc, submission, self.now));
                (iswc, Effect::NewIswc)
            }
        };
        self.record_step(Step::new(
            ChangeKind::Added,
            item.draft.agency,
            iswc,
            Some(item.id),
        ))
        .await?;
        let shown = Some(iswc)
            .filter(|_| matched.is_some() || own_iswc.is_some() || self.mode == Mode::Commit);
        let explanation = Explanation {
            iswc: shown,
            matched,
            ..Explanation::new(effect, iswc)
        };
        Ok(Placed {
            iswc,
            id: item.id,
            explanation,
            potential: self.view.potential_matches(item, &ranked, Some(iswc), None),
        })
    }

    /// Another work's ISWC is never archived: not a retired one's, nor one that
    /// `WorkMatchingAlgorithm` disregards.
    fn archivable(&self, item: &Item, named: Option<Iswc>) -> Option<Iswc> {
        let catalogue = &self.view.catalogue;
        item.draft.iswc.filter(|iswc| {
            catalogue.get(*iswc).is_none() && (named.is_some() || catalogue.known(*iswc).is_none())
        })
    }

    /// An ISWC that was provided as the preferred one is archived, if the work has one already.
    fn archived_on_joining(
        &self,
        item: &Item,
        named: Option<Iswc>,
        provided: Option<&Provided>,
    ) -> Result<Option<Iswc>> {
        let archived = self.archivable(item, named);
        let Some(provided) = provided.filter(|_| item.draft.preferred_iswc.is_some()) else {
            return Ok(archived);
        };
        if archived.is_some_and(|archived| archived != provided.iswc) {
            let detail =
                "this work has an ISWC, and only one of iswc and preferredIswc can be archived";
            return Err(ErrorCode::PreferredIswcUnknown
                .at("preferredIswc")
                .because(detail)
                .into());
        }
        provided.require_usable(item).map(Some)
    }

    /// The work that an add names by a known ISWC, if any (PV/24).
    fn named_work(&self, item: &Item, provided: Option<&Provided>) -> Result<Option<Iswc>> {
        let catalogue = &self.view.catalogue;
        let preferred = item
            .draft
            .preferred_iswc
            .filter(|_| provided.is_none())
            .map(|iswc| self.require_preferred(iswc))
            .transpose()?;
        let by_number = self
            .view
            .rules
            .settings
            .matching(item.source)
            .work_algorithm
            != WorkAlgorithm::Title;
        let known = item
            .draft
            .iswc
            .and_then(|iswc| catalogue.known(iswc))
            .map(|work| work.iswc);
        if preferred
            .zip(known)
            .is_some_and(|(one, other)| catalogue.top(one) != catalogue.top(other))
        {
            let detail = "iswc and preferredIswc lead to different works";
            return Err(ErrorCode::PreferredIswcUnknown
                .at("preferredIswc")
                .because(detail)
                .into());
        }
        let named = preferred.or(known.filter(|_| by_number));
        if named.is_some_and(|iswc| {
            self.view
                .ruled_out(item, None)
                .contains(&catalogue.top(iswc))
        }) {
            let detail = "a submission cannot both name a work and be disambiguated from it";
            return Err(ErrorCode::DisambiguationIswcInvalid
                .at("disambiguateFrom")
                .because(detail)
                .into());
        }
        Ok(named)
    }
}
