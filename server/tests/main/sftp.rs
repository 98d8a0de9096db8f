//! Exchanging files with OpenSSH's `sftp`.

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::*;

pub const LISTEN: &str = "--sftp-listen 127.0.0.1:0";

pub struct Account<'a> {
    site: &'a Installation,
    name: String,
    /// The `ssh` options that choose how it signs in.
    proof: String,
}

impl<'a> Account<'a> {
    /// Creates an account that signs in with a new key pair.
    pub fn create(site: &'a Installation, name: &str, owner: &str) -> Self {
        Self::with_key_of_type(site, name, owner, "ed25519")
    }

    pub fn with_key_of_type(site: &'a Installation, name: &str, owner: &str, kind: &str) -> Self {
        finish(
            site.command("ssh-keygen")
                .args(["-q", "-N", "", "-f", name, "-t"])
                .args(kind.split(' ')),
        )
        .success();
        site.iswc(&format!(
            "sftp create {name} {owner} --public-key {name}.pub"
        ))
        .success();
        Self {
            site,
            name: name.into(),
            proof: format!("-oPreferredAuthentications=publickey -i {name}"),
        }
    }

    pub fn with_password(site: &'a Installation, name: &str, password: &str) -> Self {
        site.write("askpass", format!("#!/bin/sh\necho {password}\n"));
        fs::set_permissions(site.path("askpass"), fs::Permissions::from_mode(0o700)).unwrap();
        let proof = "-oPubkeyAuthentication=no -oBatchMode=no -oNumberOfPasswordPrompts=1".into();
        Self {
            site,
            name: name.into(),
            proof,
        }
    }

    pub fn with_options(&self, options: &str) -> Self {
        Self {
            site: self.site,
            name: self.name.clone(),
            proof: format!("{} {options}", self.proof),
        }
    }

    /// The host key is remembered under one alias, so a server with another key is refused on any
    /// port.
    fn command(&self, server: &Server) -> Command {
        let mut sftp = self.site.command("sftp");
        sftp.env("SSH_ASKPASS", self.site.path("askpass"))
            .env("SSH_ASKPASS_REQUIRE", "force");
        sftp.args([
            "-F",
            "/dev/null",
            "-oIdentitiesOnly=yes",
            "-oHostKeyAlias=iswc",
            "-oUserKnownHostsFile=known_hosts",
        ]);
        sftp.args(["-oStrictHostKeyChecking=accept-new"])
            .args(self.proof.split(' '));
        sftp.args([
            "-b",
            "-",
            &format!("sftp://{}@{}", self.name, server.address("SFTP")),
        ]);
        sftp
    }

    pub fn run(&self, server: &Server, commands: &str) -> Finished {
        finish_with_input(&mut self.command(server), commands)
    }

    pub fn list(&self, server: &Server, folder: &str) -> Vec<String> {
        self.run(server, &format!("@ls -1 {folder}"))
            .success()
            .lines()
            .map(str::to_owned)
            .collect()
    }

    /// Waits for the one file in a folder, downloads it, and deletes it there.
    pub fn collect(&self, server: &Server, folder: &str) -> String {
        let mut files = Vec::new();
        wait_until("a file arrives", || {
            files = self.list(server, folder);
            !files.is_empty()
        });
        assert_eq!(files.len(), 1, "{files:?}");
        self.run(server, &format!("get {0} collected\nrm {0}", files[0]))
            .success();
        self.site.read("collected")
    }

    pub fn exchange(&self, server: &Server, file: &str) -> String {
        self.run(server, &format!("put \"{file}\" in/")).success();
        self.collect(server, "out")
    }
}

pub fn acknowledgements(reply: &str) -> Vec<Value> {
    serde_json::from_str::<Value>(reply).unwrap()["acknowledgements"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn each_sample_is_uploaded_and_acknowledged() {
    let site = Installation::stocked();
    let agency = Account::create(&site, "imro", "--agency 128");
    let publisher = Account::create(&site, "demo", "--publisher DEMO");
    let third_party = Account::create(&site, "streamer", &format!("--third-party {THIRD_PARTY}"));
    let server = site.serve(LISTEN);
    let edi = agency.exchange(&server, &sample("agency.CSN"));
    assert_eq!(
        edi.lines()
            .filter(|line| line.starts_with("ACK") && line.ends_with("FA"))
            .count(),
        3,
        "{edi}"
    );
    for (account, name, transactions) in [
        (&agency, "agency.json", 3),
        (&publisher, "publisher-allocation.json", 2),
        (&publisher, "publisher-allocation.txt", 2),
        (&publisher, "publisher-resolution.json", 2),
        (&publisher, "publisher-resolution.txt", 2),
        (&third_party, "third-party.json", 3),
    ] {
        let reply = account.exchange(&server, &sample(name));
        assert_eq!(
            reply.matches("FullyAccepted").count(),
            transactions,
            "{name}: {reply}"
        );
    }
    for (content, cause) in [("", "empty"), ("Dear registry,\n", "not")] {
        site.write("letter", content);
        let reply = agency.exchange(&server, "letter");
        assert!(reply.contains(cause), "{reply}");
    }
    assert!(agency.list(&server, "in").is_empty());
}

#[test]
fn an_account_signs_in_only_with_its_own_password_or_key() {
    let site = Installation::stocked();
    let password = site.iswc("sftp create imro --agency 128").success();
    let prs = Account::create(&site, "prs", "--agency 052");
    let server = site.serve(LISTEN);
    assert_eq!(
        Account::with_password(&site, "imro", &password).list(&server, ""),
        ["DEMO", "in", "out"]
    );
    let is_denied = |account: Account| {
        account
            .run(&server, "ls")
            .stderr
            .contains("Permission denied")
    };
    assert!(is_denied(Account::with_password(&site, "imro", "wrong")));
    assert!(is_denied(Account::with_password(&site, "prs", &password)));
    assert!(is_denied(Account {
        site: &site,
        name: "imro".into(),
        proof: prs.proof.clone()
    }));
    site.iswc("sftp delete prs").success();
    assert!(is_denied(prs));
}

#[test]
fn the_host_key_lasts_across_restarts() {
    let site = Installation::stocked();
    let imro = Account::create(&site, "imro", "--agency 128");
    for _ in 0..2 {
        imro.run(&site.serve(LISTEN), "ls").success();
    }
    assert_eq!(site.read("known_hosts").lines().count(), 1);
}

#[test]
fn a_file_under_a_temporary_name_waits_until_it_is_renamed() {
    let site = Installation::stocked();
    let (imro, server) = (
        Account::create(&site, "imro", "--agency 128"),
        site.serve(LISTEN),
    );
    site.write("first.json", agency_file("128", 128, [study(1)]));
    site.write("second.json", agency_file("128", 128, [study(2)]));
    // The client tries twice, and only its last attempt counts.
    imro.run(
        &server,
        "put second.json in/first.json.filepart\nput -p first.json in/first.json.filepart",
    )
    .success();
    assert!(imro.exchange(&server, "second.json").contains("STUDY-2"));
    assert_eq!(site.sql("SELECT count(*) FROM submissions"), "1");
    assert_eq!(imro.list(&server, "in"), ["in/first.json.filepart"]);
    imro.run(&server, "rename in/first.json.filepart in/first.json")
        .success();
    assert!(imro.collect(&server, "out").contains("STUDY-1"));
    assert!(imro.list(&server, "in").is_empty());
}

#[test]
fn an_upload_whose_connection_breaks_is_never_processed() {
    let site = Installation::stocked();
    let mut demo = Account::create(&site, "demo", "--publisher DEMO");
    let server = site.serve(LISTEN);
    // Any part of a flat file would pass for a whole one.
    site.write(
        "long.txt",
        fs::read(sample("publisher-allocation.txt"))
            .unwrap()
            .repeat(20_000),
    );
    let proof = demo.proof.clone();
    demo.proof += " -vvv -l 800 -B 4096 -R 1";
    let log = fs::File::create(site.path("sftp.log")).unwrap();
    let mut upload = demo
        .command(&server)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(log)
        .spawn()
        .unwrap();
    upload
        .stdin
        .take()
        .unwrap()
        .write_all(b"put long.txt in/\n")
        .unwrap();
    wait_until("some of it has been sent", || {
        site.read("sftp.log").matches("SSH2_FXP_WRITE").count() > 2
    });
    upload.kill().unwrap();
    upload.wait().unwrap();

    demo.proof = proof;
    demo.exchange(&server, &sample("publisher-allocation.json"));
    assert_eq!(
        site.sql("SELECT name FROM files WHERE purpose = 'process'"),
        "publisher-allocation.json"
    );
}

#[test]
fn an_account_reaches_no_folder_but_its_own() {
    let site = Installation::stocked();
    let (imro, prs) = (
        Account::create(&site, "imro", "--agency 128"),
        Account::create(&site, "prs", "--agency 052"),
    );
    let server = site.serve(LISTEN);
    site.write("works.json", agency_file("128", 128, [study(1)]));
    imro.run(&server, "put works.json in/").success();
    wait_until("it is acknowledged", || {
        !imro.list(&server, "out").is_empty()
    });
    let reply = imro.list(&server, "out").remove(0);
    assert_eq!(prs.list(&server, "-a /../.."), ["/../../in", "/../../out"]);
    assert!(prs.list(&server, "out").is_empty());
    for command in [
        format!("get {reply}"),
        format!("get ../imro/{reply}"),
        format!("rm {reply}"),
        format!("get {}", site.path("works.json").display()),
        "put works.json ../imro/in/works.json".into(),
        "put works.json DEMO/in/works.json".into(),
        "put works.json out/works.json".into(),
    ] {
        assert_eq!(prs.run(&server, &command).status, Some(1), "{command}");
    }
    let refused = acknowledgements(&prs.exchange(&server, "works.json"));
    assert!(
        refused[0]["errorMessages"].to_string().contains("115"),
        "{refused:?}"
    );
}

#[test]
fn an_agency_exchanges_its_publishers_files_in_their_subfolders() {
    let site = Installation::stocked();
    let (imro, cisac) = (
        Account::create(&site, "imro", "--agency 128"),
        Account::create(&site, "cisac", "--agency 312"),
    );
    let server = site.serve(LISTEN);
    // A resolution goes through CISAC, for which another agency may not act.
    for (account, name, outcome) in [
        (&imro, "publisher-allocation.txt", "\tFullyAccepted\t"),
        (&cisac, "publisher-resolution.txt", "\tFullyAccepted\t"),
        (&imro, "publisher-resolution.txt", "\tRejected\t115"),
    ] {
        account
            .run(&server, &format!("put \"{}\" DEMO/in/", sample(name)))
            .success();
        let reply = account.collect(&server, "DEMO/out");
        assert!(
            reply.lines().next().unwrap().contains(outcome),
            "{name}: {reply}"
        );
    }
    assert!(imro.list(&server, "out").is_empty());
}

#[test]
fn a_hub_sends_files_for_its_paired_agencies_only() {
    let site = Installation::stocked();
    site.key("--agency 128 --sourcedb 315");
    let (hub, server) = (
        Account::create(&site, "hub", "--agency 315"),
        site.serve(LISTEN),
    );
    let mut works = [study(1), work("052", "A", "Air", &[PRS_WRITER])];
    works
        .iter_mut()
        .for_each(|work| work["sourcedb"] = 315.into());
    site.write("works.json", agency_file("128", 315, works));
    let replies = acknowledgements(&hub.exchange(&server, "works.json"));
    assert_eq!(replies[0]["transactionStatus"], "FullyAccepted");
    assert!(
        replies[1]["errorMessages"].to_string().contains("115"),
        "{replies:?}"
    );
}
