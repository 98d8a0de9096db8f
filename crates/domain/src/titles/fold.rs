//! Folding case, accents and typographic variants.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::scripts::common_form;

/// Upper case without accents. Other scripts keep their letters, and the marks that tell their
/// letters apart, but variant forms of one letter become one.
pub(super) fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_uppercase().replace('`', "'");
    }
    let mut folded = String::with_capacity(text.len());
    for c in without_lookalikes(text).nfkd().flat_map(char::to_uppercase) {
        match c {
            // Й is a letter of its own, not И with an accent.
            '\u{306}' if folded.ends_with('И') => folded.push(c),
            // The hamza or madda on an alef is often left unwritten.
            '\u{653}'..='\u{655}' if folded.ends_with('\u{627}') => {}
            _ if is_optional_mark(c) => {}
            'ẞ' => folded.push_str("SS"),
            'Æ' => folded.push_str("AE"),
            'Œ' => folded.push_str("OE"),
            'Þ' => folded.push_str("TH"),
            'Ø' => folded.push('O'),
            'Ł' => folded.push('L'),
            'Đ' | 'Ð' => folded.push('D'),
            'Ħ' => folded.push('H'),
            _ => folded.push(ascii_digit(c).unwrap_or_else(|| common_form(c))),
        }
    }
    folded.nfc().collect()
}

/// Replaces what decomposition would otherwise turn into something misleading, such as `8½` into
/// `81⁄2`.
fn without_lookalikes(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '’' | '‘' | 'ʼ' | '´' | '`' | '′' => plain.push('\''),
            '‐'..='―' => plain.push('-'),
            '♯' => plain.push('#'),
            '¼'..='¾' | '⅐'..='⅞' | '²' | '³' | '¹' | '⁴'..='⁹' => {
                plain.extend([' ', c])
            }
            '™' | '℠' => {}
            _ => plain.push(c),
        }
    }
    plain
}

/// Accents, Hebrew and Arabic vowel points, the nukta of Indic scripts, and invisible characters.
fn is_optional_mark(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{36F}' | '\u{5B0}'..='\u{5BD}' | '\u{64B}'..='\u{652}' | '\u{640}'
        | '\u{93C}' | '\u{9BC}' | '\u{A3C}' | '\u{ABC}' | '\u{B3C}' | '\u{CBC}'
        | '\u{20D0}'..='\u{20FF}' | '\u{FE00}'..='\u{FE0F}')
        || crate::text::is_invisible(c)
}

fn ascii_digit(c: char) -> Option<char> {
    const ZEROS: [u32; 17] = [
        0x660, 0x6F0, 0x966, 0x9E6, 0xA66, 0xAE6, 0xB66, 0xBE6, 0xC66, 0xCE6, 0xD66, 0xE50, 0xED0,
        0xF20, 0x1040, 0x17E0, 0x1810,
    ];
    ZEROS
        .iter()
        .find_map(|&zero| char::from_digit(u32::from(c).checked_sub(zero)?, 10))
}

/// Anything that words are made of, in any script, except the digits 0 to 9.
pub(super) fn is_letter(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphabetic()
    } else {
        c.is_alphanumeric() || is_combining_mark(c)
    }
}

pub(super) fn is_letter_or_digit(c: char) -> bool {
    c.is_ascii_digit() || is_letter(c)
}

/// Thai, Lao, Burmese, Khmer, kana and Han, which put no spaces between words.
pub(super) fn is_unspaced_script(c: char) -> bool {
    matches!(c, '\u{E00}'..='\u{EFF}' | '\u{1000}'..='\u{109F}' | '\u{1780}'..='\u{17FF}' | '\u{3005}'..='\u{30FF}'
        | '\u{31F0}'..='\u{31FF}' | '\u{3400}'..='\u{9FFF}' | '\u{F900}'..='\u{FAFF}' | '\u{20000}'..='\u{3FFFF}')
}

/// The signs of a folded title that has no letter or digit, such as `+` or `...`.
pub(super) fn only_signs(folded: &str) -> Option<String> {
    (!folded.contains(is_letter_or_digit)).then(|| folded.split_whitespace().collect())
}
