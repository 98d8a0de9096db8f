//! A seeded catalogue. Each work follows from its number, so none is kept in memory.

use std::io::{self, Write};

use domain::ids::{BaseNumber, Iswc, NameNumber};
use serde_json::{Value, json};

use crate::random::Random;
use crate::words::{phrase, word};

pub const AGENCIES: [u16; 6] = [10, 21, 35, 52, 58, 128];
/// So many of the first parties are prolific composers.
const PROLIFIC: u64 = 3;
/// Each of them writes one work in this many, and their series move on by one in as many.
pub const PROLIFIC_STRIDE: u64 = 20;
const COMMON_TITLES: [&str; 8] = [
    "Intro",
    "Untitled",
    "Main Title",
    "I Love You",
    "Home",
    "Interlude",
    "Ave Maria",
    "Hold On",
];
const FORMS: [&str; 6] = ["Sonata", "Prelude", "Cue", "Symphony", "Study", "Episode"];

pub fn agency_of(party: u64) -> u16 {
    AGENCIES[party as usize % AGENCIES.len()]
}

pub fn name_number(party: u64) -> NameNumber {
    NameNumber::from_number(900_000_000 + party as i64)
}

pub fn write_agencies(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "code,name,country")?;
    AGENCIES
        .iter()
        .try_for_each(|code| writeln!(out, "{code:03},AGENCY {code},Nowhere"))
}

pub fn write_parties(out: &mut dyn Write, count: u64) -> io::Result<()> {
    writeln!(out, "name_number,base_number,last_name,first_name,agencies")?;
    (0..count).try_for_each(|party| {
        let base = BaseNumber::from_number(900_000_000 + party as i64);
        let (last, first) = (word(100 + party % 20_011), word(100 + party % 997));
        writeln!(
            out,
            "{},{base},{last},{first},{:03}",
            name_number(party),
            agency_of(party)
        )
    })
}

#[derive(Clone)]
pub struct Work {
    pub code: String,
    pub title: String,
    pub other_title: Option<String>,
    pub creators: Vec<u64>,
    /// Those that submit it, beginning with the first creator's.
    pub agencies: Vec<u16>,
}

impl Work {
    pub fn credits(&self) -> impl Iterator<Item = (NameNumber, &'static str)> {
        self.creators
            .iter()
            .zip(["C", "A", "CA"].into_iter().cycle())
            .map(|(party, role)| (name_number(*party), role))
    }

    /// The body of `POST /submission`.
    pub fn submission(&self, agency: u16, iswc: Option<Iswc>) -> Value {
        let parties: Vec<_> = self
            .credits()
            .map(|(name, role)| json!({"nameNumber": name, "role": role}))
            .collect();
        let others: Vec<_> = self
            .other_title
            .iter()
            .map(|title| json!({"title": title, "type": "AT"}))
            .collect();
        let mut body = json!({
            "agency": format!("{agency:03}"), "sourcedb": agency, "workcode": self.code, "category": "DOM",
            "originalTitle": self.title, "otherTitles": others, "interestedParties": parties,
        });
        if let Some(iswc) = iswc {
            body["preferredIswc"] = json!(iswc);
        }
        body
    }
}

/// The body of `/submission/batch`.
pub fn batch(submissions: impl IntoIterator<Item = Value>) -> String {
    let items = submissions
        .into_iter()
        .zip(1..)
        .map(|(body, id)| format!(r#"{{"submissionId":{id},"submission":{body}}}"#));
    format!("[{}]", items.collect::<Vec<_>>().join(","))
}

pub struct Catalogue {
    seed: u64,
    pub parties: u64,
}

/// The register grows with the catalogue, so that a typical creator has as many works at any size.
fn parties_for(works: u64) -> u64 {
    works / 10 + 2000
}

impl Catalogue {
    pub fn new(seed: u64, most_works: u64) -> Self {
        Self {
            seed,
            parties: parties_for(most_works),
        }
    }

    /// Below the block from which the registry allocates.
    pub fn imported_iswc(number: u64) -> Iswc {
        Iswc::from_number(100_000_000 + number as i64)
    }

    pub fn work(&self, number: u64) -> Work {
        let (lead, random) = self.lead(number);
        self.work_by(lead, number, random)
    }

    /// Without making up the rest of the work.
    pub fn first_agency(&self, number: u64) -> u16 {
        agency_of(self.lead(number).0)
    }

    fn lead(&self, number: u64) -> (u64, Random) {
        let mut random = Random::new(self.seed, number);
        let lead = match random.below(PROLIFIC_STRIDE) {
            prolific @ 0..PROLIFIC => prolific,
            _ => self.ordinary_party(&mut random, number),
        };
        (lead, random)
    }

    pub fn prolific_work(&self, number: u64) -> Work {
        self.work_by(0, number, Random::new(self.seed, number))
    }

    fn ordinary_party(&self, random: &mut Random, number: u64) -> u64 {
        PROLIFIC + random.zipf(parties_for(number).min(self.parties) - PROLIFIC, 1000.0)
    }

    fn work_by(&self, lead: u64, number: u64, mut random: Random) -> Work {
        let is_prolific = lead < PROLIFIC;
        // Prolific composers mostly write alone, which is the hard case: one set of creators with
        // very many titles.
        let count = match is_prolific && random.percent(90) {
            true => 1,
            false => random.pick(&[
                1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 6, 7, 8,
            ]),
        };
        let (mut creators, mut agencies) = (vec![lead], vec![agency_of(lead)]);
        while creators.len() < count {
            let party = self.ordinary_party(&mut random, number);
            if !creators.contains(&party) {
                creators.push(party);
                if random.percent(20) && !agencies.contains(&agency_of(party)) {
                    agencies.push(agency_of(party));
                }
            }
        }
        let length = random.pick(&[1, 2, 2, 2, 3, 3, 3, 4, 4, 6]);
        let title = match (is_prolific, random.below(100)) {
            (true, 0..40) | (false, 0..5) => format!(
                "{} No. {}",
                random.pick(&FORMS),
                number / PROLIFIC_STRIDE + 1
            ),
            (true, _) => phrase(&mut random, length.max(2)),
            (false, 5..9) => random.pick(&COMMON_TITLES).into(),
            (false, _) => phrase(&mut random, length),
        };
        let other_title = random.percent(15).then(|| phrase(&mut random, 3));
        Work {
            code: format!("W{number}"),
            title,
            other_title,
            creators,
            agencies,
        }
    }
}
