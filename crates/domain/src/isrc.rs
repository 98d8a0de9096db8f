//! The code of a recording.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::rejection::Rejection;
use crate::text::is_invisible;

/// Two letters, three letters or digits, and seven digits.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String")]
#[schema(value_type = String, example = "IEAAA2600001")]
pub struct Isrc(String);

const LENGTH: usize = 12;
const PREFIX_LENGTH: usize = 5;

impl Isrc {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// A number that no other ISRC has.
    pub fn number(&self) -> i64 {
        let places = self.0.chars().enumerate();
        places.fold(0, |number, (place, character)| {
            let base = if place < PREFIX_LENGTH { 36 } else { 10 };
            number * i64::from(base) + i64::from(character.to_digit(base).unwrap_or_default())
        })
    }
}

impl FromStr for Isrc {
    type Err = Rejection;

    /// Reads either case, with or without separators and the label `ISRC`.
    fn from_str(text: &str) -> Result<Self, Rejection> {
        let is_separator = |c: char| {
            c.is_whitespace() || is_invisible(c) || matches!(c, '-' | '.' | ':' | '‐'..='―')
        };
        let bare = text.replace(is_separator, "").to_ascii_uppercase();
        let unlabelled = bare.strip_prefix("ISRC").filter(|_| bare.len() > LENGTH);
        let code = unlabelled.unwrap_or(&bare);
        let fits = |(place, byte): (usize, u8)| match place {
            0..2 => byte.is_ascii_uppercase(),
            2..PREFIX_LENGTH => byte.is_ascii_alphanumeric(),
            _ => byte.is_ascii_digit(),
        };
        if code.len() == LENGTH && code.bytes().enumerate().all(fits) {
            return Ok(Self(code.to_owned()));
        }
        let message = "An ISRC is two letters, three letters or digits, and seven digits";
        Err(Rejection::generic(message).at("isrc"))
    }
}

impl TryFrom<String> for Isrc {
    type Error = Rejection;

    fn try_from(text: String) -> Result<Self, Rejection> {
        text.parse()
    }
}

impl fmt::Display for Isrc {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_isrc_is_read_however_it_is_printed() {
        let read = |text: &str| text.parse::<Isrc>().ok().map(|isrc| isrc.0);
        for text in [
            "ie-aaa-26-00001",
            "ISRC: IE AAA 26 00001",
            "IE–AAA–26–00001\u{200b}",
        ] {
            assert_eq!(read(text).unwrap(), "IEAAA2600001", "{text}");
        }
        assert_eq!(read("ISRCA2600001").unwrap(), "ISRCA2600001");
        for text in [
            "",
            "T0302332086",
            "IEAAA260000",
            "IEAAA26000011",
            "1EAAA2600001",
            "IÉAA2600001",
        ] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
