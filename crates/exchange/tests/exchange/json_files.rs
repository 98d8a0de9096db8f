use domain::codes::NotificationFormat;
use domain::rejection::ErrorCode;
use exchange::third_party::ThirdPartyWork;
use exchange::{Outcome, Request, samples, schemas};
use serde_json::json;

use crate::support::*;

#[test]
fn samples_and_replies_fit_their_schemas() {
    for (name, format) in schemas::ALL {
        let schema = jsonschema::validator_for(&schemas::find(name).unwrap()).unwrap();
        for sample in samples::ALL.iter().filter(|sample| sample.format == format) {
            let file = File::new(sample.content);
            let rejected =
                vec![Outcome::Rejected(ErrorCode::NoMatch.into()); file.transactions().len()];
            let refusals = String::from_utf8(file.acknowledge(rejected).unwrap()).unwrap();
            let broken = File::new(sample.content.replace("submissionId", "id"));
            for text in [
                sample.content,
                &file.reply(&work("A")),
                &refusals,
                &broken.reply(&work("A")),
            ] {
                schema
                    .validate(&parse(text))
                    .unwrap_or_else(|error| panic!("{}: {error}", sample.name));
            }
            for (right, wrong) in [
                ("submissionId", "id"),
                ("Submissions", "Submission"),
                ("fileHeader", "header"),
            ] {
                let text = sample.content.replace(right, wrong);
                assert!(!schema.is_valid(&parse(&text)) && File::new(text).inspect().is_err());
            }
        }
    }
}

#[test]
fn a_notification_file_fits_the_agency_schema() {
    let file = parse(&notification_file(
        NotificationFormat::Json,
        Some(work("A")),
    ));
    assert!(jsonschema::is_valid(
        &schemas::find("agency.schema.json").unwrap(),
        &file
    ));
    assert_eq!(file["notifications"][0]["workflowTaskId"], 77);
}

#[test]
fn the_header_may_come_last_and_groups_run_in_file_order() {
    let header = &parse(sample("agency.json"))["fileHeader"];
    let file = File::new(format!(
        r#"{{"$schema": "x", "updateWorkflowTasks": [{{"submissionId": "a", "taskId": 1, "status": "Approved"}}],
        "addSubmissions": null, "updateSubmissions": [],
        "mergeSubmissions": [{{"submissionId": 2, "agency": "052", "preferredIswc": "]}}\"", "iswcs": []}}],
        "deleteSubmissions": [{{"submissionId": 3, "agency": "128", "sourceDb": 300, "workCode": "W", "preferredIswc": ""}}],
        "fileHeader": {header}}}"#
    ));
    let requests = file.requests();
    assert!(matches!(
        requests[..],
        [
            Request::Decide { .. },
            Request::Merge { .. },
            Request::Delete(_)
        ]
    ));
    let claims: Vec<_> = requests
        .iter()
        .filter_map(Request::claim)
        .map(|claim| (claim.agency, claim.sourcedb))
        .collect();
    assert_eq!(claims, [("128", "128"), ("052", "128"), ("128", "300")]);
    assert_eq!(
        file.transactions()[1].location.to_string(),
        "line 3, mergeSubmissions[0]"
    );
}

#[test]
fn a_broken_file_is_rejected_with_its_line_and_path() {
    let clean = sample("agency.json");
    for (text, message) in [
        (
            clean.replace(r#""role": "A""#, r#""role": "?""#),
            "line 9, addSubmissions[0].interestedParties[1].role:",
        ),
        (
            clean.replace(r#""sourcedb": 128,"#, r#""sourcedb": 128"#),
            "line 13, addSubmissions[0]: expected `,`",
        ),
        (
            clean.replacen(r#"JSON-1","#, "JSON-1,", 1),
            "line 13, addSubmissions[0]:",
        ),
        (
            clean.replace("2026-03-02", "yesterday"),
            "line 2, fileHeader.fileCreationDateTime:",
        ),
        (clean.replace("Small", "\\u0000"), "NUL"),
        (clean.replace("Small", &"x".repeat(1 << 20)), "1 MB"),
        (clean.replace("addSub", "findSub"), "only these groups"),
        (clean[..clean.len() / 2].to_owned(), "incomplete"),
        (
            clean.trim_end().trim_end_matches('}').to_owned(),
            "incomplete",
        ),
        (clean.repeat(2), "nothing after"),
        ("{}".to_owned(), "no fileHeader"),
    ] {
        let reply = parse(&File::new(text).reply(&work("A")));
        let error = &reply["acknowledgements"][0]["errorMessages"][0];
        assert!(
            error["errorNumber"] == 142
                && error["errorMessage"].as_str().unwrap().contains(message),
            "{error}"
        );
    }
}

#[test]
fn a_bad_isrc_rejects_only_its_transaction() {
    let file = File::new(sample("publisher-allocation.json").replace("IEAAA2600001", "IE1"));
    let reply = parse(&file.reply(&work("A")));
    let statuses =
        [0, 1].map(|index| reply["acknowledgements"][index]["transactionStatus"].clone());
    assert_eq!(statuses, ["Rejected", "FullyAccepted"]);
}

#[test]
fn publishers_may_list_bare_iswcs_and_codes() {
    let entry = json!({ "submissionId": 1, "workcode": "P", "originalTitle": "A", "disambiguateFrom": [ISWC],
                        "instrumentation": ["PNO", { "code": "VLN" }] });
    let requests = json_file(
        "publisher-allocation.json",
        json!({ "addSubmissions": [entry] }),
    )
    .requests();
    let [Request::Allocate(request)] = &requests[..] else {
        panic!()
    };
    assert_eq!(
        (
            request.work.disambiguate_from[0].iswc.as_deref(),
            request.work.instrumentation.len()
        ),
        (Some(ISWC), 2)
    );
}

#[test]
fn each_audience_sees_only_its_fields() {
    let secrets = [
        "I-990000001",
        "rival-code",
        "THE BAND",
        "HOME SOCIETY",
        "agency-code",
        "DEMO MUSIC",
    ];
    for (name, hidden) in [
        ("agency.json", 0),
        ("publisher-resolution.json", 4),
        ("third-party.json", 6),
    ] {
        let reply = File::new(sample(name)).reply(&work("A"));
        let missing: Vec<_> = secrets
            .into_iter()
            .filter(|secret| !reply.contains(secret))
            .collect();
        assert_eq!(missing, secrets[..hidden], "{name}");
    }
    assert!(
        ThirdPartyWork::new(&work("A"), true).interested_parties[0]
            .affiliation
            .is_some()
    );
}
