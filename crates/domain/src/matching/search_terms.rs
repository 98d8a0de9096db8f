//! The terms under which search finds a work: the words of its titles, and its creators.
//!
//! A change that alters any term must raise [`VERSION`](super::keys::VERSION).

use std::collections::{BTreeMap, BTreeSet};

use xxhash_rust::xxh3::xxh3_64;

use crate::ids::BaseNumber;
use crate::titles::{is_small_word, search_words};
use crate::work::Work;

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
        let submitted = work
            .live()
            .flat_map(|submission| submission.record.titles().map(|(title, _)| title));
        let titles: BTreeSet<&str> = submitted
            .chain([work.core.original_title.as_str()])
            .collect();
        let mut original_size = 0;
        for title in titles {
            let words = search_words(title);
            let size = i16::try_from(words.iter().filter(|word| !is_small_word(word)).count())
                .unwrap_or(i16::MAX);
            if title == work.core.original_title {
                original_size = size;
            }
            for word in &words {
                terms
                    .entry(word_term(word))
                    .and_modify(|least: &mut i16| *least = size.min(*least))
                    .or_insert(size);
            }
        }
        let credits = work.core.creators.iter().chain(
            work.live()
                .flat_map(|submission| &submission.record.parties),
        );
        let creators = credits.filter(|credit| credit.role.is_creator());
        terms.extend(creators.map(|credit| (creator_term(credit.base_number), original_size)));
        Self(terms)
    }

    /// One row for each term: the term, its size and the work's Bloom filter.
    pub fn rows(&self) -> BTreeSet<(i64, i16, i64)> {
        let bloom = self
            .0
            .keys()
            .fold(0, |bloom, term| bloom | bloom_bits(*term));
        self.0
            .iter()
            .map(|(term, size)| (*term, *size, bloom))
            .collect()
    }
}
