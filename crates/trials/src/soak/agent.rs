//! An agency and its partner at work by REST. No one else touches their works, so they know what
//! each must be.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use domain::ids::Iswc;
use serde_json::json;

use super::caller::{Caller, iswc_in};
use super::facts::Facts;
use crate::installation::Installation;
use crate::process::run;
use crate::random::Random;
use crate::register::agency_of;
use crate::words::phrase;
use crate::work::{Work, batch};

/// The agencies' own ranges follow one another from here, below the registry's block.
const FIRST_RANGE: u64 = 100_000_000;
const RANGE_LENGTH: u64 = 10_000_000;

#[derive(Clone)]
struct Known {
    work: Work,
    iswc: Iswc,
    /// That of the agency's own submission.
    state: &'static str,
    updates: u64,
    /// The title under which the partner joined. From then on, changes need its approval.
    partners_title: Option<String>,
    parent: Option<Iswc>,
    /// Deleted, merged or awaiting a decision, and so to be left alone.
    is_closed: bool,
}

struct Pending {
    task: u64,
    /// The works that the change touched, as a rejection must leave them.
    before: Vec<(usize, Known)>,
}

pub struct Agent<'a> {
    index: u64,
    agency: u16,
    partner: u16,
    caller: Caller<'a>,
    random: Random,
    known: Vec<Known>,
    pending: Vec<Pending>,
    tasks: BTreeMap<u64, &'static str>,
}

impl<'a> Agent<'a> {
    pub fn new(index: u64, seed: u64, caller: Caller<'a>) -> Self {
        Self {
            index,
            agency: agency_of(index),
            partner: agency_of(index + 1),
            caller,
            random: Random::new(seed, 100 + index),
            known: Vec::new(),
            pending: Vec::new(),
            tasks: BTreeMap::new(),
        }
    }

    fn range_start(&self) -> u64 {
        FIRST_RANGE + self.index * RANGE_LENGTH
    }

    pub fn add_range(&self, installation: &Installation) -> Result<()> {
        let first = self.range_start();
        let last = first + RANGE_LENGTH - 1;
        let mut add = installation.iswc(&["range", "add", "--agency", &self.agency.to_string()]);
        run(add.args([first.to_string(), last.to_string()])).map(drop)
    }

    /// One work in four comes with an ISWC of the agency's own range.
    fn provided_iswc(&self, place: usize) -> Option<Iswc> {
        let number = self.range_start() + place as u64;
        place
            .is_multiple_of(4)
            .then(|| Iswc::from_number(number as i64))
    }

    pub fn act(&mut self) -> Result<()> {
        let (one, other) = (self.open_work(), self.open_work());
        let (name, count) = match (self.random.below(10), one, other) {
            (0..3, Some(one), _) if self.known[one].partners_title.is_none() => {
                ("joins", self.join(one).map(|()| 1))
            }
            (0..5, Some(one), _) => ("updates", self.update(one).map(|()| 1)),
            (5, Some(one), _) => ("deletions", self.delete(one).map(|()| 1)),
            (6, Some(one), Some(other)) if one != other => {
                ("merges", self.merge(one, other).map(|()| 1))
            }
            (7..9, ..) if !self.pending.is_empty() => ("decisions", self.decide().map(|()| 1)),
            _ => ("new works", self.add()),
        };
        self.caller
            .tally
            .add(&format!("Changes by REST: {name}"), count?);
        Ok(())
    }

    /// A recent one, so that each work goes through several changes.
    fn open_work(&mut self) -> Option<usize> {
        let open: Vec<_> = (0..self.known.len())
            .rev()
            .filter(|place| !self.known[*place].is_closed)
            .take(6)
            .collect();
        (!open.is_empty()).then(|| self.random.pick(&open))
    }

    fn add(&mut self) -> Result<u64> {
        let (first, count) = (self.known.len() as u64, self.random.pick(&[1, 1, 2, 5]));
        let works: Vec<_> = (first..first + count)
            .map(|number| Work {
                code: format!("R{}-{number}", self.index),
                // The number keeps it from matching another.
                title: format!("{} No. {number}", phrase(&mut self.random, 2)),
                other_title: None,
                creators: vec![self.index, self.index + 1],
                agencies: vec![self.agency],
            })
            .collect();
        let body = batch(works.iter().zip(self.known.len()..).map(|(work, place)| {
            let provided = self.provided_iswc(place);
            let mut submission = work.submission(self.agency, provided);
            submission["allowProvidedIswc"] = json!(provided.is_some());
            submission
        }));
        let replies = self.caller.call("POST", "/submission/batch", &body, 207)?;
        for (place, work) in works.into_iter().enumerate() {
            let iswc = iswc_in(&replies[place]["submission"])
                .with_context(|| replies[place].to_string())?;
            if let Some(provided) = self.provided_iswc(self.known.len()) {
                ensure!(
                    iswc == provided,
                    "{} came with {provided}, and got {iswc}",
                    work.code
                );
                self.caller
                    .tally
                    .add("New works under an agency's own ISWC", 1);
            }
            let state = "live";
            self.known.push(Known {
                work,
                iswc,
                state,
                updates: 0,
                partners_title: None,
                parent: None,
                is_closed: false,
            });
        }
        Ok(count)
    }

    fn join(&mut self, place: usize) -> Result<()> {
        let known = &mut self.known[place];
        let body = known.work.submission(self.partner, None).to_string();
        let iswc = iswc_in(&self.caller.call("POST", "/submission", &body, 201)?)?;
        ensure!(
            iswc == known.iswc,
            "{} should have matched {}, and got {iswc}",
            known.work.code,
            known.iswc
        );
        known.partners_title = Some(known.work.title.clone());
        Ok(())
    }

    fn update(&mut self, place: usize) -> Result<()> {
        let known = &mut self.known[place];
        known.updates += 1;
        let before = known.clone();
        known.work.title = format!(
            "{} Take {} No. {place}",
            phrase(&mut self.random, 2),
            known.updates
        );
        let body = known
            .work
            .submission(self.agency, Some(known.iswc))
            .to_string();
        let iswc = iswc_in(&self.caller.call("PUT", "/submission", &body, 200)?)?;
        ensure!(
            iswc == known.iswc,
            "an update moved {} from {} to {iswc}",
            known.work.code,
            known.iswc
        );
        self.await_approval(iswc, vec![(place, before)])
    }

    fn delete(&mut self, place: usize) -> Result<()> {
        let (before, agency) = (self.known[place].clone(), self.agency);
        let (iswc, code) = (before.iswc, &before.work.code);
        let query = format!(
            "preferredIswc={iswc}&agency={agency:03}&workcode={code}&sourceDb={agency}&reasonCode=Soak"
        );
        self.caller
            .call_once("DELETE", &format!("/submission?{query}"), "", 204)?;
        self.known[place].state = if before.partners_title.is_some() {
            "deleting"
        } else {
            "deleted"
        };
        self.known[place].is_closed = true;
        self.await_approval(iswc, vec![(place, before)])
    }

    fn merge(&mut self, child: usize, parent: usize) -> Result<()> {
        let before = [child, parent].map(|place| (place, self.known[place].clone()));
        let (iswc, body) = (
            self.known[parent].iswc,
            json!({"iswcs": [self.known[child].iswc]}).to_string(),
        );
        let target = format!("/iswc/merge?preferredIswc={iswc}&agency={:03}", self.agency);
        self.caller.call_once("POST", &target, &body, 204)?;
        self.known[child].parent = Some(iswc);
        self.known[child].is_closed = true;
        self.known[parent].is_closed = true;
        self.await_approval(iswc, before.into())
    }

    /// If the partner holds the first of these works, it must have exactly one task, however often
    /// the change was sent.
    fn await_approval(&mut self, subject: Iswc, before: Vec<(usize, Known)>) -> Result<()> {
        if before[0].1.partners_title.is_none() {
            return Ok(());
        }
        let target = format!(
            "/iswc/workflowTasks?agency={:03}&showWorkflows=AssignedToMe&pageLength=1000",
            self.partner
        );
        let inbox = self.caller.call("GET", &target, "", 200)?;
        let tasks = inbox
            .as_array()
            .into_iter()
            .flatten()
            .filter(|task| task["iswcMetadata"][0]["iswc"] == json!(subject));
        let ids: Vec<_> = tasks
            .filter_map(|task| task["workflowTaskId"].as_u64())
            .collect();
        ensure!(
            ids.len() == 1,
            "a change to {subject} made {} tasks",
            ids.len()
        );
        ensure!(
            self.tasks.insert(ids[0], "Outstanding").is_none(),
            "task {} was issued twice",
            ids[0]
        );
        before
            .iter()
            .for_each(|(place, _)| self.known[*place].is_closed = true);
        self.pending.push(Pending {
            task: ids[0],
            before,
        });
        Ok(())
    }

    fn decide(&mut self) -> Result<()> {
        let Pending { task, before } = self
            .pending
            .swap_remove(self.random.below(self.pending.len() as u64) as usize);
        let status = self.random.pick(&["Approved", "Rejected"]);
        let body = json!([{"taskId": task, "status": status}]).to_string();
        self.caller.call_once(
            "PATCH",
            &format!("/iswc/workflowTasks?agency={:03}", self.partner),
            &body,
            207,
        )?;
        self.tasks.insert(task, status);
        let is_merge = before.len() > 1;
        for (place, earlier) in before {
            let known = &mut self.known[place];
            match (status, known.state) {
                ("Rejected", _) => *known = earlier,
                (_, "deleting") => known.state = "deleted",
                _ => known.is_closed = is_merge,
            }
        }
        Ok(())
    }

    pub fn testify(&self, facts: &mut Facts) {
        for Known {
            work,
            iswc,
            state,
            updates,
            partners_title,
            parent,
            ..
        } in &self.known
        {
            facts.work(
                *iswc,
                *parent,
                *state == "deleted" && partners_title.is_none(),
            );
            facts.submission(self.agency, &work.code, *iswc, state, &work.title, *updates);
            if let Some(title) = partners_title {
                facts.submission(self.partner, &work.code, *iswc, "live", title, 0);
            }
        }
        self.tasks
            .iter()
            .for_each(|(id, status)| facts.task(*id, status));
    }
}
