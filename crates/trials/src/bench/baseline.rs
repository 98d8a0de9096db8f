//! What bare PostgreSQL does on the same cluster, in a database of its own.

use std::fs;
use std::time::Duration;

use anyhow::{Context, Result};
use tempfile::TempDir;

use super::CONNECTIONS;
use super::timing::Timing;
use crate::catalogue::Catalogue;
use crate::installation::Installation;
use crate::process::run;
use crate::words::COMMON_WORD;

const DATABASE: &str = "baseline";
/// TPC-B updates one of this many branches. With too few, its clients queue and flatter us.
const SCALE: u64 = CONNECTIONS * 8;

pub struct Baseline<'a> {
    installation: &'a Installation,
    length: Duration,
}

impl<'a> Baseline<'a> {
    pub fn prepare(installation: &'a Installation, length: Duration) -> Result<Self> {
        installation.sql(&format!("CREATE DATABASE {DATABASE}"))?;
        run(installation.postgres_client("pgbench").args([
            "-iq",
            "-s",
            &SCALE.to_string(),
            DATABASE,
        ]))?;
        installation.sql_in(
            DATABASE,
            "CREATE EXTENSION pg_trgm; CREATE TABLE titles (number bigint, title text)",
        )?;
        Ok(Self {
            installation,
            length,
        })
    }

    pub fn add_titles(&self, catalogue: &Catalogue, size: u64) -> Result<()> {
        let path = self.installation.write("titles.tsv", |out| {
            (0..size).try_for_each(|number| {
                let work = catalogue.work(number);
                work.other_title
                    .iter()
                    .chain([&work.title])
                    .try_for_each(|title| writeln!(out, "{number}\t{title}"))
            })
        })?;
        for statement in [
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
        let query = format!(
            "SELECT number, title FROM titles WHERE title % '{COMMON_WORD}'
             ORDER BY similarity(title, '{COMMON_WORD}') DESC, number LIMIT 20"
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
