//! A small file of each format. Their parties and works are invented.

use crate::format::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    pub name: &'static str,
    pub format: Format,
    pub content: &'static str,
}

macro_rules! sample {
    ($name:literal, $format:ident) => {
        Sample {
            name: $name,
            format: Format::$format,
            content: include_str!(concat!("../samples/", $name)),
        }
    };
}

/// In an order in which each query finds a work that an earlier transaction added.
pub const ALL: &[Sample] = &[
    sample!("agency.CSN", Edi),
    sample!("agency.json", AgencyJson),
    sample!("publisher-allocation.json", PublisherJson),
    sample!("publisher-resolution.json", PublisherJson),
    sample!("publisher-allocation.txt", PublisherFlat),
    sample!("publisher-resolution.txt", PublisherFlat),
    sample!("third-party.json", ThirdPartyJson),
];

pub fn find(name: &str) -> Option<&'static Sample> {
    ALL.iter().find(|sample| sample.name == name)
}
