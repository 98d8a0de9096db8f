//! The figures beside their targets, as Markdown.

use super::LongRuns;
use super::phases::FileRun;
use super::rounds::{Phase, Spread};
use super::site::Figures;
use super::timing::Timing;

/// The bound that must be reached, and the one to aim for.
#[derive(Clone, Copy)]
enum Target {
    AtLeast(f64, f64),
    AtMost(f64, f64),
}

const GROWTH: Target = Target::AtMost(1.5, 1.0);
const MEMORY: Target = Target::AtMost(200.0, 100.0);
const AGAINST_REST: Target = Target::AtLeast(1.0, 2.0);

/// What a target is compared with, and its unit. There is no value when a phase failed.
type Verdict<'a> = (Option<Spread>, &'a str, Target);
type Figure = fn(&Timing) -> f64;

const RATE: Figure = |timing| timing.rate;
const TIME_EACH: Figure = |timing| timing.rate.recip();
const LATENCY: Figure = |timing| timing.median_ms;

fn median(at: &Figures, phase: Phase, figure: Figure) -> Option<f64> {
    Some(Spread::of(at.rounds.of(phase, figure))?.median)
}

fn latency(at: &Figures, phase: Phase) -> Option<String> {
    let worst_round = Spread::of(at.rounds.of(phase, |timing| timing.p99_ms))?.most;
    Some(format!(
        "{:.2} / {worst_round:.2} ms",
        median(at, phase, LATENCY)?
    ))
}

fn throughput(at: &Figures, phase: Phase) -> Option<String> {
    Some(format!(
        "{:.0}/s; {}",
        median(at, phase, RATE)?,
        latency(at, phase)?
    ))
}

fn file_speed(run: &FileRun) -> String {
    format!(
        "{:.0}/s; {} in {:.1} s",
        run.rate, run.transactions, run.seconds
    )
}

fn judge((value, unit, target): Verdict) -> String {
    let (sign, must, aim, reaches): (_, _, _, fn(&f64, &f64) -> bool) = match target {
        Target::AtLeast(must, aim) => ("≥", must, aim, f64::ge),
        Target::AtMost(must, aim) => ("≤", must, aim, f64::le),
    };
    let result = match value.map(|value| value.median) {
        None => "**failed**",
        Some(value) if reaches(&value, &aim) => "aim met",
        Some(value) if reaches(&value, &must) => "met",
        Some(_) => "**missed**",
    };
    let shown = |Spread {
                     least,
                     median,
                     most,
                 }| {
        let places = [1.0, 10.0, 50.0]
            .into_iter()
            .filter(|bound| median < *bound)
            .count();
        let range = if least < most {
            format!(" ({least:.places$} to {most:.places$})")
        } else {
            String::new()
        };
        format!("{median:.places$} {unit}{range}")
    };
    format!(
        "{} | {sign} {must} | {sign} {aim} | {result}",
        value.map(shown).unwrap_or_default()
    )
}

/// Returns the causes of the phases that failed.
pub fn print(measured: &[Figures], long: &LongRuns) -> Vec<String> {
    use Phase::*;
    let (Some(first), Some(last)) = (measured.first(), measured.last()) else {
        return Vec::new();
    };
    let row = |name: &str, cell: &dyn Fn(&Figures) -> Option<String>, verdict: Option<Verdict>| {
        let cells: Vec<_> = measured
            .iter()
            .map(|figures| cell(figures).unwrap_or("failed".into()))
            .collect();
        println!(
            "| {name} | {} | {} |",
            cells.join(" | "),
            verdict.map_or("| | |".into(), judge)
        );
    };
    let row_at_last = |name: &str, cell: Option<String>, verdict: Option<Verdict>| {
        row(
            name,
            &|at| {
                if at.size == last.size {
                    cell.clone()
                } else {
                    Some(String::new())
                }
            },
            verdict,
        )
    };
    let rates = |name: &str, phase: Phase, verdict: Option<Verdict>| {
        row(name, &|at| throughput(at, phase), verdict)
    };
    let ratio = |over, under, figure| {
        Spread::of_ratios(last.rounds.of(over, figure), last.rounds.of(under, figure))
    };
    let sizes: Vec<_> = measured
        .iter()
        .map(|figures| format!("{} works", figures.size))
        .collect();
    println!(
        "| Rate; median / 99th percentile | {} | Compared | Must | Aim | Result |",
        sizes.join(" | ")
    );
    println!("|{}", "---|".repeat(measured.len() + 5));

    rates("`pgbench` TPC-B", Tpcb, None);
    let verdict = (
        ratio(Batches, Tpcb, RATE),
        "× TPC-B",
        Target::AtLeast(1.0, 3.0),
    );
    rates(
        "New works, in batches of 10 on 4 connections",
        Batches,
        Some(verdict),
    );
    row_at_last(
        "The same, between the rounds' files",
        throughput(last, BatchesBetweenFiles),
        None,
    );
    let verdict = (
        ratio(File, BatchesBetweenFiles, RATE),
        "× REST",
        AGAINST_REST,
    );
    row(
        "New works through an EDI file",
        &|at| Some(format!("{:.0}/s", median(at, File, RATE)?)),
        Some(verdict),
    );
    let [small, large] = long.files.each_ref().map(|run| run.as_ref().ok());
    row_at_last("A long file", small.map(file_speed), None);
    let time_each = |run: &FileRun| run.seconds / run.transactions as f64;
    let slowdown = small
        .zip(large)
        .map(|(small, large)| 10.0 * time_each(large) / time_each(small));
    let verdict = (
        Spread::of(slowdown),
        "× the time for 10 × the length",
        Target::AtMost(12.0, 10.0),
    );
    row_at_last("A longer file", large.map(file_speed), Some(verdict));

    rates("`pgbench -S`", SelectOnly, None);
    for (name, phase) in [
        ("Lookups by ISWC", ByIswc),
        ("Lookups by work code", ByWorkCode),
    ] {
        rates(
            name,
            phase,
            Some((
                ratio(phase, SelectOnly, RATE),
                "× `-S`",
                Target::AtLeast(0.25, 0.5),
            )),
        );
    }
    rates("Lookups by ISWC, in batches of 10", BatchLookups, None);
    rates(
        "Empty requests through the router (`/healthz`)",
        EmptyRequests,
        None,
    );
    row("`pg_trgm`, first page", &|at| latency(at, Trigram), None);
    let verdict = (
        ratio(Trigram, Search, LATENCY),
        "× as fast",
        Target::AtLeast(10.0, 30.0),
    );
    row(
        "Public search for a common word",
        &|at| latency(at, Search),
        Some(verdict),
    );
    row(
        "A prolific composer's new work",
        &|at| latency(at, Prolific),
        None,
    );
    row(
        "Task inbox, first page",
        &|at| {
            Some(format!(
                "{}; {} tasks in all",
                latency(at, Inbox)?,
                at.tasks
            ))
        },
        None,
    );

    let growing = [
        ("new works", Batches, TIME_EACH),
        ("EDI file", File, TIME_EACH),
        ("lookups by ISWC", ByIswc, TIME_EACH),
        ("lookups by work code", ByWorkCode, TIME_EACH),
        ("public search", Search, LATENCY),
        ("prolific composer", Prolific, LATENCY),
        ("task inbox", Inbox, LATENCY),
    ];
    for (name, phase, time) in growing.into_iter().filter(|_| measured.len() > 1) {
        let growth = Spread::of_ratios(last.rounds.of(phase, time), first.rounds.of(phase, time));
        row_at_last(
            &format!("Growth: {name}"),
            Some(String::new()),
            Some((growth, "× the time", GROWTH)),
        );
    }

    row(
        "Works held after the rounds",
        &|at| Some(at.works_after_rounds.to_string()),
        None,
    );

    let duplicates = long.duplicates.as_ref().ok();
    let megabytes = |peak: f64| format!("{peak:.0} MB");
    let memory = |name: &str, peak: fn(&Figures) -> f64| {
        let highest = measured.iter().map(peak).reduce(f64::max);
        row(
            name,
            &|at| Some(megabytes(peak(at))),
            Some((Spread::of(highest), "MB", MEMORY)),
        );
    };
    memory("Peak memory: server", |at| at.server_megabytes);
    memory("Peak memory: import", |at| at.import_megabytes);
    let file_peak = small
        .zip(large)
        .map(|(small, large)| small.megabytes.max(large.megabytes));
    for (name, peak) in [
        ("file", file_peak),
        ("duplicate finder", duplicates.map(|run| run.megabytes)),
    ] {
        row_at_last(
            &format!("Peak memory: {name}"),
            peak.map(megabytes),
            Some((Spread::of(peak), "MB", MEMORY)),
        );
    }
    let found =
        duplicates.map(|run| format!("{} suggestions in {:.0} s", run.suggestions, run.seconds));
    row_at_last("The duplicate finder", found, None);
    row(
        "Works imported",
        &|at| Some(format!("{:.0}/s", at.import_rate)),
        None,
    );
    row(
        "Stored for each work, with indexes and history",
        &|at| Some(format!("{:.0} bytes", at.bytes_a_work)),
        None,
    );

    let in_rounds = measured.iter().flat_map(|at| {
        at.rounds
            .failures()
            .map(|failure| format!("at {} works, {failure}", at.size))
    });
    let in_long_runs = long
        .files
        .iter()
        .filter_map(|run| run.as_ref().err())
        .chain(long.duplicates.as_ref().err());
    in_rounds
        .chain(in_long_runs.map(|error| format!("{error:#}")))
        .collect()
}
