//! Running programs, and waiting for them.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::process::{Command, Stdio};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

pub struct Finished {
    pub output: String,
    pub seconds: f64,
    pub peak_megabytes: f64,
}

/// Runs a command that must succeed.
pub fn run(command: &mut Command) -> Result<Finished> {
    run_with_input(command, |_| Ok(()))
}

/// The same, with a pipe to its standard input, so that a large input needs no disk.
pub fn run_with_input(
    command: &mut Command,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send,
) -> Result<Finished> {
    let name = command.get_program().display().to_string();
    let started = Instant::now();
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot run {name}"))?;
    let id = child.id();
    let mut input = BufWriter::new(child.stdin.take().context("there is no pipe")?);
    let mut peak = 0.0;
    let (written, (ended, elapsed)) = thread::scope(|scope| {
        let writer = scope.spawn(move || write(&mut input).and_then(|()| input.flush()));
        let waiter = scope.spawn(move || (child.wait_with_output(), started.elapsed()));
        // The high-water mark goes with the process, so it is read until then.
        while !waiter.is_finished() {
            peak = peak_megabytes(id).unwrap_or(peak);
            sleep(Duration::from_millis(20));
        }
        (
            writer.join().expect("writing does not panic"),
            waiter.join().expect("waiting does not panic"),
        )
    });
    let ended = ended?;
    let (output, errors) = (
        String::from_utf8_lossy(&ended.stdout),
        String::from_utf8_lossy(&ended.stderr),
    );
    ensure!(
        ended.status.success(),
        "{name} failed: {output:.2000}{errors:.2000}"
    );
    written.with_context(|| format!("{name} did not read all its input"))?;
    Ok(Finished {
        output: output.trim().into(),
        seconds: elapsed.as_secs_f64(),
        peak_megabytes: peak,
    })
}

/// Runs a command that must not fail, and kills it once it is no longer wanted.
pub fn run_while(command: &mut Command, is_wanted: impl Fn() -> bool) -> Result<()> {
    let mut child = command.stdout(Stdio::null()).spawn()?;
    while is_wanted() {
        if let Some(status) = child.try_wait()? {
            ensure!(status.success(), "{command:?} failed");
            return Ok(());
        }
        sleep(Duration::from_millis(100));
    }
    child.kill()?;
    child.wait()?;
    Ok(())
}

pub fn peak_megabytes(id: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let kibibytes: f64 = status
        .split_once("VmHWM:")?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

pub fn signal(id: u32, signal: Signal) -> Result<()> {
    kill(Pid::from_raw(id.try_into()?), signal)
        .with_context(|| format!("cannot signal process {id}"))
}

pub fn wait_until(what: &str, seconds: u64, mut is_so: impl FnMut() -> Result<bool>) -> Result<()> {
    let started = Instant::now();
    while !is_so()? {
        ensure!(
            started.elapsed().as_secs() < seconds,
            "waited {seconds} s in vain until {what}"
        );
        sleep(Duration::from_millis(50));
    }
    Ok(())
}
