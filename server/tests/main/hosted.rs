//! Clients of the hosted service, XML, and labels.

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::*;

async fn in_xml(server: &Server<'_>, key: &str, method: Method, path: &str, body: &str) -> Reply {
    let request = reqwest::Client::new().request(method, format!("{}{path}", server.url));
    let request = request
        .bearer_auth(key)
        .header("Content-Type", "application/xml; charset=utf-8");
    Reply::to(
        request
            .header("Accept", "application/xml")
            .body(body.to_owned()),
    )
    .await
}

fn xml_item(number: usize, role: &str) -> String {
    format!(
        "<item><submission><agency>128</agency><sourcedb>128</sourcedb><workcode>{number:03}</workcode>
         <originalTitle>Salt &amp; Vinegar {number}</originalTitle><interestedParties><party>
         <nameNumber>{IMRO_WRITER}</nameNumber><role>{role}</role></party></interestedParties></submission></item>"
    )
}

#[tokio::test]
async fn xml_has_the_replies_errors_and_limits_of_json() {
    let site = Installation::stocked();
    let (key, third_party) = (
        site.key("--agency 128"),
        site.key(&format!("--third-party {THIRD_PARTY}")),
    );
    let server = site.serve("");
    let send = async |method, path, body: &str| in_xml(&server, &key, method, path, body).await;
    let items = String::from_iter(
        (1..=120).map(|number| xml_item(number, if number == 2 { "XX" } else { "C" })),
    );
    let reply = send(
        Method::POST,
        "/submission/batch",
        &format!("<batch>{items}</batch>"),
    )
    .await;
    reply
        .expect(207)
        .says("<field>submission.interestedParties[0].role</field>");
    assert_eq!(reply.header("content-type"), "application/xml");
    assert_eq!(reply.text.matches("<verifiedSubmission>").count(), 119);
    assert!(reply.text.ends_with("</item></reply>"));

    let lookup = "/iswc/searchByAgencyWorkCode?agency=128&workCode=001";
    send(Method::GET, lookup, "")
        .await
        .expect(200)
        .says("<originalTitle>Salt &amp; Vinegar 1</");
    let as_a_browser = server
        .client(&key)
        .request(Method::GET, lookup)
        .header("Accept", "application/xml, */*;q=0.8");
    assert_eq!(
        Reply::to(as_a_browser).await.json(200)["originalTitle"],
        "Salt & Vinegar 1"
    );
    let by_code = "<SearchBatch><SearchBatch><agency>128</agency><workCode>001</workCode></SearchBatch></SearchBatch>";
    let path = "/thirdParty/searchByAgencyWorkCode/batch";
    in_xml(&server, &third_party, Method::POST, path, by_code)
        .await
        .expect(207)
        .says("Vinegar 1");

    let refused = in_xml(&server, "unknown", Method::GET, lookup, "").await;
    assert_eq!(
        refused.expect(401).header("content-type"),
        "application/problem+xml"
    );
    send(Method::POST, "/submission", "<!DOCTYPE a><a/>")
        .await
        .expect(400)
        .says("DOCTYPE");
    send(Method::POST, "/submission", "<a><agency>128</agency></a>")
        .await
        .expect(400)
        .says("<errors><sourcedb>");
    let too_many = format!("<a>{}</a>", "<b/>".repeat(1001));
    send(Method::POST, "/submission/batch", &too_many)
        .await
        .expect(400)
        .says("limit of 1000");
}

#[tokio::test]
async fn the_subscription_header_wins_over_a_bearer_token() {
    let site = Installation::stocked();
    let key = site.key("--agency 128");
    let server = site.serve("");
    let ask = async |header: &str, token: &str| {
        let request = server
            .client(header)
            .request(Method::GET, "/notifications?agency=128");
        Reply::to(request.bearer_auth(token)).await.status
    };
    assert_eq!(
        (ask(&key, "unknown").await, ask("unknown", &key).await),
        (200, 401)
    );
}

fn with(mut work: Value, fields: Value) -> Value {
    work.as_object_mut()
        .unwrap()
        .extend(fields.as_object().unwrap().clone());
    work
}

#[test]
fn a_file_honours_the_three_flags() {
    let site = Installation::stocked();
    site.iswc("range add --agency 128 910000000 910000009")
        .success();
    site.iswc("range add --agency 052 910000009 910000019")
        .refused("overlaps the range 910000000");
    assert_eq!(
        site.iswc("range list").success().trim(),
        "128\t910000000\t910000009"
    );
    let morning = work("128", "1", "Morning", &[IMRO_WRITER]);
    let own = domain::ids::Iswc::from_number(910_000_000);
    let works = [
        with(
            morning.clone(),
            json!({ "allowProvidedIswc": true, "preferredIswc": own }),
        ),
        with(
            morning.clone(),
            json!({ "previewDisambiguation": true, "workcode": "2" }),
        ),
        with(morning, json!({ "disableAddUpdateSwitching": true })),
        with(
            work("128", "3", "Harbour", &[IMRO_WRITER]),
            json!({ "previewDisambiguation": true }),
        ),
    ];
    site.write("works.json", agency_file("128", 128, works));
    let written = site.iswc("file process works.json --out acks").success();
    let replies = crate::sftp::acknowledgements(&site.read(written.trim()));
    assert_eq!(replies[0]["preferredIswc"], json!(own));
    assert_eq!(
        (
            &replies[1]["preferredIswc"],
            &replies[1]["potentialMatches"][0]["iswc"]
        ),
        (&Value::Null, &json!(own))
    );
    assert_eq!(replies[2]["errorMessages"][0]["errorNumber"], 114);
    assert_eq!(replies[3]["transactionStatus"], "FullyAccepted");
    assert_eq!(replies[3]["potentialMatches"], json!([]));
    assert_eq!(site.sql("SELECT count(*) FROM submissions"), "1");
}

#[tokio::test]
async fn ranges_and_what_labels_sent_survive_an_export() {
    let (site, copy) = (Installation::stocked(), Installation::stocked());
    site.iswc("range add --agency 128 910000000 910000009")
        .success();
    let (agency, label) = (
        site.key("--agency 128"),
        site.key("--record-label PADPIDA1"),
    );
    let server = site.serve("");
    let (agency, label) = (server.client(&agency), server.client(&label));
    let registered = agency
        .add(&work("128", "1", "Morning", &[IMRO_WRITER]))
        .await;
    let recorded = ["Morning", "Harbour", "Lantern"].map(|title| {
        with(
            work("128", title, title, &[IMRO_WRITER]),
            json!({ "additionalIdentifiers": { "isrcs": ["IEAAA2600001"] } }),
        )
    });
    let linked = label
        .post("/label/submission/batch", batch_of(recorded))
        .await
        .list(207);
    assert_eq!(
        (&linked[0]["iswc"], &linked[1]["iswcStatus"]),
        (&json!(registered), &json!("Provisional"))
    );
    let merge = format!("/iswc/merge?agency=128&preferredIswc={registered}");
    agency
        .post(&merge, json!({ "iswcs": [linked[2]["iswc"]] }))
        .await
        .expect(204);
    let lookup = "/iswc/searchByIsrc?isrc=IE-AAA-26-00001";
    label.get(lookup).await.expect(403);
    agency
        .get("/iswc/searchByIsrc?isrc=nonsense")
        .await
        .expect(400);

    copy.write("works.jsonl", site.iswc("export works").success());
    for _ in 0..2 {
        copy.iswc("import works works.jsonl").success();
    }
    copy.iswc("check").success();
    assert_eq!(
        copy.iswc("range list").success(),
        site.iswc("range list").success()
    );
    let key = copy.key("--agency 128");
    let copied = copy.serve("");
    let found = agency.get(lookup).await.list(200);
    assert_eq!(found.len(), 3);
    assert_eq!(copied.client(&key).get(lookup).await.list(200), found);
}

#[tokio::test]
async fn an_imported_line_registers_a_provisional_work_only_if_it_is_eligible() {
    let site = Installation::stocked();
    let label = site.key("--record-label PADPIDA1");
    let server = site.serve("");
    let morning = |agency| work(agency, "1", "Morning", &[IMRO_WRITER]);
    let recorded = with(
        morning("128"),
        json!({ "additionalIdentifiers": { "isrcs": ["IEAAA2600001"] } }),
    );
    let linked = server
        .client(&label)
        .post("/label/submission/batch", batch_of([recorded]))
        .await
        .list(207);
    let import = |agency, is_eligible| {
        let standing = json!({ "preferredIswc": linked[0]["iswc"], "iswcEligible": is_eligible });
        site.write("works.jsonl", with(morning(agency), standing).to_string());
        site.iswc("import works works.jsonl")
    };
    import("052", false).refused("is provisional");
    import("128", true).success();
    assert_eq!(site.sql("SELECT provisional FROM works"), "f");
    site.iswc("check").success();
    site.sql("UPDATE registry_state SET index_version = index_version + 1");
    site.iswc("check")
        .refused("a newer iswc has rebuilt the index");
}

#[tokio::test]
async fn one_import_can_bring_a_provisional_work_and_register_it_under_a_corrected_title() {
    let (site, copy) = (Installation::stocked(), Installation::stocked());
    let label = site.key("--record-label PADPIDA1");
    let server = site.serve("");
    let titled = |title| work("128", "1", title, &[IMRO_WRITER]);
    let recorded = with(
        titled("Bridge over Troubeled Water"),
        json!({ "additionalIdentifiers": { "isrcs": ["IEAAA2600001"] } }),
    );
    let linked = server
        .client(&label)
        .post("/label/submission/batch", batch_of([recorded]))
        .await
        .list(207);
    let registration = with(
        titled("Bridge over Troubled Water"),
        json!({ "preferredIswc": linked[0]["iswc"] }),
    );
    let exported = site.iswc("export works").success();
    copy.write("works.jsonl", format!("{exported}\n{registration}\n"));
    copy.iswc("import works works.jsonl").success();
    assert_eq!(
        copy.sql("SELECT standard FROM match_keys WHERE standard <> ''"),
        "BRIDGE OVER TROUBLED WATER"
    );
    copy.iswc("check").success();
}
