//! What is measured once at each size, and not in rounds.

use anyhow::Result;

#[derive(Clone, Copy)]
pub enum Unit {
    Seconds,
    Milliseconds,
    PerSecond,
    Times,
    Megabytes,
    Bytes,
    Count,
}

pub struct Reading {
    pub name: String,
    pub value: f64,
    pub unit: Unit,
}

#[derive(Default)]
pub struct Readings {
    pub taken: Vec<Reading>,
    pub failures: Vec<String>,
}

impl Readings {
    pub fn add(&mut self, name: impl Into<String>, value: f64, unit: Unit) {
        let name = name.into();
        self.taken.push(Reading { name, value, unit });
    }

    pub fn add_memory(&mut self, process: &str, megabytes: f64) {
        self.add(
            format!("{process}: peak memory"),
            megabytes,
            Unit::Megabytes,
        );
    }

    pub fn get(&self, name: &str) -> Option<&Reading> {
        self.taken.iter().find(|reading| reading.name == name)
    }

    /// A step that fails costs only its own readings.
    pub fn attempt(&mut self, step: &str, measure: impl FnOnce(&mut Self) -> Result<()>) {
        if let Err(error) = measure(self) {
            eprintln!("Failed: {step}: {error:#}");
            self.failures.push(format!("{step}: {error:#}"));
        }
    }
}
