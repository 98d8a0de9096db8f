//! Words as people type them: in any mix of titles and names, and with the last one unfinished.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::api::requests::WorkQuery;
use crate::ids::NameNumber;
use crate::titles::{name_words, romanized, search_words, significant_words};

/// A search from the portal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct TypedQuery {
    /// The one box, each of whose words may be in a title or in a creator's name.
    pub anywhere: String,
    /// The separate fields, which count only while the box is empty.
    pub fields: WorkQuery,
    /// Keeps only the works whose page shows this name.
    pub credited: Option<NameNumber>,
    /// Saves counting the results, for a list that shows no total.
    pub skips_count: bool,
}

/// A shorter number is more likely a title, or part of one.
const DIGITS_OF_A_NAME_NUMBER: usize = 8;

impl TypedQuery {
    /// What was typed into the one box: an IPI name number, or else words.
    pub fn of_box(text: &str) -> Self {
        let digits = text.chars().filter(char::is_ascii_digit).count();
        match text.parse() {
            Ok(number) if digits >= DIGITS_OF_A_NAME_NUMBER => Self {
                credited: Some(number),
                ..Self::default()
            },
            _ => Self {
                anywhere: text.to_owned(),
                ..Self::default()
            },
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypedWord {
    pub in_a_title: String,
    /// Names are not stemmed, so one title word may stand for several.
    pub in_a_name: Vec<String>,
    pub is_last: bool,
}

/// The ways to read a text. `J.S.` is first an abbreviation, as in a title, and then two initials.
pub fn readings(text: &str) -> Vec<Vec<TypedWord>> {
    let as_names = name_words(text);
    let last = text
        .split_whitespace()
        .last()
        .and_then(|last| search_words(last).pop());
    let typed = |in_a_title: String| {
        let same = as_names
            .iter()
            .filter(|name| search_words(name).contains(&in_a_title));
        TypedWord {
            in_a_name: same.chain([&in_a_title]).unique().cloned().collect(),
            is_last: last.as_ref() == Some(&in_a_title),
            in_a_title,
        }
    };
    let whole = significant_words(text);
    let between_dots = text
        .split('.')
        .flat_map(significant_words)
        .unique()
        .collect();
    let readings = [whole, between_dots]
        .into_iter()
        .filter(|words: &Vec<String>| !words.is_empty());
    readings
        .dedup()
        .map(|words| words.into_iter().map(&typed).collect())
        .collect()
}

/// An unfinished word as the index has its start: in Latin letters. A single character is too
/// little to go by.
pub fn start_in_latin_letters(word: &str) -> Option<String> {
    word.chars().nth(1)?;
    match romanized(word) {
        Some(latin) => search_words(&latin).pop(),
        None => Some(word.to_owned()),
    }
}

fn is_between_words(character: char) -> bool {
    character.is_whitespace() || (character.is_ascii_punctuation() && character != '\'')
}

/// Tells which words of a result were asked for.
#[derive(Clone, Debug, Default)]
pub struct Highlighter {
    words: Vec<String>,
    starts: Vec<String>,
}

impl Highlighter {
    pub fn of<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut highlighter = Self::default();
        for word in texts.into_iter().flat_map(readings).flatten() {
            if word.is_last && word.in_a_title.chars().nth(1).is_some() {
                highlighter.starts.push(word.in_a_title.clone());
            }
            highlighter.words.push(word.in_a_title);
        }
        highlighter
    }

    pub fn marks_any_of(&self, text: &str) -> bool {
        text.split(is_between_words).any(|word| self.marks(word))
    }

    /// The whole text in pieces, each with whether it is to be marked.
    pub fn pieces(&self, text: &str) -> Vec<(String, bool)> {
        let mut pieces = Vec::new();
        let (mut copied, mut read) = (0, 0);
        for word_and_gap in text.split_inclusive(is_between_words) {
            let word = word_and_gap.trim_end_matches(is_between_words);
            if self.marks(word) {
                pieces.push((text[copied..read].to_owned(), false));
                pieces.push((word.to_owned(), true));
                copied = read + word.len();
            }
            read += word_and_gap.len();
        }
        pieces.push((text[copied..].to_owned(), false));
        pieces.retain(|(piece, _)| !piece.is_empty());
        pieces
    }

    /// Rules most words out unread. A plain word keeps its first letter, unless it is a number or
    /// stands for AND.
    fn could_mark(&self, piece: &str) -> bool {
        let is_plain = piece.len() > 1 && piece.bytes().all(|byte| byte.is_ascii_alphabetic());
        let could_be = |word: &String| {
            word.starts_with(|first: char| {
                first.is_ascii_digit() || piece.starts_with([first, first.to_ascii_lowercase()])
            })
        };
        !is_plain || self.words.iter().any(could_be)
    }

    fn marks(&self, piece: &str) -> bool {
        if piece.is_empty() || self.words.is_empty() || !self.could_mark(piece) {
            return false;
        }
        let latin = romanized(piece).unwrap_or_default();
        let mut words = search_words(piece).into_iter().chain(search_words(&latin));
        words.any(|word| {
            self.words.contains(&word) || self.starts.iter().any(|start| word.starts_with(start))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_unfinished_and_romanized_words_are_marked() {
        let marked = |typed, text| {
            let pieces = Highlighter::of([typed]).pieces(text);
            assert_eq!(pieces.iter().map(|(piece, _)| piece).join(""), text);
            pieces
                .into_iter()
                .filter(|(_, is_marked)| *is_marked)
                .map(|(piece, _)| piece)
                .collect_vec()
        };
        assert_eq!(
            marked("concertos brandenb", "The Brandenburg Concerto, No. 3"),
            ["Brandenburg", "Concerto"]
        );
        assert_eq!(marked("erlkonig", "Erlkönig, D. 328"), ["Erlkönig"]);
        assert_eq!(marked("2 hearts", "Two Hearts, Too"), ["Two", "Hearts"]);
        assert_eq!(marked("katyusha", "Катюша (песня)"), ["Катюша"]);
    }
}
