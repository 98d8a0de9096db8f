use std::io::{Cursor, Read, Write};

use domain::ids::NameNumber;
use exchange::{Request, samples};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::support::*;

fn zipped(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Overwrites a field of the zip's first directory entry.
fn with_directory_field(mut zip: Vec<u8>, offset: usize, value: u32) -> Vec<u8> {
    let start = zip
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap()
        + offset;
    zip[start..start + 4].copy_from_slice(&value.to_le_bytes());
    zip
}

#[test]
fn every_sample_is_recognized_and_acknowledged() {
    for sample in samples::ALL {
        let file = File::new(sample.content);
        assert_eq!(file.inspect().unwrap().format, sample.format);
        assert!(file.reply(&work("A")).contains(ISWC));
        for request in file.requests() {
            let (Request::Add(work)
            | Request::Allocate(domain::api::requests::PublisherRequest { work, .. })) = request
            else {
                continue;
            };
            let mut numbers = work
                .interested_parties
                .into_iter()
                .map(|party| party.name_number.unwrap().0);
            assert!(numbers.all(|number| {
                number
                    .parse::<NameNumber>()
                    .unwrap()
                    .has_valid_check_digits()
            }));
        }
    }
}

#[test]
fn a_zipped_file_gets_a_zipped_acknowledgement() {
    let file = File::new(zipped(&[
        ("__MACOSX/._a", "x"),
        ("a.CSN", sample("agency.CSN")),
    ]));
    assert_eq!(
        file.inspect().unwrap().acknowledgement_name("a.zip", now()),
        "ISWC20260304050607128315.zip"
    );
    let mut archive = ZipArchive::new(Cursor::new(file.reply_bytes(&work("A")))).unwrap();
    let mut reply = String::new();
    archive
        .by_name("ISWC20260304050607128315.CSN")
        .unwrap()
        .read_to_string(&mut reply)
        .unwrap();
    assert_eq!(reply, File::new(sample("agency.CSN")).reply(&work("A")));
}

#[test]
fn what_cannot_be_recognized_gets_plain_text() {
    let zip = zipped(&[("a", sample("agency.CSN"))]);
    for (content, cause) in [
        (b"Dear registry".to_vec(), "not recognized"),
        (b" \n".to_vec(), "empty"),
        (zipped(&[("a", "1"), ("b", "2")]), "exactly one file"),
        (zipped(&[("[Content_Types].xml", "")]), "workbook"),
        (zip[..zip.len() / 2].to_vec(), "cannot be unpacked"),
        (with_directory_field(zip.clone(), 16, 1), "checksum"),
        (
            with_directory_field(zip.clone(), 24, 100),
            "more than it declares",
        ),
    ] {
        let reply = File::new(content).reply(&work("A"));
        assert!(
            reply.starts_with("File rejected") && reply.contains(cause),
            "{reply}"
        );
    }
}

#[test]
fn a_file_over_the_limit_is_rejected_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file()
        .set_len(domain::limits::FILE_BYTES + 1)
        .unwrap();
    assert!(
        exchange::inspect(file.path())
            .unwrap_err()
            .cause
            .contains("4 GB")
    );
}

#[test]
fn an_acknowledgements_name_is_conventional_or_safe() {
    let inspection = File::new(sample("publisher-allocation.json"))
        .inspect()
        .unwrap();
    for (input, name) in [
        (
            "iswcp_2026-03-02T09-30-00_128_DEMO_315_March.json",
            "iswcp_2026-03-04T05-06-07_315_DEMO_128_March.json",
        ),
        (
            "ISWC3_2026-03-02T09-30-00_315_PADPID.json",
            "ISWC3_2026-03-04T05-06-07_PADPID_315.json",
        ),
        ("../../été\n1.txt", "ete1_2026-03-04T05-06-07_ACK.json"),
        ("..", "file_2026-03-04T05-06-07_ACK.json"),
    ] {
        assert_eq!(inspection.acknowledgement_name(input, now()), name);
    }
    assert!(
        inspection
            .acknowledgement_name(&"é".repeat(999), now())
            .len()
            < 200
    );
}

#[test]
fn a_missing_outcome_is_an_error() {
    assert!(
        File::new(sample("agency.json"))
            .acknowledge(Vec::new())
            .is_err()
    );
}

#[test]
fn a_small_zip_of_endless_blank_space_is_refused_by_its_limit() {
    let blank = "\n".repeat(5 << 20);
    for content in [
        sample("publisher-allocation.txt").to_owned() + &blank,
        format!(r#"{{"fileHeader":{blank}"#),
    ] {
        let refusal = File::new(zipped(&[("a", &content)]))
            .inspect()
            .unwrap_err()
            .to_string();
        assert!(
            refusal.contains("blank") && refusal.contains("limit"),
            "{refusal}"
        );
    }
}
