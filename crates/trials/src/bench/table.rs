//! The figures and their ratios, as Markdown: a column for each size, and one for their growth.

use super::phases::{GROUPS, Phase};
use super::readings::{Reading, Readings, Unit};
use super::rounds::{Rounds, Spread};
use super::searches::Search;
use super::timing::Timing;

pub struct Figures {
    pub size: u64,
    pub rounds: Rounds,
    pub readings: Readings,
}

impl Figures {
    pub fn failures(&self) -> impl Iterator<Item = String> {
        let failures = self.rounds.failures().chain(self.readings.failures.clone());
        failures.map(|failure| format!("at {} works, {failure}", self.size))
    }
}

type Figure = fn(&Timing) -> f64;

const RATE: Figure = |timing| timing.rate;
const MEDIAN: Figure = |timing| timing.median_ms;
const P99: Figure = |timing| timing.p99_ms;

/// Each phase, and the one that it is divided by.
const RATE_RATIOS: [(Phase, Phase); 5] = [
    (Phase::Batches, Phase::Tpcb),
    (Phase::RealTitles, Phase::Tpcb),
    (Phase::File, Phase::BatchesBetweenFiles),
    (Phase::ByIswc, Phase::SelectOnly),
    (Phase::ByWorkCode, Phase::SelectOnly),
];
const TIME_RATIOS: [(Phase, Phase); 5] = {
    let word = Phase::SearchPage(Search::Word);
    [
        (Phase::SearchPage(Search::Surname), word),
        (Phase::SearchPage(Search::UnfinishedWord), word),
        (Phase::SearchPage(Search::WordAndSurname), word),
        (Phase::SearchPage(Search::FullName), word),
        (Phase::Trigram, word),
    ]
};

pub fn print(measured: &[Figures]) {
    let table = Table(measured);
    table.head("Rate; median / 99th percentile");
    for phase in GROUPS.iter().flat_map(|(_, phases)| *phases) {
        table.row(
            &phase.name(),
            |at| phase_cell(&at.rounds, *phase),
            |first, last| phase_growth(&first.rounds, &last.rounds, *phase),
        );
    }

    table.head("Ratio: median of the rounds (range)");
    for (ratios, figure, quantity) in [(RATE_RATIOS, RATE, "rate"), (TIME_RATIOS, MEDIAN, "time")] {
        for (over, under) in ratios {
            let cell = |at: &Figures| {
                let ratio =
                    Spread::of_ratios(at.rounds.of(over, figure), at.rounds.of(under, figure));
                Some(ratio_cell(ratio?, quantity))
            };
            let name = format!("{} ÷ {}", over.name(), under.name());
            table.row(&name, cell, |_, _| None);
        }
    }

    table.head("Measured once");
    for name in reading_names(measured) {
        table.row(
            name,
            |at| at.readings.get(name).map(reading_cell),
            |first, last| reading_growth(first.readings.get(name)?, last.readings.get(name)?),
        );
    }
}

struct Table<'a>(&'a [Figures]);

impl Table<'_> {
    fn first_and_last(&self) -> Option<(&Figures, &Figures)> {
        match self.0 {
            [first, .., last] => Some((first, last)),
            _ => None,
        }
    }

    fn head(&self, title: &str) {
        let mut headings = Vec::from_iter(self.0.iter().map(|at| format!("{} works", at.size)));
        if let Some((first, last)) = self.first_and_last() {
            headings.push(format!("Time at {} ÷ at {}", last.size, first.size));
        }
        println!("\n| {title} | {} |", headings.join(" | "));
        println!("|{}", "---|".repeat(headings.len() + 1));
    }

    /// What was measured at no size gets no row.
    fn row(
        &self,
        name: &str,
        cell: impl Fn(&Figures) -> Option<String>,
        growth: impl Fn(&Figures, &Figures) -> Option<String>,
    ) {
        let mut cells = Vec::from_iter(self.0.iter().map(cell));
        if let Some((first, last)) = self.first_and_last() {
            cells.push(growth(first, last));
        }
        if cells.iter().any(Option::is_some) {
            let cells = Vec::from_iter(cells.into_iter().map(Option::unwrap_or_default));
            println!("| {name} | {} |", cells.join(" | "));
        }
    }
}

/// To three significant figures, or whole.
fn rounded(value: f64) -> String {
    let bounds = [1.0, 10.0, 100.0];
    let places = bounds.into_iter().filter(|bound| value < *bound).count();
    format!("{value:.places$}")
}

fn worst_p99(rounds: &Rounds, phase: Phase) -> Option<f64> {
    Some(Spread::of(rounds.of(phase, P99))?.most)
}

fn phase_cell(rounds: &Rounds, phase: Phase) -> Option<String> {
    if rounds.has_failed(phase) {
        return Some("**failed**".into());
    }
    let rate = rounded(Spread::of(rounds.of(phase, RATE))?.median);
    let median = rounded(Spread::of(rounds.of(phase, MEDIAN))?.median);
    let p99 = rounded(worst_p99(rounds, phase)?);
    Some(format!("{rate}/s; {median} / {p99} ms"))
}

fn phase_growth(first: &Rounds, last: &Rounds, phase: Phase) -> Option<String> {
    let time_each = Spread::of_ratios(first.of(phase, RATE), last.of(phase, RATE))?.median;
    let median = Spread::of_ratios(last.of(phase, MEDIAN), first.of(phase, MEDIAN))?.median;
    let p99 = worst_p99(last, phase)? / worst_p99(first, phase)?;
    Some(format!("{time_each:.2}; {median:.2} / {p99:.2}"))
}

fn ratio_cell(ratio: Spread, quantity: &str) -> String {
    let [least, median, most] = [ratio.least, ratio.median, ratio.most].map(rounded);
    format!("{median} × the {quantity} ({least} to {most})")
}

/// In the order of the last size, which takes the most readings.
fn reading_names(measured: &[Figures]) -> Vec<&str> {
    let mut names = Vec::new();
    for reading in measured.iter().rev().flat_map(|at| &at.readings.taken) {
        if !names.contains(&reading.name.as_str()) {
            names.push(reading.name.as_str());
        }
    }
    names
}

fn reading_cell(reading: &Reading) -> String {
    let value = reading.value;
    match reading.unit {
        Unit::Seconds => format!("{} s", rounded(value)),
        Unit::Milliseconds => format!("{} ms", rounded(value)),
        Unit::PerSecond => format!("{}/s", rounded(value)),
        Unit::Times => format!("{} × the time", rounded(value)),
        Unit::Megabytes => format!("{value:.0} MB"),
        Unit::Bytes => format!("{value:.0} bytes"),
        Unit::Count => format!("{value:.0}"),
    }
}

fn reading_growth(first: &Reading, last: &Reading) -> Option<String> {
    let growth = match last.unit {
        Unit::Seconds | Unit::Milliseconds => last.value / first.value,
        Unit::PerSecond => first.value / last.value,
        Unit::Times | Unit::Megabytes | Unit::Bytes | Unit::Count => return None,
    };
    Some(format!("{growth:.2}"))
}
