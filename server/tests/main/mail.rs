//! Sending the outbox to an SMTP server on loopback.

use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpListener;

use crate::support::*;

/// Plays one SMTP conversation, answers its message with `verdict`, and returns all that the client sent.
async fn receive(listener: &TcpListener, verdict: &str) -> String {
    let (stream, _) = tokio::time::timeout(Duration::from_secs(90), listener.accept()).await.unwrap().unwrap();
    let (input, mut output) = stream.into_split();
    let (mut lines, mut heard, mut in_message) = (BufReader::new(input).lines(), String::new(), false);
    output.write_all(b"220 ready\r\n").await.unwrap();
    while let Ok(Some(line)) = lines.next_line().await {
        heard += &format!("{line}\n");
        let reply = match line.as_str() {
            "." => verdict,
            _ if in_message => continue,
            "DATA" => "354 go on",
            "QUIT" => "221 bye",
            _ => "250 ok",
        };
        in_message = line == "DATA";
        output.write_all(format!("{reply}\r\n").as_bytes()).await.ok();
    }
    heard
}

#[tokio::test]
async fn mail_waits_without_a_mail_server_and_is_retried_until_one_takes_it() {
    let site = Installation::empty();
    let _without_mail = site.serve("");
    site.sql("INSERT INTO mail (recipient, subject, body) VALUES ('no address', 'A', 'B'), ('ann@example.org', 'Welcome', 'A link')");
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let _server =
        site.serve(&format!("--smtp-url smtp://{} --mail-from iswc@example.org", listener.local_addr().unwrap()));

    let (first, second) = (receive(&listener, "451 try later").await, receive(&listener, "250 taken").await);
    for expected in ["MAIL FROM:<iswc@example.org>", "RCPT TO:<ann@example.org>", "Subject: Welcome", "\nA link\n"] {
        assert!(second.contains(expected), "{second}");
    }
    let id = |heard: &str| heard.lines().find(|line| line.starts_with("Message-ID:")).unwrap().to_owned();
    assert_eq!(id(&first), id(&second));
    wait_until("it is recorded, without its body", || {
        site.sql("SELECT attempts, body FROM mail WHERE sent_at IS NOT NULL") == "2|"
    });
}
