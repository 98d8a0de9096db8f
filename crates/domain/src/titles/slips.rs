//! Telling a mistyped word from another word.

use std::collections::HashSet;
use std::sync::LazyLock;

use rapidfuzz::distance::osa;

use super::keys::{accidental, mode};
use super::standard::{Term, stem};
use super::vocabulary::is_negation;

/// Everyday words that lie an edit or two from another. Two of them are never a slip for each
/// other.
static COMMON_WORDS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    include_str!("common_words.txt")
        .split_whitespace()
        .map(|word| stem(word, true, true))
        .collect()
});

/// Roots that tell long words apart by a letter or two, as in STREICHQUARTETT and STREICHQUINTETT.
const CONTRASTS: [&[&str]; 7] = [
    &[
        "QUART", "CUART", "QUINT", "SEXT", "SEST", "SEPT", "SETT", "OCT", "NON",
    ],
    &[
        "EIN", "ZWEI", "DREI", "VIER", "FUNF", "SECH", "SIEB", "ACHT", "NEUN",
    ],
    &["VIOLIN", "VIOLA", "VIOLON"],
    &["NORTH", "SOUTH", "EAST", "WEST"],
    &["MICRO", "MACRO"],
    &["HYPER", "HYPO"],
    &["INTRO", "OUTRO", "INTER"],
];

/// A slip is one edit, or two in a long word, that is unlikely to have made another word.
pub(super) fn is_slip(a: &Term<'_>, b: &Term<'_>) -> bool {
    let is_common = |term: &Term<'_>| COMMON_WORDS.contains(stem(term.spelling, true, true));
    let have_one_stem = stem(a.spelling, true, true) == stem(b.spelling, true, true);
    // A slip in the ending hides it from the stem, so the whole spellings get a try as well.
    (is_close(a.stem, b.stem) || is_close(a.spelling, b.spelling))
        && (have_one_stem || !(is_common(a) && is_common(b)))
        && !differ_in_meaning(a.spelling, b.spelling)
        && !differ_in_meaning(b.spelling, a.spelling)
}

fn is_close(a: &str, b: &str) -> bool {
    let (a, b): (Vec<char>, Vec<char>) = (a.chars().collect(), b.chars().collect());
    let (shorter, longer) = if a.len() <= b.len() {
        (&a, &b)
    } else {
        (&b, &a)
    };
    // In scripts without capitals, one character is a syllable or a word, or the vowels go
    // unwritten.
    if longer.len() < 4
        || longer.len() - shorter.len() > 2
        || !a.iter().chain(&b).all(|c| c.is_uppercase())
    {
        return false;
    }
    let same_start = a.iter().zip(&b).take_while(|(x, y)| x == y).count();
    let same_end = a[same_start..]
        .iter()
        .rev()
        .zip(b[same_start..].iter().rev())
        .take_while(|(x, y)| x == y)
        .count();
    let only_inserts = same_start + same_end == shorter.len();
    match osa::distance(a.iter().copied(), b.iter().copied()) {
        // Rhymes differ in their first letter: NIGHT, LIGHT.
        1 if same_start == 0 => shorter.len() >= 7,
        // Nearly any other edit turns a four-letter word into another word.
        1 if longer.len() == 4 => {
            let swaps_neighbours = shorter.len() == 4 && same_start + same_end == 2;
            let doubles_letter = only_inserts && longer[same_start] == longer[same_start - 1];
            swaps_neighbours || doubles_letter
        }
        1 => true,
        // An added syllable makes another word: CONCERTO, CONCERTINO.
        2 => shorter.len() >= 8 && same_start > 0 && !only_inserts,
        _ => false,
    }
}

fn differ_in_meaning(a: &str, b: &str) -> bool {
    let is_key_word = |word| mode(word).is_some() || accidental(word).is_some();
    let negates = a
        .strip_suffix(b)
        .is_some_and(|prefix| matches!(prefix, "A" | "N" | "S" | "K"));
    let changes_gender = a
        .strip_suffix('A')
        .is_some_and(|root| b.strip_suffix('O') == Some(root));
    let has_own_root = |roots: &[&str], a: &str, b: &str| {
        roots
            .iter()
            .any(|root| a.contains(root) && !b.contains(root))
    };
    negates
        || changes_gender
        || is_negation(a)
        || (is_key_word(a) && is_key_word(b))
        || CONTRASTS
            .iter()
            .any(|roots| has_own_root(roots, a, b) && has_own_root(roots, b, a))
}
