//! SFTP clients other than today's OpenSSH, and what real ones do: resume, append, idle and give
//! up.

use std::net::TcpStream;

use crate::sftp::{Account, LISTEN, acknowledgements};
use crate::support::*;

/// Runs curl, whose SFTP is libssh2's, as `imro`.
fn curl(
    site: &Installation,
    server: &Server,
    password: &str,
    path: &str,
    arguments: &str,
) -> Finished {
    let url = format!("sftp://{}/{path}", server.address("SFTP"));
    let mut curl = site.command("curl");
    curl.args([
        "-sS",
        "--insecure",
        "--user",
        &format!("imro:{password}"),
        &url,
    ]);
    finish(curl.args(arguments.split_whitespace()))
}

#[test]
fn paramiko_exchanges_files_even_without_the_newer_algorithms() {
    let site = Installation::stocked();
    let (password, server) = (
        site.iswc("sftp create imro --agency 128").success(),
        site.serve(LISTEN),
    );
    let without_25519 = "curve25519-sha256@libssh.org ssh-ed25519";
    let without_curves = format!(
        "{without_25519} ecdh-sha2-nistp256 ecdh-sha2-nistp384 ecdh-sha2-nistp521 ecdsa-sha2-nistp256"
    );
    let clients = [
        ("", "ssh-ed25519"),
        (without_25519, "ecdsa-sha2-nistp256"),
        (&without_curves, "ssh-rsa"),
    ];
    for (number, (lacking, host_key)) in clients.into_iter().enumerate() {
        site.write(
            "works.json",
            agency_file("128", 128, (number..200).map(study)),
        );
        let mut python = site.command(&found_by("python_with_paramiko"));
        python.arg(in_repository("server/tests/main/paramiko_client.py"));
        python
            .args([&server.address("SFTP"), "imro", &password, "works.json"])
            .args(lacking.split_whitespace());
        assert_eq!(finish(&mut python).success(), host_key);
        assert_eq!(
            acknowledgements(&site.read("collected"))[0]["workcode"],
            format!("STUDY-{number}")
        );
    }
}

#[test]
fn curl_uploads_a_file_and_fetches_an_acknowledgement_of_several_blocks() {
    let site = Installation::stocked();
    let (password, server) = (
        site.iswc("sftp create imro --agency 128").success(),
        site.serve(LISTEN),
    );
    let curl =
        |path: &str, arguments: &str| curl(&site, &server, &password, path, arguments).success();
    site.write("works.json", agency_file("128", 128, (0..1500).map(study)));
    curl("in/", "--upload-file works.json");
    wait_until("it is acknowledged", || {
        !curl("out/", "--list-only").is_empty()
    });
    let reply = curl(&format!("out/{}", curl("out/", "--list-only")), "");
    assert!(reply.len() as u64 > registry::files::StoredFile::BLOCK_BYTES);
    assert_eq!(acknowledgements(&reply).len(), 1500);
}

#[test]
fn an_append_adds_to_a_waiting_file_and_never_replaces_a_queued_one() {
    let site = Installation::stocked();
    let (password, server) = (
        site.iswc("sftp create imro --agency 128").success(),
        site.serve(LISTEN),
    );
    let curl = |path: &str, arguments: &str| curl(&site, &server, &password, path, arguments);
    let content = agency_file("128", 128, [study(1)]);
    site.write("start", &content[..100]);
    site.write("end", &content[100..]);
    curl("in/works.json.part", "--upload-file start").success();
    curl("in/works.json.part", "--append --upload-file end").success();
    let imro = Account::with_password(&site, "imro", &password);
    imro.run(&server, "rename in/works.json.part in/works.json")
        .success();
    assert!(imro.collect(&server, "out").contains("FullyAccepted"));

    site.sql("UPDATE files SET state = 'queued', folder = 'in', leased_until = 'infinity' WHERE name = 'works.json'");
    assert_ne!(
        curl("in/works.json", "--append --upload-file end").status,
        Some(0)
    );
    assert_eq!(
        site.sql("SELECT count(*) FROM files WHERE name = 'works.json'"),
        "1"
    );
}

#[test]
fn an_account_that_requires_a_rename_has_no_interrupted_upload_processed() {
    let site = Installation::stocked();
    let demo = Account::create(&site, "demo", "--publisher DEMO --require-rename");
    let server = site.serve(LISTEN);
    let whole = std::fs::read_to_string(sample("publisher-allocation.txt")).unwrap();
    // On Ctrl-C, OpenSSH closes the file as if it were complete.
    site.write("works.txt", whole.split_inclusive('\n').next().unwrap());
    demo.run(&server, "put works.txt in/").success();
    assert_eq!(site.sql("SELECT state FROM files"), "held");
    site.write("works.txt", &whole);
    demo.run(
        &server,
        "reput works.txt in/works.txt\nrename in/works.txt in/ready.txt",
    )
    .success();
    assert_eq!(
        demo.collect(&server, "out")
            .matches("FullyAccepted")
            .count(),
        2
    );

    site.iswc("sftp set demo --require-rename false").success();
    assert_eq!(
        demo.exchange(&server, "works.txt")
            .matches("FullyAccepted")
            .count(),
        2
    );
}

#[test]
fn every_kind_of_key_that_can_be_registered_signs_in() {
    let site = Installation::stocked();
    let server = site.serve(LISTEN);
    for (number, kind) in [
        "ecdsa -b 256",
        "ecdsa -b 384",
        "ecdsa -b 521",
        "rsa -b 2048",
    ]
    .into_iter()
    .enumerate()
    {
        Account::with_key_of_type(&site, &format!("user{number}"), "--agency 128", kind)
            .run(&server, "ls")
            .success();
    }
}

#[test]
fn older_algorithms_are_offered_but_none_with_sha_1_or_cbc() {
    let site = Installation::stocked();
    let (imro, server) = (
        Account::create(&site, "imro", "--agency 128"),
        site.serve(LISTEN),
    );
    let connects = |options: &str| {
        std::fs::remove_file(site.path("known_hosts")).ok();
        imro.with_options(options).run(&server, "ls").status == Some(0)
    };
    for options in [
        "-oKexAlgorithms=diffie-hellman-group14-sha256 -oHostKeyAlgorithms=rsa-sha2-256",
        "-oKexAlgorithms=diffie-hellman-group-exchange-sha256 -oCiphers=aes128-ctr -oMACs=hmac-sha2-256",
        "-oKexAlgorithms=ecdh-sha2-nistp384 -oHostKeyAlgorithms=ecdsa-sha2-nistp256 -oCiphers=aes128-gcm@openssh.com",
    ] {
        assert!(connects(options), "{options}");
    }
    for options in [
        "-oKexAlgorithms=diffie-hellman-group14-sha1",
        "-oHostKeyAlgorithms=ssh-rsa",
        "-oCiphers=aes256-cbc",
        "-oCiphers=aes128-ctr -oMACs=hmac-sha1",
    ] {
        assert!(!connects(options), "{options}");
    }
}

#[test]
fn idle_sockets_shut_no_one_out() {
    let site = Installation::stocked();
    let (imro, server) = (
        Account::create(&site, "imro", "--agency 128"),
        site.serve(LISTEN),
    );
    let address = server.address("SFTP");
    let _idle: Vec<_> = (0..200)
        .map(|_| TcpStream::connect(&address).unwrap())
        .collect();
    imro.run(&server, "ls").success();
}
