//! Phases take turns in short rounds, so that a machine whose speed drifts slows both sides of a
//! ratio alike.

use std::collections::BTreeMap;

use anyhow::Result;

use super::phases::Phase;
use super::timing::Timing;

/// Each phase's rounds at one size. A wrong reply spoils only its own phase.
#[derive(Default)]
pub struct Rounds(BTreeMap<Phase, Result<Vec<Timing>>>);

impl Rounds {
    pub fn add(&mut self, phase: Phase, round: Result<Timing>) {
        let rounds = self.0.entry(phase).or_insert(Ok(Vec::new()));
        if let Ok(timings) = rounds {
            match round {
                Ok(timing) => timings.push(timing),
                Err(error) => *rounds = Err(error),
            }
        }
    }

    pub fn has_failed(&self, phase: Phase) -> bool {
        matches!(self.0.get(&phase), Some(Err(_)))
    }

    /// One figure for each round, or none if the phase failed.
    pub fn of(&self, phase: Phase, figure: fn(&Timing) -> f64) -> Vec<f64> {
        self.0
            .get(&phase)
            .into_iter()
            .flatten()
            .flatten()
            .map(figure)
            .collect()
    }

    pub fn failures(&self) -> impl Iterator<Item = String> {
        self.0.iter().filter_map(|(phase, rounds)| {
            let error = rounds.as_ref().err()?;
            Some(format!("{}: {error:#}", phase.name()))
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    pub least: f64,
    pub median: f64,
    pub most: f64,
}

impl Spread {
    pub fn of(figures: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut figures = Vec::from_iter(figures);
        figures.sort_by(f64::total_cmp);
        let (least, most, count) = (*figures.first()?, *figures.last()?, figures.len());
        Some(Self {
            least,
            median: figures[(count - 1) / 2].midpoint(figures[count / 2]),
            most,
        })
    }

    /// Divides round by round.
    pub fn of_ratios(over: Vec<f64>, under: Vec<f64>) -> Option<Self> {
        Self::of(
            over.into_iter()
                .zip(under)
                .map(|(over, under)| over / under),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_is_the_median_of_its_rounds_and_a_failed_phase_has_none() {
        let spread = Spread::of_ratios(vec![30.0, 1.0, 8.0, 20.0], vec![10.0, 1.0, 4.0, 2.0]);
        assert_eq!(
            spread,
            Some(Spread {
                least: 1.0,
                median: 2.5,
                most: 10.0
            })
        );

        let (mut rounds, timing) = (
            Rounds::default(),
            Timing {
                seconds: 1.0,
                rate: 5.0,
                median_ms: 1.0,
                p99_ms: 1.0,
            },
        );
        for result in [Ok(timing), Err(anyhow::anyhow!("wrong reply")), Ok(timing)] {
            rounds.add(Phase::Inbox, result);
        }
        assert_eq!(
            Spread::of(rounds.of(Phase::Inbox, |timing| timing.rate)),
            None
        );
        assert_eq!(
            Vec::from_iter(rounds.failures()),
            ["Task inbox: wrong reply"]
        );
    }
}
