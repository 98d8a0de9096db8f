//! A seeded catalogue. Each work follows from its number, so none is kept in memory.
//!
//! The numbers below the size are imported, and those from there on are sent as new works.

use domain::ids::Iswc;

use crate::random::Random;
use crate::register::agency_of;
use crate::words::{VOCABULARY, invented_word, phrase};
use crate::work::Work;

const NAMES_FOR_EACH_WORK: u64 = 3;
const MOST_NAMES: u64 = 5_000_000;
/// So many of the first parties are prolific composers.
pub const PROLIFIC: u64 = 3;
/// Each of them writes one work in this many.
pub const PROLIFIC_STRIDE: u64 = 20;
const MOST_IMPORTED_FOR_A_COMPOSER: u64 = 50_000;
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
const CREATOR_COUNTS: [usize; 23] = [
    1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 6, 7, 8,
];
const TITLE_LENGTHS: [u64; 10] = [1, 2, 2, 2, 3, 3, 3, 4, 4, 6];

/// What sets an imported work apart, if anything does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Peculiarity {
    /// Into the work of the number before.
    Merged,
    HasArchivedIswc,
    /// After the import, if it has several agencies, so that there are tasks.
    Retitled,
}

pub fn peculiarity(number: u64) -> Option<Peculiarity> {
    match number % 100 {
        7 => Some(Peculiarity::Merged),
        8 => Some(Peculiarity::HasArchivedIswc),
        10 | 30 | 50 | 70 | 90 => Some(Peculiarity::Retitled),
        _ => None,
    }
}

// These three series lie below the block from which the registry allocates.

pub fn imported_iswc(number: u64) -> Iswc {
    Iswc::from_number(100_000_000 + number as i64)
}

pub fn archived_iswc(number: u64) -> Iswc {
    Iswc::from_number(200_000_000 + number as i64)
}

pub fn unknown_iswc(number: u64) -> Iswc {
    Iswc::from_number(300_000_000 + number as i64)
}

pub fn is_allocated(iswc: Iswc) -> bool {
    iswc >= Iswc::from_number(500_000_000)
}

pub struct NewWork {
    pub work: Work,
    /// The imported work of which it is a near miss.
    pub resembles: Option<Iswc>,
}

pub struct Catalogue {
    seed: u64,
    pub size: u64,
    pub names: u64,
}

impl Catalogue {
    pub fn new(seed: u64, size: u64) -> Self {
        Self {
            seed,
            size,
            names: (size * NAMES_FOR_EACH_WORK).min(MOST_NAMES),
        }
    }

    /// The number of an imported work for which `is_wanted` holds.
    pub fn pick(&self, random: &mut Random, is_wanted: impl Fn(u64) -> bool) -> u64 {
        loop {
            let number = random.below(self.size);
            if is_wanted(number) {
                return number;
            }
        }
    }

    pub fn imported_for_a_prolific_composer(&self) -> u64 {
        (self.size / PROLIFIC_STRIDE).min(MOST_IMPORTED_FOR_A_COMPOSER)
    }

    fn is_by_prolific_composer(&self, number: u64) -> bool {
        let is_past_their_works =
            number < self.size && number / PROLIFIC_STRIDE >= MOST_IMPORTED_FOR_A_COMPOSER;
        number % PROLIFIC_STRIDE < PROLIFIC && !is_past_their_works
    }

    /// One in ten is a near miss.
    pub fn new_work(&self, number: u64) -> NewWork {
        if number % 10 != 9 {
            return NewWork {
                work: self.work(number),
                resembles: None,
            };
        }
        let original = self.pick(&mut Random::new(self.seed, number), |original| {
            peculiarity(original).is_none() && !self.is_by_prolific_composer(original)
        });
        self.near_miss(original, number)
    }

    /// A version of an imported work, which must get an ISWC of its own and a warning.
    pub fn near_miss(&self, original: u64, number: u64) -> NewWork {
        let mut work = self.work(original);
        work.code = format!("W{number}");
        work.title = format!("{} ({} Remix)", work.title, invented_word(number));
        work.other_title = None;
        NewWork {
            work,
            resembles: Some(imported_iswc(original)),
        }
    }

    pub fn work(&self, number: u64) -> Work {
        let mut random = Random::new(self.seed, number);
        let lead = self.first_creator(number, &mut random);
        let is_prolific = lead < PROLIFIC;
        // Prolific composers mostly write alone, which is the hard case: one set of creators with
        // very many titles.
        let count = match is_prolific && random.percent(90) {
            true => 1,
            false => random.pick(&CREATOR_COUNTS),
        };
        let mut creators = vec![lead];
        let mut agencies = vec![agency_of(lead)];
        while creators.len() < count {
            let party = self.ordinary_party(&mut random);
            if !creators.contains(&party) {
                creators.push(party);
                if random.percent(20) && !agencies.contains(&agency_of(party)) {
                    agencies.push(agency_of(party));
                }
            }
        }
        Work {
            code: format!("W{number}"),
            title: title(number, is_prolific, &mut random),
            other_title: random.percent(15).then(|| phrase(&mut random, 3)),
            creators,
            agencies,
        }
    }

    /// Without making up the rest of the work.
    pub fn first_agency(&self, number: u64) -> u16 {
        agency_of(self.first_creator(number, &mut Random::new(self.seed, number)))
    }

    fn first_creator(&self, number: u64, random: &mut Random) -> u64 {
        match self.is_by_prolific_composer(number) {
            true => number % PROLIFIC_STRIDE,
            false => self.ordinary_party(random),
        }
    }

    /// The first few thousand have many works each, and most of the register has none.
    fn ordinary_party(&self, random: &mut Random) -> u64 {
        PROLIFIC + random.zipf(self.names - PROLIFIC, 1000.0)
    }
}

fn title(number: u64, is_prolific: bool, random: &mut Random) -> String {
    let length = random.pick(&TITLE_LENGTHS);
    match (is_prolific, random.below(100)) {
        (true, 0..40) | (false, 0..5) => {
            let place_in_series = number / PROLIFIC_STRIDE + 1;
            format!("{} No. {place_in_series}", random.pick(&FORMS))
        }
        // With common words alone, one composer would use the same title hundreds of times.
        (true, _) => {
            let rare_word = invented_word(random.below(VOCABULARY));
            format!("{} {rare_word}", phrase(random, length.max(2) - 1))
        }
        (false, 5..9) => random.pick(&COMMON_TITLES).into(),
        (false, _) => phrase(random, length),
    }
}
