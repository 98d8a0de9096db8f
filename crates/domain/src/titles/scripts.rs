//! The variant forms of scripts other than Latin.

use std::collections::HashMap;
use std::sync::LazyLock;

/// Character by character, so that a part of a title folds as it does within the whole.
static SIMPLIFIED_HAN: LazyLock<HashMap<char, char>> = LazyLock::new(|| {
    let lines = include_str!("han_variants.txt").lines();
    let pairs = lines
        .filter(|line| !line.starts_with('#'))
        .flat_map(str::split_whitespace);
    pairs
        .filter_map(|pair| pair.chars().next().zip(pair.chars().nth(1)))
        .collect()
});

const HIRAGANA_TO_KATAKANA: u32 = 0x60;

/// The one form that stands for all of a letter's variants.
pub(super) fn common_form(c: char) -> char {
    match c {
        // Alef wasla, teh marbuta, alef maksura with the Persian yeh, and the Persian kaf.
        '\u{671}' => '\u{627}',
        '\u{629}' => '\u{647}',
        '\u{649}' | '\u{6CC}' => '\u{64A}',
        '\u{6A9}' => '\u{643}',
        'ぁ'..='ゖ' | 'ゝ' => char::from_u32(u32::from(c) + HIRAGANA_TO_KATAKANA).unwrap_or(c),
        '\u{3400}'..='\u{9FFF}' | '\u{20000}'..='\u{3FFFF}' => {
            *SIMPLIFIED_HAN.get(&c).unwrap_or(&c)
        }
        _ => c,
    }
}

/// Korean is spaced in more than one way, so spaces between its syllables mean nothing.
pub(super) fn close_hangul_spaces(folded: &mut String) {
    let is_hangul = |c| matches!(c, '가'..='힣');
    if !folded.contains(is_hangul) {
        return;
    }
    let mut closed = String::with_capacity(folded.len());
    for word in folded.split_whitespace() {
        let continues = closed.ends_with(is_hangul) && word.starts_with(is_hangul);
        if !closed.is_empty() && !continues {
            closed.push(' ');
        }
        closed.push_str(word);
    }
    *folded = closed;
}
