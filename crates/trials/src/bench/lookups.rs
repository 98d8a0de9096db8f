//! Agencies' lookups. Checks look for text, as parsing would take a core.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use domain::ids::Iswc;
use serde_json::{Value, json};

use super::catalogue::{
    Catalogue, Peculiarity, archived_iswc, imported_iswc, peculiarity, unknown_iswc,
};
use super::site::Site;
use super::timing::{Request, Timing, back_to_back};
use super::{BATCH, CONNECTIONS};
use crate::http::Client;
use crate::random::Random;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum IswcKind {
    Preferred,
    Merged,
    Archived,
    Unknown,
}

fn get_iswc(client: &mut Client, iswc: Iswc, status: u16) -> Result<String> {
    let reply = client.get(&format!("/iswc/searchByIswc?iswc={iswc}"))?;
    reply
        .require(status)
        .with_context(|| format!("a lookup of {iswc}"))
}

fn require_work(reply: &str, number: u64) -> Result<()> {
    let iswc = imported_iswc(number);
    ensure!(
        reply.contains(&iswc.to_string()) && reply.contains(&format!("\"W{number}\"")),
        "a lookup did not find {iswc}"
    );
    Ok(())
}

fn look_up(
    kind: IswcKind,
    catalogue: &Catalogue,
    client: &mut Client,
    random: &mut Random,
) -> Result<()> {
    let number = catalogue.pick(random, |number| match kind {
        IswcKind::Merged => peculiarity(number) == Some(Peculiarity::Merged),
        IswcKind::Archived => peculiarity(number) == Some(Peculiarity::HasArchivedIswc),
        IswcKind::Preferred | IswcKind::Unknown => peculiarity(number) != Some(Peculiarity::Merged),
    });
    match kind {
        IswcKind::Preferred => require_work(&get_iswc(client, imported_iswc(number), 200)?, number),
        IswcKind::Archived => require_work(&get_iswc(client, archived_iswc(number), 200)?, number),
        IswcKind::Unknown => get_iswc(client, unknown_iswc(number), 404).map(drop),
        IswcKind::Merged => {
            let reply = get_iswc(client, imported_iswc(number), 200)?;
            let parent = imported_iswc(number - 1);
            ensure!(
                reply.contains(&format!("\"overallParentISWC\":\"{parent}\"")),
                "a merged work does not lead to {parent}"
            );
            require_work(&reply, number)
        }
    }
}

/// Mostly of a preferred ISWC.
pub fn any_lookup(catalogue: &Catalogue) -> impl Request {
    |client: &mut Client, random: &mut Random| {
        let kind = match random.below(20) {
            0 => IswcKind::Merged,
            1 => IswcKind::Archived,
            2 => IswcKind::Unknown,
            _ => IswcKind::Preferred,
        };
        look_up(kind, catalogue, client, random)
    }
}

fn batch_lookup(size: u64, count: usize) -> impl Request {
    move |client: &mut Client, random: &mut Random| {
        let iswcs = Vec::from_iter((0..count).map(|_| imported_iswc(random.below(size))));
        let queries = Value::from_iter(iswcs.iter().map(|iswc| json!({ "iswc": iswc })));
        let reply = client
            .send("POST", "/iswc/searchByIswc/batch", &queries.to_string())?
            .require(207)?;
        let mut rest = reply.as_str();
        for iswc in iswcs {
            (_, rest) = rest
                .split_once(&iswc.to_string())
                .with_context(|| format!("a batch did not find {iswc}"))?;
        }
        Ok(())
    }
}

fn time(site: &Site, length: Duration, request: impl Request) -> Result<Timing> {
    site.time_reads(|| site.agency_clients(CONNECTIONS), length, request)
}

pub fn by_iswc(site: &Site) -> Result<Timing> {
    time(site, site.length, any_lookup(&site.catalogue))
}

pub fn of_one_kind(site: &Site, kind: IswcKind) -> Result<Timing> {
    let request =
        |client: &mut Client, random: &mut Random| look_up(kind, &site.catalogue, client, random);
    time(site, site.length / 4, request)
}

pub fn by_work_code(site: &Site) -> Result<Timing> {
    let request = |client: &mut Client, random: &mut Random| {
        let number = random.below(site.catalogue.size);
        let agency = site.catalogue.first_agency(number);
        let target = format!("/iswc/searchByAgencyWorkCode?agency={agency:03}&workCode=W{number}");
        require_work(&client.get(&target)?.require(200)?, number)
    };
    time(site, site.length, request)
}

/// The rate is of works, and the latencies are of batches.
pub fn in_batches(site: &Site) -> Result<Timing> {
    let timing = time(
        site,
        site.length / 2,
        batch_lookup(site.catalogue.size, BATCH),
    )?;
    Ok(Timing {
        rate: timing.rate * BATCH as f64,
        ..timing
    })
}

/// What HTTP and the router cost every request but a single lookup.
pub fn empty_requests(site: &Site) -> Result<Timing> {
    let request =
        |client: &mut Client, _: &mut Random| client.get("/healthz")?.require(200).map(drop);
    time(site, site.length / 4, request)
}

/// Looks up works at random, singly and in batches, to fill the caches as a day's use would.
pub fn warm_up(site: &Site) -> Result<()> {
    let size = site.catalogue.size;
    back_to_back(
        site.agency_clients(CONNECTIONS),
        Duration::from_secs(size / 50_000 + 1),
        site.fresh_numbers(1),
        &batch_lookup(size, 100),
    )?;
    by_iswc(site)?;
    by_work_code(site).map(drop)
}
