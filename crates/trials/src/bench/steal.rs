//! A virtual machine loses processor time to its neighbours, which would skew the ratio of two phases.

use std::fs;

use anyhow::{Context, Result};

const TOLERATED_SHARE: f64 = 0.03;
const TRIES: usize = 5;

/// All processor time so far, and the part of it that was stolen.
fn ticks() -> Result<(f64, f64)> {
    let text = fs::read_to_string("/proc/stat")?;
    let ticks: Vec<f64> = text.split_whitespace().skip(1).take(8).map(str::parse).collect::<Result<_, _>>()?;
    Ok((ticks.iter().sum(), *ticks.get(7).context("/proc/stat is too short")?))
}

/// Returns the phase's result, and the share of processor time that was stolen meanwhile.
pub fn watch<T>(phase: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let (before, result, after) = (ticks()?, phase()?, ticks()?);
    Ok((result, (after.1 - before.1) / (after.0 - before.0).max(1.0)))
}

/// Repeats a phase that was disturbed, and keeps the calmest try, whatever it measured.
pub fn calmest<T>(phase: impl Fn() -> Result<T>) -> Result<(T, f64)> {
    let mut calmest = watch(&phase)?;
    for _ in 1..TRIES {
        if calmest.1 <= TOLERATED_SHARE {
            break;
        }
        let next = watch(&phase)?;
        if next.1 < calmest.1 {
            calmest = next;
        }
    }
    Ok(calmest)
}
