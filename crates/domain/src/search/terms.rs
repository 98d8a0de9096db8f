//! The terms under which search finds a work: the words of its titles, its creators, and the words
//! of the names that its page shows.
//!
//! A term is one number. A creator's is its base number, and a word's is negative. Words of the
//! letters A to Z are numbered in alphabetical order, so all that start alike form one range.
//!
//! A change that alters any term must raise [`VERSION`](crate::matching::keys::VERSION).

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use xxhash_rust::xxh3::xxh3_64;

use crate::ids::BaseNumber;
use crate::titles::{is_small_word, name_words, romanized, search_words};
use crate::work::Work;
use crate::work::parties::Directory;

const IN_A_NAME: i64 = 1 << 62;
/// Set for a word with any other character, whose remaining bits are a hash.
const NOT_ALPHABETIC: i64 = 1 << 61;
/// The letters that are numbered in order. Longer words that share them are told apart by a hash.
const ORDERED_LETTERS: u32 = 10;
const HASHES_OF_LONG_WORDS: i64 = 1 << 13;
/// A to Z, and no letter.
const BASE: i64 = 27;
/// One of a word's two Bloom bits depends only on this many letters, so it serves unfinished words.
const LETTERS_IN_THE_FILTER: u32 = 3;

/// Where on a work a word stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Title,
    Name,
}

impl Place {
    pub fn term(self, word: &str) -> i64 {
        let hash = || (xxh3_64(word.as_bytes()) >> 3).cast_signed();
        let number = match alphabetical_number(word, 0) {
            Some(number) if word.len() <= ORDERED_LETTERS as usize => number,
            Some(number) => number + 1 + hash() % (HASHES_OF_LONG_WORDS - 1),
            None => NOT_ALPHABETIC | hash(),
        };
        self.bits() | number
    }

    /// The terms of all the words that start so, as far as their first ten letters tell.
    pub fn terms_starting_with(self, start: &str) -> Option<RangeInclusive<i64>> {
        let first = alphabetical_number(start, 0)?;
        let last = alphabetical_number(start, BASE - 1)? + HASHES_OF_LONG_WORDS - 1;
        Some(self.bits() | first..=self.bits() | last)
    }

    fn bits(self) -> i64 {
        match self {
            Self::Title => i64::MIN,
            Self::Name => i64::MIN | IN_A_NAME,
        }
    }
}

/// The first letters as digits of one number, with `padding` for those that the word lacks.
fn alphabetical_number(word: &str, padding: i64) -> Option<i64> {
    if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_uppercase()) {
        return None;
    }
    let letters = word.bytes().map(|letter| i64::from(letter - b'A') + 1);
    let digits = letters
        .chain(std::iter::repeat(padding))
        .take(ORDERED_LETTERS as usize);
    Some(digits.fold(0, |number, digit| number * BASE + digit) * HASHES_OF_LONG_WORDS)
}

pub fn creator_term(base_number: BaseNumber) -> i64 {
    base_number.digits()
}

/// A word has the same bits in a title and in a name.
fn without_place(term: i64) -> i64 {
    term & !IN_A_NAME
}

fn first_letters(term: i64) -> i64 {
    if term >= 0 || term & NOT_ALPHABETIC != 0 {
        return !without_place(term);
    }
    (term & (NOT_ALPHABETIC - 1))
        / HASHES_OF_LONG_WORDS
        / BASE.pow(ORDERED_LETTERS - LETTERS_IN_THE_FILTER)
}

fn bloom_bit(number: i64) -> i64 {
    1 << (xxh3_64(&number.to_le_bytes()) % 64)
}

/// A term's two bits in a work's Bloom filter.
pub fn bloom_bits(term: i64) -> i64 {
    bloom_bit(without_place(term)) | bloom_bit(first_letters(term))
}

/// The bits that every term of a range has.
pub fn shared_bloom_bits(terms: &RangeInclusive<i64>) -> i64 {
    let start = first_letters(*terms.start());
    if start == first_letters(*terms.end()) {
        bloom_bit(start)
    } else {
        0
    }
}

/// The words by which a name is found. O'Brien is also OBRIEN, as a title would have it.
pub fn words_of_a_name(name: &str) -> Vec<String> {
    let mut words = name_words(name);
    if name.contains(['\'', '’']) {
        words.extend(name_words(&name.replace(['\'', '’'], "")));
    }
    words.extend(romanized(name).iter().flat_map(|latin| name_words(latin)));
    words
}

fn size_of(words: &[String]) -> i16 {
    let significant = words.iter().filter(|word| !is_small_word(word));
    i16::try_from(significant.count()).unwrap_or(i16::MAX)
}

/// A work's search terms, each with its size: the number of words in the shortest title that has it.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct SearchTerms(pub BTreeMap<i64, i16>);

impl SearchTerms {
    /// The directory must have the names of the core's creators.
    pub fn of_work(work: &Work, directory: &Directory) -> Self {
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
            let mut words = search_words(title);
            let size = size_of(&words);
            if title == work.core.original_title {
                original_size = size;
            }
            words.extend(
                romanized(title)
                    .iter()
                    .flat_map(|latin| search_words(latin)),
            );
            for word in &words {
                let least = terms.entry(Place::Title.term(word)).or_insert(size);
                *least = size.min(*least);
            }
        }

        let credits = work.core.creators.iter().chain(
            work.live()
                .flat_map(|submission| &submission.record.parties),
        );
        for creator in credits.filter(|credit| credit.role.is_creator()) {
            terms.insert(creator_term(creator.base_number), original_size);
        }
        for name in work
            .core
            .creators
            .iter()
            .filter_map(|creator| directory.name(creator.name_number))
        {
            for word in words_of_a_name(&name.full_name()) {
                terms.insert(Place::Name.term(&word), original_size);
            }
        }
        Self(terms)
    }

    /// The terms that a work was stored with, under names that the register may have changed since.
    pub fn as_stored(work: &Work, stored: &[i64]) -> Self {
        let Self(sizes) = Self::of_work(work, &Directory::default());
        let original_size = size_of(&search_words(&work.core.original_title));
        let with_size = |term: &i64| (*term, sizes.get(term).copied().unwrap_or(original_size));
        Self(stored.iter().map(with_size).collect())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_holds_just_the_words_that_start_so() {
        let words = [
            "A",
            "BR",
            "BRAND",
            "BRANDENBURG",
            "BRANDY",
            "BRAZ",
            "BS",
            "ZZZZZZZZZZZZ",
            "BR4",
            "БР",
        ];
        for start in ["A", "BR", "BRA", "BRAND", "BRANDENBUR", "Z"] {
            let range = Place::Title.terms_starting_with(start).unwrap();
            for word in words {
                let term = Place::Title.term(word);
                assert!(term < 0);
                assert_eq!(
                    range.contains(&term),
                    word.starts_with(start) && word != "BR4",
                    "{start} {word}"
                );
                assert!(!range.contains(&Place::Name.term(word)));
                let shared = shared_bloom_bits(&range);
                assert!(
                    !range.contains(&term) || bloom_bits(term) & shared == shared,
                    "{start} {word}"
                );
            }
        }
    }

    #[test]
    fn long_words_that_start_alike_have_their_own_terms() {
        assert_ne!(
            Place::Title.term("BRANDENBURG"),
            Place::Title.term("BRANDENBURGER")
        );
        assert_ne!(
            Place::Title.term("BRANDENBUR"),
            Place::Title.term("BRANDENBURG")
        );
    }
}
