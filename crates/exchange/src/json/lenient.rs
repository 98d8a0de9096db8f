//! Deserializers for values that senders spell in more than one way.

use std::str::FromStr;

use domain::api::requests::{Digits, Instrument, WorkReference, null_as_default, parse_time};
use domain::ids::AgencyCode;
use domain::rejection::Rejection;
use serde::de::Error;
use serde::{Deserialize, Deserializer};

/// An identifier sent as a number or as a string.
pub fn identifier<'de, D: Deserializer<'de>, T: FromStr<Err = Rejection>>(
    input: D,
) -> Result<T, D::Error> {
    let invalid =
        |rejection: Rejection| D::Error::custom(rejection.detail.unwrap_or(rejection.message));
    Digits::deserialize(input)?.0.parse().map_err(invalid)
}

pub fn sourcedb<'de, D: Deserializer<'de>>(input: D) -> Result<i16, D::Error> {
    identifier(input).map(AgencyCode::number)
}

/// A valid time, kept as it was spelt because acknowledgements repeat it.
pub fn time<'de, D: Deserializer<'de>>(input: D) -> Result<String, D::Error> {
    let text = String::deserialize(input)?;
    parse_time(&text).map_err(D::Error::custom)?;
    Ok(text.trim().to_owned())
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "expected a string, or an object with the fields of the schema"
)]
enum Item<T> {
    Bare(String),
    Whole(T),
}

fn items<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    input: D,
    wrap: fn(String) -> T,
) -> Result<Vec<T>, D::Error> {
    let items: Vec<Item<T>> = null_as_default(input)?;
    let whole = |item| match item {
        Item::Bare(text) => wrap(text),
        Item::Whole(value) => value,
    };
    Ok(items.into_iter().map(whole).collect())
}

/// The publishers' specification calls this an array of ISWCs, and shows objects.
pub fn works<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<WorkReference>, D::Error> {
    items(input, |iswc| WorkReference {
        iswc: Some(iswc),
        title: None,
    })
}

pub fn instruments<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Instrument>, D::Error> {
    items(input, |code| Instrument { code })
}
