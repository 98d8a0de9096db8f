//! What earlier releases stored still opens, whole.
//!
//! The fixture is a backup of the demo, made by the release whose last migration was 0007, with a
//! few more works that today's rules would refuse. Its key, password and host key exist nowhere
//! else.

use serde_json::{Value, json};

use crate::sftp::{Account, LISTEN, acknowledgements};
use crate::support::*;

const KEY: &str = "19c3e0e44ef29b84bbfad7eb274a74cb";
const SFTP_PASSWORD: &str = "055f2bd11b1c4d02f61323f5b3e7daff";
const HOST_KEY: &str =
    "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIF0JZIrASkdPhjZekS8P+02/sjp/V6LKHCAyVJrGqNO9";

fn restored() -> Installation {
    let site = Installation::empty();
    let backup = in_repository("server/tests/fixtures/demo-at-migration-0007.dump");
    site.run(&["restore", &backup, "--skip", "0"]).success();
    site
}

#[tokio::test]
async fn its_works_tasks_and_keys_are_whole() {
    let site = restored();
    site.iswc("check").success();
    let counts = [
        "works",
        "submissions",
        "history",
        "tasks",
        "api_keys",
        "users",
        "files",
    ]
    .map(|table| site.sql(&format!("SELECT count(*) FROM {table}")));
    assert_eq!(counts, ["324", "332", "346", "8", "3", "3", "3"]);

    let server = site.serve("");
    let imro = server.client(KEY);
    assert_eq!(
        imro.find("128", "DAMAGED").await.json(200)["originalTitle"],
        "#NAME?"
    );
    assert_eq!(
        imro.find("128", "PASTED 1").await.json(200)["interestedParties"][0]["submittedRole"],
        "A"
    );
    assert_eq!(
        imro.get("/iswc/searchByIswc?iswc=T0302332086")
            .await
            .json(200)["iswc"],
        "T5000003207"
    );
    assert_eq!(
        imro.add(&work("128", "SIGNS-3", "+", &[IMRO_WRITER])).await,
        "T5000003161"
    );

    let tasks = imro.get("/iswc/workflowTasks?agency=128").await.list(200);
    assert_eq!(tasks.len(), 6);
    assert_eq!(
        site.sql("SELECT body ->> 'workflowTaskId' FROM notifications WHERE agency = 315"),
        "8"
    );
    let rejections = tasks
        .iter()
        .map(|task| json!({ "taskId": task["workflowTaskId"], "status": "Rejected" }));
    imro.send(
        reqwest::Method::PATCH,
        "/iswc/workflowTasks?agency=128",
        Value::from_iter(rejections),
    )
    .await;
    assert_eq!(
        imro.find("128", "HUB-1").await.json(200)["originalTitle"],
        "Hub Hornpipe"
    );
    site.iswc("check").success();
}

#[test]
fn its_files_accounts_and_host_key_are_whole() {
    let site = restored();
    site.write("known_hosts", format!("iswc {HOST_KEY}\n"));
    // The job is overdue, and the server would otherwise add its file to `out` at any moment.
    site.iswc("job run notifications").success();
    let (imro, server) = (
        Account::with_password(&site, "imro", SFTP_PASSWORD),
        site.serve(LISTEN),
    );
    imro.run(
        &server,
        "get out/agency_2026-12-23T03-20-48_ACK.json earlier\nrm out/*",
    )
    .success();
    let earlier = acknowledgements(&site.read("earlier"));
    assert_eq!(earlier.len(), 3);
    assert_eq!(
        acknowledgements(&imro.exchange(&server, &sample("agency.json")))[0]["preferredIswc"],
        earlier[0]["preferredIswc"]
    );
}

#[test]
fn its_export_imports_although_todays_rules_would_refuse_some_lines() {
    let (source, copy) = (restored(), Installation::stocked());
    let as_that_release_wrote_it = |line: &str| {
        let mut line: serde_json::Map<String, Value> = serde_json::from_str(line).unwrap();
        line.retain(|name, _| !name.starts_with("stored"));
        format!("{}\n", Value::from(line))
    };
    let exported = source.iswc("export works").success();
    copy.write(
        "works.jsonl",
        String::from_iter(exported.lines().map(as_that_release_wrote_it)),
    );
    copy.sql("UPDATE parties SET (status, current_base) = (4, NULL) WHERE status = 1");
    copy.iswc("import works works.jsonl").success();
    assert_eq!(
        copy.iswc("export works").success().lines().count(),
        exported.lines().count()
    );
}
