//! Starting, stopping and watching a server.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Stdio;

use crate::support::*;

#[test]
fn sigterm_lets_a_request_finish() {
    let site = Installation::stocked();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let (address, body) = (server.address("HTTP"), study(1).to_string());
    let mut stream = TcpStream::connect(&address).unwrap();
    let headers = format!(
        "Host: iswc\r\n{KEY_HEADER}: {key}\r\nExpect: 100-continue\r\nContent-Length: {}",
        body.len()
    );
    write!(stream, "POST /submission HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
    stream
        .read_exact(&mut [0; b"HTTP/1.1 100 Continue\r\n\r\n".len()])
        .unwrap();

    server.terminate();
    wait_until("it is stopping", || server.log().contains("stopping"));
    stream.write_all(body.as_bytes()).unwrap();
    let reply = std::io::read_to_string(stream).unwrap();
    assert!(reply.starts_with("HTTP/1.1 201"), "{reply}");
    assert_eq!(server.exit_status(), Some(0));
}

#[test]
fn a_program_older_than_its_database_refuses_it() {
    let site = Installation::empty();
    site.iswc("check").success();
    site.sql("INSERT INTO _sqlx_migrations VALUES (9999, 'from the future', now(), true, '', 0)");
    site.iswc("serve --listen 127.0.0.1:0")
        .refused("newer iswc");
    site.iswc("check").refused("newer iswc");
}

#[tokio::test]
async fn metrics_are_served_only_on_their_own_address() {
    let site = Installation::stocked();
    let (key, server) = (
        site.key("--agency 128"),
        site.serve("--metrics-listen 127.0.0.1:0"),
    );
    server.client(&key).add(&study(1)).await;
    server.client(&key).get("/metrics").await.expect(404);
    server.client(&key).find("128", "STUDY-1").await.expect(200);
    let lookup = format!(
        "http://{}/iswc/searchByAgencyWorkCode?agency=128&workCode=STUDY-1",
        server.address("metrics")
    );
    Reply::to(reqwest::Client::new().get(lookup).header(KEY_HEADER, &key))
        .await
        .expect(404);
    let url = format!("http://{}/metrics", server.address("metrics"));
    let metrics = finish(site.command("curl").args(["-fsS", &url])).success();
    for expected in [
        r#"iswc_requests_total{route="/submission",method="POST",status="201"} 1"#,
        r#"iswc_requests_total{route="/iswc/searchByAgencyWorkCode",method="GET",status="200"} 1"#,
        "iswc_request_seconds_bucket",
        "iswc_files_waiting 0",
        "iswc_oldest_task_seconds 0",
        "iswc_codes_left 99999999",
    ] {
        assert!(metrics.contains(expected), "{expected} in {metrics}");
    }
}

#[tokio::test]
async fn secrets_reach_neither_the_log_nor_the_database() {
    let site = Installation::empty();
    let server = site.serve("--demo --sftp-listen 127.0.0.1:0");
    let secrets = [
        "agency 128: ",
        "admin@example.org with password ",
        "` with password ",
    ]
    .map(|text| server.printed_after(text));
    let reply = server.client(&secrets[0]).post("/submission", "{").await;
    server
        .client(&secrets[1])
        .get(&format!("/iswc/searchByIswc?iswc={}", secrets[1]))
        .await
        .expect(401);
    crate::sftp::Account::with_password(&site, "imro", &secrets[2])
        .run(&server, "ls")
        .success();

    let (log, dump) = (
        server.log(),
        finish(postgres_program("pg_dump").arg(site.database_url())).success(),
    );
    assert!(log.contains(reply.header("x-request-id")));
    assert!(
        log.lines()
            .all(|line| serde_json::from_str::<serde_json::Value>(line).is_ok())
    );
    assert!(
        secrets
            .iter()
            .all(|secret| !log.contains(secret) && !dump.contains(secret))
    );
}

#[tokio::test]
async fn a_server_whose_log_cannot_be_written_carries_on() {
    let site = Installation::stocked();
    let mut serve = site.command(PROGRAM);
    serve
        .args(["serve", "--listen", "127.0.0.1:0"])
        .env("ISWC_LOG", "iswc=debug")
        .stderr(Stdio::piped());
    let mut server = serve.spawn().unwrap();
    let log = BufReader::new(server.stderr.take().unwrap());
    // The pipe closes once the address has been read.
    let rest = log
        .lines()
        .find_map(|line| Some(line.ok()?.split_once("serving HTTP on ")?.1.to_owned()))
        .unwrap();
    let url = format!(
        "http://{}/iswc/searchByIswc",
        rest.split(['"', ' ']).next().unwrap()
    );
    for _ in 0..3 {
        Reply::to(reqwest::Client::new().get(&url))
            .await
            .expect(401);
    }
    signal("TERM", server.id());
    assert_eq!(server.wait().unwrap().code(), Some(0));
}

#[tokio::test]
async fn the_api_reference_is_guarded_and_a_wrong_argument_is_the_callers_fault() {
    let site = Installation::empty();
    let server = site.serve("");
    let visitor = server.client("");
    let reference = visitor.get("/developers/api").await;
    assert!(
        reference
            .expect(200)
            .header("content-security-policy")
            .contains("frame-ancestors 'none'")
    );
    assert_eq!(reference.header("x-content-type-options"), "nosniff");
    for call in ["progress?id=seven", "progress", "parties?txet=a"] {
        visitor.get(&format!("/api/{call}")).await.expect(400);
    }
}
