//! The benchmark: a registry of each size, measured in turn with the others and with bare
//! PostgreSQL.

mod baseline;
mod phases;
mod rounds;
mod site;
mod steal;
mod table;
mod timing;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use self::phases::{DuplicatesRun, FileRun};
use self::rounds::Phase;
use self::site::Site;
use crate::catalogue::Catalogue;
use crate::installation::Installation;

const CONNECTIONS: u64 = 4;

/// Each baseline runs next to what it is compared with. Reads come first, since writes enlarge the
/// catalogue.
const GROUPS: [&[Phase]; 4] = {
    use Phase::*;
    [
        &[ByIswc, SelectOnly, ByWorkCode, BatchLookups, EmptyRequests],
        &[Trigram, Search, Inbox],
        &[Prolific, Tpcb, Batches],
        &[File, BatchesBetweenFiles],
    ]
};

#[derive(clap::Args)]
pub struct Arguments {
    /// A release build of iswc
    #[arg(long, value_name = "PATH")]
    program: PathBuf,
    /// Works in the catalogue, rising. Targets apply to the last, and growth is measured from the
    /// first
    #[arg(long, value_delimiter = ',', default_value = "100000,1000000", value_parser = clap::value_parser!(u64).range(1000..=100_000_000))]
    sizes: Vec<u64>,
    /// How often each phase runs
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..=100))]
    rounds: u64,
    /// The length of a phase in one round. Those on one connection take half as long
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u64).range(1..=600))]
    seconds: u64,
    /// The rounds' EDI files share N transactions. Files of N and of M are then processed at the
    /// last size
    #[arg(long, value_delimiter = ',', default_value = "100000,1000000", value_name = "N,M", value_parser = clap::value_parser!(u64).range(100..=10_000_000))]
    file_transactions: Vec<u64>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Work in this new folder and leave it, with a data directory to profile for each size
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

impl Arguments {
    fn length(&self) -> Duration {
        Duration::from_secs(self.seconds)
    }
}

/// What is measured once, at the last size.
struct LongRuns {
    duplicates: Result<DuplicatesRun>,
    files: [Result<FileRun>; 2],
}

struct Progress(Instant);

impl Progress {
    fn announce(&self, step: &str) {
        eprintln!("[{:4} s] {step}", self.0.elapsed().as_secs());
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Arguments {
        sizes,
        file_transactions,
        rounds,
        keep,
        ..
    } = arguments;
    ensure!(
        sizes.is_sorted_by(|one, next| one < next),
        "the sizes must rise"
    );
    let &[small_file, large_file] = file_transactions.as_slice() else {
        anyhow::bail!("--file-transactions takes two numbers");
    };
    let (progress, largest) = (
        Progress(Instant::now()),
        *sizes.last().context("give a size")?,
    );
    let catalogue = Catalogue::new(arguments.seed, largest);
    if let Some(folder) = keep {
        std::fs::create_dir(folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
    }
    let start = |size: &u64| {
        let folder = keep.as_ref().map(|folder| folder.join(size.to_string()));
        Installation::start(&arguments.program, folder.as_deref(), catalogue.parties)
    };
    let installations: Vec<Installation> = sizes.iter().map(start).collect::<Result<_>>()?;
    let fill = |(installation, size): (_, &u64)| {
        Site::fill(installation, &catalogue, *size, arguments, &progress)
    };
    let mut sites: Vec<Site<'_>> = installations
        .iter()
        .zip(sizes)
        .map(fill)
        .collect::<Result<_>>()?;

    let mut most_stolen: f64 = 0.0;
    for group in GROUPS {
        progress.announce(&format!("{rounds} rounds of {group:?}"));
        sites.iter().try_for_each(Site::checkpoint)?;
        let stolen = steal::share_during(|| {
            for phase in (0..*rounds).flat_map(|_| group) {
                let takes_part = |site: &&mut Site<'_>| {
                    *phase != Phase::BatchesBetweenFiles || site.figures.size == largest
                };
                sites
                    .iter_mut()
                    .filter(takes_part)
                    .for_each(|site| site.run(*phase, small_file / rounds));
            }
        })?;
        most_stolen = most_stolen.max(stolen);
    }
    for site in &mut sites {
        site.figures.works_after_rounds = site.phases.count("works")?;
    }
    let last = &sites.last().context("give a size")?.phases;
    progress.announce("the duplicate finder");
    let duplicates = last.duplicates();
    let files = [small_file, large_file].map(|transactions| {
        progress.announce(&format!("an EDI file of {transactions} transactions"));
        last.file(transactions)
    });

    let measured: Vec<_> = sites.into_iter().map(Site::finish).collect::<Result<_>>()?;
    let failures = table::print(&measured, &LongRuns { duplicates, files });
    let (cores, version) = (
        std::thread::available_parallelism()?,
        installations[0].sql("SHOW server_version")?,
    );
    println!(
        "\n{cores} cores, PostgreSQL {version}, seed {}, {rounds} rounds of {} s.",
        arguments.seed, arguments.seconds
    );
    println!(
        "The host stole up to {:.0}% of the processor time of a group of phases.",
        most_stolen * 100.0
    );
    ensure!(
        failures.is_empty(),
        "some phases failed:\n{}",
        failures.join("\n")
    );
    Ok(())
}
