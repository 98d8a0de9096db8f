//! What a work is filed under, and what to look up to find the works that resemble it.

use itertools::Itertools;

use super::outline::Phrase;
use super::profile::{Class, Feature, Profile};
use super::relation::FEWEST_CONSONANTS;

/// A lookup reads this many entries, the closest first: the ten that a reply can show, and the
/// work itself.
pub const WORKS_PER_LOOKUP: usize = 11;

/// Keeps an entry well inside a B-tree page.
const LONGEST_KEY: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Heading {
    pub sound: String,
    pub consonants: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lookup {
    Sound(String),
    /// This sound, and all that begin with it.
    Beginning(String),
    Consonants(String),
}

impl Lookup {
    /// The first and last keys that it covers. Keys are ASCII, and none has a `~`.
    pub fn range(&self) -> (&str, String) {
        match self {
            Self::Sound(key) | Self::Consonants(key) => (key, key.clone()),
            Self::Beginning(key) => (key, format!("{key}~")),
        }
    }

    pub fn finds(&self, sound: &str, consonants: &str) -> bool {
        match self {
            Self::Sound(key) => sound == key,
            Self::Beginning(key) => sound.starts_with(key),
            Self::Consonants(key) => consonants == key,
        }
    }
}

fn cut(key: &str) -> String {
    key[..key.len().min(LONGEST_KEY)].to_owned()
}

fn heading(phrase: &Phrase) -> Heading {
    Heading {
        sound: cut(&phrase.sound),
        consonants: cut(&phrase.consonants()),
    }
}

fn lookup(phrase: &Phrase) -> Lookup {
    if phrase.can_begin() {
        Lookup::Beginning(cut(&phrase.sound))
    } else {
        Lookup::Sound(cut(&phrase.sound))
    }
}

impl Profile {
    /// The original title, and its main part if that differs.
    fn original_phrases(&self) -> impl Iterator<Item = &Phrase> {
        let original = self.outlines.iter().take(1);
        let phrases = original.flat_map(|title| title.parts.iter().take(1).chain([&title.whole]));
        phrases.filter(|phrase| !phrase.sound.is_empty())
    }

    /// The original title's later parts, and the other titles.
    fn other_phrases(&self) -> impl Iterator<Item = &Phrase> {
        let parts = self
            .outlines
            .iter()
            .take(1)
            .flat_map(|title| title.parts.iter().skip(1));
        let others = self.outlines.iter().skip(1).map(|title| &title.whole);
        parts
            .chain(others)
            .filter(|phrase| !phrase.sound.is_empty() && !phrase.is_generic)
    }

    /// Keys that hold in any language and word order: each catalogue number with the place in its
    /// series, and all the features of a title that names a form or an instrument.
    fn fact_keys(&self) -> Vec<String> {
        let in_original = || {
            self.features
                .iter()
                .filter(|feature| feature.titles & 1 != 0)
        };
        let combine = |key: u64, feature: &Feature| key ^ feature.id;
        let place = in_original()
            .filter(|feature| feature.class == Class::Serial)
            .fold(0, combine);
        let numbers = self
            .features
            .iter()
            .filter(|feature| matches!(feature.class, Class::Catalogue(_)));
        let mut keys = numbers.map(|number| number.id ^ place).collect_vec();
        if in_original().any(|feature| feature.class == Class::Term) {
            keys.push(in_original().fold(0, combine));
        }
        keys.into_iter().map(|key| format!("#{key:x}")).collect()
    }

    pub fn original_headings(&self) -> Vec<Heading> {
        self.original_phrases().map(heading).collect()
    }

    pub fn headings(&self) -> Vec<Heading> {
        let facts = self.fact_keys().into_iter().map(|key| Heading {
            sound: key.clone(),
            consonants: key,
        });
        let phrases = self.original_phrases().chain(self.other_phrases());
        phrases.map(heading).chain(facts).sorted().dedup().collect()
    }

    pub fn original_lookups(&self) -> Vec<Lookup> {
        let sounds = self
            .original_phrases()
            .map(|phrase| Lookup::Sound(cut(&phrase.sound)));
        sounds.chain(self.consonant_lookup()).collect()
    }

    fn consonant_lookup(&self) -> Option<Lookup> {
        let consonants = self.outlines.first()?.whole.consonants();
        (consonants.len() >= FEWEST_CONSONANTS).then(|| Lookup::Consonants(cut(&consonants)))
    }

    pub fn lookups(&self) -> Vec<Lookup> {
        let shorter = self
            .original_phrases()
            .flat_map(|phrase| phrase.beginnings().chain(phrase.endings()));
        let others = self.other_phrases().map(|phrase| phrase.sound.as_str());
        let sounds = shorter.chain(others).map(cut).chain(self.fact_keys());
        let own = self
            .original_phrases()
            .map(lookup)
            .chain(self.consonant_lookup());
        own.chain(sounds.map(Lookup::Sound))
            .sorted()
            .dedup()
            .collect()
    }
}
