//! What bare PostgreSQL does on the same cluster, in a database of its own.

use std::fs;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use super::CONNECTIONS;
use super::catalogue::Catalogue;
use super::searches::Search;
use super::timing::Timing;
use crate::installation::Installation;
use crate::process::run;

const DATABASE: &str = "baseline";
/// TPC-B updates one of this many branches. With too few, its clients queue and flatter us.
const SCALE: u64 = CONNECTIONS * 8;

pub struct Baseline<'a> {
    installation: &'a Installation,
    length: Duration,
}

impl<'a> Baseline<'a> {
    pub fn new(installation: &'a Installation, length: Duration) -> Self {
        Self {
            installation,
            length,
        }
    }

    pub fn create(&self) -> Result<()> {
        let installation = self.installation;
        installation.sql(&format!("CREATE DATABASE {DATABASE}"))?;
        // TPC-B commits ten times as often as batches do, so a slow disk would flatter the registry.
        installation.sql(&format!(
            "ALTER DATABASE {DATABASE} SET synchronous_commit = off"
        ))?;
        ensure!(
            installation.sql_in(DATABASE, "SHOW synchronous_commit")? == "off",
            "the baseline would wait for the disk"
        );
        let mut pgbench = installation.postgres_client("pgbench");
        run(pgbench.args(["-iq", "-s", &SCALE.to_string(), DATABASE])).map(drop)
    }

    pub fn add_titles(&self, catalogue: &Catalogue) -> Result<()> {
        let path = self.installation.write("titles.tsv", |out| {
            (0..catalogue.size).try_for_each(|number| {
                let work = catalogue.work(number);
                work.other_title
                    .iter()
                    .chain([&work.title])
                    .try_for_each(|title| writeln!(out, "{number}\t{title}"))
            })
        })?;
        for statement in [
            "CREATE EXTENSION pg_trgm; CREATE TABLE titles (number bigint, title text)",
            r"\copy titles FROM titles.tsv",
            "SET maintenance_work_mem = '512MB'; CREATE INDEX trigrams ON titles USING gin (title gin_trgm_ops)",
            "VACUUM ANALYZE titles",
        ] {
            self.installation.sql_in(DATABASE, statement)?;
        }
        Ok(fs::remove_file(path)?)
    }

    pub fn tpcb(&self) -> Result<Timing> {
        self.pgbench(
            CONNECTIONS,
            self.length,
            &["--builtin=tpcb-like", "--sampling-rate=0.5"],
        )
    }

    pub fn select_only(&self) -> Result<Timing> {
        // Loading them went around the buffers.
        let warm = "CREATE EXTENSION IF NOT EXISTS pg_prewarm;
                    SELECT pg_prewarm('pgbench_accounts'), pg_prewarm('pgbench_accounts_pkey')";
        self.installation.sql_in(DATABASE, warm)?;
        self.pgbench(
            CONNECTIONS,
            self.length,
            &["--select-only", "--sampling-rate=0.05"],
        )
    }

    pub fn trigram(&self) -> Result<Timing> {
        let word = Search::Word.typed();
        let query = format!(
            "SELECT number, title FROM titles WHERE title % '{word}'
             ORDER BY similarity(title, '{word}') DESC, number LIMIT 20"
        );
        self.installation.sql_in(DATABASE, &query)?;
        let script = self
            .installation
            .write("trigram.sql", |out| writeln!(out, "{query}"))?;
        self.pgbench(1, self.length / 2, &["--file", &script.to_string_lossy()])
    }

    fn pgbench(&self, connections: u64, length: Duration, options: &[&str]) -> Result<Timing> {
        let (logs, seconds) = (
            TempDir::new_in(&self.installation.folder)?,
            length.as_secs().max(1),
        );
        let mut pgbench = self.installation.postgres_client("pgbench");
        pgbench
            .current_dir(&logs)
            .args(["--no-vacuum", "--protocol=prepared", "--log"])
            .args(options);
        pgbench.args([
            format!("-c{connections}"),
            format!("-j{connections}"),
            format!("-T{seconds}"),
        ]);
        let report = run(pgbench.arg(DATABASE))?.output;
        let rate = report
            .split_once("tps = ")
            .and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
        let mut latencies = Vec::new();
        for log in fs::read_dir(&logs)? {
            let text = fs::read_to_string(log?.path())?;
            let microseconds = text
                .lines()
                .filter_map(|line| line.split(' ').nth(2)?.parse().ok());
            latencies.extend(microseconds.map(Duration::from_micros));
        }
        Timing::new(
            seconds as f64,
            rate.context("pgbench gave no rate")?,
            latencies,
        )
    }
}
