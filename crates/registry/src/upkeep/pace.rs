//! Letting a long job give way to requests while the machine's processors are full.
//!
//! Most of a job's work is PostgreSQL's, so lowering the priority of this process would not help.

use std::time::Duration;

use domain::codes::Channel;
use tokio::time::{Instant, sleep};

use crate::Actor;

/// A job works for at least this long at a stretch, and rests in steps of it.
const STEP: Duration = Duration::from_millis(100);
/// So a job always gets a tenth of the time.
const MOST_REST_PER_WORK: u32 = 9;
/// The processors are full when something waits for one during this share of the time.
const FULL_AT: f64 = 0.2;

/// How long in all something has waited for a processor. `None` where Linux does not tell.
fn total_wait() -> Option<Duration> {
    read_total_wait(&std::fs::read_to_string("/proc/pressure/cpu").ok()?)
}

fn read_total_wait(pressure: &str) -> Option<Duration> {
    let line = pressure.lines().find(|line| line.starts_with("some "))?;
    let (_, microseconds) = line.split_once("total=")?;
    microseconds.parse().ok().map(Duration::from_micros)
}

pub(crate) struct Pace {
    total_wait: fn() -> Option<Duration>,
    read_at: Instant,
    reading: Option<Duration>,
}

impl Pace {
    /// Only a job rests. Anyone else is waiting for the answer.
    pub fn of(actor: &Actor) -> Self {
        match actor.channel {
            Channel::Job => Self::going_by(total_wait),
            _ => Self::going_by(|| None),
        }
    }

    fn going_by(total_wait: fn() -> Option<Duration>) -> Self {
        Self {
            total_wait,
            read_at: Instant::now(),
            reading: total_wait(),
        }
    }

    /// Call it between steps, holding no connection and no lock.
    pub async fn give_way(&mut self) {
        let worked = self.read_at.elapsed();
        if worked < STEP {
            return;
        }
        let back_to_work = Instant::now() + worked * MOST_REST_PER_WORK;
        while self.were_processors_full() && Instant::now() < back_to_work {
            sleep(STEP).await;
        }
    }

    /// Since the last reading, which this one replaces.
    fn were_processors_full(&mut self) -> bool {
        let last = std::mem::replace(self, Self::going_by(self.total_wait));
        let (Some(before), Some(now)) = (last.reading, self.reading) else {
            return false;
        };
        now.saturating_sub(before) > (self.read_at - last.read_at).mul_f64(FULL_AT)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::LazyCell;

    use super::*;

    thread_local! {
        static START: LazyCell<Instant> = const { LazyCell::new(Instant::now) };
    }

    fn age() -> Duration {
        START.with(|start| start.elapsed())
    }

    async fn rest_after(work: Duration, mut pace: Pace) -> Duration {
        sleep(work).await;
        let stopped = Instant::now();
        pace.give_way().await;
        stopped.elapsed()
    }

    #[test]
    fn the_wait_is_read_from_the_kernels_format() {
        let pressure = "some avg10=0.00 avg60=0.43 avg300=0.37 total=1877296\n\
                        full avg10=0.00 avg60=0.00 avg300=0.00 total=12\n";
        let expected = Duration::from_micros(1_877_296);
        assert_eq!(read_total_wait(pressure), Some(expected));
        assert_eq!(read_total_wait(""), None);
    }

    #[tokio::test(start_paused = true)]
    async fn on_a_full_machine_a_job_keeps_a_tenth_of_the_time() {
        let always_full = || Pace::going_by(|| Some(age()));
        assert_eq!(rest_after(STEP / 2, always_full()).await, Duration::ZERO);
        assert_eq!(rest_after(STEP * 2, always_full()).await, STEP * 18);
    }

    #[tokio::test(start_paused = true)]
    async fn a_job_goes_on_as_soon_as_there_is_room() {
        let full_at_first = Pace::going_by(|| Some(age().min(STEP * 3)));
        assert_eq!(rest_after(STEP, full_at_first).await, STEP * 3);
    }

    #[tokio::test(start_paused = true)]
    async fn nothing_rests_on_a_quiet_machine_or_without_a_reading() {
        let quiet = Pace::going_by(|| Some(age() / 10));
        assert_eq!(rest_after(STEP, quiet).await, Duration::ZERO);
        let unknown = Pace::going_by(|| None);
        assert_eq!(rest_after(STEP, unknown).await, Duration::ZERO);
    }
}
