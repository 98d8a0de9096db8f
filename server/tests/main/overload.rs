//! Too many clients, slow clients and slow queries.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use futures::future::join_all;
use reqwest::Method;
use serde_json::{Value, json};
use sqlx::{Connection, Executor, PgConnection};

use crate::support::*;

fn connect(server: &Server) -> TcpStream {
    let stream = TcpStream::connect(server.address("HTTP")).unwrap();
    stream
        .set_read_timeout(Some(Duration::from_secs(90)))
        .unwrap();
    stream
}

/// Starts a request and holds its body back. Returns the connection, and the first status that it
/// gets.
fn stall(server: &Server, key: &str, bytes: usize) -> (TcpStream, String) {
    let mut stream = connect(server);
    let headers = format!(
        "Host: iswc\r\n{KEY_HEADER}: {key}\r\nExpect: 100-continue\r\nContent-Length: {bytes}"
    );
    write!(stream, "POST /submission HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
    let mut start = [0; b"HTTP/1.1 100 Continue\r\n\r\n".len()];
    stream.read_exact(&mut start).unwrap();
    (stream, String::from_utf8_lossy(&start[9..12]).into())
}

#[tokio::test]
async fn stalled_posts_hold_up_no_one() {
    let site = Installation::stocked().capped();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let large = (0..30).map(|_| stall(&server, &key, 10 << 20));
    let stalled: Vec<_> = large
        .chain((0..300).map(|_| stall(&server, &key, 100)))
        .collect();
    assert!(stalled.iter().all(|(_, status)| status == "100"));

    let (imro, batch) = (
        server.client(&key),
        batch_of((0..20).map(study)) + &" ".repeat(9 << 20),
    );
    assert_eq!(
        imro.post("/submission/batch", batch).await.list(207).len(),
        20
    );
    imro.find("128", "STUDY-1").await.expect(200);
}

#[tokio::test]
async fn a_senders_waiting_requests_leave_room_for_others() {
    let site = Installation::stocked();
    let (keys, server) = (
        ["128", "052"].map(|agency| site.key(&format!("--agency {agency}"))),
        site.serve(""),
    );
    let (imro, prs) = (server.client(&keys[0]), server.client(&keys[1]));
    imro.add(&study(1)).await;
    let mut blocker = PgConnection::connect(&site.database_url()).await.unwrap();
    blocker
        .execute("BEGIN; SELECT FROM works FOR UPDATE")
        .await
        .unwrap();
    let renamed = work("128", "STUDY-1", "Renamed", &[IMRO_WRITER]);
    let blocked = join_all((0..30).map(|_| imro.add(&renamed)));
    let others = async {
        eventually("they wait", async || {
            site.sql("SELECT count(*) > 3 FROM pg_locks WHERE NOT granted") == "t"
        })
        .await;
        prs.add(&work("052", "A", "Air", &[PRS_WRITER])).await;
        prs.get("/readyz").await.expect(200);
        blocker.close().await.unwrap();
    };
    tokio::join!(blocked, others);
}

#[tokio::test]
async fn writers_that_wait_for_a_rebuild_leave_the_connections_to_readers() {
    let site = Installation::stocked();
    let (keys, server) = ([(); 3].map(|()| site.key("--agency 128")), site.serve(""));
    let clients = keys.each_ref().map(|key| server.client(key));
    clients[0].add(&study(0)).await;
    let mut rebuild = PgConnection::connect(&site.database_url()).await.unwrap();
    rebuild
        .execute("SELECT pg_advisory_lock(1, 0)")
        .await
        .unwrap();
    let works = Vec::from_iter((1..=30).map(study));
    let writers = join_all(
        works
            .iter()
            .zip(clients.iter().cycle())
            .map(|(work, client)| client.add(work)),
    );
    let readers = async {
        for _ in 0..20 {
            clients[0].find("128", "STUDY-0").await.expect(200);
            clients[0].get("/readyz").await.expect(200);
        }
        assert_eq!(site.sql("SELECT count(*) FROM works"), "1");
        rebuild.close().await.unwrap();
    };
    tokio::join!(writers, readers);
}

#[tokio::test]
async fn many_lookups_of_a_large_work_fit_in_memory() {
    let site = Installation::stocked().capped();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let (imro, mut large) = (server.client(&key), study(1));
    let title =
        |number| json!({ "title": format!("{number} {}", "lantern ".repeat(120)), "type": "AT" });
    large["otherTitles"] = (0..200).map(title).collect();
    let lookups = Value::from(vec![json!({ "iswc": imro.add(&large).await }); 400]);
    let request = imro
        .request(Method::POST, "/iswc/searchByIswc/batch")
        .body(lookups.to_string());
    let (mut reply, mut bytes) = (request.send().await.unwrap(), 0);
    while let Some(chunk) = reply.chunk().await.unwrap() {
        bytes += chunk.len();
    }
    assert!(bytes > 400 * 200 * 960, "{bytes}");
}

#[tokio::test]
async fn slow_clients_and_slow_queries_are_given_up() {
    let site = Installation::stocked();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let imro = server.client(&key);
    imro.add(&study(1)).await;

    let mut unfinished_headers = connect(&server);
    unfinished_headers
        .write_all(b"GET /healthz HTTP/1.1\r\nHost")
        .unwrap();
    let (unsent_body, _) = stall(&server, &key, 100);
    let mut blocker = PgConnection::connect(&site.database_url()).await.unwrap();
    blocker.execute("BEGIN; LOCK works").await.unwrap();

    imro.find("128", "STUDY-1").await.expect(503);
    assert!(
        !std::io::read_to_string(unfinished_headers)
            .unwrap()
            .contains("200")
    );
    let reply = std::io::read_to_string(unsent_body).unwrap();
    assert!(reply.starts_with("HTTP/1.1 4"), "{reply}");
    blocker.close().await.unwrap();
    imro.find("128", "STUDY-1").await.expect(200);
}
