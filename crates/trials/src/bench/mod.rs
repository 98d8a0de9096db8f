//! The benchmark: a registry of each size, measured in turn with the others and with bare
//! PostgreSQL.

mod baseline;
mod catalogue;
mod disk;
mod duplicates;
mod files;
mod imports;
mod lookups;
mod mixed;
mod phases;
mod readings;
mod real_titles;
mod reindex;
mod report;
mod rounds;
mod runner;
mod searches;
mod site;
mod steal;
mod submissions;
mod table;
mod tasks;
mod timing;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::value_parser;

use self::runner::Runner;
use self::table::Figures;

const CONNECTIONS: u64 = 4;
const BATCH: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// A release build of iswc
    #[arg(long, value_name = "PATH")]
    program: PathBuf,
    /// Works in the catalogue, rising. The last is compared with the first
    #[arg(long, value_delimiter = ',', default_value = "100000,1000000")]
    #[arg(value_parser = value_parser!(u64).range(5000..=100_000_000))]
    sizes: Vec<u64>,
    /// How often each phase runs
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u32).range(1..=100))]
    rounds: u32,
    /// The length of a main phase in one round. The others take a half or a quarter of it
    #[arg(long, default_value_t = 2, value_parser = value_parser!(u64).range(1..=600))]
    seconds: u64,
    /// The rounds' EDI files share N transactions. Files of N and of M are then processed at the
    /// last size
    #[arg(long, default_value = "100000,1000000", value_name = "N,M")]
    #[arg(value_parser = two_file_lengths)]
    file_transactions: [u64; 2],
    /// Also send new works with the titles of these submissions, which are JSON Lines
    #[arg(long, value_name = "FILE")]
    real_titles: Option<PathBuf>,
    /// Leave these steps out
    #[arg(long, value_delimiter = ',', value_name = "STEPS")]
    skip: Vec<LongStep>,
    /// Time the duplicate job, the rebuild and the long files only at sizes up to this
    #[arg(long, default_value_t = u64::MAX, hide_default_value = true, value_name = "WORKS")]
    long_steps_up_to: u64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Work in this new folder and leave it, with a data directory to profile for each size
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

impl Arguments {
    fn includes(&self, step: LongStep, size: u64) -> bool {
        let mut sizes = self
            .sizes
            .iter()
            .filter(|size| **size <= self.long_steps_up_to);
        let suits_the_size = match step {
            LongStep::Mixed => true,
            LongStep::Duplicates | LongStep::Reindex => size <= self.long_steps_up_to,
            LongStep::LongFiles => sizes.next_back() == Some(&size),
        };
        suits_the_size && !self.skip.contains(&step)
    }

    fn transactions_in_a_round(&self) -> u64 {
        self.file_transactions[0] / u64::from(self.rounds)
    }
}

fn two_file_lengths(text: &str) -> Result<[u64; 2]> {
    let (short, long) = text.split_once(',').context("give two numbers")?;
    let [short, long] = [short.parse()?, long.parse()?];
    ensure!(
        100 <= short && short < long,
        "they must rise, from 100 or more"
    );
    Ok([short, long])
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum LongStep {
    Duplicates,
    Mixed,
    Reindex,
    LongFiles,
}

impl LongStep {
    fn name(self) -> &'static str {
        match self {
            Self::Duplicates => "the duplicate job",
            Self::Mixed => "the mixed phase",
            Self::Reindex => "rebuilding the index",
            Self::LongFiles => "the long files",
        }
    }
}

struct Progress(Instant);

impl Progress {
    fn announce(&self, step: &str) {
        eprintln!("[{:5} s] {step}", self.0.elapsed().as_secs());
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    ensure!(
        arguments.sizes.is_sorted_by(|one, next| one < next),
        "the sizes must rise"
    );
    if let Some(folder) = &arguments.keep {
        std::fs::create_dir(folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
    }
    let progress = Progress(Instant::now());
    let mut runners = Vec::new();
    let mut stored = None;
    for size in &arguments.sizes {
        let mut runner = Runner::start(*size, arguments, &progress)?;
        stored = Some(runner.fill(stored)?);
        runners.push(runner);
    }
    let version = runners.first().context("give a size")?.postgres_version()?;
    runners.iter().try_for_each(Runner::warm_up)?;
    let most_stolen = take_turns(&mut runners, arguments.rounds, &progress)?;
    // A smaller site is gone by the time the largest needs disk for a second index.
    let measured: Vec<Figures> = runners.into_iter().map(Runner::finish).collect();

    table::print(&measured);
    println!(
        "\n{} cores, PostgreSQL {version}, seed {}, {} rounds of {} s, {} minutes in all.",
        std::thread::available_parallelism()?,
        arguments.seed,
        arguments.rounds,
        arguments.seconds,
        progress.0.elapsed().as_secs().div_ceil(60)
    );
    println!(
        "The host stole up to {:.0}% of the processor time of a group of phases.",
        most_stolen * 100.0
    );
    let failures = Vec::from_iter(measured.iter().flat_map(Figures::failures));
    ensure!(
        failures.is_empty(),
        "some phases failed:\n{}",
        failures.join("\n")
    );
    Ok(())
}

/// Runs the rounds, and returns the largest share of a group's processor time that the host stole.
fn take_turns(runners: &mut [Runner], rounds: u32, progress: &Progress) -> Result<f64> {
    let mut most_stolen: f64 = 0.0;
    for (name, phases) in phases::GROUPS {
        progress.announce(&format!("{rounds} rounds of {name}"));
        runners.iter().try_for_each(Runner::checkpoint)?;
        let stolen = steal::share_during(|| {
            for phase in (0..rounds).flat_map(|_| phases) {
                runners
                    .iter_mut()
                    .for_each(|runner| runner.run_round(*phase));
            }
        })?;
        most_stolen = most_stolen.max(stolen);
    }
    Ok(most_stolen)
}
