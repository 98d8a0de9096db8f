//! New works through an EDI file.

use std::fs;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use super::readings::{Readings, Unit};
use super::site::Site;
use super::submissions::require_nearly_all;
use super::timing::Timing;
use crate::edi;
use crate::process::{Finished, run};
use crate::random::Random;
use crate::register::agency_of;
use crate::work::Work;

/// A file has one sender, which represents this prolific composer.
const COMPOSER: u64 = 0;

pub struct Processed {
    pub command: Finished,
    pub new_works: u64,
}

/// With the composer's works thinned out, prolific composers have the same share as in batches.
fn senders_works(site: &Site) -> impl Iterator<Item = Work> {
    let mut random = Random::new(site.fresh_numbers(1), 0);
    std::iter::repeat_with(|| site.new_work().work)
        .filter(|work| work.agencies[0] == agency_of(COMPOSER))
        .filter(move |work| work.creators[0] != COMPOSER || random.percent(50))
}

pub fn process(site: &Site, transactions: u64) -> Result<Processed> {
    let installation = &site.installation;
    let path = installation.write("works.CSN", |out| {
        let works = senders_works(site).take(transactions as usize);
        edi::write_additions(out, agency_of(COMPOSER), works)
    })?;
    let out = TempDir::new_in(&installation.folder)?;
    let mut command = installation.iswc(&["file", "process"]);
    let command = run(command.arg(&path).arg("--out").arg(out.path()));
    fs::remove_file(path)?;
    let command = command?;

    let acknowledgement = fs::read_dir(&out)?
        .next()
        .context("there is no acknowledgement")??;
    let accepted = edi::read_acceptances(&acknowledgement.path())?;
    ensure!(
        accepted.len() as u64 == transactions,
        "{} of {transactions} were acknowledged",
        accepted.len()
    );
    let new = accepted.iter().filter(|(_, iswc)| site.note_iswc(*iswc));
    let new_works = new.count() as u64;
    require_nearly_all(new_works, transactions, "works got a new ISWC")?;
    Ok(Processed { command, new_works })
}

/// The rate is of new works, and the latency is that of the whole file.
pub fn one_round(site: &Site, transactions: u64) -> Result<Timing> {
    let Processed { command, new_works } = process(site, transactions)?;
    let latency = Duration::from_secs_f64(command.seconds);
    Timing::new(
        command.seconds,
        new_works as f64 / command.seconds,
        vec![latency],
    )
}

/// Shows whether a transaction costs more in a longer file.
pub fn two_lengths(site: &Site, [short, long]: [u64; 2], readings: &mut Readings) -> Result<()> {
    let mut time = |transactions: u64| -> Result<f64> {
        site.installation.sql("CHECKPOINT")?;
        let command = process(site, transactions)?.command;
        let name = format!("A file of {transactions}");
        readings.add(&name, command.seconds, Unit::Seconds);
        readings.add_memory(&name, command.peak_megabytes);
        Ok(command.seconds)
    };
    let short_seconds = time(short)?;
    let long_seconds = time(long)?;
    readings.add(
        format!("A file of {long}, against one of {short}"),
        long_seconds / short_seconds,
        Unit::Times,
    );
    Ok(())
}
