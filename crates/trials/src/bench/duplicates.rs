//! The duplicate job: over the whole catalogue, with nothing new, and after some changes.

use anyhow::{Result, ensure};

use super::readings::{Readings, Unit};
use super::site::Site;
use super::submissions::{Submitter, require_nearly_all};
use crate::process::run;

const NEW_WORKS_BETWEEN_RUNS: [usize; 2] = [1_000, 10_000];
const WORKS_AT_A_TIME: usize = 100;

pub fn measure(site: &Site, readings: &mut Readings) -> Result<()> {
    let run_job = || run(&mut site.installation.iswc(&["job", "run", "duplicates"]));
    let suggestions = || site.count("duplicate_suggestions");

    let first = run_job()?;
    let found = suggestions()?;
    readings.add("Duplicate job: first run", first.seconds, Unit::Seconds);
    readings.add("Duplicate job: suggestions", found as f64, Unit::Count);
    readings.add_memory("Duplicate job", first.peak_megabytes);

    let second = run_job()?;
    ensure!(
        suggestions()? == found,
        "a run with nothing new changed the suggestions"
    );
    readings.add(
        "Duplicate job: with nothing new",
        second.seconds,
        Unit::Seconds,
    );

    for count in NEW_WORKS_BETWEEN_RUNS {
        let before = suggestions()?;
        let near_misses = add_works(site, count)?;
        let later = run_job()?;
        let added = suggestions()?.saturating_sub(before);
        require_nearly_all(added, near_misses, "near misses were suggested")?;
        let name = format!("Duplicate job: after {count} new works");
        readings.add(name, later.seconds, Unit::Seconds);
    }
    Ok(())
}

/// Returns how many of them are near misses.
fn add_works(site: &Site, count: usize) -> Result<u64> {
    let submitter = Submitter::new(site);
    let mut client = site.agency_client();
    let works = Vec::from_iter((0..count).map(|_| site.new_work()));
    for some in works.chunks(WORKS_AT_A_TIME) {
        submitter.send_batch(&mut client, some)?;
    }
    submitter.new_works()?;
    Ok(submitter.near_misses())
}
