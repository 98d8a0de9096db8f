//! A title's parts, each spelled roughly as it sounds, so that scripts and romanizations meet.

use std::sync::LazyLock;

use any_ascii::any_ascii;
use itertools::Itertools;

use crate::titles::fold::is_unspaced_script;
use crate::titles::notes::{is_generic, names_version, words};
use crate::titles::tokens::Kind;
use crate::titles::vocabulary::{is_english_article, is_foreign_article};
use crate::titles::{IgnoredWords, TitleRules};

/// Later words and parts are left out, which bounds the cost of a comparison.
const MOST_WORDS: usize = 24;
const MOST_PARTS: usize = 4;

/// A single word begins a longer title by more than chance only from this length.
const LONG_WORD: usize = 9;

#[derive(Clone, Debug, Default)]
pub(super) struct Outline {
    pub whole: Phrase,
    /// What brackets and separators divide it into, if they do. The main part is the first.
    pub parts: Vec<Phrase>,
    /// Whether a separator divides it, as it does a collection's name from a piece's.
    pub has_separator: bool,
    pub is_latin: bool,
    pub version_words: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Phrase {
    /// Lower-case ASCII, without spaces or a leading article.
    pub sound: String,
    pub has_article: bool,
    pub is_generic: bool,
    /// Its numbers and labels.
    pub numbers: Vec<String>,
    words: Vec<Word>,
}

#[derive(Clone, Copy, Debug)]
struct Word {
    /// Where it ends in the sound.
    end: usize,
    is_small: bool,
}

impl Outline {
    pub fn of(folded: &str) -> Self {
        let (parts, has_separator) = split(folded);
        let is_whole = parts.len() < 2;
        let version_words = words(folded).skip(1).filter(|word| marks_version(word));
        Self {
            whole: Phrase::of(folded),
            parts: parts
                .iter()
                .take(if is_whole { 0 } else { MOST_PARTS })
                .map(|part| Phrase::of(part))
                .collect(),
            has_separator,
            is_latin: !folded.contains(|c: char| c.is_alphabetic() && c >= '\u{370}'),
            version_words: version_words.map(str::to_owned).collect(),
        }
    }

    /// What follows a separator may be the piece's own name, so such a title stays whole.
    pub fn without_brackets(&self) -> &Phrase {
        if self.has_separator {
            &self.whole
        } else {
            self.main()
        }
    }

    pub fn main(&self) -> &Phrase {
        self.parts.first().unwrap_or(&self.whole)
    }
}

fn marks_version(word: &str) -> bool {
    names_version(word) || word == "VERSION"
}

/// The parts outside brackets, then those inside, and whether a separator made any of them.
fn split(folded: &str) -> (Vec<String>, bool) {
    let (mut outside, mut inside, mut depth) = (String::new(), String::new(), 0_usize);
    for c in folded.chars() {
        match c {
            '(' | '[' | '【' => {
                depth += 1;
                inside.push('|');
            }
            ')' | ']' | '】' => {
                depth = depth.saturating_sub(1);
                outside.push(' ');
            }
            _ if depth > 0 => inside.push(c),
            _ => outside.push(c),
        }
    }
    for separator in [" - ", ": ", "/", ";", "~", " FEAT. ", " FT. "] {
        outside = outside.replace(separator, "|");
    }
    // A version or a part is often named without any separator.
    for lead in [" PART ", " PT. ", " REMIX", " REPRISE", " INSTRUMENTAL"] {
        outside = outside.replace(lead, &format!("|{lead}"));
    }
    // A full stop after a few letters marks an abbreviation.
    let sentences = outside.split(' ').map(|word| match word.strip_suffix('.') {
        Some(last) if last.len() > 4 && last.chars().all(char::is_alphabetic) => format!("{last}|"),
        _ => word.to_owned(),
    });
    let outside = sentences.format(" ").to_string();
    let parts = outside.split('|').chain(inside.split('|'));
    let parts = parts.filter(|part| words(part).next().is_some());
    (parts.map(str::to_owned).collect(), outside.contains('|'))
}

impl Phrase {
    fn of(folded: &str) -> Self {
        static IGNORED: LazyLock<IgnoredWords> = LazyLock::new(IgnoredWords::default);
        let standard = TitleRules::default().standardize(folded, &IGNORED);
        let mut terms: Vec<_> = standard.terms().take(MOST_WORDS).collect();
        let mut phrase = Self::default();
        if let [first, _, ..] = terms[..]
            && (is_english_article(first.spelling) || is_foreign_article(first.spelling))
        {
            phrase.has_article = true;
            terms.remove(0);
        }
        if let [only] = terms[..]
            && only.spelling == "UNKNOWN"
        {
            return phrase;
        }
        phrase.is_generic = is_generic(folded) || words(folded).all(marks_version);
        for term in terms {
            if matches!(term.kind, Kind::Number | Kind::Label) {
                phrase.numbers.push(term.spelling.to_owned());
            }
            for piece in term
                .stem
                .split_inclusive(is_unspaced_script)
                .take(MOST_WORDS)
            {
                // One kana is a syllable, and says as little as a small word.
                let is_kana = piece.starts_with(|c| matches!(c, '\u{3040}'..='\u{30FF}'));
                push_sound(piece, &mut phrase.sound);
                phrase.words.push(Word {
                    end: phrase.sound.len(),
                    is_small: term.kind == Kind::Small || (is_kana && phrase.words.len() % 2 == 0),
                });
            }
        }
        phrase.words.truncate(MOST_WORDS);
        phrase
    }

    /// Whether it says enough that a longer title is unlikely to begin with it by chance.
    pub fn can_begin(&self) -> bool {
        !self.is_generic && say_enough(&self.words, self.sound.len())
    }

    /// Whether it says enough that a longer title is unlikely to end with it by chance.
    pub fn can_end(&self) -> bool {
        !self.is_generic && significant(&self.words) >= 2
    }

    /// The sounds of its first words, from the fewest that say enough.
    pub fn beginnings(&self) -> impl Iterator<Item = &str> {
        let counts = 1..self.words.len();
        let enough =
            counts.filter(|&count| say_enough(&self.words[..count], self.words[count - 1].end));
        enough.map(|count| &self.sound[..self.words[count - 1].end])
    }

    /// The sounds of its last words, down to the fewest that say enough.
    pub fn endings(&self) -> impl Iterator<Item = &str> {
        let enough =
            (1..self.words.len()).filter(|&skipped| significant(&self.words[skipped..]) >= 2);
        enough.map(|skipped| &self.sound[self.words[skipped - 1].end..])
    }

    /// What is left for scripts that write no vowels, and romanizations that disagree on them.
    pub fn consonants(&self) -> String {
        self.sound
            .chars()
            .filter(|c| !"aeiouv".contains(*c))
            .collect()
    }
}

fn significant(words: &[Word]) -> usize {
    words.iter().filter(|word| !word.is_small).count()
}

fn say_enough(words: &[Word], letters: usize) -> bool {
    significant(words) >= 2 || words.len() >= 3 || letters >= LONG_WORD
}

/// Romanizes a word, and evens out the letters on which romanizations differ.
fn push_sound(word: &str, sound: &mut String) {
    let mut roman = any_ascii(word).to_ascii_lowercase();
    // Standardizing takes a final S from words in Latin letters only.
    if !word.is_ascii() && roman.len() > 2 && roman.ends_with('s') {
        roman.pop();
    }
    for (spelling, plain) in [
        ("dzh", "j"),
        ("ph", "f"),
        ("ee", "i"),
        ("oo", "u"),
        ("x", "ks"),
    ] {
        if roman.contains(spelling) {
            roman = roman.replace(spelling, plain);
        }
    }
    let mut previous = None;
    for c in roman.chars().filter(char::is_ascii_alphanumeric) {
        let c = match c {
            'c' | 'q' => 'k',
            'w' => 'v',
            'y' => 'i',
            'h' if previous.is_some_and(|before| !"aeiou".contains(before)) => continue,
            _ => c,
        };
        if previous != Some(c) || c.is_ascii_digit() {
            sound.push(c);
        }
        previous = Some(c);
    }
}
