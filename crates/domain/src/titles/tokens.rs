//! Cutting a folded title into runs of letters and runs of digits.

use std::borrow::Cow;

use super::fold::is_letter;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// An article, pronoun, preposition or contraction, which a match may add, drop or swap.
    Small,
    Number,
    /// A letter that stands alone, as in `Side B` or `Op. 81a`.
    Label,
    /// A note, accidental or mode in the name of a key.
    Key,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    /// The spaces and punctuation between the previous token and this one.
    pub gap: &'a str,
    /// As in the title, with any apostrophes.
    pub written: Cow<'a, str>,
    /// Without apostrophes. For a number, its value in digits.
    pub word: Cow<'a, str>,
    pub kind: Kind,
    /// Set on numbers in digits or English words, which MD/08 spells in one way.
    pub spelled_as: Option<NumberForm>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NumberForm {
    Cardinal,
    Ordinal,
}

impl<'a> Token<'a> {
    pub fn new(gap: &'a str, written: &'a str) -> Self {
        let word = if written.contains('\'') {
            written.replace('\'', "").into()
        } else {
            written.into()
        };
        Self {
            gap,
            written: written.into(),
            word,
            kind: Kind::Word,
            spelled_as: None,
        }
    }

    pub fn is_digits(&self) -> bool {
        self.written.starts_with(|c: char| c.is_ascii_digit())
    }

    /// One letter of an alphabet that has capitals. One character of another script is a word or a
    /// syllable.
    pub fn is_single_letter(&self) -> bool {
        let mut letters = self.word.chars();
        letters.next().is_some_and(char::is_uppercase) && letters.next().is_none()
    }

    /// No punctuation that ends a phrase comes before this token.
    pub fn continues_phrase(&self) -> bool {
        self.gap == "-" || self.gap.chars().all(|c| c.is_whitespace() || c == '\'')
    }
}

/// The tokens, and the punctuation after the last one.
pub(super) fn tokenize(folded: &str) -> (Vec<Token<'_>>, &str) {
    let mut tokens = Vec::with_capacity(folded.len() / 4 + 1);
    let mut rest = folded;
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit() || is_letter(c)) {
        let (gap, from_token) = rest.split_at(start);
        let length = match digits_length(from_token) {
            0 => word_length(from_token),
            length => length,
        };
        tokens.push(Token::new(gap, &from_token[..length]));
        rest = &from_token[length..];
    }
    (tokens, rest)
}

/// Takes in the commas of `10,000`, but not those of `1,2,3`.
fn digits_length(text: &str) -> usize {
    let run = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut length = run(text);
    if (1..=3).contains(&length) {
        while text[length..]
            .strip_prefix(',')
            .is_some_and(|group| run(group) == 3)
        {
            length += 4;
        }
    }
    length
}

/// Takes in the apostrophe of `DON'T`, but not those of `ROCK'N'ROLL`.
fn word_length(text: &str) -> usize {
    if text.starts_with("N'")
        && text[2..].starts_with(|c: char| is_letter(c) && !"AEIOUYH".contains(c))
    {
        return 1;
    }
    let is_inner_apostrophe =
        |at: usize| text[at + 1..].starts_with(is_letter) && !text[at..].starts_with("'N'");
    text.char_indices()
        .find(|&(at, c)| !(is_letter(c) || (c == '\'' && is_inner_apostrophe(at))))
        .map_or(text.len(), |(at, _)| at)
}
