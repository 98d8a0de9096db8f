//! Deciding what each token of a title is, and applying the rules that add, drop or replace whole
//! tokens.

use super::keys::read_keys;
use super::numbers::read_numbers;
use super::settings::{Spellings, TitleRules};
use super::tokens::{Kind, Token, tokenize};
use super::vocabulary::{
    introduces_label, is_auxiliary, is_contraction_or_word, is_english_article, is_foreign_article,
    is_number_sign, is_preposition, is_small, is_subject_pronoun,
};

/// The tokens of a folded title, and the punctuation after the last one.
pub(super) fn read<'a>(folded: &'a str, rules: &'a TitleRules) -> (Vec<Token<'a>>, &'a str) {
    let (mut tokens, tail) = tokenize(folded);
    if rules.small_words {
        read_and(&mut tokens);
    }
    if rules.respell {
        respell(&mut tokens, tail, &rules.spellings);
    }
    read_numbers(&mut tokens);
    read_keys(&mut tokens, tail, rules.respell);
    for at in 0..tokens.len() {
        if tokens[at].kind == Kind::Word {
            tokens[at].kind = kind_of_word(&tokens, at);
        }
    }
    if rules.small_words {
        drop_number_signs(&mut tokens);
        drop_outer_articles(&mut tokens);
    }
    (tokens, tail)
}

/// Reads `&` and `'n'` as AND.
pub(super) fn read_and(tokens: &mut Vec<Token<'_>>) {
    for at in (1..tokens.len()).rev() {
        if tokens[at].gap.contains('&') {
            tokens[at].gap = " ";
            tokens.insert(at, Token::new(" ", "AND"));
        } else if tokens[at].word == "N" && stands_for_and(tokens, at) {
            tokens[at] = Token::new(" ", "AND");
            tokens[at + 1].gap = " ";
        }
    }
}

fn stands_for_and(tokens: &[Token<'_>], at: usize) -> bool {
    let Some(next) = tokens.get(at + 1) else {
        return false;
    };
    let is_word = |token: &Token<'_>| !token.is_digits() && !token.is_single_letter();
    let previous = &tokens[at - 1];
    tokens[at].gap.ends_with('\'')
        || next.gap.starts_with('\'')
        || (is_word(previous)
            && !introduces_label(&previous.word)
            && is_word(next)
            && next.continues_phrase())
}

/// Replaces each word that the table of spellings lists with its standard form (MD/09).
fn respell<'a>(tokens: &mut Vec<Token<'a>>, tail: &str, spellings: &'a Spellings) {
    for at in (0..tokens.len()).rev() {
        let token = &tokens[at];
        if let Some(replacement) = spellings.replacement(&token.word) {
            if token.is_single_letter() && !is_letter_used_as_word(tokens, at, tail) {
                continue;
            }
            let gaps = std::iter::once(token.gap).chain(std::iter::repeat(" "));
            tokens.splice(
                at..=at,
                gaps.zip(replacement.split(' '))
                    .map(|(gap, word)| Token::new(gap, word)),
            );
        } else if let Some(singular) = token
            .word
            .strip_suffix('S')
            .filter(|singular| singular.len() > 3)
            && let Some(replacement) = spellings
                .replacement(singular)
                .filter(|words| !words.contains(' '))
        {
            let plural = format!("{replacement}S");
            (tokens[at].written, tokens[at].word) = (plural.clone().into(), plural.into());
        }
    }
}

/// The U of "Miss U", not that of "U.S.A." or "Part U".
fn is_letter_used_as_word(tokens: &[Token<'_>], at: usize, tail: &str) -> bool {
    let is_apart = |gap: &str| gap.contains(' ') && !gap.starts_with('.');
    (at == 0 || (is_apart(tokens[at].gap) && !introduces_label(&tokens[at - 1].word)))
        && tokens.get(at + 1).map_or(!tail.starts_with('-'), |next| {
            is_apart(next.gap) && !next.is_single_letter()
        })
}

fn kind_of_word(tokens: &[Token<'_>], at: usize) -> Kind {
    let token = &tokens[at];
    let word = &*token.word;
    let previous = at.checked_sub(1).map(|before| &tokens[before]);
    let next = tokens.get(at + 1);
    // "No two ways" is a negation, "No. Two" and "No 2" are not.
    let numbers_next = |next: &Token<'_>| {
        next.kind == Kind::Number
            && (next.is_digits() || next.gap.contains(['.', '°']) || word != "NO")
    };
    if is_number_sign(word) && next.is_some_and(numbers_next) {
        return Kind::Small;
    }
    if token.is_single_letter() {
        return if is_small(word) && leads_a_phrase(previous, token, next) {
            Kind::Small
        } else {
            Kind::Label
        };
    }
    let is_small_here = match word {
        // The German "An die Nacht" is not "Die Nacht".
        "AN" => next.is_some_and(|next| {
            !is_foreign_article(&next.word)
                && (next.kind == Kind::Number || next.word.starts_with(|c| "AEIOUH".contains(c)))
        }),
        _ if is_contraction_or_word(word) => token.written.contains('\''),
        _ if is_auxiliary(word) => {
            previous.is_some_and(|previous| is_subject_pronoun(&previous.word))
        }
        // The suffix of "K. 300de" or "Op. 5at" is no preposition.
        _ => is_small(word) && !(token.gap.is_empty() && previous.is_some()),
    };
    if is_small_here {
        Kind::Small
    } else {
        Kind::Word
    }
}

/// Whether A, I or O is a word here, rather than a label.
fn leads_a_phrase(
    previous: Option<&Token<'_>>,
    letter: &Token<'_>,
    next: Option<&Token<'_>>,
) -> bool {
    let is_introduced = previous.is_some_and(|previous| {
        letter.gap.is_empty()
            || (letter.continues_phrase()
                && (previous.kind == Kind::Number || introduces_label(&previous.word)))
    });
    !is_introduced
        && next.is_some_and(|next| {
            // A quotation or bracket may open between an article and its noun.
            let follows_on =
                next.continues_phrase() || (previous.is_none() && matches!(next.gap, " \"" | " ("));
            follows_on
                && !next.gap.is_empty()
                && !next.is_single_letter()
                && (previous.is_none() || !next.is_digits())
                && !is_preposition(&next.word)
                && !is_foreign_article(&next.word)
                && !matches!(&*next.word, "AND" | "SIDE")
        })
}

fn drop_number_signs(tokens: &mut Vec<Token<'_>>) {
    for at in (0..tokens.len()).rev() {
        // "Number One" is a title of its own.
        let is_leading_word = at == 0 && tokens[at].word.len() > 3;
        if tokens[at].kind == Kind::Small && is_number_sign(&tokens[at].word) && !is_leading_word {
            tokens.remove(at);
            tokens[at].gap = " ";
        } else if tokens[at].kind == Kind::Number && tokens[at].gap.trim_end().ends_with('#') {
            tokens[at].gap = " ";
        }
    }
}

/// Before a single word the article stays, since "The Chase" and "Chase" are often two pieces.
fn drop_outer_articles(tokens: &mut Vec<Token<'_>>) {
    if let [_, .., last] = &tokens[..]
        && last.word == "THE"
        && last.gap.contains([',', '('])
    {
        tokens.pop();
        if let [only] = &mut tokens[..] {
            only.gap = " ";
            let mut article = Token::new("", "THE");
            article.kind = Kind::Small;
            tokens.insert(0, article);
        }
    }
    if let [first, _, _, ..] = &tokens[..]
        && first.kind == Kind::Small
        && is_english_article(&first.word)
    {
        tokens.remove(0);
    }
}
