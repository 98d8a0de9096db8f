//! The terms under which search finds a work: the words of its titles and of its creators' names,
//! the creators themselves, and its recordings.
//!
//! A term is one number. A creator's is positive, and all others are negative. Words of the letters
//! A to Z are numbered in alphabetical order, so all that start alike form one range.
//!
//! A change that alters any term must raise [`VERSION`](crate::matching::keys::VERSION).

use std::ops::RangeInclusive;

use xxhash_rust::xxh3::xxh3_64;

use crate::ids::{AgencyCode, BaseNumber, NameNumber};
use crate::isrc::Isrc;

/// Set for a word with any other character, whose remaining bits are a hash.
const NOT_ALPHABETIC: i64 = 1 << 60;
/// The letters that are numbered in order. Longer words that share them are told apart by a hash.
const ORDERED_LETTERS: u32 = 10;
const HASHES_OF_LONG_WORDS: i64 = 1 << 12;
/// A to Z, and no letter.
const BASE: i64 = 27;

/// Where the terms that are not words begin.
const RECORDINGS: i64 = i64::MIN | 3 << 61;
const AGENCIES: i64 = RECORDINGS | 1 << 60;

/// The SQL function `works_of_creator` has this number too.
const TERMS_OF_A_CREATOR: i64 = 100_000_000;
/// A prime that leaves room for the creator's other terms.
const HASHES_OF_NAMES: i64 = 99_999_989;

/// Where on a work a word stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Title,
    /// In a name that the work's public page shows.
    Name,
    /// In a name that only one of its submissions has.
    HiddenName,
}

impl Place {
    pub fn term(self, word: &str) -> i64 {
        let hash = || (xxh3_64(word.as_bytes()) >> 4).cast_signed();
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
        i64::MIN | (self as i64) << 61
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

/// How a work credits a creator.
#[derive(Clone, Copy, Debug)]
pub enum Credited {
    /// Only in a submission, and not on the public page.
    Hidden,
    Provisionally,
    As(NameNumber),
}

impl Credited {
    pub fn term(self, creator: BaseNumber) -> i64 {
        let how = match self {
            Self::Hidden => 0,
            Self::Provisionally => 1,
            Self::As(name) => 2 + name.digits() % HASHES_OF_NAMES,
        };
        creator.digits() * TERMS_OF_A_CREATOR + how
    }
}

/// A creator's terms, however the work credits them.
pub fn creator_terms(creator: BaseNumber) -> RangeInclusive<i64> {
    let first = creator.digits() * TERMS_OF_A_CREATOR;
    first..=first + TERMS_OF_A_CREATOR - 1
}

pub fn recording_term(isrc: &Isrc) -> i64 {
    RECORDINGS | isrc.number()
}

/// The term of the provisional works of an agency's members.
pub fn provisional_term(agency: AgencyCode) -> i64 {
    AGENCIES | i64::from(agency.number())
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
                assert!(term < 0 && Place::HiddenName.term(word) < RECORDINGS);
                assert_eq!(
                    range.contains(&term),
                    word.starts_with(start) && word != "BR4",
                    "{start} {word}"
                );
                assert!(!range.contains(&Place::Name.term(word)));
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
