//! Reading and writing small values as text. Every work that is looked up has dozens, so each must
//! be cheap.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::str::FromStr;

use chrono::{DateTime, SecondsFormat, Utc};
use serde::de::{Error, Visitor};
use serde::{Deserializer, Serializer};

/// Characters that come along unseen when text is copied from a page or a document.
pub fn is_invisible(character: char) -> bool {
    matches!(character, '\u{AD}' | '\u{34F}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}'
        | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

/// Without the spaces and invisible characters at its ends.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|character: char| character.is_whitespace() || is_invisible(character))
}

/// An identifier as a person sees it: trimmed, without invisible characters, and with plain spaces
/// for no-break ones.
pub fn as_seen(text: &str) -> Cow<'_, str> {
    let text = trim(text);
    if text.is_ascii() {
        return text.into();
    }
    text.replace(is_invisible, "")
        .replace(['\u{A0}', '\u{2007}', '\u{202F}'], " ")
        .into()
}

struct Parser<T>(PhantomData<T>);

impl<T: FromStr<Err: Display>> Visitor<'_> for Parser<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a string")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }
}

pub fn parse<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    deserializer.deserialize_str(Parser(PhantomData))
}

/// Writes a number into the zeros of a pattern, and hands the text to `then`.
pub(crate) fn spell<const LENGTH: usize, T>(
    pattern: &[u8; LENGTH],
    number: i64,
    then: impl FnOnce(&str) -> T,
) -> T {
    let (mut text, mut rest) = (*pattern, number.unsigned_abs());
    for place in text.iter_mut().rev().filter(|place| **place == b'0') {
        *place += (rest % 10) as u8;
        rest /= 10;
    }
    then(str::from_utf8(&text).expect("patterns are ASCII"))
}

/// The same text as chrono's own, which reaches a serializer one character at a time.
pub(crate) fn time<S: Serializer>(time: &DateTime<Utc>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&time.to_rfc3339_opts(SecondsFormat::AutoSi, true))
}

pub fn filled(text: Option<&str>) -> Option<&str> {
    text.map(trim).filter(|text| !text.is_empty())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::ids::{AgencyCode, BaseNumber, Iswc};

    #[test]
    fn identifiers_keep_their_zeros() {
        let written = json!([
            Iswc::from_digits(70),
            BaseNumber::from_digits(16_524_937),
            AgencyCode::from_number(8)
        ]);
        assert_eq!(written, json!(["T0000000070", "I-001652493-7", "008"]));
        assert_eq!(Iswc::from_digits(9_999_999_999).to_string(), "T9999999999");
    }

    #[test]
    fn times_are_written_as_chrono_writes_them() {
        for nanoseconds in [0, 120_000_000, 123_456_000, 7] {
            let moment = DateTime::from_timestamp(1_700_000_000, nanoseconds).unwrap();
            assert_eq!(
                time(&moment, serde_json::value::Serializer).unwrap(),
                json!(moment)
            );
        }
    }
}
