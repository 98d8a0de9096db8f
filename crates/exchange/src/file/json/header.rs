//! A JSON file's header, which tells its format.

use std::io::BufRead;

use domain::ids::AgencyCode;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::scanner::{Scanner, misfit};
use crate::agency::AgencyHeader;
use crate::fault::Fault;
use crate::format::{Format, Sender};
use crate::json::{FieldError, decode};
use crate::publisher::PublisherHeader;
use crate::third_party::ThirdPartyHeader;

pub const MEMBER: &str = "fileHeader";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Header {
    Agency(AgencyHeader),
    Publisher(PublisherHeader),
    ThirdParty(ThirdPartyHeader),
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an object")]
struct Marks {
    submitting_publisher: Option<IgnoredAny>,
    #[serde(alias = "submittingPartyID")]
    submitting_party_id: Option<IgnoredAny>,
}

impl Header {
    /// Reads only as far as the header.
    pub fn find(text: Box<dyn BufRead + Send>) -> Result<Self, Fault> {
        let mut scanner = Scanner::new(text);
        while let Some(piece) = scanner.next_piece()? {
            if piece.member.eq_ignore_ascii_case(MEMBER) {
                return Self::read(&piece.text).map_err(|error| misfit(&piece, error));
            }
        }
        Err(Fault::at(1, format!("the file has no {MEMBER}")))
    }

    fn read(text: &str) -> Result<Self, FieldError> {
        match decode(text)? {
            Marks {
                submitting_publisher: Some(_),
                ..
            } => decode(text).map(Self::Publisher),
            Marks {
                submitting_party_id: Some(_),
                ..
            } => decode(text).map(Self::ThirdParty),
            _ => decode(text).map(Self::Agency),
        }
    }

    pub fn format(&self) -> Format {
        match self {
            Self::Agency(_) => Format::AgencyJson,
            Self::Publisher(_) => Format::PublisherJson,
            Self::ThirdParty(_) => Format::ThirdPartyJson,
        }
    }

    pub fn sender(&self) -> Sender {
        match self {
            Self::Agency(header) => {
                Sender::Agency(AgencyCode::from_number(header.submitting_sourcedb))
            }
            Self::Publisher(header) => Sender::Publisher(header.submitting_publisher.name_number),
            Self::ThirdParty(header) => {
                Sender::ThirdParty(header.submitting_party_id.trim().to_owned())
            }
        }
    }

    pub fn created(&self) -> &str {
        match self {
            Self::Agency(header) => &header.file_creation_date_time,
            Self::Publisher(header) => &header.file_creation_date_time,
            Self::ThirdParty(header) => &header.file_creation_date_time,
        }
    }
}
