//! What is asked of the registry, and how each reply is checked. Checks look for text, as parsing
//! would take a core.

use std::fs;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use domain::ids::Iswc;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::CONNECTIONS;
use super::timing::{Timing, measure};
use crate::catalogue::{AGENCIES, Catalogue, PROLIFIC_STRIDE, Work, batch};
use crate::edi;
use crate::http::Client;
use crate::installation::Installation;
use crate::process::{Finished, run};
use crate::random::Random;
use crate::words::COMMON_WORD;

const BATCH: usize = 10;

pub struct FileRun {
    pub transactions: u64,
    pub seconds: f64,
    /// New works a second.
    pub rate: f64,
    pub megabytes: f64,
}

pub struct DuplicatesRun {
    pub suggestions: u64,
    pub seconds: f64,
    pub megabytes: f64,
}

pub struct Phases<'a> {
    installation: &'a Installation,
    catalogue: &'a Catalogue,
    size: u64,
    length: Duration,
    /// The number of the next new work, beyond any that is imported.
    next: AtomicU64,
}

fn submit(client: &mut Client, method: &str, body: &str, count: usize) -> Result<()> {
    let reply = client
        .send(method, "/submission/batch", body)?
        .require(207)?;
    let accepted = reply.matches("\"verifiedSubmission\"").count();
    let rejection = || &reply[reply.find("\"rejection\"").unwrap_or_default()..];
    ensure!(
        accepted == count,
        "{accepted} of {count} were accepted: {:.300}",
        rejection()
    );
    Ok(())
}

fn look_up(client: &mut Client, target: &str, number: u64) -> Result<()> {
    let (reply, iswc) = (
        client.get(target)?.require(200)?,
        Catalogue::imported_iswc(number),
    );
    let is_right = reply.contains(&iswc.to_string()) && reply.contains(&format!("\"W{number}\""));
    ensure!(is_right, "{target} did not find {iswc}");
    Ok(())
}

fn look_up_many(client: &mut Client, random: &mut Random, size: u64, count: usize) -> Result<()> {
    let iswcs: Vec<Iswc> = (0..count)
        .map(|_| Catalogue::imported_iswc(random.below(size)))
        .collect();
    let queries = Value::from_iter(iswcs.iter().map(|iswc| json!({ "iswc": iswc })));
    let reply = client
        .send("POST", "/iswc/searchByIswc/batch", &queries.to_string())?
        .require(207)?;
    let mut rest = reply.as_str();
    for iswc in iswcs {
        rest = rest
            .split_once(&iswc.to_string())
            .with_context(|| format!("a batch did not find {iswc}"))?
            .1;
    }
    Ok(())
}

impl<'a> Phases<'a> {
    pub fn new(
        installation: &'a Installation,
        catalogue: &'a Catalogue,
        size: u64,
        length: Duration,
    ) -> Self {
        Self {
            installation,
            catalogue,
            size,
            length,
            next: AtomicU64::new(size),
        }
    }

    fn fresh_number(&self) -> u64 {
        self.next.fetch_add(1, Ordering::Relaxed)
    }

    fn client(&self) -> Client {
        Client::new(self.installation.http_port, &self.installation.key)
    }

    fn clients(&self) -> Vec<Client> {
        (0..CONNECTIONS).map(|_| self.client()).collect()
    }

    pub fn count(&self, rows: &str) -> Result<u64> {
        Ok(self
            .installation
            .sql(&format!("SELECT count(*) FROM {rows}"))?
            .parse()?)
    }

    fn allocated_works(&self) -> Result<u64> {
        self.count(&format!(
            "works WHERE iswc >= {}",
            Iswc::from_number(500_000_000).digits()
        ))
    }

    /// A few generated works match an earlier one by chance. They take time, but do not count.
    fn new_works(&self, before: u64, sent: f64) -> Result<f64> {
        let new = (self.allocated_works()? - before) as f64;
        ensure!(
            new >= sent * 0.9,
            "{sent:.0} submissions made only {new} works"
        );
        Ok(new)
    }

    pub fn import(&self) -> Result<Finished> {
        let path = self.installation.write("works.jsonl", |out| {
            (0..self.size).try_for_each(|number| {
                let (work, iswc) = (
                    self.catalogue.work(number),
                    Some(Catalogue::imported_iswc(number)),
                );
                work.agencies
                    .iter()
                    .try_for_each(|agency| writeln!(out, "{}", work.submission(*agency, iswc)))
            })
        })?;
        let finished = run(self.installation.iswc(&["import", "works"]).arg(&path))?;
        fs::remove_file(path)?;
        ensure!(
            self.count("works")? - self.allocated_works()? == self.size,
            "the import left works out"
        );
        Ok(finished)
    }

    /// Retitles one shared work in twenty, which its other agencies must approve. Returns the tasks
    /// outstanding.
    pub fn make_tasks(&self) -> Result<u64> {
        let works = (0..self.size)
            .step_by(20)
            .map(|number| (number, self.catalogue.work(number)));
        let mut updates =
            works
                .filter(|(_, work)| work.agencies.len() > 1)
                .map(|(number, work)| {
                    let retitled = Work {
                        title: format!("{} Revisited", work.title),
                        ..work
                    };
                    retitled
                        .submission(retitled.agencies[0], Some(Catalogue::imported_iswc(number)))
                });
        let mut client = self.client();
        loop {
            let some: Vec<_> = updates.by_ref().take(100).collect();
            match some.len() {
                0 => return self.count("tasks WHERE status = 'Outstanding'"),
                count => submit(&mut client, "PUT", &batch(some), count)?,
            }
        }
    }

    /// Looks up works at random, singly and in batches, to fill the caches as a day's use would.
    pub fn warm_up(&self) -> Result<()> {
        let length = Duration::from_secs(self.size / 50_000 + 1);
        let many =
            |client: &mut Client, random: &mut Random| look_up_many(client, random, self.size, 100);
        measure(self.clients(), length, self.fresh_number(), &many)?;
        self.by_iswc().and_then(|_| self.by_work_code()).map(drop)
    }

    /// Measures after a short run, which opens the server's connections and prepares their
    /// statements.
    fn read(
        &self,
        clients: impl Fn() -> Vec<Client>,
        length: Duration,
        request: impl Fn(&mut Client, &mut Random) -> Result<()> + Sync,
    ) -> Result<Timing> {
        measure(clients(), length / 8, self.fresh_number(), &request)?;
        measure(clients(), length, self.fresh_number(), &request)
    }

    /// What HTTP and the router cost every request but a single lookup.
    pub fn empty_requests(&self) -> Result<Timing> {
        self.read(
            || self.clients(),
            self.length / 2,
            |client, _| client.get("/healthz")?.require(200).map(drop),
        )
    }

    /// The rate is of works, and the latencies are of batches.
    pub fn batch_lookups(&self) -> Result<Timing> {
        let request = |client: &mut Client, random: &mut Random| {
            look_up_many(client, random, self.size, BATCH)
        };
        let timing = self.read(|| self.clients(), self.length / 2, request)?;
        Ok(Timing {
            rate: timing.rate * BATCH as f64,
            ..timing
        })
    }

    pub fn by_iswc(&self) -> Result<Timing> {
        let request = |client: &mut Client, random: &mut Random| {
            let number = random.below(self.size);
            look_up(
                client,
                &format!(
                    "/iswc/searchByIswc?iswc={}",
                    Catalogue::imported_iswc(number)
                ),
                number,
            )
        };
        self.read(|| self.clients(), self.length, request)
    }

    pub fn by_work_code(&self) -> Result<Timing> {
        let request = |client: &mut Client, random: &mut Random| {
            let number = random.below(self.size);
            let agency = self.catalogue.first_agency(number);
            look_up(
                client,
                &format!("/iswc/searchByAgencyWorkCode?agency={agency:03}&workCode=W{number}"),
                number,
            )
        };
        self.read(|| self.clients(), self.length, request)
    }

    pub fn search(&self) -> Result<Timing> {
        let request = |client: &mut Client, _: &mut Random| {
            let page = client
                .get(&format!("/search?title={COMMON_WORD}"))?
                .require(200)
                .context("public search")?;
            // More than one, since a form may show an example.
            let iswcs = page
                .match_indices("T-")
                .filter_map(|(at, _)| page.get(at..at + 15)?.parse::<Iswc>().ok());
            ensure!(
                iswcs.count() >= 10 && page.matches(COMMON_WORD).count() >= 10,
                "the page lacks its results"
            );
            Ok(())
        };
        self.read(
            || vec![Client::new(self.installation.http_port, "")],
            self.length / 2,
            request,
        )
    }

    pub fn inbox(&self) -> Result<Timing> {
        const PAGE: u64 = 50;
        let agency = AGENCIES[0];
        let expected = self
            .count(&format!(
                "tasks WHERE agency = {agency} AND status = 'Outstanding'"
            ))?
            .min(PAGE);
        let target = format!(
            "/iswc/workflowTasks?agency={agency:03}&showWorkflows=AssignedToMe&pageLength={PAGE}"
        );
        let request = |client: &mut Client, _: &mut Random| {
            let shown = client
                .get(&target)?
                .require(200)?
                .matches("\"assignedSociety\"")
                .count() as u64;
            ensure!(
                shown == expected,
                "the inbox shows {shown} tasks of {expected}"
            );
            Ok(())
        };
        self.read(|| vec![self.client()], self.length / 2, request)
    }

    pub fn prolific(&self) -> Result<Timing> {
        let before = self.allocated_works()?;
        let timing = measure(vec![self.client()], self.length / 2, 0, &|client, _| {
            let work = self
                .catalogue
                .prolific_work(self.next.fetch_add(PROLIFIC_STRIDE, Ordering::Relaxed));
            let body = work.submission(work.agencies[0], None).to_string();
            let reply = client.send("POST", "/submission", &body)?.require(201)?;
            ensure!(
                reply.contains(&work.code),
                "the reply is about another work"
            );
            Ok(())
        })?;
        self.new_works(before, timing.rate * timing.seconds)?;
        Ok(timing)
    }

    /// The rate is of new works, and the latencies are of batches.
    pub fn batches(&self) -> Result<Timing> {
        let before = self.allocated_works()?;
        let timing = measure(self.clients(), self.length, 0, &|client, _| {
            let works = (0..BATCH).map(|_| self.catalogue.work(self.fresh_number()));
            submit(
                client,
                "POST",
                &batch(works.map(|work| work.submission(work.agencies[0], None))),
                BATCH,
            )
        })?;
        let new = self.new_works(before, timing.rate * timing.seconds * BATCH as f64)?;
        Ok(Timing {
            rate: new / timing.seconds,
            ..timing
        })
    }

    pub fn duplicates(&self) -> Result<DuplicatesRun> {
        let finished = run(&mut self.installation.iswc(&["job", "run", "duplicates"]))?;
        let suggestions = self.count("duplicate_suggestions")?;
        Ok(DuplicatesRun {
            suggestions,
            seconds: finished.seconds,
            megabytes: finished.peak_megabytes,
        })
    }

    pub fn file(&self, transactions: u64) -> Result<FileRun> {
        let (agency, before) = (AGENCIES[0], self.allocated_works()?);
        let works = std::iter::repeat_with(|| self.catalogue.work(self.fresh_number()));
        // A file has one sender. Its prolific composer writes a sixth of it, as the three do of the
        // REST batches.
        let works = works.filter(|work| work.agencies[0] == agency).enumerate();
        let works = works
            .filter(|(place, work)| work.creators[0] != 0 || place % 2 == 0)
            .map(|(_, work)| work);
        let write = |out: &mut dyn std::io::Write| {
            edi::write_additions(out, agency, works.take(transactions as usize))
        };
        let (path, out) = (
            self.installation.write("works.CSN", write)?,
            TempDir::new_in(&self.installation.folder)?,
        );
        let finished = run(self
            .installation
            .iswc(&["file", "process"])
            .arg(&path)
            .arg("--out")
            .arg(out.path()))?;
        fs::remove_file(path)?;
        let acknowledgement = fs::read_dir(&out)?
            .next()
            .context("there is no acknowledgement")??
            .path();
        let accepted = edi::read_acceptances(&acknowledgement)?.len() as u64;
        ensure!(
            accepted == transactions,
            "{accepted} of {transactions} were acknowledged"
        );
        let rate = self.new_works(before, transactions as f64)? / finished.seconds;
        Ok(FileRun {
            transactions,
            seconds: finished.seconds,
            rate,
            megabytes: finished.peak_megabytes,
        })
    }
}
