//! Too many clients, slow clients and slow queries.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use sqlx::{Connection, Executor, PgConnection};

use crate::support::*;

fn connect(server: &Server) -> TcpStream {
    let stream = TcpStream::connect(server.address("HTTP")).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(90))).unwrap();
    stream
}

/// Starts a request and holds its body back. Returns the connection, and the first status that it gets.
fn stall(server: &Server, key: &str, bytes: usize) -> (TcpStream, String) {
    let mut stream = connect(server);
    let headers = format!("Host: iswc\r\n{KEY_HEADER}: {key}\r\nExpect: 100-continue\r\nContent-Length: {bytes}");
    write!(stream, "POST /submission HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
    let mut start = [0; b"HTTP/1.1 100 Continue\r\n\r\n".len()];
    stream.read_exact(&mut start).unwrap();
    (stream, String::from_utf8_lossy(&start[9..12]).into())
}

#[tokio::test]
async fn a_full_server_refuses_more_and_recovers() {
    let site = Installation::stocked().capped();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let imro = server.client(&key);

    let large = [(); 3].map(|()| stall(&server, &key, 10 << 20));
    assert_eq!(large.each_ref().map(|(_, status)| status.as_str()), ["100", "100", "503"]);
    imro.add(&study(1)).await;
    drop(large);

    let small: Vec<_> = (0..256).map(|_| stall(&server, &key, 100)).collect();
    assert!(small.iter().all(|(_, status)| status == "100"));
    assert!(!imro.find("128", "STUDY-1").await.expect(503).header("retry-after").is_empty());
    imro.get("/healthz").await.expect(200);
    drop(small);
    imro.find("128", "STUDY-1").await.expect(200);
}

#[tokio::test]
async fn slow_clients_and_slow_queries_are_given_up() {
    let site = Installation::stocked();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let imro = server.client(&key);
    imro.add(&study(1)).await;

    let mut unfinished_headers = connect(&server);
    unfinished_headers.write_all(b"GET /healthz HTTP/1.1\r\nHost").unwrap();
    let (unsent_body, _) = stall(&server, &key, 100);
    let mut blocker = PgConnection::connect(&site.database_url()).await.unwrap();
    blocker.execute("BEGIN; LOCK works").await.unwrap();

    imro.find("128", "STUDY-1").await.expect(503);
    assert!(!std::io::read_to_string(unfinished_headers).unwrap().contains("200"));
    let reply = std::io::read_to_string(unsent_body).unwrap();
    assert!(reply.starts_with("HTTP/1.1 4"), "{reply}");
    blocker.close().await.unwrap();
    imro.find("128", "STUDY-1").await.expect(200);
}
