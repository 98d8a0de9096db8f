//! A virtual machine loses processor time to its neighbours, which a reader of the figures should
//! know.

use std::fs;

use anyhow::{Context, Result};

/// All processor time so far, and the part of it that was stolen.
fn ticks() -> Result<(f64, f64)> {
    let text = fs::read_to_string("/proc/stat")?;
    let ticks: Vec<f64> = text
        .split_whitespace()
        .skip(1)
        .take(8)
        .map(str::parse)
        .collect::<Result<_, _>>()?;
    Ok((
        ticks.iter().sum(),
        *ticks.get(7).context("/proc/stat is too short")?,
    ))
}

pub fn share_during(phases: impl FnOnce()) -> Result<f64> {
    let (before, (), after) = (ticks()?, phases(), ticks()?);
    Ok((after.1 - before.1) / (after.0 - before.0).max(1.0))
}
