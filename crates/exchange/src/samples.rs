//! A small file of each format. Their parties and works are invented.

use std::io::{self, Cursor, Write};

use chrono::{DateTime, Utc};
use domain::api::rows::{Placement, Remarks};
use domain::api::views::IswcMetadata;
use domain::ids::{AgencyCode, Iswc};
use serde_json::json;

use crate::format::{Envelope, Format, ReplyOptions};
use crate::transaction::{Echo, Outcome, Transaction};

const AGENCY: &str = "128";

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
    sample!("works.csv", Spreadsheet),
    sample!("CW260001DEM_128.V21", Cwr),
];

pub fn find(name: &str) -> Option<&'static Sample> {
    ALL.iter().find(|sample| sample.name == name)
}

impl Sample {
    /// What the sample is answered with when each transaction is accepted. The writers that answer
    /// real files make it, from invented works.
    pub fn acknowledgement(&self, now: DateTime<Utc>) -> io::Result<Vec<u8>> {
        let mut file = tempfile::NamedTempFile::new()?;
        file.write_all(self.content.as_bytes())?;
        let envelope = Envelope {
            agency: AGENCY.parse::<AgencyCode>().ok(),
            ..Envelope::default()
        };
        let inspection = crate::inspect_with(file.path(), &envelope).map_err(io::Error::other)?;
        let outcome = |(transaction, number): (io::Result<Transaction>, i64)| {
            Ok(Outcome::Accepted {
                works: vec![invented_work(
                    &transaction?.echo,
                    Iswc::from_number(number),
                    now,
                )?],
                remarks: Remarks {
                    placement: Some(Placement::New),
                    similar: Vec::new(),
                },
            })
        };
        let outcomes = crate::transactions(file.path(), &inspection)?
            .zip(500_000_000..)
            .map(outcome);
        let options = ReplyOptions {
            now,
            show_affiliation: false,
        };
        let mut reply = Cursor::new(Vec::new());
        crate::acknowledge(file.path(), &inspection, outcomes, options, &mut reply)?;
        Ok(reply.into_inner())
    }
}

fn invented_work(echo: &Echo, iswc: Iswc, now: DateTime<Utc>) -> serde_json::Result<IswcMetadata> {
    let title = if echo.title.is_empty() {
        "The Long Acre"
    } else {
        &echo.title
    };
    let workcode = if echo.workcode.is_empty() {
        "S-0001"
    } else {
        &echo.workcode
    };
    let parties = json!([{
        "name": "WRITER ONE", "lastName": "WRITER", "nameNumber": 99_000_000_129_i64,
        "baseNumber": "I-990000001-0", "role": "C", "submittedRole": "CA",
        "legalEntityType": "N", "isAuthoritative": true,
    }]);
    let submission = json!({
        "id": 1, "version": 1, "iswc": iswc, "agency": AGENCY, "sourcedb": 128,
        "workcode": workcode, "category": "DOM", "originalTitle": title, "otherTitles": [],
        "interestedParties": parties, "disambiguation": false, "disambiguateFrom": [],
        "derivedFromIswcs": [], "performers": [], "instrumentation": [], "createdDate": now,
        "lastModifiedDate": now, "lastModifiedBy": AGENCY, "iswcEligible": true, "deleted": false,
    });
    serde_json::from_value(json!({
        "iswc": iswc, "iswcStatus": "Preferred", "agency": AGENCY, "originalTitle": title,
        "otherTitles": [], "interestedParties": parties, "works": [submission],
        "publisherWorkCodes": [], "linkedISWC": [], "createdDate": now, "lastModifiedDate": now,
        "lastModifiedBy": AGENCY,
    }))
}
