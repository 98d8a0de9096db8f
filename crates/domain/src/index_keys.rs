//! The keys under which a work is found: by its creators and titles for matching, and by its words for search.

use std::collections::{BTreeMap, BTreeSet};

use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use crate::ids::BaseNumber;
use crate::record::{Credit, Record, creator_set};
use crate::settings::{Settings, Source};
use crate::titles::{is_small_word, search_words};
use crate::work::Work;

/// Raise this when a change to the program alters any key. Stored keys are then rebuilt at start-up.
pub const VERSION: i32 = 2;

/// Keeps an entry well inside a B-tree page.
const SORT_KEY_CHARACTERS: usize = 100;

/// Bounds the locks that a submission with many titles takes.
const LENGTH_BANDS: i64 = 12;

pub fn creator_key(credits: &[Credit]) -> i64 {
    let mut hash = Xxh3Default::new();
    for (base_number, role) in creator_set(credits) {
        hash.update(&base_number.digits().to_le_bytes());
        hash.update(role.code().as_bytes());
    }
    hash.digest().cast_signed()
}

/// One title under one set of creators. Titles that differ by a slip sort close together in one direction or the other.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct MatchKey {
    pub creators: i64,
    pub forward: String,
    pub backward: String,
    pub standard: String,
}

impl MatchKey {
    pub fn of_record(record: &Record, settings: &Settings) -> Vec<Self> {
        let creators = creator_key(&record.parties);
        let ignored = &settings.matching(Source::Eligible).ignored_words;
        let titles = record.titles().map(|(title, _)| settings.titles.standardize(title, ignored));
        let cut = |key: String| key.chars().take(SORT_KEY_CHARACTERS).collect();
        let keys = titles.filter(|title| !title.is_empty()).map(|title| {
            let sort = title.sort_keys(settings.numbers_separate_titles());
            Self { creators, forward: cut(sort.forward), backward: cut(sort.backward), standard: title.text().into() }
        });
        keys.collect()
    }

    pub fn of_work(work: &Work, settings: &Settings) -> BTreeSet<Self> {
        work.distinct_holders().flat_map(|holder| Self::of_record(&holder.record, settings)).collect()
    }

    /// Any two titles that could match share a lock key, since they have the same numbers and nearly the same length.
    pub fn lock_keys(titles: &[Self], settings: &Settings) -> impl Iterator<Item = i64> {
        let sources = Source::ALL.iter().map(|source| settings.matching(*source));
        // A source with ignored words of its own may not see a number that the key has.
        let indexed = &settings.matching(Source::Eligible).ignored_words;
        let all_see_them = sources.clone().all(|rules| rules.ignored_words == *indexed);
        let similarity = sources.map(|rules| rules.least_similarity()).fold(1.0, f64::min);
        titles.iter().flat_map(move |title| {
            let numbers = xxh3_64(if all_see_them { title.numbers().as_bytes() } else { &[] }).cast_signed();
            title.length_bands(similarity).map(move |band| numbers ^ band)
        })
    }

    fn length_bands(&self, similarity: f64) -> impl Iterator<Item = i64> + use<> {
        let band = |length: f64| (length.max(1.0).ln() * 10.0) as i64;
        let length = self.standard.chars().count() as f64;
        (band((length * similarity).ceil())..=band(length)).map(|band| band % LENGTH_BANDS)
    }

    /// The start of `backward` that all titles with the same numbers share.
    pub fn numbers(&self) -> &str {
        self.backward.split_inclusive('|').next().unwrap_or_default()
    }

    /// The forward keys that could match this title and yet lie outside both of its windows of neighbours.
    /// A window's edge is its farthest key, when there may be more beyond it.
    pub fn beyond_windows(&self, forward_edges: &[&str], backward_edges: &[&str], similarity: u8) -> Vec<String> {
        let shared = |key: &str, edges: &[&str]| {
            edges.iter().map(|edge| key.chars().zip(edge.chars()).take_while(|(a, b)| a == b).count()).max()
        };
        let (Some(start), Some(end)) = (shared(&self.forward, forward_edges), shared(&self.backward, backward_edges))
        else {
            return Vec::new();
        };
        let end = end.saturating_sub(self.numbers().chars().count());
        let mut keys = Vec::new();
        if forward_edges.contains(&self.forward.as_str()) {
            keys.push(self.forward.clone());
        }
        // A slip is out of sight only if what precedes it and what follows it are both shared with an edge.
        if (self.standard.chars().count() + 1) * usize::from(100 - similarity) >= 100 {
            keys.extend(slips(&self.forward, self.forward.chars().count().saturating_sub(end + 2)..=start));
        }
        keys
    }
}

/// Every spelling that one edit or swap at these positions makes of a word.
pub fn slips(word: &str, positions: std::ops::RangeInclusive<usize>) -> BTreeSet<String> {
    let letters: Vec<char> = word.chars().collect();
    let script = match letters.first() {
        Some('А'..='Я') => 'А'..='Я',
        Some('Α'..='Ω') => 'Α'..='Ω',
        _ => 'A'..='Z',
    };
    let alphabet: BTreeSet<char> = script.chain(letters.iter().copied()).collect();
    let mut found = BTreeSet::new();
    for at in positions.take_while(|at| *at <= letters.len()) {
        let (head, tail) = letters.split_at(at);
        let mut add = |middle: &[char], replaced: usize| {
            found.extend(tail.get(replaced..).map(|rest| head.iter().chain(middle).chain(rest).collect::<String>()));
        };
        add(&[], 1);
        if let [first, second, ..] = *tail {
            add(&[second, first], 2);
        }
        for letter in &alphabet {
            add(&[*letter], 0);
            add(&[*letter], 1);
        }
    }
    found.remove(word);
    found
}

/// Word terms are negative, and a creator's term is its base number, so the two never collide.
pub fn word_term(word: &str) -> i64 {
    xxh3_64(word.as_bytes()).cast_signed() | i64::MIN
}

pub fn creator_term(base_number: BaseNumber) -> i64 {
    base_number.digits()
}

/// A term's two bits in a work's Bloom filter.
pub fn bloom_bits(term: i64) -> i64 {
    let hash = xxh3_64(&term.to_le_bytes());
    1 << (hash % 64) | 1 << (hash / 64 % 64)
}

/// A work's search terms, each with the number of words in the shortest title that has it.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct SearchTerms(pub BTreeMap<i64, i16>);

impl SearchTerms {
    pub fn of_work(work: &Work) -> Self {
        let mut terms = BTreeMap::new();
        if work.retired {
            return Self(terms);
        }
        let submitted = work.live().flat_map(|submission| submission.record.titles().map(|(title, _)| title));
        let titles: BTreeSet<&str> = submitted.chain([work.core.original_title.as_str()]).collect();
        let mut original_size = 0;
        for title in titles {
            let words = search_words(title);
            let size = i16::try_from(words.iter().filter(|word| !is_small_word(word)).count()).unwrap_or(i16::MAX);
            if title == work.core.original_title {
                original_size = size;
            }
            for word in &words {
                terms.entry(word_term(word)).and_modify(|least: &mut i16| *least = size.min(*least)).or_insert(size);
            }
        }
        let credits = work.core.creators.iter().chain(work.live().flat_map(|submission| &submission.record.parties));
        let creators = credits.filter(|credit| credit.role.is_creator());
        terms.extend(creators.map(|credit| (creator_term(credit.base_number), original_size)));
        Self(terms)
    }

    /// One row for each term: the term, its size and the work's Bloom filter.
    pub fn rows(&self) -> BTreeSet<(i64, i16, i64)> {
        let bloom = self.0.keys().fold(0, |bloom, term| bloom | bloom_bits(*term));
        self.0.iter().map(|(term, size)| (*term, *size, bloom)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::{Definition, Values};

    #[test]
    fn a_number_keeps_locks_apart_unless_a_source_may_ignore_it() {
        let share_a_lock = |values: &Values| {
            let settings = Settings::from_values(values).unwrap();
            let [plain, numbered] = ["|", "2|"].map(|backward| {
                let key = MatchKey {
                    creators: 0,
                    forward: String::new(),
                    backward: backward.into(),
                    standard: "A".repeat(90),
                };
                BTreeSet::from_iter(MatchKey::lock_keys(&[key], &settings))
            });
            !plain.is_disjoint(&numbered)
        };
        let (defaults, ignored) = (Values::default(), Definition::named("TitleIgnoreWords").unwrap());
        assert!(!share_a_lock(&defaults));
        assert!(share_a_lock(&defaults.with(ignored, Some(Source::Publisher), Some("TAKE 2")).unwrap()));
    }

    #[test]
    fn titles_close_enough_in_length_to_match_share_a_band() {
        let bands = |length: usize, percent: usize| {
            let key =
                MatchKey {
                    creators: 0, forward: String::new(), backward: String::new(), standard: "É".repeat(length)
                };
            BTreeSet::from_iter(key.length_bands(percent as f64 / 100.0 - 1e-9))
        };
        for percent in [1, 50, 80, 90, 100] {
            for longer in 1..120 {
                for shorter in (1..=longer).filter(|shorter| shorter * 100 >= longer * percent) {
                    assert!(
                        !bands(longer, percent).is_disjoint(&bands(shorter, percent)),
                        "{shorter} {longer} {percent}"
                    );
                }
            }
        }
        assert!(bands(10, 90).is_disjoint(&bands(20, 90)));
    }
}
