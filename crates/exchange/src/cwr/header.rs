//! A file's version, and who sends it to whom.

use chrono::{DateTime, Utc};
use domain::ids::{AgencyCode, NameNumber};

use super::record::Record;
use crate::fault::Fault;
use crate::format::{Envelope, Sender};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    TwoOne,
    TwoTwo,
    Three,
}

impl Version {
    pub fn extension(self) -> &'static str {
        if self == Self::TwoTwo { "V22" } else { "V21" }
    }
}

/// The version, if the text starts a CWR file. The agencies' EDI has the same control records, so
/// this goes by the first group.
pub fn version_of(start: &str) -> Option<Version> {
    if !start.starts_with("HDR") && !start.starts_with("GRH") {
        return None;
    }
    let mut lines = start.split(['\r', '\n']);
    let Some(group) = lines.find(|line| line.starts_with("GRH")) else {
        return start.starts_with("HDRPB").then_some(Version::TwoOne);
    };
    match (group.get(3..6)?, group.get(11..16).unwrap_or_default()) {
        ("WRK" | "ISR" | "LIC", _) => Some(Version::Three),
        ("NWR" | "REV", version) if version.starts_with("03") => Some(Version::Three),
        ("NWR" | "REV" | "AGR" | "ISW" | "EXC" | "ACK", "02.20") => Some(Version::TwoTwo),
        ("NWR" | "REV" | "AGR" | "ISW" | "EXC", _) | ("ACK", "02.10") => Some(Version::TwoOne),
        _ => None,
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    pub version: Version,
    pub agency: Option<AgencyCode>,
    pub publisher: Option<NameNumber>,
    /// The sender, as the header gives it.
    pub sender_id: String,
    /// The publisher's code, for the reply's name.
    code: String,
    /// The reply takes the number of the file that it answers.
    pub file_number: u32,
    /// The date and time at which the file was made, as 14 characters.
    pub created: String,
}

/// The parts of a name such as `CW260001DEM_128.V21`.
struct FileName<'a> {
    number: u32,
    sender: &'a str,
    receiver: &'a str,
}

impl<'a> FileName<'a> {
    fn parse(name: &'a str) -> Option<Self> {
        let name = name
            .get(..2)
            .filter(|start| start.eq_ignore_ascii_case("CW"))
            .and(name.get(4..))?;
        let (sender, rest) = name.get(4..)?.split_once('_')?;
        Some(Self {
            number: name[..4].parse().ok()?,
            sender,
            receiver: rest.split(|c: char| !c.is_ascii_alphanumeric()).next()?,
        })
    }
}

/// An IPI name number of over nine digits starts where the sender type would.
fn sender_id(record: &Record) -> &str {
    let runs_over = record.field(4, 2).bytes().all(|byte| byte.is_ascii_digit());
    if runs_over {
        record.field(4, 11)
    } else {
        record.field(6, 9)
    }
}

fn publisher_named(sender_id: &str, envelope: &Envelope) -> Option<NameNumber> {
    let codes = &envelope.publisher_codes;
    let number = sender_id.parse::<NameNumber>().ok();
    let has_code = |code: &str| {
        let own = code.trim_start_matches('0');
        own.eq_ignore_ascii_case(sender_id.trim_start_matches('0'))
    };
    let by_code = || {
        codes
            .iter()
            .filter(|(_, code)| has_code(code))
            .map(|(number, _)| *number)
            .min()
    };
    number
        .filter(|number| codes.contains_key(number))
        .or_else(by_code)
        .or(number)
}

impl Header {
    pub(super) fn new(record: &Record, version: Version, envelope: &Envelope) -> Self {
        let name = FileName::parse(&envelope.file_name);
        let sender_id = sender_id(record);
        let publisher = envelope
            .publisher
            .or_else(|| publisher_named(sender_id, envelope));
        let code = publisher.and_then(|number| envelope.publisher_codes.get(&number));
        // CWR's names have room for three characters, and the registry's codes may be longer.
        let code = code.map(String::as_str);
        let named = name.as_ref().map(|name| name.sender);
        let code = code.filter(|code| code.len() <= 3).or(named).or(code);
        // Programs write 000 for a file that is for no society in particular.
        let receiver = name
            .as_ref()
            .and_then(|name| name.receiver.parse::<AgencyCode>().ok());
        let receiver = receiver.filter(|agency| agency.number() != 0);
        Self {
            version,
            agency: envelope.agency.or(receiver),
            publisher,
            sender_id: sender_id.to_owned(),
            code: code
                .unwrap_or("000")
                .chars()
                .filter(char::is_ascii_alphanumeric)
                .take(20)
                .collect(),
            file_number: name.map_or(1, |name| name.number),
            created: format!("{:0>8}{:0>6}", record.field(65, 8), record.field(73, 6)),
        }
    }

    /// An agency answers for the files that go through it.
    pub fn sender(&self) -> Result<Sender, Fault> {
        let sender = self
            .agency
            .map(Sender::Agency)
            .or(self.publisher.map(Sender::Publisher));
        sender.ok_or_else(|| {
            Fault::whole(format!(
                "the sender {:?} is no publisher's code or IPI name number",
                self.sender_id
            ))
        })
    }

    pub fn replying_agency(&self) -> AgencyCode {
        self.agency.unwrap_or(AgencyCode::REGISTRY)
    }

    pub fn reply_stem(&self, now: DateTime<Utc>) -> String {
        let year = now.format("%y");
        let number = self.file_number % 10_000;
        format!(
            "CW{year}{number:04}{}_{}",
            self.replying_agency(),
            self.code
        )
    }
}
