//! Undoing a rejected change. These types are stored with its workflow.

use serde::{Deserialize, Serialize};

use crate::codes::ChangeKind;
use crate::ids::Iswc;
use crate::work::catalogue::Catalogue;
use crate::work::changes::Change;
use crate::work::record::Core;
use crate::work::{Submission, SubmissionState, Work};

/// Why a change cannot be undone without breaking an invariant.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Obstacle(String);

fn require_live(catalogue: &Catalogue, iswc: Iswc) -> Result<(), Obstacle> {
    catalogue
        .preferred(iswc)
        .map(drop)
        .ok_or_else(|| Obstacle(format!("{iswc} has been retired")))
}

fn relink(catalogue: &mut Catalogue, child: Iswc, parent: Iswc) -> Result<(), Obstacle> {
    require_live(catalogue, child)?;
    require_live(catalogue, parent)?;
    if catalogue[child].parent == Some(parent) {
        return Ok(());
    }
    catalogue
        .link(child, parent)
        .map_err(|refusal| Obstacle(refusal.detail.unwrap_or(refusal.message)))
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Shape {
    core: Core,
    parent: Option<Iswc>,
    retired: bool,
}

impl From<&Work> for Shape {
    fn from(work: &Work) -> Self {
        Self {
            core: work.core.clone(),
            parent: work.parent,
            retired: work.retired,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Reshaped {
    iswc: Iswc,
    before: Shape,
    after: Shape,
}

/// A submission that was deleted or moved. `to` is absent if it was removed outright.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Displaced {
    before: Submission,
    from: Iswc,
    to: Option<Iswc>,
}

/// All that a deletion, merge, demerge or split did, its consequences included.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Reversal {
    works: Vec<Reshaped>,
    submissions: Vec<Displaced>,
    /// A split's new work and old one. An ISWC is never withdrawn, so the new one is merged back.
    split: Option<(Iswc, Iswc)>,
}

impl Reversal {
    pub fn of_step(catalogue: &Catalogue) -> Self {
        let mut reversal = Self::default();
        for before in catalogue.step().values().flatten() {
            let iswc = before.iswc;
            reversal.works.push(Reshaped {
                iswc,
                before: before.into(),
                after: (&catalogue[iswc]).into(),
            });
            for earlier in before.live() {
                let now = catalogue.by_id(earlier.id);
                let to = now.map(|(work, _)| work.iswc);
                if let Some(new) = to.filter(|to| matches!(catalogue.step().get(to), Some(None))) {
                    reversal.split = Some((new, iswc));
                } else if to != Some(iswc) || now.is_some_and(|(_, now)| now != earlier) {
                    reversal.submissions.push(Displaced {
                        before: earlier.clone(),
                        from: iswc,
                        to,
                    });
                }
            }
        }
        reversal
    }

    pub fn iswcs(&self) -> impl Iterator<Item = Iswc> {
        self.works
            .iter()
            .map(|work| work.iswc)
            .chain(self.split.map(|(new, _)| new))
    }

    pub fn submissions(&self) -> impl Iterator<Item = &Submission> {
        self.submissions.iter().map(|displaced| &displaced.before)
    }

    /// `deleted` is the submission whose deletion is being undone, if any.
    pub fn apply(&self, catalogue: &mut Catalogue, deleted: Option<i64>) -> Result<(), Obstacle> {
        for Reshaped {
            iswc,
            before,
            after,
        } in &self.works
        {
            let work = catalogue.edit(*iswc);
            work.retired &= before.retired == after.retired;
            if work.core == after.core {
                work.core = before.core.clone();
            }
        }
        for Reshaped {
            iswc,
            before,
            after,
        } in self
            .works
            .iter()
            .filter(|work| work.before.parent != work.after.parent)
        {
            if after.parent.is_some() && catalogue[*iswc].parent == after.parent {
                catalogue.unlink(*iswc);
            }
            before
                .parent
                .map_or(Ok(()), |parent| relink(catalogue, *iswc, parent))?;
        }
        for displaced in &self.submissions {
            displaced.restore(catalogue, deleted)?;
        }
        if let Some((new, old)) = self.split {
            relink(catalogue, new, old)?;
            for submission in &mut catalogue.edit(new).submissions {
                submission.split_from.take_if(|from| *from == old);
            }
        }
        Ok(())
    }
}

impl Displaced {
    /// While the submission was deleted its archived ISWC was unknown, so another work may have
    /// taken it.
    fn require_archived_iswc_free(&self, catalogue: &Catalogue) -> Result<(), Obstacle> {
        let Some(archived) = self.before.archived_iswc else {
            return Ok(());
        };
        let is_same_work = |other: &&Work| catalogue.top(other.iswc) == catalogue.top(self.from);
        // The two halves of a split have shared the ISWC since before the deletion.
        let is_other_half = |other: &&Work| {
            self.before.split_from == Some(other.iswc)
                || other.live().any(|live| live.split_from == Some(self.from))
        };
        match catalogue
            .known(archived)
            .filter(|other| !is_same_work(other) && !is_other_half(other))
        {
            Some(other) => Err(Obstacle(format!("{archived} now leads to {}", other.iswc))),
            None => Ok(()),
        }
    }

    fn restore(&self, catalogue: &mut Catalogue, deleted: Option<i64>) -> Result<(), Obstacle> {
        let Submission {
            id,
            agency,
            matched_iswc,
            ..
        } = self.before;
        let now = catalogue
            .by_id(id)
            .map(|(work, submission)| (work.iswc, submission.is_live()));
        let holder = catalogue.by_work_code(agency, &self.before.workcode);
        let is_code_free = holder.is_none_or(|(_, held)| held.state == SubmissionState::Deleted);
        let restored = match now {
            Some((iswc, is_live)) if Some(iswc) == self.to && (is_live || deleted == Some(id)) => {
                catalogue.take_submission(iswc, id)
            }
            None if self.to.is_none() && is_code_free => self.before.clone(),
            // Its agency has moved it, deleted it or reused its work code since, and that later
            // choice stands.
            _ => return Ok(()),
        };
        require_live(catalogue, self.from)?;
        if deleted == Some(id) {
            self.require_archived_iswc_free(catalogue)?;
        }
        catalogue.put_submission(
            self.from,
            Submission {
                state: SubmissionState::Live,
                matched_iswc,
                ..restored
            },
        );
        Ok(())
    }
}

/// One update's effect on a submission's title and creators, and on its work's.
struct Edit {
    iswc: Iswc,
    version: i32,
    was_eligible: bool,
    submission: (Core, Core),
    work: (Core, Core),
}

impl Edit {
    fn of(iswc: Iswc, change: &Change) -> Option<Self> {
        let (before, after) = (change.before.as_ref()?, change.after.as_ref()?);
        let (old, new) = (before.submission.as_ref()?, after.submission.as_ref()?);
        (change.kind == ChangeKind::Updated).then(|| Self {
            iswc,
            version: new.version,
            was_eligible: old.eligible,
            submission: (old.record.core(), new.record.core()),
            work: (before.core.clone(), after.core.clone()),
        })
    }

    /// Whether it changed the title, and whether the creators.
    fn fields(&self) -> (bool, bool) {
        let (before, after) = &self.submission;
        (
            before.original_title != after.original_title,
            !before.has_same_creators(after),
        )
    }

    fn revert(&self, catalogue: &mut Catalogue, id: i64) -> Result<(), Obstacle> {
        require_live(catalogue, self.iswc)?;
        let mut cores = vec![(self.iswc, &self.work)];
        if let Some(home) = catalogue.by_id(id).map(|(work, _)| work.iswc) {
            let submission = catalogue.edit_submission(home, id);
            let mut core = submission.record.core();
            core.revert(&self.submission.0, &self.submission.1);
            submission.record.set_core(core);
            submission.eligible |= self.was_eligible && self.fields().1;
            // A work that was split off since took its core from the submission.
            cores.extend(
                submission
                    .split_from
                    .filter(|_| home != self.iswc)
                    .map(|_| (home, &self.submission)),
            );
        }
        for (iswc, (before, after)) in cores {
            let core = &mut catalogue.edit(iswc).core;
            core.revert(before, after);
            if core.creators.is_empty() && !before.creators.is_empty() {
                return Err(Obstacle(format!("{iswc} would be left without a creator")));
            }
        }
        Ok(())
    }
}

/// Undoes the update that made `version` of a submission, with its later updates to the same
/// fields, and returns the versions undone. `history` is that submission's, oldest first.
pub fn undo_update(
    catalogue: &mut Catalogue,
    id: i64,
    version: i32,
    history: &[(Iswc, Change)],
) -> Result<Vec<i32>, Obstacle> {
    let is_undone = |edit: &Edit| {
        history
            .iter()
            .any(|(_, change)| change.undone_versions.contains(&edit.version))
    };
    let edits = history
        .iter()
        .filter_map(|(iswc, change)| Edit::of(*iswc, change))
        .filter(|edit| !is_undone(edit));
    let (mut title, mut creators) = (false, false);
    let mut undone = Vec::new();
    for edit in edits {
        let (retitles, recredits) = edit.fields();
        if edit.version == version || (retitles && title) || (recredits && creators) {
            (title, creators) = (title || retitles, creators || recredits);
            undone.push(edit);
        }
    }
    undone
        .iter()
        .rev()
        .try_for_each(|edit| edit.revert(catalogue, id))?;
    Ok(undone.iter().map(|edit| edit.version).collect())
}
