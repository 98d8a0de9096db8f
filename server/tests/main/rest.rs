//! The agencies' routes: statuses, and the shapes of replies.

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::*;

fn with(mut work: Value, field: &str, value: Value) -> Value {
    work[field] = value;
    work
}

#[tokio::test]
async fn a_key_acts_only_for_its_agencies_and_on_its_own_routes() {
    let site = Installation::stocked();
    let keys = [
        "--agency 052",
        "--publisher DEMO",
        "--third-party PADPIDA0000000001D",
    ]
    .map(|holder| site.key(holder));
    let server = site.serve("");
    for key in ["", "unknown"] {
        server
            .client(key)
            .post("/submission", study(1))
            .await
            .expect(401);
    }
    for key in &keys {
        server
            .client(key)
            .post("/submission", study(1))
            .await
            .expect(403);
    }
    let prs = server.client(&keys[0]);
    prs.post("/thirdParty/searchByIswc/batch", "[]")
        .await
        .expect(403);
    prs.post("/publisher/resolution/batch", "[]")
        .await
        .expect(403);
    for path in ["/iswc/workflowTasks", "/notifications", "/iswc/duplicates"] {
        prs.get(&format!("{path}?agency=128")).await.expect(403);
    }
    let results = prs
        .post("/submission/batch", json!([{ "submission": study(1) }]))
        .await
        .json(207);
    assert_eq!(results[0]["rejection"]["code"], "115");
}

#[tokio::test]
async fn an_unreadable_request_is_a_problem_that_names_its_field() {
    let site = Installation::stocked();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let imro = server.client(&key);
    let mut untitled = study(1);
    untitled.as_object_mut().unwrap().remove("originalTitle");
    let unknown_role = with(
        study(1),
        "interestedParties",
        json!([{ "nameNumber": IMRO_WRITER, "role": "Q" }]),
    );
    for (body, field) in [
        (untitled, "originalTitle"),
        (unknown_role, "interestedParties[0].role"),
        (
            with(study(1), "originalTitle", json!("A\0B")),
            "originalTitle",
        ),
    ] {
        let reply = imro.post("/submission", body).await;
        assert_eq!(reply.header("content-type"), "application/problem+json");
        let problem = reply.json(400);
        assert!(problem["errors"][field].is_array(), "{field}: {problem}");
        assert_eq!(problem["traceId"], reply.header("x-request-id"));
    }
    for body in ["", "{", "null", "[]", &"[".repeat(100_000)] {
        assert!(imro.post("/submission", body).await.json(400)["errors"].is_object());
    }
    assert!(imro.get("/iswc/searchByIswc").await.json(400)["errors"]["iswc"].is_array());
    assert_eq!(site.sql("SELECT count(*) FROM submissions"), "0");
}

#[tokio::test]
async fn a_business_rule_answers_with_its_code() {
    let site = Installation::stocked();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let imro = server.client(&key);
    for (field, value, code) in [
        ("interestedParties", json!([]), "104"),
        ("originalTitle", json!(" "), "109"),
        ("interestedParties", json!([{ "role": "C" }]), "102"),
        (
            "interestedParties",
            json!([{ "nameNumber": 12345, "role": "C" }]),
            "137",
        ),
        ("sourcedb", json!(999), "138"),
        ("sourcedb", json!(52), "115"),
    ] {
        assert_eq!(
            imro.post("/submission", with(study(1), field, value))
                .await
                .json(400)["code"],
            code
        );
    }
    let (own, other) = (imro.add(&study(1)).await, imro.add(&study(2)).await);
    let deletion = |iswc: &str, workcode: &str, reason: &str| {
        format!(
            "/submission?preferredIswc={iswc}&agency=128&workcode={workcode}&sourceDb=128&reasonCode={reason}"
        )
    };
    assert_eq!(
        imro.delete(&deletion(&own, "STUDY-1", "")).await.json(400)["code"],
        "133"
    );
    assert_eq!(
        imro.delete(&deletion(&own, "NONE", "Error"))
            .await
            .json(404)["code"],
        "130"
    );
    assert_eq!(
        imro.delete(&deletion(&other, "STUDY-1", "Error"))
            .await
            .json(400)["code"],
        "117"
    );
    imro.delete(&deletion(&own, "STUDY-1", "Error"))
        .await
        .expect(204);
    assert_eq!(
        imro.find("128", "STUDY-1").await.expect(404).text,
        "ISWC not found."
    );
}

#[tokio::test]
async fn requests_are_read_in_any_of_their_spellings() {
    let site = Installation::stocked();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let imro = server.client(&key);
    let body = json!({ "agency": "128", "sourceDb": 128, "workCode": "007a", "originalTitle": "Été", "unknown": 1,
        "interestedParties": [{ "nameNumber": IMRO_WRITER.to_string(), "role": "C" }] });
    let stored = imro
        .send(Method::PUT, "/submission", format!("\u{feff}{body}"))
        .await;
    assert_eq!(
        stored.json(200)["verifiedSubmission"]["iswc"],
        "T5000000004"
    );
    assert!(!stored.text.contains("null"));
    assert_eq!(
        imro.get("/iswc/searchByIswc?ISWC=t-500.000.000%204")
            .await
            .json(200)["originalTitle"],
        "Été"
    );
    imro.get("/iswc/searchByAgencyWorkCode?AGENCY=128&WORKCODE=007a")
        .await
        .expect(200);
}

#[tokio::test]
async fn a_batch_answers_in_order_and_a_bad_item_rejects_only_itself() {
    let site = Installation::stocked();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let imro = server.client(&key);
    let batch = json!([
        { "submissionId": 7, "submission": study(1) },
        { "submissionId": 8, "submission": { "agency": [] } },
        { "submissionId": 9, "submission": with(study(1), "workcode", json!("AGAIN")) },
    ]);
    let results = imro.post("/submission/batch", batch).await.list(207);
    assert_eq!(
        Value::from_iter(results.iter().map(|result| result["submissionId"].clone())),
        json!([7, 8, 9])
    );
    assert!(results[1]["rejection"].is_object());
    let iswc = &results[0]["submission"]["verifiedSubmission"]["iswc"];
    assert_eq!(
        &results[2]["submission"]["verifiedSubmission"]["iswc"],
        iswc
    );

    let searches = json!([{ "iswc": "T0302332086" }, { "searchId": 40, "iswc": iswc }]);
    let found = imro
        .post("/iswc/searchByIswc/batch", searches)
        .await
        .json(207);
    assert_eq!(
        (&found[0]["searchId"], &found[0]["rejection"]["code"]),
        (&json!(1), &json!("163"))
    );
    assert_eq!(
        (&found[1]["searchId"], &found[1]["searchResults"][0]["iswc"]),
        (&json!(40), iswc)
    );
    assert!(
        imro.post("/submission/batch", "[]")
            .await
            .list(207)
            .is_empty()
    );
}

#[tokio::test]
async fn a_hub_key_submits_for_its_paired_agencies_only() {
    let site = Installation::stocked();
    let (key, server) = (site.key("--agency 128 052 --sourcedb 315"), site.serve(""));
    let hub = server.client(&key);
    let through_hub = |agency, writer| {
        with(
            work(agency, "H", "Hub Song", &[writer]),
            "sourcedb",
            json!(315),
        )
    };
    hub.add(&through_hub("128", IMRO_WRITER)).await;
    hub.add(&through_hub("052", PRS_WRITER)).await;
    hub.post("/submission", through_hub("021", IMRO_WRITER))
        .await
        .expect(403);
}

#[tokio::test]
async fn a_repeated_request_gets_the_same_iswc_and_no_second_workflow() {
    let site = Installation::stocked();
    let (key, server) = (site.key("--agency 128 052"), site.serve(""));
    let both = server.client(&key);
    let song = |agency, title| work(agency, "S", title, &[IMRO_WRITER, PRS_WRITER]);
    let iswc = both.add(&song("128", "Harbour Lights")).await;
    for request in [
        song("128", "Harbour Lights"),
        song("052", "Harbour Lights"),
        song("052", "Dawn"),
        song("052", "Dawn"),
    ] {
        assert_eq!(both.add(&request).await, iswc);
    }
    let tasks = both.get("/iswc/workflowTasks?agency=128").await.list(200);
    assert_eq!(tasks.len(), 1);

    let rejection = json!([{ "taskId": tasks[0]["workflowTaskId"], "workflowType": "UpdateApproval", "status": "Rejected" }]);
    both.send(Method::PATCH, "/iswc/workflowTasks?agency=128", &rejection)
        .await
        .expect(207);
    let again = both
        .send(Method::PATCH, "/iswc/workflowTasks?agency=128", &rejection)
        .await
        .json(404);
    assert_eq!(again[0]["rejection"]["code"], "152");
    assert_eq!(
        both.find("128", "S").await.json(200)["originalTitle"],
        "Harbour Lights"
    );
}

#[tokio::test]
async fn a_dry_run_stores_nothing_and_uses_no_iswc() {
    let site = Installation::stocked();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let imro = server.client(&key);
    assert_eq!(
        imro.post("/dryRun/submission", study(1)).await.json(200)["effect"],
        "NewIswc"
    );
    imro.find("128", "STUDY-1").await.expect(404);
    assert_eq!(imro.add(&study(2)).await, "T5000000004");
}
