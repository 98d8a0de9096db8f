//! The benchmark: one database, grown from size to size and measured at each.

mod baseline;
mod phases;
mod steal;
mod table;
mod timing;

use std::cell::Cell;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use self::baseline::Baseline;
use self::phases::{FileRun, Phases};
use self::timing::Timing;
use crate::catalogue::Catalogue;
use crate::installation::Installation;
use crate::process::peak_megabytes;

const CONNECTIONS: u64 = 4;

#[derive(clap::Args)]
pub struct Arguments {
    /// A release build of iswc
    #[arg(long, value_name = "PATH")]
    program: PathBuf,
    /// Works in the catalogue, rising. Targets apply to the last, and growth is measured from the first
    #[arg(long, value_delimiter = ',', default_value = "100000,1000000", value_parser = clap::value_parser!(u64).range(1000..=100_000_000))]
    sizes: Vec<u64>,
    /// The length of a phase. Those on one connection take half as long
    #[arg(long, default_value_t = 8, value_parser = clap::value_parser!(u64).range(1..=600))]
    seconds: u64,
    /// An EDI file of N transactions is processed at each size, and one of M at the last
    #[arg(long, value_delimiter = ',', default_value = "100000,1000000", value_name = "N,M", value_parser = clap::value_parser!(u64).range(1..=10_000_000))]
    file_transactions: Vec<u64>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Work in this new folder and leave it, as a data directory to profile
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

/// What was measured at one size. A phase with a wrong reply spoils only its own rows.
struct Figures {
    size: u64,
    import_rate: f64,
    import_megabytes: f64,
    bytes_a_work: f64,
    tasks: u64,
    empty_requests: Result<Timing>,
    select_only: Timing,
    by_iswc: Result<Timing>,
    by_work_code: Result<Timing>,
    batch_lookups: Result<Timing>,
    trigram: Timing,
    search: Result<Timing>,
    inbox: Result<Timing>,
    prolific: Result<Timing>,
    tpcb: Timing,
    batches: Result<Timing>,
    file: Result<FileRun>,
    large_file: Option<Result<FileRun>>,
    most_stolen: f64,
    server_megabytes: f64,
}

/// Runs the phases of one size, each after a checkpoint, and says which is under way.
struct Progress<'a> {
    installation: &'a Installation,
    started: Instant,
    size: u64,
    most_stolen: Cell<f64>,
}

impl Progress<'_> {
    fn announce(&self, name: &str) {
        eprintln!("[{:4} s] {} works: {name}", self.started.elapsed().as_secs(), self.size);
    }

    fn measure<T>(&self, name: &str, phase: impl Fn() -> Result<T>) -> Result<T> {
        self.announce(name);
        steal::calmest(|| self.installation.sql("CHECKPOINT").and_then(|_| phase())).map(|run| self.keep(run))
    }

    /// For a phase that would enlarge the catalogue too much if it were repeated.
    fn measure_once<T>(&self, name: &str, phase: impl FnOnce() -> Result<T>) -> Result<T> {
        self.announce(name);
        self.installation.sql("CHECKPOINT")?;
        steal::watch(phase).map(|run| self.keep(run))
    }

    fn keep<T>(&self, (result, stolen): (T, f64)) -> T {
        eprintln!("         {:.0}% of the processor time was stolen", stolen * 100.0);
        self.most_stolen.set(self.most_stolen.get().max(stolen));
        result
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { sizes, file_transactions, .. } = arguments;
    ensure!(sizes.is_sorted_by(|one, next| one < next), "the sizes must rise");
    let &[small_file, large_file] = file_transactions.as_slice() else {
        anyhow::bail!("--file-transactions takes two numbers");
    };
    let (started, largest) = (Instant::now(), *sizes.last().context("give a size")?);
    let catalogue = Catalogue::new(arguments.seed, largest);
    let installation = Installation::start(&arguments.program, arguments.keep.as_deref(), catalogue.parties)?;
    let durability = installation.sql("SELECT current_setting('fsync'), current_setting('synchronous_commit')")?;
    ensure!(durability == "on|on", "the database is not durable");
    let length = Duration::from_secs(arguments.seconds);
    let baseline = Baseline::prepare(&installation, length)?;
    let phases = Phases::new(&installation, &catalogue, largest, length);

    let mut measured: Vec<Figures> = Vec::new();
    for &size in sizes {
        let progress = Progress { installation: &installation, started, size, most_stolen: Cell::new(0.0) };
        let numbers = measured.last().map_or(0, |earlier| earlier.size)..size;
        progress.announce("import");
        let import = phases.import(numbers.clone())?;
        let bytes = installation.sql("SELECT pg_database_size('postgres') / count(*) FROM works")?;
        progress.announce("tasks, and titles for pg_trgm");
        let tasks = phases.make_tasks(numbers.clone())?;
        baseline.add_titles(&catalogue, numbers.clone())?;
        progress.announce("warm-up");
        phases.warm_up(size)?;
        // Reads come first, since writes enlarge the catalogue. Each baseline runs next to what it is compared with.
        measured.push(Figures {
            size,
            import_rate: (numbers.end - numbers.start) as f64 / import.seconds,
            import_megabytes: import.peak_megabytes,
            bytes_a_work: bytes.parse()?,
            tasks,
            empty_requests: progress.measure("empty requests", || phases.empty_requests()),
            select_only: progress.measure("pgbench -S", || baseline.select_only())?,
            by_iswc: progress.measure("lookups by ISWC", || phases.by_iswc(size)),
            by_work_code: progress.measure("lookups by work code", || phases.by_work_code(size)),
            batch_lookups: progress.measure("lookups in batches", || phases.batch_lookups(size)),
            trigram: progress.measure("pg_trgm", || baseline.trigram())?,
            search: progress.measure("public search", || phases.search()),
            inbox: progress.measure("task inbox", || phases.inbox()),
            prolific: progress.measure("a prolific composer's new works", || phases.prolific()),
            tpcb: progress.measure("pgbench TPC-B", || baseline.tpcb())?,
            batches: progress.measure("new works by REST", || phases.batches()),
            file: progress.measure_once("new works by EDI", || phases.file(small_file)),
            large_file: (size == largest)
                .then(|| progress.measure_once("a larger EDI file", || phases.file(large_file))),
            most_stolen: progress.most_stolen.get(),
            server_megabytes: installation.server_id().and_then(peak_megabytes).context("the server has gone")?,
        });
    }
    let failures = table::print(&measured);
    let (cores, version) = (std::thread::available_parallelism()?, installation.sql("SHOW server_version")?);
    println!("\n{cores} cores, PostgreSQL {version}, seed {}, phases of {} s.", arguments.seed, arguments.seconds);
    ensure!(failures.is_empty(), "some phases failed:\n{}", failures.join("\n"));
    Ok(())
}
