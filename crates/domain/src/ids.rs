//! Identifiers, parsed once at the edge.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::rejection::{ErrorCode, Rejection};
use crate::text::{as_seen, is_invisible, spell};

/// The weighted modulo 10 check of ISO 15707, which base numbers share with another prefix weight.
fn check_digit(prefix_weight: i64, number: i64) -> i64 {
    let weighted: i64 = (1..=9)
        .map(|place| number / 10_i64.pow(9 - place) % 10 * i64::from(place))
        .sum();
    (10 - (prefix_weight + weighted) % 10) % 10
}

fn is_separator(character: char) -> bool {
    character.is_whitespace()
        || is_invisible(character)
        || matches!(character, '-' | '.' | '\u{2010}'..='\u{2015}' | '\u{2212}')
}

/// Reads a letter and ten digits, whatever separates them.
fn ten_digits_after(prefix: char, text: &str) -> Option<i64> {
    let mut characters = text.chars().filter(|character| !is_separator(*character));
    characters
        .next()
        .filter(|c| c.eq_ignore_ascii_case(&prefix))?;
    let mut number = 0;
    for _ in 0..10 {
        number = number * 10 + i64::from(characters.next()?.to_digit(10)?);
    }
    characters.next().is_none().then_some(number)
}

fn whole_number(text: &str) -> Option<i64> {
    text.bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| text.parse().ok())?
}

macro_rules! stored_as_text {
    ($($name:ident = $pattern:literal),*) => {$(
        impl Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                spell($pattern, self.0.into(), |text| serializer.serialize_str(text))
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                crate::text::parse(deserializer)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                spell($pattern, self.0.into(), |text| formatter.write_str(text))
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, formatter)
            }
        }
    )*};
}

stored_as_text!(
    Iswc = b"T0000000000",
    BaseNumber = b"I-000000000-0",
    AgencyCode = b"000"
);

/// A well-formed ISWC. Its check digit may be wrong, since admins can switch that rule off.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, ToSchema)]
#[schema(value_type = String, pattern = "^T[0-9]{10}$", example = "T0302332086")]
pub struct Iswc(i64);

impl Iswc {
    pub const LAST_NUMBER: i64 = 999_999_999;

    /// The ISWC with this nine-digit work number.
    pub fn from_number(number: i64) -> Self {
        Self(number * 10 + check_digit(1, number))
    }

    /// All ten digits, as stored.
    pub fn from_digits(digits: i64) -> Self {
        Self(digits)
    }

    pub fn digits(self) -> i64 {
        self.0
    }

    pub fn number(self) -> i64 {
        self.0 / 10
    }

    pub fn has_valid_check_digit(self) -> bool {
        self == Self::from_number(self.number())
    }

    /// The spelling for people: `T-030.233.208-6`.
    pub fn dotted(self) -> String {
        let number = self.number();
        format!(
            "T-{:03}.{:03}.{:03}-{}",
            number / 1_000_000,
            number / 1000 % 1000,
            number % 1000,
            self.0 % 10
        )
    }
}

impl FromStr for Iswc {
    type Err = Rejection;

    /// An ISWC is a T and ten digits (IV/14).
    fn from_str(text: &str) -> Result<Self, Rejection> {
        ten_digits_after('T', text)
            .map(Self)
            .ok_or_else(|| ErrorCode::IswcFormat.into())
    }
}

/// A party's identity in the IPI register.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, ToSchema)]
#[schema(value_type = String, pattern = "^I-[0-9]{9}-[0-9]$", example = "I-001652493-7")]
pub struct BaseNumber(i64);

impl BaseNumber {
    /// The base number with this nine-digit number.
    pub fn from_number(number: i64) -> Self {
        Self(number * 10 + check_digit(2, number))
    }

    pub const fn from_digits(digits: i64) -> Self {
        Self(digits)
    }

    pub fn digits(self) -> i64 {
        self.0
    }

    pub fn has_valid_check_digit(self) -> bool {
        self == Self::from_number(self.0 / 10)
    }
}

impl FromStr for BaseNumber {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let digits = ten_digits_after('I', text);
        digits
            .map(Self)
            .ok_or_else(|| format!("{text:?} is not a base number such as I-001652493-7"))
    }
}

/// One of a party's names in the IPI register: up to eleven digits.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema,
)]
#[serde(transparent)]
pub struct NameNumber(i64);

impl NameNumber {
    /// The name number with this nine-digit number and its two modulo 101 check digits.
    pub fn from_number(number: i64) -> Self {
        let weighted: i64 = (0..9)
            .map(|place| number / 10_i64.pow(place) % 10 * i64::from(place + 2))
            .sum();
        Self(number * 100 + (101 - weighted % 101) % 101 % 100)
    }

    pub fn from_digits(digits: i64) -> Self {
        Self(digits)
    }

    pub fn digits(self) -> i64 {
        self.0
    }

    pub fn has_valid_check_digits(self) -> bool {
        self == Self::from_number(self.0 / 100)
    }
}

impl FromStr for NameNumber {
    type Err = Rejection;

    /// A name number is digits, which may be grouped by spaces, dots or hyphens (IV/20).
    fn from_str(text: &str) -> Result<Self, Rejection> {
        let number = Self::from_plain(text).or_else(|| Self::from_grouped(&as_seen(text)));
        number.ok_or_else(|| {
            Rejection::from(ErrorCode::NameNumberNotNumeric).because(not_digits(text, 11))
        })
    }
}

impl NameNumber {
    fn from_plain(digits: &str) -> Option<Self> {
        whole_number(digits)
            .filter(|number| *number < 10_i64.pow(11))
            .map(Self)
    }

    /// A decimal point or a minus sign must not pass for a separator, since that would name another
    /// party.
    fn from_grouped(text: &str) -> Option<Self> {
        let joined = Self::from_plain(&text.replace(is_separator, ""))
            .filter(|_| !text.starts_with(is_separator));
        let Some((whole, decimals)) = text.split_once('.') else {
            return joined;
        };
        match (Self::from_plain(whole), decimals) {
            (Some(whole), "0") => Some(whole),
            // These may be the check digits, or a spreadsheet's two decimal places.
            (Some(whole), "00") => match joined.filter(|joined| joined.has_valid_check_digits()) {
                Some(joined) => (!whole.has_valid_check_digits()).then_some(joined),
                None => whole.has_valid_check_digits().then_some(whole),
            },
            (Some(_), _) if decimals.len() == 1 => None,
            _ => joined,
        }
    }
}

fn not_digits(text: &str, most: usize) -> String {
    let text: String = text.trim().chars().take(40).collect();
    if text.to_ascii_uppercase().contains("E+") {
        format!(
            "a spreadsheet has rounded this number to {text}: format the column as text and enter it again"
        )
    } else {
        format!("{text:?} is not a number of up to {most} digits")
    }
}

impl fmt::Display for NameNumber {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:011}", self.0)
    }
}

/// A CISAC society code. Hubs and source databases have one too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, ToSchema)]
#[schema(value_type = String, pattern = "^[0-9]{3}$", example = "128")]
pub struct AgencyCode(i16);

impl AgencyCode {
    /// The agency through which publishers resolve.
    pub const CISAC: Self = Self(312);
    /// The registry itself, as the receiver of files.
    pub const REGISTRY: Self = Self(315);

    pub fn from_number(number: i16) -> Self {
        Self(number)
    }

    pub fn number(self) -> i16 {
        self.0
    }
}

impl FromStr for AgencyCode {
    type Err = Rejection;

    /// Leading zeros are optional, since spreadsheets drop them.
    fn from_str(text: &str) -> Result<Self, Rejection> {
        match whole_number(text).or_else(|| whole_number(&as_seen(text))) {
            Some(number @ 0..=999) => Ok(Self(number as i16)),
            _ => Err(Rejection::from(ErrorCode::AgencyInvalid).because(not_digits(text, 3))),
        }
    }
}
