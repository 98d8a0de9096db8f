//! Two record labels, and the agency of the creators whom they record. Whoever sends a work first,
//! all three must get one ISWC for it.

use std::sync::Barrier;
use std::thread;

use anyhow::{Context, Result, ensure};
use domain::ids::Iswc;
use serde_json::{Value, json};

use super::caller::{Caller, iswc_in};
use super::facts::Facts;
use super::tally::Tally;
use crate::installation::Installation;
use crate::process::run;
use crate::random::Random;
use crate::register::agency_of;
use crate::words::phrase;
use crate::work::{Work, batch};

/// Not among those of the other clients.
const CREATORS: [u64; 2] = [70, 71];
const PROVISIONAL: &str = "Provisional";
const PREFERRED: &str = "Preferred";

struct Recording {
    code: String,
    isrc: String,
    iswc: Iswc,
}

pub struct Label<'a> {
    index: u64,
    caller: Caller<'a>,
    recordings: Vec<Recording>,
}

impl<'a> Label<'a> {
    pub fn new(
        index: u64,
        installation: &Installation,
        port: u16,
        tally: &'a Tally,
    ) -> Result<Self> {
        let dpid = format!("PADPIDA{index:010}L");
        let create = ["key", "create", "--plan", "trial", "--record-label", &dpid];
        let key = run(&mut installation.iswc(&create))?.output;
        Ok(Self {
            index,
            caller: Caller::new(port, &key, tally),
            recordings: Vec::new(),
        })
    }

    /// Sends a new recording of the work, and returns it with the status of its ISWC.
    fn record(&mut self, work: &Work) -> Result<(&Recording, String)> {
        let number = self.recordings.len();
        let code = format!("L{}-{number}", self.index);
        let isrc = format!("QZSK{}{number:07}", self.index);
        let body = batch([json!({
            "workcode": code,
            "originalTitle": work.title,
            "interestedParties": work.first_submission()["interestedParties"],
            "additionalIdentifiers": {"isrcs": [isrc]},
        })]);
        let replies = self
            .caller
            .call("POST", "/label/submission/batch", &body, 207)?;
        let field = |name: &str| {
            let text = replies[0][name].as_str();
            text.with_context(|| format!("no {name} for {code} in {replies}"))
        };
        let iswc = field("iswc")?.parse()?;
        let status = field("iswcStatus")?.to_owned();
        self.recordings.push(Recording { code, isrc, iswc });
        Ok((&self.recordings[number], status))
    }
}

struct Known {
    work: Work,
    iswc: Iswc,
    /// That of its first recording.
    isrc: String,
    is_registered: bool,
}

impl Known {
    fn status(&self) -> &'static str {
        if self.is_registered {
            PREFERRED
        } else {
            PROVISIONAL
        }
    }
}

pub struct Labels<'a> {
    labels: [Label<'a>; 2],
    agency: Caller<'a>,
    random: Random,
    known: Vec<Known>,
}

fn register(agency: &mut Caller, work: &Work) -> Result<Iswc> {
    let body = work.first_submission().to_string();
    iswc_in(&agency.call("POST", "/submission", &body, 201)?)
}

impl<'a> Labels<'a> {
    pub fn new(seed: u64, labels: [Label<'a>; 2], agency: Caller<'a>) -> Self {
        Self {
            labels,
            agency,
            random: Random::new(seed, 300),
            known: Vec::new(),
        }
    }

    pub fn act(&mut self) -> Result<()> {
        let earlier =
            (!self.known.is_empty()).then(|| self.random.below(self.known.len() as u64) as usize);
        let (name, place) = match (self.random.below(10), earlier) {
            (0..3, Some(place)) if !self.known[place].is_registered => {
                ("registered later", self.register_later(place)?)
            }
            (3..5, Some(place)) => ("recorded again", self.record_again(place)?),
            (5..7, _) => ("registered at the same instant", self.send_together()?),
            _ => ("given a provisional ISWC", self.record_new_work()?),
        };
        self.agency.tally.add(&format!("Labels' works: {name}"), 1);
        self.look_up(place)
    }

    fn new_work(&mut self) -> Work {
        let number = self.known.len();
        Work {
            code: format!("P{number}"),
            // The number keeps it from matching another.
            title: format!("{} No. {number}", phrase(&mut self.random, 2)),
            other_title: None,
            creators: CREATORS.into(),
            agencies: vec![agency_of(CREATORS[0])],
        }
    }

    // Each of these four returns the work's place among those known.

    fn record_new_work(&mut self) -> Result<usize> {
        let work = self.new_work();
        let (recording, status) = self.labels[0].record(&work)?;
        ensure!(
            status == PROVISIONAL,
            "a label's new work got {}, which is {status}",
            recording.iswc
        );
        self.known.push(Known {
            work,
            iswc: recording.iswc,
            isrc: recording.isrc.clone(),
            is_registered: false,
        });
        Ok(self.known.len() - 1)
    }

    fn send_together(&mut self) -> Result<usize> {
        let work = self.new_work();
        let start = Barrier::new(2);
        let (recorded, registered) = thread::scope(|scope| {
            let agency = scope.spawn(|| {
                start.wait();
                register(&mut self.agency, &work)
            });
            start.wait();
            let recorded = self.labels[0].record(&work);
            (recorded, agency.join().expect("a client panicked"))
        });
        let (recording, _) = recorded?;
        let iswc = registered?;
        ensure!(
            recording.iswc == iswc,
            "for one work, a label got {} and the agency {iswc}",
            recording.iswc
        );
        self.known.push(Known {
            work,
            iswc,
            isrc: recording.isrc.clone(),
            is_registered: true,
        });
        Ok(self.known.len() - 1)
    }

    fn register_later(&mut self, place: usize) -> Result<usize> {
        let known = &mut self.known[place];
        let iswc = register(&mut self.agency, &known.work)?;
        ensure!(
            iswc == known.iswc,
            "the agency got {iswc} for the provisional {}",
            known.iswc
        );
        known.is_registered = true;
        Ok(place)
    }

    fn record_again(&mut self, place: usize) -> Result<usize> {
        let known = &self.known[place];
        let (recording, status) = self.labels[1].record(&known.work)?;
        ensure!(
            recording.iswc == known.iswc && status == known.status(),
            "a second label got the {status} {} for the {} {}",
            recording.iswc,
            known.status(),
            known.iswc
        );
        Ok(place)
    }

    fn look_up(&mut self, place: usize) -> Result<()> {
        let known = &self.known[place];
        let Known { iswc, isrc, .. } = known;
        let is_right =
            |work: &Value| work["iswc"] == json!(iswc) && work["iswcStatus"] == known.status();
        let by_iswc = format!("/iswc/searchByIswc?iswc={iswc}");
        let work = self.agency.call("GET", &by_iswc, "", 200)?;
        ensure!(
            is_right(&work),
            "{iswc} should be {}: {work}",
            known.status()
        );
        let by_isrc = format!("/iswc/searchByIsrc?isrc={isrc}");
        let works = self.agency.call("GET", &by_isrc, "", 200)?;
        ensure!(
            is_right(&works[0]) && works.get(1).is_none(),
            "{isrc} should find the {} {iswc} alone: {works}",
            known.status()
        );
        Ok(())
    }

    pub fn testify(&self, facts: &mut Facts) {
        for Known {
            work,
            iswc,
            is_registered,
            ..
        } in &self.known
        {
            if *is_registered {
                facts.work(*iswc, None, false);
                facts.submission(work.agencies[0], &work.code, *iswc, "live", &work.title, 0);
            } else {
                facts.provisional_work(*iswc);
            }
        }
        for recording in self.labels.iter().flat_map(|label| &label.recordings) {
            facts.label_record(&recording.code, recording.iswc, &recording.isrc);
        }
    }
}
