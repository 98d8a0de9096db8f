//! Finding the ISWCs in pasted text. A one-line box turns line ends into spaces, or drops them.

use std::sync::LazyLock;

use regex::Regex;

use crate::text::is_invisible;

pub const MOST_PASTED: usize = 100;

/// The digits that follow the tenth directly are taken too, so that too long a code is no other's.
static ISWC: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i)(?:ISWC[:\s]*)?(T(?:[\p{Pd}.\p{Zs}]*[0-9]){10}[0-9]*)")
        .expect("the pattern is valid")
});

/// What was meant as ISWCs, in order and as typed, or nothing if the text has none. In a list, so
/// is whatever stands between them and has as many digits as a mistyped one.
pub fn pasted_iswcs(text: &str) -> Vec<String> {
    let text = text.replace(|c: char| is_invisible(c) && !c.is_whitespace(), "");
    let mut entries = Vec::new();
    let mut read_to = 0;
    for found in ISWC.captures_iter(&text) {
        let whole = found.get_match();
        if text[..whole.start()].ends_with(char::is_alphabetic) {
            continue;
        }
        entries.extend(mistyped(&text[read_to..whole.start()]));
        entries.push(found[1].to_owned());
        read_to = whole.end();
    }
    if !entries.is_empty() {
        entries.extend(mistyped(&text[read_to..]));
    }
    entries
}

fn mistyped(between: &str) -> impl Iterator<Item = String> {
    let pieces = between.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';'));
    pieces
        .filter(|piece| piece.chars().filter(char::is_ascii_digit).count() >= 7)
        .map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_are_read_however_they_are_separated() {
        for (text, expected) in [
            ("ISWC T-070.178.113-6", &["T-070.178.113-6"][..]),
            ("T0701781136T0302332086", &["T0701781136", "T0302332086"]),
            (
                "1. t 070 178 113 6\r\n2. T030233208\n3. T03023320861",
                &["t 070 178 113 6", "T030233208", "T03023320861"],
            ),
            ("Quartet 1234567890", &[]),
        ] {
            assert_eq!(pasted_iswcs(text), expected, "{text}");
        }
    }
}
