//! An agency that sends EDI files with OpenSSH's `sftp`, and collects their acknowledgements at the
//! end.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use anyhow::Result;

use super::facts::Facts;
use super::tally::Tally;
use crate::edi;
use crate::installation::Installation;
use crate::process::run;
use crate::random::Random;
use crate::register::agency_of;
use crate::words::phrase;
use crate::work::Work;

struct Sent {
    works: Vec<Work>,
    /// A failed upload is not repeated. It may have arrived, and must then be processed whole.
    is_confirmed: bool,
}

pub struct Sender {
    /// Not one of those on the agents' works.
    party: u64,
    folder: PathBuf,
    port: u16,
    random: Random,
    sent: Vec<Sent>,
}

impl Sender {
    pub fn new(index: u64, seed: u64, installation: &Installation, port: u16) -> Result<Self> {
        let (party, folder) = (
            60 + index,
            installation.folder.join(format!("sender-{index}")),
        );
        fs::create_dir_all(folder.join("out"))?;
        run(Command::new("ssh-keygen")
            .args(["-q", "-t", "ed25519", "-N", "", "-f"])
            .arg(folder.join("key")))?;
        let (account, agency) = (format!("sender{party}"), agency_of(party).to_string());
        let mut create = installation.iswc(&[
            "sftp",
            "create",
            &account,
            "--agency",
            &agency,
            "--public-key",
        ]);
        run(create.arg(folder.join("key.pub")))?;
        Ok(Self {
            party,
            folder,
            port,
            random: Random::new(seed, 200 + index),
            sent: Vec::new(),
        })
    }

    fn sftp(&self, options: &[&str], script: &str) -> Result<()> {
        fs::write(self.folder.join("script"), script)?;
        let mut sftp = Command::new("sftp");
        sftp.current_dir(&self.folder).args([
            "-F",
            "none",
            "-i",
            "key",
            "-b",
            "script",
            "-P",
            &self.port.to_string(),
        ]);
        sftp.args([
            "-oIdentitiesOnly=yes",
            "-oIdentityAgent=none",
            "-oConnectTimeout=20",
            "-oServerAliveInterval=10",
        ]);
        // The host key must stay the same through every restart.
        sftp.args([
            "-oUserKnownHostsFile=known_hosts",
            "-oStrictHostKeyChecking=accept-new",
        ]);
        run(sftp
            .args(options)
            .arg(format!("sender{}@127.0.0.1", self.party)))
        .map(drop)
    }

    pub fn send(&mut self, tally: &Tally) -> Result<()> {
        let (file, agency) = (self.sent.len(), agency_of(self.party));
        // Some are long enough to be committed in several parts.
        let works: Vec<_> = (0..self.random.pick(&[5, 20, 50, 100, 200, 1200]))
            .map(|place| Work {
                code: format!("F{file}-{place}"),
                title: format!(
                    "{} No. {}",
                    phrase(&mut self.random, 2),
                    file * 10_000 + place
                ),
                other_title: None,
                creators: vec![self.party],
                agencies: vec![agency],
            })
            .collect();
        let mut content = Vec::new();
        edi::write_additions(&mut content, agency, works.iter().cloned())?;
        fs::write(self.folder.join("upload"), content)?;
        let script = match self.random.percent(50) {
            true => format!("put upload in/{file}.CSN\n"),
            false => format!("put upload in/{file}.part\nrename in/{file}.part in/{file}.CSN\n"),
        };
        // Slowly, so that faults strike uploads too.
        let is_confirmed = self.sftp(&["-l", "1500", "-B", "8192"], &script).is_ok();
        tally.add(
            if is_confirmed {
                "Files: uploaded"
            } else {
                "Files: uploads that failed"
            },
            1,
        );
        tally.add(
            "Files: transactions uploaded",
            if is_confirmed { works.len() as u64 } else { 0 },
        );
        self.sent.push(Sent {
            works,
            is_confirmed,
        });
        sleep(Duration::from_millis(200 + self.random.below(600)));
        Ok(())
    }

    pub fn testify(&self, facts: &mut Facts) -> Result<()> {
        let agency = agency_of(self.party);
        // The dash lets an empty folder pass. Missing acknowledgements are found below.
        self.sftp(&[], "-get out/* out\n")?;
        let mut acknowledgements = vec![0; self.sent.len()];
        for entry in fs::read_dir(self.folder.join("out"))? {
            let path = entry?.path();
            let accepted = edi::read_acceptances(&path)?;
            let codes = || accepted.iter().map(|(code, _)| code);
            let Some(file) = self
                .sent
                .iter()
                .position(|sent| sent.works.iter().map(|work| &work.code).eq(codes()))
            else {
                facts
                    .findings
                    .push(format!("{} answers no file in full", path.display()));
                continue;
            };
            acknowledgements[file] += 1;
            for (work, (_, iswc)) in self.sent[file].works.iter().zip(&accepted) {
                facts.work(*iswc, None, false);
                facts.submission(agency, &work.code, *iswc, "live", &work.title, 0);
            }
        }
        for (file, (sent, count)) in self.sent.iter().zip(acknowledgements).enumerate() {
            if count > 1 || (sent.is_confirmed && count == 0) {
                facts.findings.push(format!(
                    "file {file} of agency {agency} has {count} acknowledgements"
                ));
            }
        }
        if !self.sent.iter().any(|sent| sent.is_confirmed) {
            facts
                .findings
                .push(format!("agency {agency} could upload no file"));
        }
        Ok(())
    }
}
