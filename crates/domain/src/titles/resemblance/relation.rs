//! The ways in which one title is another, differently written.

use itertools::Itertools;

use super::outline::{Outline, Phrase};
use super::reason::Reason;
use crate::titles::similarity_at_least;

const SIMILAR_FROM: f64 = 0.78;
/// Romanizations differ more than spellings do.
const ROMANIZED_SIMILAR_FROM: f64 = 0.7;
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
    } else if is_respelling(x, y) {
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
fn numbers_conflict(x: &Phrase, y: &Phrase) -> bool {
    let has_own =
        |x: &Phrase, y: &Phrase| x.numbers.iter().any(|number| !y.numbers.contains(number));
    has_own(x, y) && has_own(y, x)
}

fn is_romanization(x: &Phrase, y: &Phrase) -> bool {
    let consonants = x.consonants();
    similarity_at_least(&x.sound, &y.sound, ROMANIZED_SIMILAR_FROM).is_some()
        || (consonants.len() >= FEWEST_CONSONANTS && consonants == y.consonants())
}

fn is_respelling(x: &Phrase, y: &Phrase) -> bool {
    x.sound.len().max(y.sound.len()) >= 6
        && similarity_at_least(&x.sound, &y.sound, SIMILAR_FROM).is_some()
}

/// One title, less any additions of its own, is a part of the other.
fn is_part_of(short: &Outline, long: &Outline) -> bool {
    let own = if short.has_separator {
        &short.whole
    } else {
        short.main()
    };
    let later_parts = long.parts.iter().skip(1);
    let is_main = short.parts.is_empty() && own.sound == long.main().sound;
    is_main || (!own.is_generic && later_parts.into_iter().any(|part| part.sound == own.sound))
}

/// Two titles with different suffixes after a separator are usually two pieces of one collection.
fn share_main_part(a: &Outline, b: &Outline) -> bool {
    let is_a_piece = |title: &Outline| title.has_separator && title.version_words.is_empty();
    !a.main().is_generic && a.main().sound == b.main().sound && !(is_a_piece(a) && is_a_piece(b))
}

fn begins(short: &Outline, long: &Outline) -> bool {
    let own = if short.has_separator {
        &short.whole
    } else {
        short.main()
    };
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
