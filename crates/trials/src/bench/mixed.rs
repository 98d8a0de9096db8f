//! Lookups and searches at a steady pace: alone, and then beside a file, batches and the daily jobs.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, ScopedJoinHandle, sleep};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::files;
use super::lookups::any_lookup;
use super::readings::{Readings, Unit};
use super::searches::{FirstPage, Search};
use super::site::Site;
use super::submissions::{Submitter, generated_batch};
use super::timing::{Timing, paced};
use crate::http::Client;
use crate::process::run_while;
use crate::random::Random;

const LOOKUP_INTERVAL: Duration = Duration::from_millis(5);
const SEARCH_INTERVAL: Duration = Duration::from_millis(200);
/// For the commands to start up.
const HEAD_START: Duration = Duration::from_millis(500);
/// A job that ends early starts again after this long.
const JOB_PAUSE: Duration = Duration::from_secs(5);
const DAILY_JOBS: [&[&str]; 4] = [
    // By then every task is overdue, so the job has them all to approve.
    &["workflows", "--as-of", "2100-01-01T00:00:00Z"],
    &["digests"],
    &["duplicates"],
    &["tidy"],
];

struct Readers {
    lookups: Timing,
    searches: Timing,
}

fn join<T>(thread: ScopedJoinHandle<Result<T>>) -> Result<T> {
    thread.join().expect("a client panicked")
}

fn read(site: &Site, pages: &[FirstPage], length: Duration) -> Result<Readers> {
    let seed = site.fresh_numbers(1);
    let lookup = any_lookup(&site.catalogue);
    let search = |client: &mut Client, random: &mut Random| {
        pages[random.below(pages.len() as u64) as usize].fetch(client)
    };
    thread::scope(|scope| {
        // A fixed seed, since some searches cost more than others.
        let searches = scope.spawn(|| paced(site.visitor(), SEARCH_INTERVAL, length, 0, &search));
        Ok(Readers {
            lookups: paced(site.agency_client(), LOOKUP_INTERVAL, length, seed, &lookup)?,
            searches: join(searches)?,
        })
    })
}

/// Work that goes on in the background until the readers are done.
#[derive(Default)]
struct Load {
    is_over: AtomicBool,
}

impl Load {
    fn goes_on(&self) -> bool {
        !self.is_over.load(Ordering::Relaxed)
    }

    /// Returns the new works a second.
    fn send_files(&self, site: &Site, transactions: u64) -> Result<f64> {
        let started = Instant::now();
        let mut new_works = 0;
        while self.goes_on() {
            new_works += files::process(site, transactions)?.new_works;
        }
        Ok(new_works as f64 / started.elapsed().as_secs_f64())
    }

    /// Returns the new works a second.
    fn send_batches(&self, site: &Site) -> Result<f64> {
        let started = Instant::now();
        let submitter = Submitter::new(site);
        let mut client = site.agency_client();
        while self.goes_on() {
            submitter.send_batch(&mut client, &generated_batch(site))?;
        }
        Ok(submitter.new_works()? as f64 / started.elapsed().as_secs_f64())
    }

    fn repeat_job(&self, site: &Site, job: &[&str]) -> Result<()> {
        while self.goes_on() {
            let mut command = site.installation.iswc(&["job", "run"]);
            run_while(command.args(job), || self.goes_on())?;
            let ended = Instant::now();
            while self.goes_on() && ended.elapsed() < JOB_PAUSE {
                sleep(Duration::from_millis(100));
            }
        }
        Ok(())
    }
}

pub fn measure(
    site: &Site,
    length: Duration,
    file_transactions: u64,
    readings: &mut Readings,
) -> Result<()> {
    let first_page = |search| FirstPage::of(search, &site.catalogue);
    let pages: Vec<_> = Search::ALL
        .into_iter()
        .map(first_page)
        .collect::<Result<_>>()?;
    site.installation.sql("CHECKPOINT")?;
    let idle = read(site, &pages, length)?;

    let load = &Load::default();
    thread::scope(|scope| {
        let files = scope.spawn(|| load.send_files(site, file_transactions));
        let batches = scope.spawn(|| load.send_batches(site));
        let jobs = DAILY_JOBS.map(|job| scope.spawn(move || load.repeat_job(site, job)));
        sleep(HEAD_START);
        let busy = read(site, &pages, length);
        load.is_over.store(true, Ordering::Relaxed);

        let busy = busy?;
        let file_rate = join(files)?;
        let batch_rate = join(batches)?;
        jobs.into_iter().try_for_each(join)?;
        compare("lookups", idle.lookups, busy.lookups, readings);
        compare("searches", idle.searches, busy.searches, readings);
        readings.add("Mixed: new works in files", file_rate, Unit::PerSecond);
        readings.add("Mixed: new works in batches", batch_rate, Unit::PerSecond);
        Ok(())
    })
}

fn compare(requests: &str, idle: Timing, busy: Timing, readings: &mut Readings) {
    for (state, timing) in [("Idle", idle), ("Mixed", busy)] {
        let name = format!("{state}: {requests}, median");
        readings.add(name, timing.median_ms, Unit::Milliseconds);
        let name = format!("{state}: {requests}, 99th percentile");
        readings.add(name, timing.p99_ms, Unit::Milliseconds);
    }
    let name = format!("Mixed against idle: {requests}, 99th percentile");
    readings.add(name, busy.p99_ms / idle.p99_ms, Unit::Times);
}
