//! Sending the outbox to an SMTP server on loopback.

use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::crypto::ring;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};

use crate::support::*;

async fn accept(listener: &TcpListener) -> TcpStream {
    tokio::time::timeout(Duration::from_secs(90), listener.accept())
        .await
        .unwrap()
        .unwrap()
        .0
}

/// Plays one SMTP conversation, answers its message with `verdict`, and returns all that the client
/// sent.
async fn receive(stream: impl AsyncRead + AsyncWrite, verdict: &str) -> String {
    let (input, mut output) = tokio::io::split(stream);
    let (mut lines, mut heard, mut in_message) =
        (BufReader::new(input).lines(), String::new(), false);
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
        output
            .write_all(format!("{reply}\r\n").as_bytes())
            .await
            .ok();
    }
    heard
}

#[tokio::test]
async fn mail_waits_without_a_mail_server_and_is_retried_until_one_takes_it() {
    let site = Installation::empty();
    let _without_mail = site.serve("");
    site.sql("INSERT INTO mail (recipient, subject, body) VALUES ('no address', 'A', 'B'), ('ann@example.org', 'Welcome', 'A link')");
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let _server = site.serve(&format!(
        "--smtp-url smtp://{} --mail-from iswc@example.org",
        listener.local_addr().unwrap()
    ));

    let first = receive(accept(&listener).await, "451 try later").await;
    let second = receive(accept(&listener).await, "250 taken").await;
    assert!(second.starts_with("EHLO example.org\n"), "{second}");
    for expected in [
        "MAIL FROM:<iswc@example.org>",
        "RCPT TO:<ann@example.org>",
        "Subject: Welcome",
        "\nA link\n",
    ] {
        assert!(second.contains(expected), "{second}");
    }
    let id = |heard: &str| {
        heard
            .lines()
            .find(|line| line.starts_with("Message-ID:"))
            .unwrap()
            .to_owned()
    };
    assert_eq!(id(&first), id(&second));
    wait_until("it is recorded, without its body", || {
        site.sql("SELECT attempts, body FROM mail WHERE sent_at IS NOT NULL") == "2|"
    });
}

/// Makes `ca.pem`, and a certificate for localhost that it signed.
fn certified_privately(site: &Installation) -> TlsAcceptor {
    let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
    for arguments in [
        "-subj /CN=Authority -keyout ca.key -out ca.pem",
        "-subj /CN=localhost -keyout relay.key -out relay.pem -CA ca.pem -CAkey ca.key \
         -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE",
    ] {
        finish(
            site.command("openssl")
                .args(request.split(' '))
                .args(arguments.split(' ')),
        )
        .success();
    }
    let certificate = CertificateDer::from_pem_file(site.path("relay.pem")).unwrap();
    let key = PrivateKeyDer::from_pem_file(site.path("relay.key")).unwrap();
    #[expect(
        deprecated,
        reason = "ring is the provider that the program is built with"
    )]
    let configuration = ServerConfig::builder_with_provider(ring::default_provider().into())
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![certificate], key);
    std::sync::Arc::new(configuration.unwrap()).into()
}

#[tokio::test]
async fn a_relay_with_a_private_authority_is_trusted_only_when_that_is_named() {
    let site = Installation::empty();
    let (relay, listener) = (
        certified_privately(&site),
        TcpListener::bind("127.0.0.1:0").await.unwrap(),
    );
    let options = format!(
        "--smtp-url smtps://localhost:{}",
        listener.local_addr().unwrap().port()
    );
    let wary = site.serve(&options);
    site.sql("INSERT INTO mail (recipient, subject, body) VALUES ('ann@example.org', 'Welcome', 'A link')");
    assert!(relay.accept(accept(&listener).await).await.is_err());
    drop(wary);

    let _trusting = site.serve(&format!(
        "{options} --smtp-ca ca.pem --public-url https://iswc.example.org"
    ));
    let heard = receive(
        relay.accept(accept(&listener).await).await.unwrap(),
        "250 taken",
    )
    .await;
    assert!(
        heard.starts_with("EHLO iswc.example.org\n") && heard.contains("Subject: Welcome"),
        "{heard}"
    );
}
