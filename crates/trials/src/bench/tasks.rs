//! Outstanding tasks, and the inbox that lists them.

use anyhow::{Result, ensure};

use super::catalogue::{Peculiarity, imported_iswc, peculiarity};
use super::readings::{Readings, Unit};
use super::site::Site;
use super::submissions::send_batch;
use super::timing::Timing;
use crate::http::Client;
use crate::random::Random;
use crate::register::AGENCIES;
use crate::work::batch;

/// Tasks follow the changes of a few weeks, and not the size of the catalogue.
const MOST_WORKS_CONSIDERED: u64 = 1_000_000;
const PAGE: u64 = 50;

/// Retitles some shared works, which their other agencies must approve.
pub fn create(site: &Site, readings: &mut Readings) -> Result<()> {
    let retitle = |number: u64| {
        let mut work = site.catalogue.work(number);
        work.title += " Revisited";
        let is_shared = work.agencies.len() > 1;
        is_shared.then(|| work.submission(work.agencies[0], Some(imported_iswc(number))))
    };
    let updates: Vec<_> = (0..site.catalogue.size.min(MOST_WORKS_CONSIDERED))
        .filter(|number| peculiarity(*number) == Some(Peculiarity::Retitled))
        .filter_map(retitle)
        .collect();
    let mut client = site.agency_client();
    for some in updates.chunks(100) {
        send_batch(&mut client, "PUT", &batch(some.to_vec()), some.len())?;
    }
    let tasks = site.count("tasks WHERE status = 'Outstanding'")?;
    ensure!(
        tasks >= updates.len() as u64,
        "{} updates made only {tasks} tasks",
        updates.len()
    );
    readings.add("Outstanding tasks", tasks as f64, Unit::Count);
    Ok(())
}

pub fn inbox(site: &Site) -> Result<Timing> {
    let agency = AGENCIES[0];
    let outstanding = format!("tasks WHERE agency = {agency} AND status = 'Outstanding'");
    let expected = site.count(&outstanding)?.min(PAGE);
    let target = format!(
        "/iswc/workflowTasks?agency={agency:03}&showWorkflows=AssignedToMe&pageLength={PAGE}"
    );
    let request = |client: &mut Client, _: &mut Random| {
        let reply = client.get(&target)?.require(200)?;
        let shown = reply.matches("\"assignedSociety\"").count() as u64;
        ensure!(
            shown == expected,
            "the inbox shows {shown} tasks of {expected}"
        );
        Ok(())
    };
    site.time_reads(|| site.agency_clients(1), site.length / 4, request)
}
