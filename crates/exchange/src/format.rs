//! The formats, who sends them, and what a reply in any of them needs to know.

use std::collections::HashMap;

use chrono::{DateTime, Utc};
use domain::ids::{AgencyCode, NameNumber};

use crate::sheet::Choices;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Edi,
    AgencyJson,
    PublisherJson,
    PublisherFlat,
    ThirdPartyJson,
    Spreadsheet,
    Cwr,
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Edi => "EDI",
            Self::AgencyJson => "Agency JSON",
            Self::PublisherJson => "Publisher JSON",
            Self::PublisherFlat => "Publisher flat file",
            Self::ThirdPartyJson => "Third-party JSON",
            Self::Spreadsheet => "Spreadsheet",
            Self::Cwr => "CWR",
        }
    }
}

/// What is known of a file apart from its bytes. A spreadsheet names no sender, and CWR no agency.
#[derive(Clone, Debug, Default)]
pub struct Envelope {
    pub file_name: String,
    /// The agency of the SFTP account, the signed-in user or the command.
    pub agency: Option<AgencyCode>,
    /// The publisher of the SFTP account or folder.
    pub publisher: Option<NameNumber>,
    /// The code of each publisher that is set up.
    pub publisher_codes: HashMap<NameNumber, String>,
    pub choices: Choices,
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
