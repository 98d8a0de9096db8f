//! Takes one site through the benchmark's steps, and keeps its figures.

use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::baseline::Baseline;
use super::catalogue::Catalogue;
use super::disk::{self, StoredForEach};
use super::phases::Phase;
use super::readings::{Readings, Unit};
use super::real_titles::RealTitles;
use super::report::Admin;
use super::rounds::Rounds;
use super::site::Site;
use super::table::Figures;
use super::{Arguments, LongStep, Progress};
use super::{duplicates, files, imports, lookups, mixed, reindex, searches, submissions, tasks};
use crate::installation::Installation;
use crate::process::peak_megabytes;

/// The baseline for search needs a copy of the titles, which is not worth its disk beyond this.
const MOST_WORKS_FOR_TRIGRAMS: u64 = 1_000_000;

pub struct Runner<'a> {
    arguments: &'a Arguments,
    progress: &'a Progress,
    site: Site,
    admin: Admin,
    real_titles: Option<RealTitles>,
    rounds: Rounds,
    readings: Readings,
}

impl<'a> Runner<'a> {
    pub fn start(size: u64, arguments: &'a Arguments, progress: &'a Progress) -> Result<Self> {
        let real_titles = arguments.real_titles.as_deref().map(RealTitles::read);
        let real_titles = real_titles.transpose()?;
        let keep = arguments.keep.as_ref();
        let folder = keep.map(|folder| folder.join(size.to_string()));
        let installation = Installation::start(&arguments.program, folder.as_deref())?;
        let durability = installation
            .sql("SELECT current_setting('fsync'), current_setting('synchronous_commit')")?;
        ensure!(durability == "on|on", "the database is not durable");
        let catalogue = Catalogue::new(arguments.seed, size);
        let site = Site::new(
            installation,
            catalogue,
            Duration::from_secs(arguments.seconds),
        );
        Ok(Self {
            arguments,
            progress,
            admin: Admin::create(&site)?,
            site,
            real_titles,
            rounds: Rounds::default(),
            readings: Readings::default(),
        })
    }

    fn announce(&self, step: &str) {
        let size = self.site.catalogue.size;
        self.progress.announce(&format!("at {size} works: {step}"));
    }

    fn attempt(
        &mut self,
        step: LongStep,
        measure: impl FnOnce(&Site, &mut Readings) -> Result<()>,
    ) {
        if self.arguments.includes(step, self.site.catalogue.size) {
            self.announce(step.name());
            self.readings
                .attempt(step.name(), |readings| measure(&self.site, readings));
        }
    }

    fn baseline(&self) -> Baseline<'_> {
        Baseline::new(&self.site.installation, self.site.length)
    }

    fn has_trigrams(&self) -> bool {
        self.site.catalogue.size <= MOST_WORKS_FOR_TRIGRAMS
    }

    pub fn fill(&mut self, at_smaller_size: Option<StoredForEach>) -> Result<StoredForEach> {
        if let Some(stored) = at_smaller_size {
            disk::require_room(&self.site, stored)?;
        }
        let folder = self.site.installation.folder.display();
        self.announce(&format!("importing the register into {folder}"));
        let name = imports::register(&self.site, &mut self.readings)?;
        self.announce("importing the works");
        let work = imports::works(&self.site, &mut self.readings)?;
        self.attempt(LongStep::Duplicates, duplicates::measure);
        self.announce("tasks and baselines");
        tasks::create(&self.site, &mut self.readings)?;
        self.baseline().create()?;
        if self.has_trigrams() {
            self.baseline().add_titles(&self.site.catalogue)?;
        }
        Ok(StoredForEach { name, work })
    }

    pub fn postgres_version(&self) -> Result<String> {
        self.site.installation.sql("SHOW server_version")
    }

    pub fn warm_up(&self) -> Result<()> {
        self.announce("warming up");
        lookups::warm_up(&self.site)
    }

    pub fn checkpoint(&self) -> Result<()> {
        self.site.installation.sql("CHECKPOINT").map(drop)
    }

    pub fn run_round(&mut self, phase: Phase) {
        if self.rounds.has_failed(phase) {
            return;
        }
        let site = &self.site;
        let timing = match phase {
            Phase::SelectOnly => self.baseline().select_only(),
            Phase::ByIswc => lookups::by_iswc(site),
            Phase::ByWorkCode => lookups::by_work_code(site),
            Phase::OneKindOfIswc(kind) => lookups::of_one_kind(site, kind),
            Phase::BatchLookups => lookups::in_batches(site),
            Phase::EmptyRequests => lookups::empty_requests(site),
            Phase::Trigram if self.has_trigrams() => self.baseline().trigram(),
            Phase::Trigram => return,
            Phase::SearchPage(search) => searches::first_page(site, search),
            Phase::Inbox => tasks::inbox(site),
            Phase::ProlificNewWork => submissions::prolific_composers_new_work(site),
            Phase::ProlificNearMiss => submissions::prolific_composers_near_miss(site),
            Phase::Tpcb => self.baseline().tpcb(),
            Phase::Batches | Phase::BatchesBetweenFiles => {
                submissions::in_batches(site, || submissions::generated_batch(site))
            }
            Phase::RealTitles => match &self.real_titles {
                Some(titles) => {
                    submissions::in_batches(site, || titles.next_batch(&site.catalogue))
                }
                None => return,
            },
            Phase::File => files::one_round(site, self.arguments.transactions_in_a_round()),
            Phase::Report => self.admin.months_allocations(site),
        };
        if let Err(error) = &timing {
            self.announce(&format!("failed: {}: {error:#}", phase.name()));
        }
        self.rounds.add(phase, timing);
    }

    /// Takes the steps that follow the rounds, and removes the site.
    pub fn finish(mut self) -> Figures {
        let arguments = self.arguments;
        let size = self.site.catalogue.size;
        let held = size + self.site.allocations();
        self.readings
            .add("Works after the rounds", held as f64, Unit::Count);
        self.attempt(LongStep::Mixed, |site, readings| {
            let length = site.length * 2 * arguments.rounds;
            mixed::measure(site, length, arguments.transactions_in_a_round(), readings)
        });
        self.attempt(LongStep::Reindex, reindex::measure);
        self.attempt(LongStep::LongFiles, |site, readings| {
            files::two_lengths(site, arguments.file_transactions, readings)
        });
        self.readings.attempt("the last readings", |readings| {
            footprint(&self.site, readings)
        });
        Figures {
            size,
            rounds: self.rounds,
            readings: self.readings,
        }
    }
}

fn footprint(site: &Site, readings: &mut Readings) -> Result<()> {
    let server = site.installation.server_id().and_then(peak_megabytes);
    readings.add_memory("Server", server.context("the server has gone")?);
    let megabytes = disk::bytes_in_use(site)? / 1e6;
    readings.add("Disk in use at the end", megabytes, Unit::Megabytes);
    Ok(())
}
