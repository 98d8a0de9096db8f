//! The keys under which matching finds a work: each of its titles, under each set of its creators.

use std::collections::BTreeSet;

use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::near_misses::Likeness;
use super::slips::slips;
use crate::settings::{Settings, Source};
use crate::work::Work;
use crate::work::record::{Credit, Record, creator_set};

/// Raise this when a change to the program alters any key or search term. Stored keys are then
/// rebuilt at start-up.
pub const VERSION: i32 = 4;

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

/// One title under one set of creators. Titles that differ by a slip sort close together in one
/// direction or the other.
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
        let titles = record
            .titles()
            .map(|(title, _)| settings.titles.standardize(title, ignored));
        let cut = |key: String| key.chars().take(SORT_KEY_CHARACTERS).collect();
        let keys = titles.filter(|title| !title.is_empty()).map(|title| {
            let sort = title.sort_keys(settings.numbers_separate_titles());
            Self {
                creators,
                forward: cut(sort.forward),
                backward: cut(sort.backward),
                standard: title.text().into(),
            }
        });
        keys.collect()
    }

    /// All of a work's rows: those for matching, and those for near misses.
    pub fn of_work(work: &Work, settings: &Settings) -> BTreeSet<Self> {
        let mut keys = BTreeSet::new();
        for (record, _) in work.compared_records() {
            keys.extend(Self::of_record(&record, settings));
            keys.extend(Likeness::of_record(&record).keys());
        }
        keys
    }

    /// Such a row has no standardized title, since nothing matches by it.
    pub fn is_for_near_misses(&self) -> bool {
        self.standard.is_empty()
    }

    /// Any two titles that could match share a lock key, since they have the same numbers and
    /// nearly the same length.
    pub fn lock_keys(titles: &[Self], settings: &Settings) -> impl Iterator<Item = i64> {
        let sources = Source::ALL.iter().map(|source| settings.matching(*source));
        // A source with ignored words of its own may not see a number that the key has.
        let indexed = &settings.matching(Source::Eligible).ignored_words;
        let all_see_them = sources.clone().all(|rules| rules.ignored_words == *indexed);
        let similarity = sources
            .map(|rules| rules.least_similarity())
            .fold(1.0, f64::min);
        titles.iter().flat_map(move |title| {
            let numbers = xxh3_64(if all_see_them {
                title.numbers().as_bytes()
            } else {
                &[]
            })
            .cast_signed();
            title
                .length_bands(similarity)
                .map(move |band| numbers ^ band)
        })
    }

    fn length_bands(&self, similarity: f64) -> impl Iterator<Item = i64> + use<> {
        let band = |length: f64| (length.max(1.0).ln() * 10.0) as i64;
        let length = self.standard.chars().count() as f64;
        (band((length * similarity).ceil())..=band(length)).map(|band| band % LENGTH_BANDS)
    }

    /// The start of `backward` that all titles with the same numbers share.
    pub fn numbers(&self) -> &str {
        self.backward
            .split_inclusive('|')
            .next()
            .unwrap_or_default()
    }

    /// The forward keys that could match this title and yet lie outside both of its windows of
    /// neighbours. A window's edge is its farthest key, when there may be more beyond it.
    pub fn beyond_windows(
        &self,
        forward_edges: &[&str],
        backward_edges: &[&str],
        similarity: u8,
    ) -> Vec<String> {
        let shared = |key: &str, edges: &[&str]| {
            edges
                .iter()
                .map(|edge| {
                    key.chars()
                        .zip(edge.chars())
                        .take_while(|(a, b)| a == b)
                        .count()
                })
                .max()
        };
        let (Some(start), Some(end)) = (
            shared(&self.forward, forward_edges),
            shared(&self.backward, backward_edges),
        ) else {
            return Vec::new();
        };
        let end = end.saturating_sub(self.numbers().chars().count());
        let mut keys = Vec::new();
        if forward_edges.contains(&self.forward.as_str()) {
            keys.push(self.forward.clone());
        }
        // A slip is out of sight only if what precedes it and what follows it are both shared with
        // an edge.
        if (self.standard.chars().count() + 1) * usize::from(100 - similarity) >= 100 {
            keys.extend(slips(
                &self.forward,
                self.forward.chars().count().saturating_sub(end + 2)..=start,
            ));
        }
        keys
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
        let (defaults, ignored) = (
            Values::default(),
            Definition::named("TitleIgnoreWords").unwrap(),
        );
        assert!(!share_a_lock(&defaults));
        assert!(share_a_lock(
            &defaults
                .with(ignored, Some(Source::Publisher), Some("TAKE 2"))
                .unwrap()
        ));
    }

    #[test]
    fn titles_close_enough_in_length_to_match_share_a_band() {
        let bands = |length: usize, percent: usize| {
            let key = MatchKey {
                creators: 0,
                forward: String::new(),
                backward: String::new(),
                standard: "É".repeat(length),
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
