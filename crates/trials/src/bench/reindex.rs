//! How long a writer waits while the index is rebuilt.

use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use domain::ids::Iswc;

use super::readings::{Readings, Unit};
use super::site::Site;
use super::submissions::iswc_in;
use crate::http::Client;
use crate::process::run;
use crate::work::Work;

const PAUSE: Duration = Duration::from_millis(50);
/// For a 503 that comes after the rebuild has ended.
const LAST_TRIES: u32 = 20;
const MOST_WORKS_SENT_AGAIN: usize = 500;

struct Written {
    work: Work,
    iswc: Iswc,
    /// From the first try until it was accepted.
    wait: Duration,
}

pub fn measure(site: &Site, readings: &mut Readings) -> Result<()> {
    let mut client = site.agency_client();
    let mut written = Vec::new();
    let rebuild = thread::scope(|scope| {
        let rebuild = scope.spawn(|| run(&mut site.installation.iswc(&["reindex"])));
        let is_rebuilding = || !rebuild.is_finished();
        while is_rebuilding() {
            written.push(write(
                site,
                &mut client,
                site.new_work().work,
                is_rebuilding,
            )?);
            sleep(PAUSE);
        }
        rebuild.join().expect("running a command does not panic")
    })?;
    let longest = written.iter().map(|one| one.wait).max().unwrap_or_default();
    readings.add("Reindex", rebuild.seconds, Unit::Seconds);
    readings.add(
        "Reindex: a writer's longest wait",
        longest.as_secs_f64(),
        Unit::Seconds,
    );
    readings.add(
        "Reindex: works written meanwhile",
        written.len() as f64,
        Unit::Count,
    );
    readings.add_memory("Reindex", rebuild.peak_megabytes);
    require_indexed(site, &mut client, written)
}

fn write(
    site: &Site,
    client: &mut Client,
    work: Work,
    is_rebuilding: impl Fn() -> bool,
) -> Result<Written> {
    let body = work.first_submission().to_string();
    let started = Instant::now();
    let mut tries_left = LAST_TRIES;
    let mut reply = client.send("POST", "/submission", &body)?;
    while reply.status == 503 && tries_left > 0 {
        tries_left -= u32::from(!is_rebuilding());
        sleep(PAUSE);
        reply = client.send("POST", "/submission", &body)?;
    }
    let wait = started.elapsed();
    let iswc = iswc_in(&reply.require(201)?)?;
    site.note_iswc(iswc);
    Ok(Written { work, iswc, wait })
}

/// A work that was written meanwhile must be in the new index, so the same under another work code
/// must join it.
fn require_indexed(site: &Site, client: &mut Client, written: Vec<Written>) -> Result<()> {
    let step = written.len() / MOST_WORKS_SENT_AGAIN + 1;
    for Written { mut work, iswc, .. } in written.into_iter().step_by(step) {
        work.code += "-AGAIN";
        let again = write(site, client, work, || false)?;
        ensure!(
            again.iswc == iswc,
            "{iswc} was written during the rebuild, and the same work then got {}",
            again.iswc
        );
    }
    Ok(())
}
