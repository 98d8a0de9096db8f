//! An update is measured against the submission's previous version (AS/04, AS/05, AS/08).

use domain::codes::{ChangeKind, WorkflowType};
use domain::ids::Iswc;
use domain::matching::share_a_title;
use domain::rejection::{ErrorCode, Rejection};
use domain::work::Submission;
use domain::work::parties::is_generic;
use domain::work::record::{Credit, Record};

use super::{Item, Placed};
use crate::Result;
use crate::store::{Step, Unit};
use crate::works::outcome::{Effect, Explanation};

/// The creators of `before` who are not among those of `after` in any role.
fn removed<'r>(before: &'r Record, after: &'r Record) -> impl Iterator<Item = &'r Credit> {
    let stays = |old: &Credit| {
        after
            .parties
            .iter()
            .any(|new| new.role.is_creator() && new.base_number == old.base_number)
    };
    before
        .parties
        .iter()
        .filter(move |old| old.is_matched_creator() && !stays(old))
}

impl Unit<'_> {
    pub(super) async fn update(
        &mut self,
        item: &Item,
        iswc: Iswc,
        previous: Submission,
    ) -> Result<Placed> {
        let draft = &item.draft;
        if draft
            .expected_version
            .is_some_and(|version| version != previous.version)
        {
            return Err(ErrorCode::ConcurrentChange.into());
        }
        self.require_known_references(draft, Some(&previous))?;
        // A provided ISWC that was archived may come again, with the same request.
        let is_provided =
            |iswc: &Iswc| item.provides_its_iswc && previous.archived_iswc == Some(*iswc);
        let named = draft
            .preferred_iswc
            .filter(|iswc| !is_provided(iswc))
            .map(|iswc| self.require_preferred(iswc))
            .transpose()?;
        let catalogue = &self.view.catalogue;
        let is_own = |named: &Iswc| catalogue.answers_to(&catalogue[iswc], &previous, *named);
        // PV/23. A client may also echo the preferred ISWC that it was given, or a retired one,
        // which an add ignores.
        let sent = draft
            .iswc
            .filter(|sent| !catalogue.get(*sent).is_some_and(|work| work.retired));
        if sent.is_some_and(|sent| {
            Some(sent) != previous.archived_iswc && Some(sent) != named && !is_own(&sent)
        }) {
            return Err(ErrorCode::ArchivedIswcChanged.at("iswc").into());
        }
        let target = named.filter(|named| !is_own(named));
        let matched = target
            .map(|target| self.view.matcher(item).require_match(catalogue, target))
            .transpose()?;
        let mut next = Submission {
            record: draft.record.clone(),
            eligible: item.eligibility.is_eligible(),
            ..previous.clone()
        };
        if next.record.isrcs.is_empty() {
            next.record.isrcs.clone_from(&previous.record.isrcs);
        }

        let mut explanation = match (target, &matched) {
            (Some(_), Some(found)) if !previous.eligible => {
                self.view.catalogue.take_submission(iswc, previous.id);
                let destination = self.view.catalogue.join(found.iswc, next);
                self.record_step(Step::new(
                    ChangeKind::Moved,
                    draft.agency,
                    destination,
                    Some(previous.id),
                ))
                .await?;
                Explanation::new(Effect::Moved, destination)
            }
            _ => {
                self.rejects_forbidden_edits(item, iswc, &previous, &mut next)?;
                // The merge goes first because it can still be refused, and the edit cannot.
                let merged = match target {
                    Some(target) => Some(self.merge_works(draft.agency, target, &[iswc]).await?),
                    None => None,
                };
                let mut edited = self.edit(iswc, &previous, next).await?;
                if let Some(merged) = merged {
                    edited.effect = Effect::Merged;
                    edited.tasks_for = merged.tasks_for;
                }
                edited
            }
        };
        explanation.matched = matched;
        let home = explanation.iswc.unwrap_or(iswc);
        explanation.iswc = Some(self.view.catalogue.top(home));
        let potential = self.view.potential_matches(
            item,
            &self.view.rank(item, previous.split_from),
            Some(home),
            previous.split_from,
        );
        Ok(Placed {
            iswc: home,
            id: previous.id,
            explanation,
            potential,
        })
    }

    /// An eligible submission may not drop a creator of another agency's from a shared work, and
    /// one that is not eligible must go on matching its work (PV/20, PV/21). Its stored eligibility
    /// decides which applies.
    fn rejects_forbidden_edits(
        &self,
        item: &Item,
        iswc: Iswc,
        previous: &Submission,
        next: &mut Submission,
    ) -> Result<()> {
        let (catalogue, old, new) = (&self.view.catalogue, &previous.record, &next.record);
        let changes_identity =
            old.core().differs_from(&new.core()) || old.other_titles != new.other_titles;
        let keeps_a_creator = removed(old, new).count()
            < old
                .parties
                .iter()
                .filter(|old| old.is_matched_creator())
                .count();
        if !keeps_a_creator && !share_a_title(new, old, &self.view.rules.settings, item.source) {
            let detail = "an update must keep a title or a creator; send a different work under a new work code";
            return Err(ErrorCode::CreatorsDiffer
                .at("interestedParties")
                .because(detail)
                .into());
        }
        let may_not = |detail: &str| {
            Err(Rejection::from(ErrorCode::MayNotChangeWork)
                .because(detail)
                .into())
        };
        if !previous.eligible {
            let becomes_a_holder = next.eligible;
            if (changes_identity || becomes_a_holder)
                && self
                    .view
                    .matcher(item)
                    .require_match(catalogue, iswc)
                    .is_err()
            {
                next.eligible = false;
                if changes_identity {
                    return may_not(
                        "a submission that is not eligible must go on matching its work",
                    );
                }
            }
            return Ok(());
        }
        if !next.eligible
            && catalogue[iswc]
                .holders()
                .all(|holder| holder.id == previous.id)
        {
            // A work cannot be without an eligible submission, and an update is no way to retire
            // it.
            if !old.core().has_same_creators(&new.core()) {
                return may_not(
                    "the work would be left without an eligible agency; delete the submission instead",
                );
            }
            next.eligible = true;
        }
        let is_ours = |credit: &&Credit| {
            let party = self
                .view
                .directory
                .party(credit.name_number, credit.base_number);
            is_generic(credit.base_number)
                || party.is_some_and(|party| party.agencies.contains(&previous.agency))
        };
        match removed(old, new).find(|credit| !is_ours(credit)) {
            Some(credit) if !self.approvers(previous.agency, &[iswc]).is_empty() => {
                let detail = format!(
                    "agency {} does not represent name number {}",
                    previous.agency, credit.name_number
                );
                Err(ErrorCode::MayNotRemoveCreator
                    .at("interestedParties")
                    .because(detail)
                    .into())
            }
            _ => Ok(()),
        }
    }

    async fn edit(
        &mut self,
        iswc: Iswc,
        previous: &Submission,
        next: Submission,
    ) -> Result<Explanation> {
        if next == *previous {
            return Ok(Explanation::new(Effect::Unchanged, iswc));
        }
        let catalogue = &mut self.view.catalogue;
        let old_core = catalogue[iswc].core.clone();
        if previous.eligible {
            let core = &mut catalogue.edit(iswc).core;
            core.apply(&previous.record.core(), &next.record.core());
            // Other agencies may already have removed the creators that this one kept.
            if core.creators.is_empty() {
                core.creators = next.record.core().creators;
            }
        }
        *catalogue.edit_submission(iswc, previous.id) = next;
        let mut step = Step::new(
            ChangeKind::Updated,
            previous.agency,
            iswc,
            Some(previous.id),
        );
        if old_core.differs_from(&catalogue[iswc].core) {
            step = step.asking(
                WorkflowType::Update,
                self.approvers(previous.agency, &[iswc]),
            );
        }
        Ok(Explanation {
            tasks_for: self.record_step(step).await?,
            ..Explanation::new(Effect::Updated, iswc)
        })
    }
}
