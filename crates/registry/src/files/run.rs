//! Running a file a portion at a time. Each portion's changes commit together with their outcomes.

use domain::api::transactions::Request;
use domain::rejection::{ErrorCode, Rejection};

use super::changes::as_submission;
use super::entry::{Entry, Outcome, runs_of_one_kind};
use super::outcomes::save_outcomes;
use super::{Claimed, FileWorker};
use crate::store::{Attempt, Mode, Portions, Reader, Rehearsal, Unit, room_for};
use crate::works::submissions::name_numbers;
use crate::{Actor, Registry, Result};

impl Registry {
    /// The changes and their outcomes commit together, which is what applies each once.
    async fn run_portion(&self, claimed: &Claimed, entries: &[Entry]) -> Result<()> {
        let answers = &self.answer_searches(claimed, entries).await?;
        if let Some(rehearsal) = claimed.rehearsal() {
            return self
                .rehearse_portion(rehearsal, claimed, entries, answers)
                .await;
        }
        self.transact(&claimed.file.sender, Mode::Commit, |unit| {
            Box::pin(async move {
                let outcomes = unit.run_entries(claimed, entries, answers.clone()).await?;
                save_outcomes(&mut unit.transaction, claimed, entries, &outcomes, unit.now).await
            })
        })
        .await
    }

    /// For a file that is only checked: the changes are rolled back, and remembered for this file
    /// alone.
    async fn rehearse_portion(
        &self,
        rehearsal: Rehearsal,
        claimed: &Claimed,
        entries: &[Entry],
        answers: &[Option<Outcome>],
    ) -> Result<()> {
        let rehearsed = self.transact(&claimed.file.sender, Mode::DryRun, |unit| {
            Box::pin(async move {
                unit.view.rehearsal = Some(rehearsal);
                // No transaction makes more than one work, so no two portions use one placeholder.
                unit.placeholders = claimed.file.processed;
                let mut outcomes = answers.to_vec();
                unit.refuse_second_decisions(claimed, entries, &mut outcomes)
                    .await?;
                let outcomes = unit.run_entries(claimed, entries, outcomes).await?;
                Ok((outcomes, rehearsal.changes_in(&unit.view), unit.now))
            })
        });
        let (outcomes, changes, ran_at) = rehearsed.await?;
        let mut transaction = self.pool.begin().await?;
        save_outcomes(&mut transaction, claimed, entries, &outcomes, ran_at).await?;
        rehearsal.store(&mut transaction, changes).await?;
        Ok(transaction.commit().await?)
    }
}

impl Unit<'_> {
    /// Runs the entries that have no outcome yet, and returns the outcomes of all.
    async fn run_entries(
        &mut self,
        claimed: &Claimed,
        entries: &[Entry],
        mut outcomes: Vec<Option<Outcome>>,
    ) -> Result<Vec<Outcome>> {
        self.view.room = room_for(entries.len());
        self.settle_repeats(claimed, entries, &mut outcomes).await?;
        let mut waiting = Vec::new();
        let mut requests = Vec::new();
        for (entry, outcome) in entries
            .iter()
            .zip(&mut outcomes)
            .filter(|(_, outcome)| outcome.is_none())
        {
            match &entry.request {
                Ok(request) => {
                    waiting.push(outcome);
                    requests.push(request);
                }
                Err(rejection) => {
                    let attempt = Attempt {
                        agency: "",
                        workcode: &entry.workcode,
                        title: &entry.title,
                    };
                    self.log_refusal(attempt, rejection, true);
                    *outcome = Some(Err(rejection.clone()));
                }
            }
        }
        let changes = self
            .make_changes(entries.iter().find_map(Entry::kind), &requests)
            .await?;
        for (outcome, changed) in waiting.into_iter().zip(changes) {
            *outcome = Some(match changed {
                Ok(applied) => Ok(applied),
                Err(refusal) => Err(refusal.into_rejection()?),
            });
        }
        Ok(outcomes.into_iter().flatten().collect())
    }

    /// A rehearsed decision leaves its task outstanding, where the real one would not.
    async fn refuse_second_decisions(
        &mut self,
        claimed: &Claimed,
        entries: &[Entry],
        outcomes: &mut [Option<Outcome>],
    ) -> Result<()> {
        let is_decision = |entry: &&Entry| matches!(entry.request, Ok(Request::Decide { .. }));
        let decided = self
            .accepted_on_same_subjects(&[claimed.file.id], entries.iter().filter(is_decision))
            .await?;
        for (entry, outcome) in entries.iter().zip(outcomes) {
            if decided
                .iter()
                .any(|earlier| Some(earlier.subject) == entry.subject())
            {
                let rejection = Rejection::from(ErrorCode::TaskUnknown)
                    .because("the task is no longer outstanding");
                *outcome = Some(Err(rejection));
            }
        }
        Ok(())
    }
}

impl FileWorker {
    /// Runs the next transactions of a file, and moves its progress on. What has been run is never
    /// run again.
    pub async fn run_transactions(&self, claimed: &mut Claimed, entries: &[Entry]) -> Result<()> {
        for run in runs_of_one_kind(entries) {
            let mut portions = Portions::by_effort(run, run.len(), Entry::effort);
            while let Some(portion) = portions.current() {
                if portions
                    .advance(self.registry.run_portion(claimed, portion).await)?
                    .is_some()
                {
                    claimed.file.processed += portion.len() as i64;
                }
            }
        }
        Ok(())
    }

    /// Reads the parties that these transactions name, so that running them need not wait for that.
    pub async fn cache_names(&self, entries: &[Entry]) -> Result<()> {
        let submissions = entries
            .iter()
            .filter_map(|entry| as_submission(entry.request.as_ref().ok()?));
        let Reader {
            mut connection,
            mut view,
        } = self.registry.reader(&Actor::operator()).await?;
        view.load_names(
            &mut connection,
            submissions
                .flat_map(|(_, work)| name_numbers(work))
                .collect(),
        )
        .await
    }
}
