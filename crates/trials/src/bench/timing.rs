//! Rates and latencies of requests sent back to back.

use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::http::Client;
use crate::random::Random;

#[derive(Clone, Copy)]
pub struct Timing {
    pub seconds: f64,
    pub rate: f64,
    pub median_ms: f64,
    pub p99_ms: f64,
}

impl Timing {
    pub fn new(seconds: f64, rate: f64, mut latencies: Vec<Duration>) -> Result<Self> {
        ensure!(!latencies.is_empty(), "nothing finished in time");
        latencies.sort_unstable();
        let percentile =
            |percent: usize| latencies[latencies.len() * percent / 100].as_secs_f64() * 1000.0;
        Ok(Self {
            seconds,
            rate,
            median_ms: percentile(50),
            p99_ms: percentile(99),
        })
    }
}

/// Repeats a request on each client. `round` keeps one phase from asking for what the last has just
/// cached.
pub fn measure(
    clients: Vec<Client>,
    length: Duration,
    round: u64,
    request: &(impl Fn(&mut Client, &mut Random) -> Result<()> + Sync),
) -> Result<Timing> {
    let started = Instant::now();
    let repeat = |mut client: Client, stream: u64| {
        let (mut random, mut latencies) = (Random::new(round, stream), Vec::new());
        while started.elapsed() < length {
            let sent = Instant::now();
            request(&mut client, &mut random)?;
            latencies.push(sent.elapsed());
        }
        Ok(latencies)
    };
    let latencies: Result<Vec<_>> = thread::scope(|scope| {
        let spawn = |(client, stream)| scope.spawn(move || repeat(client, stream));
        let threads: Vec<_> = clients.into_iter().zip(0..).map(spawn).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().expect("a client panicked"))
            .collect()
    });
    let (seconds, latencies) = (started.elapsed().as_secs_f64(), latencies?.concat());
    Timing::new(seconds, latencies.len() as f64 / seconds, latencies)
}
