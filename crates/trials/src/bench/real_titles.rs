//! New works with real titles, which are longer and more alike than generated ones.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::BATCH;
use super::catalogue::{Catalogue, NewWork, PROLIFIC};
use crate::register::agency_of;
use crate::work::Work;

struct Line {
    title: String,
    /// Numbered from 0, in the order in which the file first names them.
    creators: Vec<u64>,
}

pub struct RealTitles {
    lines: Vec<Line>,
    creator_count: u64,
    sent: AtomicU64,
}

impl RealTitles {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display();
        let text = fs::read_to_string(path).with_context(|| format!("cannot read {name}"))?;
        let mut creators = HashMap::new();
        let mut lines = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            if !line.trim().is_empty() {
                let line = parse(line, &mut creators);
                lines.push(line.with_context(|| format!("{name}, line {number}"))?);
            }
        }
        ensure!(!lines.is_empty(), "{name} has no works");
        Ok(Self {
            lines,
            creator_count: creators.len() as u64,
            sent: AtomicU64::new(0),
        })
    }

    /// The next lines, in the file's order. It starts again when it ends.
    pub fn next_batch(&self, catalogue: &Catalogue) -> Vec<NewWork> {
        let first = self.sent.fetch_add(BATCH as u64, Ordering::Relaxed);
        let new_work = |place| NewWork {
            work: self.work(place, catalogue),
            resembles: None,
        };
        (first..).take(BATCH).map(new_work).collect()
    }

    /// Each pass through the file credits other parties, or its works would not be new. They come
    /// from the end of the register, where few have works.
    fn work(&self, place: u64, catalogue: &Catalogue) -> Work {
        let pass = place / self.lines.len() as u64;
        let line = &self.lines[place as usize % self.lines.len()];
        let party = |creator: &u64| {
            let from_end = (pass * self.creator_count + creator) % (catalogue.names - PROLIFIC);
            catalogue.names - 1 - from_end
        };
        let creators = Vec::from_iter(line.creators.iter().map(party));
        Work {
            code: format!("R{place}"),
            title: line.title.clone(),
            other_title: None,
            agencies: vec![agency_of(creators[0])],
            creators,
        }
    }
}

fn parse(line: &str, known_creators: &mut HashMap<String, u64>) -> Result<Line> {
    let body: Value = serde_json::from_str(line)?;
    let title = body["originalTitle"].as_str().context("no originalTitle")?;
    let mut creators = Vec::new();
    for party in body["interestedParties"].as_array().into_iter().flatten() {
        let name_number = party.get("nameNumber").context("no nameNumber")?;
        let next = known_creators.len() as u64;
        let creator = *known_creators
            .entry(name_number.to_string())
            .or_insert(next);
        if !creators.contains(&creator) {
            creators.push(creator);
        }
    }
    ensure!(!creators.is_empty(), "no interestedParties");
    Ok(Line {
        title: title.into(),
        creators,
    })
}
