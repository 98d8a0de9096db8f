//! The ways in which one title is another, differently written.

use any_ascii::any_ascii;
use itertools::Itertools;

use super::outline::{Outline, Phrase};
use super::reason::Reason;
use crate::titles::similarity_at_least;

const SIMILAR_FROM: f64 = 0.78;
/// Romanizations differ more than spellings do.
const ROMANIZED_SIMILAR_FROM: f64 = 0.7;
/// Only a part of the longer title is compared, so it must be closer.
const BEGINNING_SIMILAR_FROM: f64 = 0.83;
/// In shorter titles, one letter makes another word.
const FEWEST_LETTERS: usize = 6;
const FEWEST_LETTERS_OF_A_BEGINNING: usize = 12;
/// Fewer consonants than this are shared by too many words.
pub(super) const FEWEST_CONSONANTS: usize = 3;

pub(super) struct Relation {
    pub score: f64,
    pub reason: Reason,
}

impl Relation {
    pub fn new(score: f64, reason: Reason) -> Self {
        Self { score, reason }
    }
}

/// The closest relation between two titles, in either order.
pub(super) fn relation(a: &Outline, b: &Outline) -> Option<Relation> {
    let (x, y) = (&a.whole, &b.whole);
    if x.sound.is_empty() || y.sound.is_empty() || numbers_conflict(x, y) {
        return None;
    }
    let scripts_differ = a.is_latin != b.is_latin;
    let either_way = |holds: fn(&Outline, &Outline) -> bool| holds(a, b) || holds(b, a);
    let (score, reason) = if scripts_differ && is_romanization(x, y) {
        (0.9, Reason::OtherScript)
    } else if x.sound == y.sound && x.has_article != y.has_article {
        (0.85, Reason::Article)
    } else if x.sound == y.sound {
        (1.0, Reason::SameTitle)
    } else if either_way(is_part_of) || share_main_part(a, b) {
        (0.8, Reason::SameMainTitle)
    } else if either_way(begins) {
        (0.7, Reason::SameBeginning)
    } else if either_way(ends) {
        (0.65, Reason::SameEnding)
    } else if is_respelling(a, b) || either_way(begins_but_for_spelling) {
        (0.7, Reason::SimilarSpelling)
    } else {
        return None;
    };
    Some(Relation::new(score, reason))
}

/// The words that mark a version and that only one of the titles has.
pub(super) fn version(a: &Outline, b: &Outline) -> Option<Vec<String>> {
    let all = a.version_words.iter().chain(&b.version_words);
    let in_one =
        all.filter(|word| a.version_words.contains(word) != b.version_words.contains(word));
    Some(in_one.cloned().sorted().dedup().collect_vec()).filter(|words| !words.is_empty())
}

/// Each has a number or a label that the other lacks.
pub(super) fn numbers_conflict(x: &Phrase, y: &Phrase) -> bool {
    let has_own =
        |x: &Phrase, y: &Phrase| x.numbers.iter().any(|number| !y.numbers.contains(number));
    has_own(x, y) && has_own(y, x)
}

fn is_romanization(x: &Phrase, y: &Phrase) -> bool {
    let consonants = x.consonants();
    similarity_at_least(&x.sound, &y.sound, ROMANIZED_SIMILAR_FROM).is_some()
        || (consonants.len() >= FEWEST_CONSONANTS && consonants == y.consonants())
}

fn sound_alike(x: &str, y: &str, floor: f64) -> bool {
    x.len().max(y.len()) >= FEWEST_LETTERS && similarity_at_least(x, y, floor).is_some()
}

/// A number more is no slip, and nor is another piece's name after a collection's long one.
fn is_respelling(a: &Outline, b: &Outline) -> bool {
    let are_siblings = a.has_separator && b.has_separator && a.main().sound == b.main().sound;
    !are_siblings
        && a.whole.numbers == b.whole.numbers
        && sound_alike(&a.whole.sound, &b.whole.sound, SIMILAR_FROM)
}

/// One title is the other's main part or its first words, spelled a little differently.
fn begins_but_for_spelling(short: &Outline, long: &Outline) -> bool {
    let own = &short.whole;
    let is_alike = |start: &str| sound_alike(&own.sound, start, BEGINNING_SIMILAR_FROM);
    let mut starts = long
        .whole
        .beginnings()
        .chain(long.parts.first().map(|main| main.sound.as_str()));
    short.parts.is_empty()
        && own.can_begin()
        && own.sound.len() >= FEWEST_LETTERS_OF_A_BEGINNING
        && starts.any(is_alike)
}

/// A cheap sign, from two standardized titles that are not similar as wholes, that their works are
/// worth loading and judging: one ends the other, roughly begins it, or may romanize it.
pub fn may_resemble(a: &str, b: &str) -> bool {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.contains(' ') && long.ends_with(short) {
        return true;
    }
    if a.is_ascii() != b.is_ascii() {
        let [a, b] = [a, b].map(|title| any_ascii(title).to_ascii_uppercase());
        return similarity_at_least(&a, &b, 0.5).is_some();
    }
    let letters = short.chars().count();
    let start = long
        .char_indices()
        .nth(letters)
        .map_or(long, |(end, _)| &long[..end]);
    letters >= FEWEST_LETTERS_OF_A_BEGINNING && similarity_at_least(short, start, 0.7).is_some()
}

/// One title, less any additions of its own, is a part of the other.
fn is_part_of(short: &Outline, long: &Outline) -> bool {
    let own = short.without_brackets();
    let mut later_parts = long.parts.iter().skip(1);
    let is_main = short.parts.is_empty() && own.sound == long.main().sound;
    is_main || (!own.is_generic && later_parts.any(|part| part.sound == own.sound))
}

/// Two titles with different suffixes after a separator are usually two pieces of one collection.
fn share_main_part(a: &Outline, b: &Outline) -> bool {
    let is_a_piece = |title: &Outline| title.has_separator && title.version_words.is_empty();
    !a.main().is_generic && a.main().sound == b.main().sound && !(is_a_piece(a) && is_a_piece(b))
}

fn begins(short: &Outline, long: &Outline) -> bool {
    let own = short.without_brackets();
    own.can_begin()
        && long
            .main()
            .beginnings()
            .chain(long.whole.beginnings())
            .any(|start| start == own.sound)
        && own.sound != long.main().sound
}

fn ends(short: &Outline, long: &Outline) -> bool {
    short.whole.can_end() && long.whole.endings().any(|end| end == short.whole.sound)
}
