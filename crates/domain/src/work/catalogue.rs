//! Whole merge trees held in memory, where an operation changes them before anything is stored.

use std::collections::BTreeMap;

use crate::ids::{AgencyCode, Iswc};
use crate::rejection::{ErrorCode, Rejection};
use crate::work::{Submission, SubmissionState, Work};

/// Each changed work as it was before, or `None` for a new one.
pub type Journal = BTreeMap<Iswc, Option<Work>>;

/// Looking up a work that was never loaded is a bug, and panics.
#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    works: BTreeMap<Iswc, Work>,
    /// Since the current step began.
    step: Journal,
    /// Since loading.
    kept: Journal,
}

impl std::ops::Index<Iswc> for Catalogue {
    type Output = Work;

    fn index(&self, iswc: Iswc) -> &Work {
        &self.works[&iswc]
    }
}

impl Catalogue {
    /// Adds a stored work, unless it is here already.
    pub fn load(&mut self, work: Work) {
        self.works.entry(work.iswc).or_insert(work);
    }

    pub fn get(&self, iswc: Iswc) -> Option<&Work> {
        self.works.get(&iswc)
    }

    /// The work, if this is its preferred ISWC and it is not retired.
    pub fn preferred(&self, iswc: Iswc) -> Option<&Work> {
        self.get(iswc).filter(|work| !work.retired)
    }

    /// The work to which a preferred or archived ISWC leads.
    pub fn known(&self, iswc: Iswc) -> Option<&Work> {
        if self.works.contains_key(&iswc) {
            return self.preferred(iswc);
        }
        let archiving = self
            .submissions()
            .filter(|(_, held)| held.holds_the_work() && held.archived_iswc == Some(iswc));
        archiving
            .min_by_key(|(_, submission)| submission.seniority())
            .map(|(work, _)| work)
    }

    pub fn works(&self) -> impl Iterator<Item = &Work> {
        self.works.values()
    }

    fn submissions(&self) -> impl Iterator<Item = (&Work, &Submission)> {
        self.works().flat_map(|work| {
            work.submissions
                .iter()
                .map(move |submission| (work, submission))
        })
    }

    pub fn by_id(&self, id: i64) -> Option<(&Work, &Submission)> {
        self.works()
            .find_map(|work| Some((work, work.submission(id)?)))
    }

    /// The submission that holds this work code or, if none does, one that held it.
    pub fn by_work_code(&self, agency: AgencyCode, workcode: &str) -> Option<(&Work, &Submission)> {
        let named = self
            .submissions()
            .filter(|(_, held)| held.agency == agency && held.workcode == workcode);
        named.min_by_key(|(_, submission)| submission.state)
    }

    pub fn live_by_work_code(
        &self,
        agency: AgencyCode,
        workcode: &str,
    ) -> Option<(&Work, &Submission)> {
        self.by_work_code(agency, workcode)
            .filter(|(_, submission)| submission.is_live())
    }

    /// The work and those above it, nearest first.
    pub fn chain(&self, iswc: Iswc) -> impl Iterator<Item = Iswc> {
        // The bound keeps a damaged database from hanging the server.
        std::iter::successors(Some(iswc), |iswc| self.get(*iswc)?.parent).take(self.works.len() + 1)
    }

    pub fn top(&self, iswc: Iswc) -> Iswc {
        self.chain(iswc).last().unwrap_or(iswc)
    }

    pub fn is_under(&self, iswc: Iswc, ancestor: Iswc) -> bool {
        self.chain(iswc).any(|above| above == ancestor)
    }

    pub fn children(&self, iswc: Iswc) -> Vec<Iswc> {
        self.works()
            .filter(|work| work.parent == Some(iswc))
            .map(|work| work.iswc)
            .collect()
    }

    /// The work and all that was merged into it.
    pub fn tree(&self, iswc: Iswc) -> impl Iterator<Item = &Work> {
        self.works().filter(move |work| {
            work.iswc == iswc || work.parent.is_some_and(|up| self.is_under(up, iswc))
        })
    }

    /// Whether a submission's agency may call its work by this ISWC.
    pub fn answers_to(&self, work: &Work, submission: &Submission, iswc: Iswc) -> bool {
        self.is_under(work.iswc, iswc) || submission.matched_iswc == Some(iswc)
    }

    /// Panics if its ISWC is another loaded work's. The database refuses any other repeat.
    pub fn create(&mut self, work: Work) {
        assert!(
            !self.works.contains_key(&work.iswc),
            "{} is taken",
            work.iswc
        );
        self.step.insert(work.iswc, None);
        self.works.insert(work.iswc, work);
    }

    pub fn edit(&mut self, iswc: Iswc) -> &mut Work {
        let work = self
            .works
            .get_mut(&iswc)
            .expect("only loaded works are edited");
        self.step.entry(iswc).or_insert_with(|| Some(work.clone()));
        work
    }

    pub fn edit_submission(&mut self, iswc: Iswc, id: i64) -> &mut Submission {
        let found = self
            .edit(iswc)
            .submissions
            .iter_mut()
            .find(|submission| submission.id == id);
        found.expect("the submission is on this work")
    }

    pub fn take_submission(&mut self, iswc: Iswc, id: i64) -> Submission {
        let taken = self
            .edit(iswc)
            .submissions
            .extract_if(.., |submission| submission.id == id)
            .next();
        taken.expect("the submission is on this work")
    }

    pub fn put_submission(&mut self, iswc: Iswc, submission: Submission) {
        self.edit(iswc).add(submission);
    }

    /// Puts a submission at the top of the chain of the work that it matched, and returns that top.
    pub fn join(&mut self, matched: Iswc, submission: Submission) -> Iswc {
        let top = self.top(matched);
        // No submission returns to a provisional work.
        let could_return = top != matched && !self[matched].provisional;
        self.put_submission(
            top,
            Submission {
                matched_iswc: could_return.then_some(matched),
                ..submission
            },
        );
        top
    }

    /// Merges `child` into `parent`. A work has at most one parent, and merges may not form a
    /// circle (PV/31).
    pub fn link(&mut self, child: Iswc, parent: Iswc) -> Result<(), Rejection> {
        if self.is_under(parent, child) {
            return Err(Rejection::from(ErrorCode::MergeCycle)
                .because(format!("{parent} leads to {child}")));
        }
        if let Some(other) = self[child].parent {
            return Err(Rejection::from(ErrorCode::SecondParent)
                .because(format!("{child} is merged into {other}")));
        }
        self.edit(child).parent = Some(parent);
        self.edit(parent);
        Ok(())
    }

    pub fn unlink(&mut self, child: Iswc) {
        if let Some(parent) = self.edit(child).parent.take() {
            self.edit(parent);
        }
    }

    /// Retires each work that has lost its last eligible submission, and rehouses the submissions
    /// that this strands.
    pub fn retire_abandoned(&mut self) {
        loop {
            self.return_strays();
            let abandoned = self
                .works()
                .find(|work| !work.retired && !work.provisional && work.holders().next().is_none());
            let Some(iswc) = abandoned.map(|work| work.iswc) else {
                return;
            };
            for linked in self.children(iswc).into_iter().chain([iswc]) {
                self.unlink(linked);
            }
            self.edit(iswc).retired = true;
            self.return_strays();
            self.edit(iswc)
                .submissions
                .retain(|submission| submission.state != SubmissionState::Live);
        }
    }

    fn return_strays(&mut self) {
        let stray = |(work, submission): (&Work, &Submission)| {
            let matched = submission.matched_iswc.filter(|_| submission.is_live())?;
            (matched == work.iswc || !self.is_under(matched, work.iswc)).then_some((
                work.iswc,
                submission.id,
                matched,
            ))
        };
        for (iswc, id, matched) in self.submissions().filter_map(stray).collect::<Vec<_>>() {
            let submission = Submission {
                matched_iswc: None,
                ..self.take_submission(iswc, id)
            };
            self.put_submission(
                self.preferred(matched).map_or(iswc, |work| work.iswc),
                submission,
            );
        }
    }

    /// What the current step has changed.
    pub fn step(&self) -> &Journal {
        &self.step
    }

    /// The top of the chain that held a submission before the current step. It is now on `iswc`.
    pub fn top_before_step(&self, iswc: Iswc, submission_id: i64) -> Iswc {
        let mut earlier = self.step.values().flatten();
        let left = earlier.find(|work| work.submission(submission_id).is_some());
        let parent_then = |iswc: &Iswc| match self.step.get(iswc) {
            Some(before) => before.as_ref()?.parent,
            None => self.get(*iswc)?.parent,
        };
        let home = left.map_or(iswc, |work| work.iswc);
        let chain = std::iter::successors(Some(home), parent_then);
        chain.take(self.works.len() + 1).last().unwrap_or(home)
    }

    pub fn keep_step(&mut self) {
        for (iswc, before) in std::mem::take(&mut self.step) {
            self.kept.entry(iswc).or_insert(before);
        }
    }

    pub fn discard_step(&mut self) {
        for (iswc, before) in std::mem::take(&mut self.step) {
            match before {
                Some(work) => self.works.insert(iswc, work),
                None => self.works.remove(&iswc),
            };
        }
    }

    /// What the kept steps have changed.
    pub fn changes(&self) -> &Journal {
        &self.kept
    }
}
