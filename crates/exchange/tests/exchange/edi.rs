use domain::codes::{NotificationFormat, TaskStatus, WorkflowType};
use domain::rejection::ErrorCode;
use exchange::{Outcome, Request, Search};

use crate::support::*;

fn kinds(records: &[&str]) -> String {
    records
        .iter()
        .map(|record| &record[..3])
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn each_transaction_type_becomes_its_request() {
    let file = File::new(edi_file(&[
        vec![head("CUR", "A", "W1", ISWC), cip(WRITER, "C")],
        vec![head("CDR", "A", "W1", &format!("{ISWC:64}DUPLICATE"))],
        vec![head("MER", "", "W1", ISWC), "MLIT5000000015".to_owned()],
        vec![head("CMQ", "", "", ISWC)],
        vec![
            head("CIQ", "A", "W1", ISWC),
            cip(WRITER, "C"),
            cip(PUBLISHER, "E"),
        ],
        vec!["WFT000000007732".to_owned(), "WFT000000007811".to_owned()],
    ]));
    let requests = file.requests();
    assert!(
        requests
            .iter()
            .all(|request| request.claim().unwrap().agency == "128")
    );
    assert!(
        matches!(&requests[0], Request::Update(work) if work.preferred_iswc.as_deref() == Some(ISWC))
    );
    assert!(
        matches!(&requests[1], Request::Delete(deletion) if deletion.reason_code == "DUPLICATE")
    );
    assert!(matches!(&requests[2], Request::Merge { merge, .. } if merge.iswcs == ["T5000000015"]));
    assert!(
        matches!(&requests[3], Request::Identify { searches, .. } if *searches == [Search::Iswc(ISWC.into())])
    );
    let Request::Identify { searches, .. } = &requests[4] else {
        panic!()
    };
    let [Search::WorkCode(_), Search::Iswc(_), Search::Title(query)] = &searches[..] else {
        panic!()
    };
    assert_eq!(query.interested_parties.len(), 1);
    let [Request::Decide { decision, .. }, Request::Decide { .. }] = &requests[5..] else {
        panic!()
    };
    assert_eq!(
        (decision.task_id, decision.workflow_type, decision.status),
        (77, Some(WorkflowType::Demerge), TaskStatus::Rejected)
    );
}

#[test]
fn trimmed_records_and_other_line_ends_make_no_difference() {
    let clean = sample("agency.CSN");
    for end in ["\n", "\r", "\r\n\r\n"] {
        let saved = clean
            .lines()
            .map(str::trim_end)
            .collect::<Vec<_>>()
            .join(end);
        assert_eq!(
            File::new(format!("\u{FEFF}{saved}")).requests(),
            File::new(clean).requests()
        );
    }
}

#[test]
fn a_broken_structure_rejects_the_file_at_its_line() {
    let clean = sample("agency.CSN");
    for (text, line, cause) in [
        (clean.replace("HDRSO", "HDRPB"), 1, "sender type"),
        (
            clean.split_once('\n').unwrap().1.to_owned(),
            1,
            "must be HDR",
        ),
        (clean.replace("03.00", "02.00"), 2, "version"),
        (
            clean.replace("CTL0000000000000001", "CTL0000000000000002"),
            4,
            "record sequence",
        ),
        (clean.replace("AT\r\n", "AT!\r\n"), 4, "121 characters"),
        (clean.replace("NAT0", "XYZ0"), 5, "record type"),
        (
            clean.replace("CAR00000001", "CAR00000002"),
            9,
            "transaction sequence",
        ),
        (
            clean.replace("CAR00000001", "CUR00000001"),
            9,
            "expected CAR",
        ),
        (
            clean[..clean.find("GRT").unwrap()].to_owned(),
            11,
            "incomplete",
        ),
        (
            clean.replace("TRL0000200000003", "TRL0000200000004"),
            17,
            "transaction count",
        ),
        (clean.repeat(2), 18, "follow"),
    ] {
        let reply = File::new(text).reply(&work("A"));
        let records = edi_records(&reply);
        assert_eq!(
            (&records[2][194..], &records[3][19..20], &records[3][32..35]),
            ("RJ", "E", "142")
        );
        assert!(
            records[3].contains(&format!("LINE {line}:"))
                && records[3].contains(&cause.to_uppercase()),
            "{reply}"
        );
    }
}

#[test]
fn wrong_group_totals_reject_only_that_group() {
    let file = File::new(sample("agency.CSN").replace("GRT0000100000002", "GRT0000100000005"));
    let accepted: Vec<_> = file
        .transactions()
        .iter()
        .map(|transaction| transaction.request.is_ok())
        .collect();
    assert_eq!(accepted, [false, false, true]);
    assert!(edi_records(&file.reply(&work("A")))[3][19..].starts_with("G00000000GRTG100"));
}

#[test]
fn a_bad_code_rejects_only_its_transaction_and_names_its_record() {
    for (detail, message) in [
        (cip(WRITER, "ZZ"), "T00000002CIPT139"),
        (cip(WRITER, ""), "T00000002CIPT106"),
        (format!("CTL{:100}ZZ", "B"), "T00000002CTLT135"),
        (format!("MLI{ISWC}"), "T00000002MLIT100"),
    ] {
        let good = vec![head("CAR", "A", "W1", ""), cip(WRITER, "C")];
        let reply =
            File::new(edi_file(&[[good.clone(), vec![detail]].concat(), good])).reply(&work("A"));
        let records = edi_records(&reply);
        assert_eq!(kinds(&records), "HDR GRH ACK MSG ACK CWI GRT TRL");
        assert_eq!(&records[3][19..35], message);
    }
}

#[test]
fn a_transaction_over_the_limit_rejects_the_file() {
    let records = [
        vec![head("CAR", "A", "W1", "")],
        vec![format!("CTL{:100}AT", "B"); 9000],
    ]
    .concat();
    assert!(
        File::new(edi_file(&[records]))
            .inspect()
            .unwrap_err()
            .cause
            .contains("1 MB")
    );
}

#[test]
fn a_query_is_answered_with_the_work() {
    let file = File::new(edi_file(&[vec![head("CMQ", "", "", ISWC)]]));
    let reply = file.reply(&work("Été"));
    let records = edi_records(&reply);
    assert_eq!(
        kinds(&records),
        "HDR GRH ACK CWI CTL NAT CTL CIP CIP GRT TRL"
    );
    assert_eq!(
        records[2][19..],
        format!(
            "202603020930000000100000000CMQ{:100}128{:20}128{ISWC}20260304FA",
            "ETE", ""
        )
    );
    assert_eq!(
        records[3][19..].trim_end(),
        format!("052{:20}052{ISWC}", "agency-code")
    );
    let nothing =
        String::from_utf8(file.acknowledge(vec![Outcome::accepted(vec![])]).unwrap()).unwrap();
    assert_eq!(
        edi_records(&nothing)[3][32..35],
        ErrorCode::NoMatch.number().to_string()
    );
}

#[test]
fn a_notification_carries_the_task_and_the_recipients_work_code() {
    let file = notification_file(NotificationFormat::Edi, Some(work("A")));
    let records = edi_records(&file);
    assert_eq!(
        kinds(&records),
        "HDR GRH CSN CWI CWI CIP CIP CTL CTL DER INS PER MER GRT TRL"
    );
    assert_eq!(
        records[2][149..],
        format!("128{:20}128{ISWC}20260304FA00000000770", "Mine")
    );
    assert_eq!(
        kinds(&edi_records(&notification_file(
            NotificationFormat::Edi,
            None
        ))),
        "HDR GRH CSN CWI CIP CIP CTL GRT TRL"
    );
}

#[test]
fn records_padded_by_bytes_are_read_like_those_padded_by_characters() {
    let records = |title: &str, pad: fn(&str, usize) -> String| {
        vec![
            format!("CAR{}128{}128{:64}", pad(title, 100), pad("Nº1", 20), ""),
            format!("CTL{}AT", pad(title, 100)),
            format!("PER{}{}", pad("BJÖRK", 50), pad("GUÐMUNDSDÓTTIR", 50)),
            cip(WRITER, "C"),
        ]
    };
    let by_characters = |text: &str, size| format!("{text:size$}");
    let by_bytes = |text: &str, size| format!("{text}{}", " ".repeat(size - text.len()));
    for accents in 0..45 {
        let title = format!("J{}GA", "Ó".repeat(accents));
        let expected = File::new(edi_file(&[records(&title, by_characters)])).requests();
        let [Request::Add(work)] = &expected[..] else {
            panic!()
        };
        assert_eq!(
            (&*work.workcode, &*work.performers[0].last_name),
            ("Nº1", "GUÐMUNDSDÓTTIR")
        );
        for pad in [by_characters, by_bytes] {
            let whole = edi_file(&[records(&title, pad)]);
            let trimmed = Vec::from_iter(whole.lines().map(str::trim_end)).join("\n");
            assert_eq!(File::new(whole).requests(), expected, "{title}");
            assert_eq!(File::new(trimmed).requests(), expected, "{title}, trimmed");
        }
    }
}

#[test]
fn a_reply_has_input_roles_languages_and_the_iswc_that_stands() {
    let nat = "NATATgaAn Bád".to_owned();
    let file = File::new(edi_file(&[
        vec![head("CUR", "A", "W1", ISWC), nat],
        vec![head("CMQ", "", "", ISWC)],
    ]));
    let Request::Update(sent) = file.requests().remove(0) else {
        panic!()
    };
    let mut merged = work("A");
    merged.other_titles = sent.other_titles;
    merged.overall_parent_iswc = "T5000000026".parse().ok();
    merged.interested_parties[0].submitted_role = domain::codes::Role::TextArranger;
    let reply = file.reply(&merged);
    assert!(
        !reply.contains(ISWC) && reply.matches("T5000000026").count() == 4,
        "{reply}"
    );
    assert!(
        reply.contains("ATGAAn Bád") && reply.contains("I-990000001-0TR"),
        "{reply}"
    );
}
