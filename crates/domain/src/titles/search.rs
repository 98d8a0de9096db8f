//! The words by which titles and names are indexed and searched. They depend on no setting, so an
//! index never goes stale.

use any_ascii::any_ascii_char;
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::fold::{fold, is_letter_or_digit, is_unspaced_script, only_signs};
use super::numbers::read_numbers;
use super::reading::read_and;
use super::standard::{stem, unify_z_and_part};
use super::tokens::{Kind, Token, tokenize};
use super::vocabulary::{introduces_label, is_english_article, is_foreign_article, is_number_sign};

/// A title's or a query's distinct words, in order: folded, lightly stemmed, and with numbers in
/// digits.
pub fn search_words(text: &str) -> Vec<String> {
    let folded = fold(text);
    if let Some(signs) = only_signs(&folded).filter(|signs| !signs.is_empty()) {
        return vec![signs];
    }
    let (mut tokens, _) = tokenize(&folded);
    read_and(&mut tokens);
    read_numbers(&mut tokens);
    let mut words = Vec::with_capacity(tokens.len());
    for (at, token) in tokens.iter().enumerate() {
        // A query may hold a lone I, V or X without the words that made it a numeral in the title.
        let is_lone_letter = token.written.len() == 1
            && !token.is_digits()
            && !(at > 0 && introduces_label(&tokens[at - 1].word));
        if token.kind == Kind::Number && !is_lone_letter && token.written.is_ascii() {
            words.push(token.word.to_string());
        } else if !(is_number_sign(&token.word)
            && token.word.len() < 4
            && tokens.get(at + 1).is_some_and(Token::is_digits))
        {
            push_words(&token.written, &mut words);
        }
    }
    words.into_iter().unique().collect()
}

/// Appends the search words of one token that is not a number.
pub(super) fn push_words(written: &str, words: &mut Vec<String>) {
    let (elided, rest) = written
        .split_once('\'')
        .filter(|&(start, rest)| is_elision(start, rest))
        .unwrap_or(("", written));
    for word in [elided, &rest.replace('\'', "")]
        .into_iter()
        .flat_map(split_unspaced)
    {
        words.push(stem(&unify_z_and_part(word), word.len() > 3, true).to_owned());
    }
}

/// L'AMOUR is found by AMOUR.
fn is_elision(start: &str, rest: &str) -> bool {
    rest != "S"
        && matches!(
            start,
            "L" | "D"
                | "J"
                | "M"
                | "N"
                | "S"
                | "T"
                | "C"
                | "QU"
                | "UN"
                | "ALL"
                | "DELL"
                | "NELL"
                | "SULL"
        )
}

/// Articles and AND, which a query may do without.
pub fn is_small_word(search_word: &str) -> bool {
    is_english_article(search_word)
        || matches!(search_word, "AND" | "L")
        || (is_foreign_article(search_word) && !matches!(search_word, "DIE" | "DEN"))
}

/// The distinct words of a person's or a publisher's name, in order.
pub fn name_words(text: &str) -> Vec<String> {
    fold(text)
        .split(|c| !is_letter_or_digit(c))
        .flat_map(split_unspaced)
        .map(str::to_owned)
        .unique()
        .collect()
}

/// A title's words, less the small ones if there are others.
pub fn significant_words(title: &str) -> Vec<String> {
    let mut words = search_words(title);
    if !words.iter().all(|word| is_small_word(word)) {
        words.retain(|word| !is_small_word(word));
    }
    words
}

/// Text in Latin letters, if it has letters of another script. Each Han character makes a word.
pub fn romanized(text: &str) -> Option<String> {
    if text.is_ascii()
        || fold(text)
            .chars()
            .all(|c| c.is_ascii() || !c.is_alphabetic())
    {
        return None;
    }
    let mut latin = String::new();
    for c in text.nfc() {
        let is_han = matches!(c, '\u{3400}'..='\u{9FFF}' | '\u{20000}'..='\u{3FFFF}');
        let space = if is_han { " " } else { "" };
        latin.extend([space, any_ascii_char(c), space]);
    }
    Some(latin)
}

/// Korean has spaces, but people disagree on where they go.
fn is_a_word_by_itself(c: char) -> bool {
    is_unspaced_script(c) || matches!(c, '가'..='힣')
}

/// Makes a word of each character of the scripts that are written without spaces.
fn split_unspaced(mut word: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = word.chars().next()?;
        let length = if is_a_word_by_itself(first) {
            first.len_utf8()
        } else {
            word.find(is_a_word_by_itself).unwrap_or(word.len())
        };
        let (piece, rest) = word.split_at(length);
        word = rest;
        Some(piece)
    })
}
