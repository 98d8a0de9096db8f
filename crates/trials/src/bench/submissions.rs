//! New works by REST. Checks look for text, as parsing would take a core.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use domain::ids::Iswc;

use super::catalogue::{NewWork, PROLIFIC_STRIDE};
use super::site::Site;
use super::timing::{Timing, back_to_back};
use super::{BATCH, CONNECTIONS};
use crate::http::Client;
use crate::random::Random;
use crate::work::batch;

/// What follows it in a reply is about one accepted submission.
const ACCEPTED: &str = "\"verifiedSubmission\"";

/// Sends a batch that must be accepted whole, and returns the reply.
pub fn send_batch(client: &mut Client, method: &str, body: &str, count: usize) -> Result<String> {
    let reply = client
        .send(method, "/submission/batch", body)?
        .require(207)?;
    let accepted = reply.matches(ACCEPTED).count();
    let rejection = || &reply[reply.find("\"rejection\"").unwrap_or_default()..];
    ensure!(
        accepted == count,
        "{accepted} of {count} were accepted: {:.300}",
        rejection()
    );
    Ok(reply)
}

/// The ISWC that an accepted submission got, which is the first that its reply names.
pub fn iswc_in(reply: &str) -> Result<Iswc> {
    let iswc = reply
        .split_once("\"iswc\":\"")
        .and_then(|(_, rest)| rest.split_once('"')?.0.parse().ok());
    iswc.with_context(|| format!("no ISWC in {reply:.300}"))
}

/// A few generated works match an earlier one by chance, and a few near misses are not found. They
/// take time, but do not count.
pub fn require_nearly_all(part: u64, whole: u64, what: &str) -> Result<()> {
    ensure!(part * 10 >= whole * 9, "only {part} of {whole} {what}");
    Ok(())
}

/// Sends new works, from any number of threads, and counts what becomes of them.
pub struct Submitter<'a> {
    site: &'a Site,
    sent: AtomicU64,
    new: AtomicU64,
    near_misses: AtomicU64,
    warned: AtomicU64,
}

impl<'a> Submitter<'a> {
    pub fn new(site: &'a Site) -> Self {
        Self {
            site,
            sent: AtomicU64::new(0),
            new: AtomicU64::new(0),
            near_misses: AtomicU64::new(0),
            warned: AtomicU64::new(0),
        }
    }

    fn send_one(&self, client: &mut Client, new: &NewWork) -> Result<()> {
        let body = new.work.first_submission().to_string();
        let reply = client.send("POST", "/submission", &body)?.require(201)?;
        self.read(new, &reply)
    }

    pub fn send_batch(&self, client: &mut Client, works: &[NewWork]) -> Result<()> {
        let body = batch(works.iter().map(|new| new.work.first_submission()));
        let reply = send_batch(client, "POST", &body, works.len())?;
        let items = reply.split(ACCEPTED).skip(1);
        works
            .iter()
            .zip(items)
            .try_for_each(|(new, item)| self.read(new, item))
    }

    fn read(&self, new: &NewWork, reply: &str) -> Result<()> {
        let code = &new.work.code;
        ensure!(
            reply.contains(&format!("\"{code}\"")),
            "the reply to {code} is about another work"
        );
        let iswc = iswc_in(reply)?;
        let is_new = self.site.note_iswc(iswc);
        self.sent.fetch_add(1, Relaxed);
        self.new.fetch_add(is_new.into(), Relaxed);
        if let Some(original) = new.resembles {
            ensure!(iswc != original, "the near miss {code} joined {original}");
            let is_warned = reply.contains(&original.to_string());
            self.near_misses.fetch_add(1, Relaxed);
            self.warned.fetch_add(is_warned.into(), Relaxed);
        }
        Ok(())
    }

    pub fn near_misses(&self) -> u64 {
        self.near_misses.load(Relaxed)
    }

    /// How many got a new ISWC, unless too many replies were not as they should be.
    pub fn new_works(&self) -> Result<u64> {
        let new = self.new.load(Relaxed);
        let warned = self.warned.load(Relaxed);
        require_nearly_all(new, self.sent.load(Relaxed), "works got a new ISWC")?;
        require_nearly_all(warned, self.near_misses(), "near misses were warned of")?;
        Ok(new)
    }

    /// The rate is of new works, and the latencies are of requests.
    fn time(
        &self,
        connections: u64,
        length: Duration,
        send: impl Fn(&mut Client, &mut Random) -> Result<()> + Sync,
    ) -> Result<Timing> {
        let clients = self.site.agency_clients(connections);
        let timing = back_to_back(clients, length, self.site.fresh_numbers(1), &send)?;
        Ok(Timing {
            rate: self.new_works()? as f64 / timing.seconds,
            ..timing
        })
    }
}

pub fn generated_batch(site: &Site) -> Vec<NewWork> {
    (0..BATCH).map(|_| site.new_work()).collect()
}

pub fn in_batches(site: &Site, next_batch: impl Fn() -> Vec<NewWork> + Sync) -> Result<Timing> {
    let submitter = Submitter::new(site);
    submitter.time(CONNECTIONS, site.length, |client, _| {
        submitter.send_batch(client, &next_batch())
    })
}

pub fn prolific_composers_new_work(site: &Site) -> Result<Timing> {
    let submitter = Submitter::new(site);
    submitter.time(1, site.length / 2, |client, _| {
        let number = site
            .fresh_numbers(PROLIFIC_STRIDE)
            .next_multiple_of(PROLIFIC_STRIDE);
        submitter.send_one(client, &site.catalogue.new_work(number))
    })
}

pub fn prolific_composers_near_miss(site: &Site) -> Result<Timing> {
    let submitter = Submitter::new(site);
    let imported = site.catalogue.imported_for_a_prolific_composer();
    submitter.time(1, site.length / 2, |client, random| {
        let original = random.below(imported) * PROLIFIC_STRIDE;
        let near_miss = site.catalogue.near_miss(original, site.fresh_numbers(1));
        submitter.send_one(client, &near_miss)
    })
}
