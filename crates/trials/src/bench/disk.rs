//! What a site takes on disk.

use std::collections::BTreeMap;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::site::Site;
use crate::process::run;

/// Whatever tables there are, with their indexes. A partition counts with its table.
const TABLE_SIZES: &str = "
    SELECT coalesce(pg_partition_root(relid), relid::regclass), sum(pg_total_relation_size(relid))
    FROM pg_stat_user_tables
    GROUP BY 1";
const DATABASES_AND_LOG: &str = "
    SELECT (SELECT sum(pg_database_size(oid)) FROM pg_database)
         + (SELECT sum(size) FROM pg_ls_waldir())";
const LARGEST_LOG: &str = "SELECT pg_size_bytes(current_setting('max_wal_size'))";

pub type TableSizes = BTreeMap<String, f64>;

/// The bytes that an import stored for each name and for each work.
#[derive(Clone, Copy)]
pub struct StoredForEach {
    pub name: f64,
    pub work: f64,
}

pub fn table_sizes(site: &Site) -> Result<TableSizes> {
    let parse = |row: &str| {
        let (table, bytes) = row.split_once('|').context("a table has no size")?;
        Ok((table.to_owned(), bytes.parse()?))
    };
    let rows = site.installation.sql(TABLE_SIZES)?;
    rows.lines().map(parse).collect()
}

/// How much each table has grown, for each of `rows`.
pub fn growth_since(before: &TableSizes, site: &Site, rows: u64) -> Result<TableSizes> {
    let mut sizes = table_sizes(site)?;
    for (table, bytes) in &mut sizes {
        *bytes = (*bytes - before.get(table).unwrap_or(&0.0)) / rows as f64;
    }
    Ok(sizes)
}

pub fn bytes_in_use(site: &Site) -> Result<f64> {
    Ok(site.installation.sql(DATABASES_AND_LOG)?.parse()?)
}

/// Refuses imports that would fill the disk, judging by those of a smaller site.
pub fn require_room(site: &Site, stored: StoredForEach) -> Result<()> {
    let catalogue = &site.catalogue;
    let needed = stored.name * catalogue.names as f64
        + stored.work * catalogue.size as f64
        + site.installation.sql(LARGEST_LOG)?.parse::<f64>()?;
    let mut df = Command::new("df");
    df.args(["--block-size=1", "--output=avail"]);
    let report = run(df.arg(&site.installation.folder))?.output;
    let free: f64 = report.lines().last().unwrap_or_default().trim().parse()?;
    ensure!(
        needed < free,
        "importing {} works would take about {:.0} GB, and {:.0} GB are free",
        catalogue.size,
        needed / 1e9,
        free / 1e9
    );
    Ok(())
}
