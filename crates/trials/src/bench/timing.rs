//! Rates and latencies of repeated requests.

use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::http::Client;
use crate::random::Random;

/// Sends something, and checks the reply.
pub trait Request: Fn(&mut Client, &mut Random) -> Result<()> + Sync {}

impl<F: Fn(&mut Client, &mut Random) -> Result<()> + Sync> Request for F {}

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

    fn since(started: Instant, latencies: Vec<Duration>) -> Result<Self> {
        let seconds = started.elapsed().as_secs_f64();
        Self::new(seconds, latencies.len() as f64 / seconds, latencies)
    }
}

/// Repeats a request on each client. A new `seed` keeps one phase from asking for what the last has
/// just cached.
pub fn back_to_back(
    clients: Vec<Client>,
    length: Duration,
    seed: u64,
    request: &impl Request,
) -> Result<Timing> {
    let started = Instant::now();
    let repeat = |mut client: Client, stream: u64| {
        let mut random = Random::new(seed, stream);
        let mut latencies = Vec::new();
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
    Timing::since(started, latencies?.concat())
}

/// Sends a request at each `interval`. One that a slow reply holds up is timed from when it was
/// due, or a stall of a second would count as one slow request among thousands.
pub fn paced(
    mut client: Client,
    interval: Duration,
    length: Duration,
    seed: u64,
    request: &impl Request,
) -> Result<Timing> {
    let mut random = Random::new(seed, 0);
    let mut latencies = Vec::new();
    let started = Instant::now();
    let mut due = started;
    while due < started + length {
        let timed_from = match due.checked_duration_since(Instant::now()) {
            Some(early) => {
                sleep(early);
                // Oversleeping is the driver's delay, and not the server's.
                Instant::now()
            }
            None => due,
        };
        request(&mut client, &mut random)?;
        latencies.push(timed_from.elapsed());
        due = timed_from + interval;
    }
    Timing::since(started, latencies)
}
