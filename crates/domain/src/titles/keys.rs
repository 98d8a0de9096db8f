//! The names of musical keys in English, French, German, Italian and Spanish.

use super::tokens::{Kind, Token};
use super::vocabulary::is_preposition;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Mode {
    Major,
    Minor,
}

pub(super) fn mode(word: &str) -> Option<Mode> {
    match word {
        "MAJOR" | "MAJ" | "MAJEUR" | "DUR" | "MAGGIORE" | "MAYOR" | "MAIOR" => Some(Mode::Major),
        "MINOR" | "MIN" | "MINEUR" | "MOLL" | "MINORE" | "MENOR" => Some(Mode::Minor),
        _ => None,
    }
}

/// In semitones.
pub(super) fn accidental(word: &str) -> Option<i8> {
    match word {
        "SHARP" | "DIESE" | "DIESIS" | "SOSTENIDO" => Some(1),
        "FLAT" | "BEMOL" | "BEMOLLE" => Some(-1),
        _ => None,
    }
}

/// A note's English letter, and the accidental that its name includes.
pub(super) fn note(word: &str) -> Option<(char, i8)> {
    Some(match word {
        "C" | "DO" | "UT" => ('C', 0),
        "D" | "RE" => ('D', 0),
        "E" | "MI" => ('E', 0),
        "F" | "FA" => ('F', 0),
        "G" | "SOL" => ('G', 0),
        "A" | "LA" => ('A', 0),
        "B" | "H" | "SI" => ('B', 0),
        "CIS" | "DIS" | "FIS" | "GIS" | "AIS" => (word.chars().next()?, 1),
        "CES" | "DES" | "ES" | "GES" | "AS" => (word.chars().next()?, -1),
        _ => return None,
    })
}

/// Marks the tokens that name a key. `C#`, `E♭` and `Eb` gain a token for the accidental, which is
/// written out in the standardized text if `write_out` is set.
pub(super) fn read_keys<'a>(tokens: &mut Vec<Token<'a>>, tail: &'a str, write_out: bool) {
    let mut at = 0;
    while at < tokens.len() {
        if let Some(name) = take_accidental_sign(tokens, at, tail, write_out) {
            let mut sign = Token::new(" ", name);
            if !write_out {
                (sign.gap, sign.written) = ("", "".into());
            }
            tokens.insert(at + 1, sign);
        }
        let length = key_length(tokens, at);
        tokens[at..at + length]
            .iter_mut()
            .for_each(|token| token.kind = Kind::Key);
        at += length.max(1);
    }
}

fn take_accidental_sign(
    tokens: &mut [Token<'_>],
    at: usize,
    tail: &str,
    write_out: bool,
) -> Option<&'static str> {
    let next = tokens.get(at + 1);
    let after = next.map_or(tail, |next| next.gap);
    let word = &*tokens[at].word;
    if matches!(word, "AB" | "BB" | "DB" | "EB" | "GB")
        && (follows_in(tokens, at) || next.is_some_and(|next| mode(&next.word).is_some()))
    {
        tokens[at].word.to_mut().truncate(1);
        if write_out {
            tokens[at].written = tokens[at].word.clone();
        }
        return Some("FLAT");
    }
    note(word)?;
    let is_number_sign =
        after.ends_with('#') && after.len() > 1 && next.is_some_and(Token::is_digits);
    match after.trim_start().chars().next()? {
        '#' if !is_number_sign => Some("SHARP"),
        '♭' => Some("FLAT"),
        _ => None,
    }
}

fn follows_in(tokens: &[Token<'_>], at: usize) -> bool {
    at > 0 && matches!(&*tokens[at - 1].word, "IN" | "EN")
}

/// How many tokens from here name a key: none, or a note with its accidental and mode.
fn key_length(tokens: &[Token<'_>], at: usize) -> usize {
    if note(&tokens[at].word).is_none() {
        return 0;
    }
    let mut end = at + 1;
    end += usize::from(
        tokens
            .get(end)
            .is_some_and(|token| accidental(&token.word).is_some()),
    );
    end += usize::from(
        tokens
            .get(end)
            .is_some_and(|token| mode(&token.word).is_some()),
    );
    // "in A" and "en la" are keys unless a noun follows.
    let stands_alone = || {
        tokens.get(end).is_none_or(|next| {
            !next.continues_phrase()
                || next.kind == Kind::Number
                || is_preposition(&next.word)
                || tokens.get(end + 1).is_some_and(Token::is_digits)
        })
    };
    if end > at + 1 || (follows_in(tokens, at) && stands_alone()) {
        end - at
    } else {
        0
    }
}
