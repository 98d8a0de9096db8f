//! The figures beside their targets, as Markdown.

use anyhow::Result;

use super::Figures;
use super::phases::FileRun;
use super::timing::Timing;

/// The bound that must be reached, and the one to aim for.
#[derive(Clone, Copy)]
enum Target {
    AtLeast(f64, f64),
    AtMost(f64, f64),
}

const GROWTH: Target = Target::AtMost(1.5, 1.0);
const MEMORY: Target = Target::AtMost(200.0, 100.0);

/// What a target is compared with, and its unit. There is no value when a phase failed.
type Verdict<'a> = (Option<f64>, &'a str, Target);
type Phase = fn(&Figures) -> Option<Timing>;

fn ok<T>(result: &Result<T>) -> Option<&T> {
    result.as_ref().ok()
}

fn ratio(over: Option<f64>, under: Option<f64>) -> Option<f64> {
    Some(over? / under?)
}

fn latency(timing: Timing) -> String {
    format!("{:.2} / {:.2} ms", timing.median_ms, timing.p99_ms)
}

fn throughput(timing: Timing) -> String {
    format!("{:.0}/s; {}", timing.rate, latency(timing))
}

fn file_speed(run: &FileRun) -> String {
    format!("{:.0}/s; {} in {:.1} s", run.rate, run.transactions, run.seconds)
}

fn judge((value, unit, target): Verdict) -> String {
    let (sign, must, aim, reaches): (_, _, _, fn(&f64, &f64) -> bool) = match target {
        Target::AtLeast(must, aim) => ("≥", must, aim, f64::ge),
        Target::AtMost(must, aim) => ("≤", must, aim, f64::le),
    };
    let result = match value {
        None => "**failed**",
        Some(value) if reaches(&value, &aim) => "aim met",
        Some(value) if reaches(&value, &must) => "met",
        Some(_) => "**missed**",
    };
    let value = value.map(|value| format!("{value:.2} {unit}")).unwrap_or_default();
    format!("{value} | {sign} {must} | {sign} {aim} | {result}")
}

/// Returns the causes of the phases that failed.
pub fn print(measured: &[Figures]) -> Vec<String> {
    let (Some(first), Some(last)) = (measured.first(), measured.last()) else { return Vec::new() };
    let row = |name: &str, cell: &dyn Fn(&Figures) -> Option<String>, verdict: Option<Verdict>| {
        let cells: Vec<_> = measured.iter().map(|figures| cell(figures).unwrap_or("failed".into())).collect();
        println!("| {name} | {} | {} |", cells.join(" | "), verdict.map_or("| | |".into(), judge));
    };
    let growth = |name: &str, time: &dyn Fn(&Figures) -> Option<f64>| {
        if measured.len() > 1 {
            let (unit, value) = (format!("× the time at {}", first.size), ratio(time(last), time(first)));
            row(&format!("Growth: {name}"), &|_| Some(String::new()), Some((value, &unit, GROWTH)));
        }
    };
    let sizes: Vec<_> = measured.iter().map(|figures| format!("{} works", figures.size)).collect();
    println!("| Rate; median / 99th percentile | {} | Compared | Must | Aim | Result |", sizes.join(" | "));
    println!("|{}", "---|".repeat(measured.len() + 5));

    let batches: Phase = |at| ok(&at.batches).copied();
    let by_iswc: Phase = |at| ok(&at.by_iswc).copied();
    let by_work_code: Phase = |at| ok(&at.by_work_code).copied();
    let search: Phase = |at| ok(&at.search).copied();
    let prolific: Phase = |at| ok(&at.prolific).copied();
    let inbox: Phase = |at| ok(&at.inbox).copied();
    let rate = |phase: Phase| phase(last).map(|timing| timing.rate);

    row("`pgbench` TPC-B", &|at| Some(throughput(at.tpcb)), None);
    let verdict = (ratio(rate(batches), Some(last.tpcb.rate)), "× TPC-B", Target::AtLeast(1.0, 3.0));
    row("New works, in batches of 10 on 4 connections", &|at| batches(at).map(throughput), Some(verdict));
    let (small, large) = (ok(&last.file), last.large_file.as_ref().and_then(ok));
    let against_rest =
        |run: Option<&FileRun>| (ratio(run.map(|run| run.rate), rate(batches)), "× REST", Target::AtLeast(1.0, 2.0));
    row("New works through an EDI file", &|at| ok(&at.file).map(file_speed), Some(against_rest(small)));
    let large_cell = |at: &Figures| at.large_file.as_ref().map_or(Some(String::new()), |run| ok(run).map(file_speed));
    row("The same, a larger file", &large_cell, Some(against_rest(large)));
    let slowdown = small.zip(large).map(|(small, large)| {
        10.0 * (large.seconds / large.transactions as f64) / (small.seconds / small.transactions as f64)
    });
    let verdict = (slowdown, "× the time", Target::AtMost(12.0, 10.0));
    row("Ten times the transactions", &|_| Some(String::new()), Some(verdict));

    row("`pgbench -S`", &|at| Some(throughput(at.select_only)), None);
    for (name, phase) in [("Lookups by ISWC", by_iswc), ("Lookups by work code", by_work_code)] {
        let verdict = (ratio(rate(phase), Some(last.select_only.rate)), "× `-S`", Target::AtLeast(0.25, 0.5));
        row(name, &|at| phase(at).map(throughput), Some(verdict));
    }
    row("Lookups by ISWC, in batches of 10", &|at| ok(&at.batch_lookups).copied().map(throughput), None);
    row("Empty requests (`/healthz`)", &|at| ok(&at.empty_requests).copied().map(throughput), None);
    row("`pg_trgm`, first page", &|at| Some(latency(at.trigram)), None);
    let speedup = search(last).map(|timing| last.trigram.median_ms / timing.median_ms);
    let verdict = (speedup, "× as fast", Target::AtLeast(10.0, 30.0));
    row("Public search for a common word", &|at| search(at).map(latency), Some(verdict));
    row("A prolific composer's new work", &|at| prolific(at).map(latency), None);
    row("Task inbox, first page", &|at| Some(format!("{}; {} tasks in all", latency(inbox(at)?), at.tasks)), None);

    for (name, phase) in [("new works", batches), ("lookups by ISWC", by_iswc), ("lookups by work code", by_work_code)]
    {
        growth(name, &|at| phase(at).map(|timing| timing.rate.recip()));
    }
    growth("EDI file", &|at| ok(&at.file).map(|run| run.rate.recip()));
    for (name, phase) in [("public search", search), ("prolific composer", prolific), ("task inbox", inbox)] {
        growth(name, &|at| phase(at).map(|timing| timing.median_ms));
    }

    let memory = |name: &str, peak: fn(&Figures) -> Option<f64>| {
        let highest = measured.iter().try_fold(0.0, |highest, at| Some(peak(at)?.max(highest)));
        row(name, &|at| peak(at).map(|megabytes| format!("{megabytes:.0} MB")), Some((highest, "MB", MEMORY)));
    };
    memory("Peak memory: server", |at| Some(at.server_megabytes));
    memory("Peak memory: import", |at| Some(at.import_megabytes));
    memory("Peak memory: file", |at| {
        at.large_file.iter().chain([&at.file]).try_fold(0.0, |highest, run| Some(ok(run)?.megabytes.max(highest)))
    });
    row("Works imported", &|at| Some(format!("{:.0}/s", at.import_rate)), None);
    row("Stored for each work, with indexes and history", &|at| Some(format!("{:.0} bytes", at.bytes_a_work)), None);
    row("Time stolen from the worst phase", &|at| Some(format!("{:.0}%", at.most_stolen * 100.0)), None);

    measured.iter().flat_map(failures).collect()
}

fn failures(at: &Figures) -> Vec<String> {
    let timed = [
        &at.empty_requests,
        &at.batch_lookups,
        &at.by_iswc,
        &at.by_work_code,
        &at.search,
        &at.inbox,
        &at.prolific,
        &at.batches,
    ];
    let files = at.large_file.iter().chain([&at.file]).filter_map(|run| run.as_ref().err());
    let errors = timed.into_iter().filter_map(|timing| timing.as_ref().err()).chain(files);
    errors.map(|error| format!("at {} works: {error:#}", at.size)).collect()
}
