//! Filling a registry, and what that takes in time and on disk.

use std::io::{self, Write};

use anyhow::{Result, ensure};
use serde_json::json;

use super::catalogue::{Catalogue, Peculiarity, archived_iswc, imported_iswc, peculiarity};
use super::disk::{growth_since, table_sizes};
use super::readings::{Readings, Unit};
use super::site::Site;

/// Returns the bytes stored for each name.
pub fn register(site: &Site, readings: &mut Readings) -> Result<f64> {
    let names = site.catalogue.names;
    let before = table_sizes(site)?;
    let import = site.installation.import_register(names)?;
    site.installation.let_the_server_catch_up();
    let stored = growth_since(&before, site, names)?.values().sum();
    readings.add("Register: names", names as f64, Unit::Count);
    readings.add(
        "Register: import",
        names as f64 / import.seconds,
        Unit::PerSecond,
    );
    readings.add_memory("Register", import.peak_megabytes);
    readings.add("Register: stored for a name", stored, Unit::Bytes);
    Ok(stored)
}

/// Returns the bytes stored for each work.
pub fn works(site: &Site, readings: &mut Readings) -> Result<f64> {
    let size = site.catalogue.size;
    let before = table_sizes(site)?;
    let import = site
        .installation
        .import("works", |out| write_works(out, &site.catalogue))?;
    ensure!(site.count("works")? == size, "the import left works out");
    readings.add(
        "Import of works",
        size as f64 / import.seconds,
        Unit::PerSecond,
    );
    readings.add_memory("Import of works", import.peak_megabytes);

    let growth = growth_since(&before, site, size)?;
    let stored = growth.values().sum();
    readings.add("Stored for an imported work", stored, Unit::Bytes);
    for (table, bytes) in growth.into_iter().filter(|(_, bytes)| *bytes >= 10.0) {
        readings.add(format!("Of that, in `{table}`"), bytes, Unit::Bytes);
    }
    let prolific = site.catalogue.imported_for_a_prolific_composer();
    readings.add("Works of a prolific composer", prolific as f64, Unit::Count);
    Ok(stored)
}

fn write_works(out: &mut dyn Write, catalogue: &Catalogue) -> io::Result<()> {
    for number in 0..catalogue.size {
        let work = catalogue.work(number);
        for (place, agency) in work.agencies.iter().enumerate() {
            let mut line = work.submission(*agency, Some(imported_iswc(number)));
            match (place, peculiarity(number)) {
                (0, Some(Peculiarity::Merged)) => {
                    line["parentIswc"] = json!(imported_iswc(number - 1));
                }
                (0, Some(Peculiarity::HasArchivedIswc)) => {
                    line["iswc"] = json!(archived_iswc(number));
                }
                _ => {}
            }
            writeln!(out, "{line}")?;
        }
    }
    Ok(())
}
