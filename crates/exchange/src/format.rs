//! The formats, who sends them, and what a reply in any of them needs to know.

use chrono::{DateTime, Utc};
use domain::ids::{AgencyCode, NameNumber};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Edi,
    AgencyJson,
    PublisherJson,
    PublisherFlat,
    ThirdPartyJson,
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Edi => "EDI",
            Self::AgencyJson => "Agency JSON",
            Self::PublisherJson => "Publisher JSON",
            Self::PublisherFlat => "Publisher flat file",
            Self::ThirdPartyJson => "Third-party JSON",
        }
    }
}

/// Who a file says that it is from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sender {
    /// The source database: an agency's own, or a hub's.
    Agency(AgencyCode),
    /// Each row of a flat file names its own publisher: this is the first.
    Publisher(NameNumber),
    ThirdParty(String),
}

#[derive(Clone, Copy, Debug)]
pub struct ReplyOptions {
    pub now: DateTime<Utc>,
    /// The setting `ShowAffiliationToThirdParties`.
    pub show_affiliation: bool,
}
