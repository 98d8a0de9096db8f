//! One size of catalogue, with a server and a database of its own.

use anyhow::{Context, Result};

use super::baseline::Baseline;
use super::phases::Phases;
use super::rounds::{Phase, Rounds};
use super::timing::Timing;
use super::{Arguments, Progress};
use crate::catalogue::Catalogue;
use crate::installation::Installation;
use crate::process::peak_megabytes;

pub struct Figures {
    pub size: u64,
    pub import_rate: f64,
    pub import_megabytes: f64,
    pub bytes_a_work: f64,
    pub tasks: u64,
    pub rounds: Rounds,
    pub works_after_rounds: u64,
    pub server_megabytes: f64,
}

pub struct Site<'a> {
    installation: &'a Installation,
    baseline: Baseline<'a>,
    pub phases: Phases<'a>,
    pub figures: Figures,
}

impl<'a> Site<'a> {
    pub fn fill(
        installation: &'a Installation,
        catalogue: &'a Catalogue,
        size: u64,
        arguments: &Arguments,
        progress: &Progress,
    ) -> Result<Self> {
        let durability = installation
            .sql("SELECT current_setting('fsync'), current_setting('synchronous_commit')")?;
        anyhow::ensure!(durability == "on|on", "the database is not durable");
        let phases = Phases::new(installation, catalogue, size, arguments.length());
        progress.announce(&format!(
            "importing {size} works into {}",
            installation.folder.display()
        ));
        let import = phases.import()?;
        let bytes =
            installation.sql("SELECT pg_database_size('postgres') / count(*) FROM works")?;
        progress.announce("tasks, baselines and warm-up");
        let figures = Figures {
            size,
            import_rate: size as f64 / import.seconds,
            import_megabytes: import.peak_megabytes,
            bytes_a_work: bytes.parse()?,
            tasks: phases.make_tasks()?,
            rounds: Rounds::default(),
            works_after_rounds: 0,
            server_megabytes: 0.0,
        };
        let baseline = Baseline::prepare(installation, arguments.length())?;
        baseline.add_titles(catalogue, size)?;
        phases.warm_up()?;
        Ok(Self {
            installation,
            baseline,
            phases,
            figures,
        })
    }

    pub fn checkpoint(&self) -> Result<()> {
        self.installation.sql("CHECKPOINT").map(drop)
    }

    pub fn run(&mut self, phase: Phase, file_transactions: u64) {
        let Self {
            baseline, phases, ..
        } = self;
        self.figures.rounds.add(phase, || match phase {
            Phase::EmptyRequests => phases.empty_requests(),
            Phase::SelectOnly => baseline.select_only(),
            Phase::ByIswc => phases.by_iswc(),
            Phase::ByWorkCode => phases.by_work_code(),
            Phase::BatchLookups => phases.batch_lookups(),
            Phase::Trigram => baseline.trigram(),
            Phase::Search => phases.search(),
            Phase::Inbox => phases.inbox(),
            Phase::Prolific => phases.prolific(),
            Phase::Tpcb => baseline.tpcb(),
            Phase::Batches | Phase::BatchesBetweenFiles => phases.batches(),
            Phase::File => {
                let run = phases.file(file_transactions)?;
                Timing::new(
                    run.seconds,
                    run.rate,
                    vec![std::time::Duration::from_secs_f64(run.seconds)],
                )
            }
        });
    }

    pub fn finish(self) -> Result<Figures> {
        let server_megabytes = self
            .installation
            .server_id()
            .and_then(peak_megabytes)
            .context("the server has gone")?;
        Ok(Figures {
            server_megabytes,
            ..self.figures
        })
    }
}
