//! Builders of files and works. They lay files out independently of the readers that they test.

use std::io::{Cursor, Write};

use chrono::{DateTime, Utc};
use domain::api::views::{IswcMetadata, Notification};
use domain::codes::NotificationFormat;
use exchange::{
    Envelope, FileRejection, Inspection, NotificationWriter, Outcome, ReplyOptions, Request,
    Transaction,
};
use serde_json::{Value, json};
use tempfile::NamedTempFile;

pub const ISWC: &str = "T5000000004";
pub const WRITER: i64 = 99000000129;
pub const PUBLISHER: i64 = 99000000913;

pub fn now() -> DateTime<Utc> {
    "2026-03-04T05:06:07Z".parse().unwrap()
}

pub fn sample(name: &str) -> &'static str {
    exchange::samples::find(name).unwrap().content
}

pub struct File(NamedTempFile, pub Envelope);

impl File {
    pub fn new(content: impl AsRef<[u8]>) -> Self {
        let mut file = NamedTempFile::new().unwrap();
        file.write_all(content.as_ref()).unwrap();
        let envelope = Envelope {
            agency: "128".parse().ok(),
            ..Envelope::default()
        };
        Self(file, envelope)
    }

    pub fn inspect(&self) -> Result<Inspection, FileRejection> {
        exchange::inspect_with(self.0.path(), &self.1)
    }

    pub fn transactions(&self) -> Vec<Transaction> {
        let inspection = self.inspect().unwrap();
        let all: Vec<_> = exchange::transactions(self.0.path(), &inspection)
            .unwrap()
            .map(Result::unwrap)
            .collect();
        assert_eq!(all.len() as u64, inspection.transactions);
        all
    }

    pub fn requests(&self) -> Vec<Request> {
        self.transactions()
            .into_iter()
            .map(|transaction| transaction.request.unwrap())
            .collect()
    }

    pub fn acknowledge(&self, outcomes: Vec<Outcome>) -> std::io::Result<Vec<u8>> {
        let (mut out, options) = (
            Cursor::new(Vec::new()),
            ReplyOptions {
                now: now(),
                show_affiliation: false,
            },
        );
        exchange::acknowledge(
            self.0.path(),
            &self.inspect().unwrap(),
            outcomes.into_iter().map(Ok),
            options,
            &mut out,
        )?;
        Ok(out.into_inner())
    }

    /// The acknowledgement when every readable transaction leads to `work`.
    pub fn reply_bytes(&self, work: &IswcMetadata) -> Vec<u8> {
        if let Err(rejection) = self.inspect() {
            let mut out = Cursor::new(Vec::new());
            rejection.acknowledge(now(), &mut out).unwrap();
            return out.into_inner();
        }
        let outcome = |transaction: Transaction| {
            transaction
                .request
                .map_or_else(Outcome::Rejected, |_| Outcome::accepted(vec![work.clone()]))
        };
        self.acknowledge(self.transactions().into_iter().map(outcome).collect())
            .unwrap()
    }

    pub fn reply(&self, work: &IswcMetadata) -> String {
        String::from_utf8(self.reply_bytes(work)).unwrap()
    }
}

/// A work with a value in every field that some audience may not see.
pub fn work(title: &str) -> IswcMetadata {
    let party = |name: &str, number: i64, role: &str| {
        json!({ "name": name, "lastName": name, "nameNumber": number, "baseNumber": "I-990000001-0", "role": role,
                "submittedRole": role,                "legalEntityType": "N", "affiliation": "HOME SOCIETY", "isAuthoritative": true })
    };
    let parties = json!([
        party("WRITER", WRITER, "C"),
        party("DEMO MUSIC", PUBLISHER, "E")
    ]);
    let submission = json!({
        "id": 1, "version": 1, "iswc": ISWC, "agency": "052", "sourcedb": 52, "workcode": "agency-code", "category": "DOM",
        "originalTitle": title, "otherTitles": [], "interestedParties": parties, "disambiguation": false,
        "disambiguateFrom": [], "derivedFromIswcs": [{ "title": title }], "performers": [{ "lastName": "THE BAND" }],
        "instrumentation": [{ "code": "PNO" }], "createdDate": now(), "lastModifiedDate": now(), "lastModifiedBy": "052",
        "iswcEligible": true, "deleted": false,
    });
    let work = json!({
        "iswc": ISWC, "iswcStatus": "Preferred", "agency": "052", "originalTitle": title,
        "otherTitles": [{ "title": "Second", "type": "AT" }], "interestedParties": parties, "works": [submission],
        "publisherWorkCodes": [{ "nameNumber": 1, "workCode": "rival-code", "isrcs": [] }], "linkedISWC": ["T5000000015"],
        "createdDate": now(), "lastModifiedDate": now(), "lastModifiedBy": "052",
    });
    serde_json::from_value(work).unwrap()
}

/// A file with one notification, which asks agency 128 to decide task 77.
pub fn notification_file(format: NotificationFormat, work: Option<IswcMetadata>) -> String {
    let notification: Notification = serde_json::from_value(json!({
        "cursor": 1, "createdDate": now(), "change": "Updated", "originatingAgency": "052", "agency": "128",
        "sourcedb": 128, "workcode": "Mine", "preferredIswc": ISWC, "originalTitle": "Été",
        "workflowTaskId": 77, "workflowType": "UpdateApproval", "workflowStatus": "Outstanding",
    }))
    .unwrap();
    let mut out = Vec::new();
    let mut writer = NotificationWriter::new(format, notification.agency, now(), &mut out).unwrap();
    let retired = || IswcMetadata {
        works: Vec::new(),
        other_titles: Vec::new(),
        linked_iswc: Vec::new(),
        ..self::work("Gone")
    };
    writer
        .write(notification, work.unwrap_or_else(retired))
        .unwrap();
    writer.finish().unwrap();
    String::from_utf8(out).unwrap()
}

/// A transaction header of agency 128, without sequence numbers. `rest` starts at the preferred
/// ISWC.
pub fn head(kind: &str, title: &str, workcode: &str, rest: &str) -> String {
    format!("{kind}{title:100}128{workcode:20}128{rest}")
}

pub fn cip(number: i64, role: &str) -> String {
    format!("CIP{number:011}{:13}{role}", "")
}

/// An EDI file with a group for each transaction.
pub fn edi_file(transactions: &[Vec<String>]) -> String {
    let mut lines = vec![format!(
        "HDRSO000000128{:45}01.102026030209300020260302",
        "AGENCY"
    )];
    for (group, records) in (1..).zip(transactions) {
        lines.push(format!("GRH{}{group:05}03.00", &records[0][..3]));
        lines.extend(
            records
                .iter()
                .enumerate()
                .map(|(at, text)| format!("{}00000000{at:08}{}", &text[..3], &text[3..])),
        );
        lines.push(format!("GRT{group:05}00000001{:08}", records.len() + 2));
    }
    lines.push(format!(
        "TRL{0:05}{0:08}{1:08}\r\n",
        transactions.len(),
        lines.len() + 1
    ));
    lines.join("\r\n")
}

/// The records of a file that the registry wrote, once their lengths, sequence numbers and totals
/// are checked.
pub fn edi_records(file: &str) -> Vec<&str> {
    let records: Vec<_> = file.strip_suffix("\r\n").unwrap().split("\r\n").collect();
    let (mut transactions, mut sequence) = (0, 0);
    for record in &records {
        let kind = &record[..3];
        let lengths = "HDR101 GRH26 GRT24 TRL24 ACK196 CSN207 MSG185 CWI67 CTL121 NAT123 CIP45 DER130 INS42 PER119 MER209";
        assert!(
            lengths
                .split(' ')
                .any(|known| known == format!("{kind}{}", record.chars().count())),
            "{record:?}"
        );
        assert!(
            (record.is_ascii() || kind == "NAT") && !record.contains(char::is_control),
            "{record:?}"
        );
        match kind {
            "HDR" | "GRH" => continue,
            "GRT" => assert_eq!(
                record[3..],
                format!("00001{transactions:08}{:08}", records.len() - 2)
            ),
            "TRL" => assert_eq!(
                record[8..],
                format!("{transactions:08}{:08}", records.len())
            ),
            _ => {
                let is_head = matches!(kind, "ACK" | "CSN");
                (transactions, sequence) = if is_head {
                    (transactions + 1, 0)
                } else {
                    (transactions, sequence + 1)
                };
                assert_eq!(
                    record[3..19],
                    format!("{:08}{sequence:08}", transactions - 1)
                );
            }
        }
    }
    records
}

/// A sample's header with other groups.
pub fn json_file(sample_name: &str, mut groups: Value) -> File {
    groups["fileHeader"] = parse(sample(sample_name))["fileHeader"].take();
    File::new(serde_json::to_string_pretty(&groups).unwrap())
}

pub fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// A flat file's row. `rest` starts at the work code.
pub fn row(kind: &str, rest: &str) -> String {
    format!("{kind}\t7\t052\t52\tDemo Music\t{PUBLISHER}\tE\tworks@demo.example\t{rest}\r\n")
}
