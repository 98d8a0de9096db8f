//! A standardized title: its text, and the terms that a match must line up.

use std::borrow::Cow;
use std::ops::Range;

use super::damage::damage;
use super::fold::{fold, is_letter_or_digit, only_signs};
use super::notes::without_recording_notes;
use super::numbers::spell;
use super::reading::read;
use super::scripts::close_hangul_spaces;
use super::settings::{IgnoredWords, TitleRules};
use super::tokens::{Kind, Token};
use super::vocabulary::{
    is_auxiliary, is_contraction_or_word, is_english_article, is_small, negated_verb,
};

#[derive(Clone, Debug, Default)]
pub struct StandardTitle {
    text: String,
    /// The terms' spellings end to end, so that a term needs no allocation of its own.
    spellings: String,
    terms: Vec<StoredTerm>,
    /// The film that a note names.
    film: Option<String>,
}

#[derive(Clone, Debug)]
struct StoredTerm {
    kind: Kind,
    spelling: Range<usize>,
    stem_length: usize,
}

/// A word, number, label or part of a key.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term<'a> {
    pub kind: Kind,
    pub spelling: &'a str,
    /// The spelling less the endings that the rules drop.
    pub stem: &'a str,
}

/// Two orders in which titles that match lie close together: a slip near the end hardly moves
/// `forward`, and one near the start hardly moves `backward`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortKeys {
    pub forward: String,
    pub backward: String,
}

impl TitleRules {
    /// MD/06 to MD/13, after folding and after taking out the ignored words.
    pub fn standardize(&self, title: &str, ignored: &IgnoredWords) -> StandardTitle {
        let mut folded = fold(title);
        if damage(title).is_some()
            || only_signs(&folded).is_some_and(|signs| is_placeholder(&signs))
        {
            return StandardTitle::default();
        }
        let film = if self.drop_recording_notes {
            let (bare, film) = without_recording_notes(&folded);
            folded.truncate(bare.len());
            film
        } else {
            None
        };
        let lost_words = ignored.remove_from(&mut folded);
        if let Some(signs) = only_signs(&folded).filter(|_| !lost_words) {
            return StandardTitle {
                text: signs,
                ..StandardTitle::default()
            };
        }
        close_hangul_spaces(&mut folded);
        let (tokens, tail) = read(&folded, self);
        if lost_words && tokens.iter().all(|token| is_english_article(&token.word)) {
            return StandardTitle::default();
        }
        let mut standard = StandardTitle {
            text: String::with_capacity(folded.len() + 16),
            spellings: String::with_capacity(folded.len()),
            terms: Vec::with_capacity(tokens.len()),
            film,
        };
        for token in &tokens {
            self.write_kept(token.gap, &mut standard.text);
            self.write_token(token, &mut standard.text);
            self.add_terms(token, &mut standard);
        }
        self.write_kept(tail, &mut standard.text);
        standard.text.truncate(standard.text.trim_end().len());
        standard
    }

    /// Drops every character that the settings do not keep, such as punctuation (MD/06).
    fn write_kept(&self, characters: &str, text: &mut String) {
        for c in characters.chars() {
            if c.is_whitespace() {
                end_word(text);
            } else if self.keep.keeps(c) {
                text.push(c);
            }
        }
    }

    fn write_token(&self, token: &Token<'_>, text: &mut String) {
        let is_kept = || {
            token
                .written
                .chars()
                .all(|c| !is_letter_or_digit(c) || self.keep.keeps(c))
        };
        match token.spelled_as {
            Some(form) if self.numbers_to_words && is_kept() => {
                for word in spell(&token.word, form) {
                    end_word(text);
                    text.push_str(word);
                }
                end_word(text);
            }
            _ => {
                let start = text.len();
                self.write_kept(&self.unified(&token.written), text);
                if self.drop_plural_s && text.len() > start + 1 && text.ends_with('S') {
                    text.pop();
                }
                if self.drop_ing_g && text[start..].ends_with("ING") {
                    text.pop();
                }
            }
        }
    }

    fn unified<'a>(&self, word: &'a str) -> Cow<'a, str> {
        if self.unify_z_and_part {
            unify_z_and_part(word)
        } else {
            word.into()
        }
    }

    fn add_terms(&self, token: &Token<'_>, standard: &mut StandardTitle) {
        match (token.kind, negated_verb(&token.word)) {
            (Kind::Word, Some(verb)) => {
                let kind = if is_small(verb) || is_auxiliary(verb) {
                    Kind::Small
                } else {
                    Kind::Word
                };
                standard.add_term(kind, verb, stem(verb, self.drop_plural_s, false).len());
                standard.add_term(Kind::Word, "NOT", 3);
            }
            (Kind::Word | Kind::Small, _) => {
                let word = self.unified(&token.word);
                standard.add_term(
                    token.kind,
                    &word,
                    stem(&word, self.drop_plural_s, self.drop_ing_g).len(),
                );
            }
            (kind, _) => {
                // Such a number is only part of its word, and the rest must agree too.
                if kind == Kind::Number && token.written.contains('第') {
                    standard.add_term(Kind::Word, &token.written, token.written.len());
                }
                standard.add_term(kind, &token.word, token.word.len());
            }
        }
    }
}

/// What people type when they have no title.
fn is_placeholder(signs: &str) -> bool {
    signs.contains('?')
        || signs
            .chars()
            .all(|sign| matches!(sign, '-' | '_' | '*' | '#'))
}

fn end_word(text: &mut String) {
    if !text.is_empty() && !text.ends_with(' ') {
        text.push(' ');
    }
}

/// Spells IZE and YZE with an S, and shortens PART to PT (MD/13).
pub(super) fn unify_z_and_part(word: &str) -> Cow<'_, str> {
    match word {
        "PART" => "PT".into(),
        "PARTS" => "PTS".into(),
        _ if word.contains('Z') => word.replace("IZE", "ISE").replace("YZE", "YSE").into(),
        _ => word.into(),
    }
}

/// Drops the G of ING and a final S (MD/10, MD/11), but only where the letter is an ending: SING is
/// not SIN, nor MRS MR.
pub(super) fn stem(word: &str, drop_plural_s: bool, drop_ing_g: bool) -> &str {
    let is_plural = word.len() > 2 && word.ends_with('S') && !word.ends_with("SS") && word != "MRS";
    let word = if drop_plural_s && is_plural {
        &word[..word.len() - 1]
    } else {
        word
    };
    let is_participle = word
        .strip_suffix("ING")
        .is_some_and(|verb| verb.contains(['A', 'E', 'I', 'O', 'U', 'Y']));
    if drop_ing_g && is_participle {
        &word[..word.len() - 1]
    } else {
        word
    }
}

impl StandardTitle {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Nothing is left, so the title matches no other.
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// It has no word or number, so it matches only the same signs.
    pub(super) fn is_only_signs(&self) -> bool {
        self.terms.is_empty()
    }

    /// Both titles carry numbers, and not the same ones in the same order.
    pub fn numbers_conflict(&self, other: &Self) -> bool {
        let has_numbers = |title: &Self| title.of_kind(Kind::Number).next().is_some();
        has_numbers(self)
            && has_numbers(other)
            && !self.of_kind(Kind::Number).eq(other.of_kind(Kind::Number))
    }

    /// Each title says that it is from a film, and not from the same one.
    pub fn films_conflict(&self, other: &Self) -> bool {
        matches!((&self.film, &other.film), (Some(ours), Some(theirs)) if ours != theirs)
    }

    pub fn names_a_film(&self) -> bool {
        self.film.is_some()
    }

    pub fn sort_keys(&self, with_numbers: bool) -> SortKeys {
        // Going by spelling keeps the keys alike where punctuation alone makes a word small in one
        // of two titles.
        let is_significant = |term: &Term<'_>| {
            let word = term.spelling;
            !(term.kind == Kind::Small
                || is_small(word)
                || is_contraction_or_word(word)
                || is_auxiliary(word))
        };
        let mut forward: String = self
            .terms()
            .filter(is_significant)
            .map(|term| term.stem)
            .collect();
        if forward.is_empty() {
            forward = self.text.replace(' ', "");
        }
        let mut backward = String::new();
        if with_numbers {
            backward = self.of_kind(Kind::Number).collect::<Vec<_>>().join(".");
        }
        backward.push('|');
        backward.extend(forward.chars().rev());
        SortKeys { forward, backward }
    }

    fn add_term(&mut self, kind: Kind, spelling: &str, stem_length: usize) {
        let start = self.spellings.len();
        self.spellings.push_str(spelling);
        self.terms.push(StoredTerm {
            kind,
            spelling: start..self.spellings.len(),
            stem_length,
        });
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        self.terms.iter().map(|term| {
            let spelling = &self.spellings[term.spelling.clone()];
            Term {
                kind: term.kind,
                spelling,
                stem: &spelling[..term.stem_length],
            }
        })
    }

    pub(super) fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &str> {
        self.terms()
            .filter(move |term| term.kind == kind)
            .map(|term| term.spelling)
    }
}
