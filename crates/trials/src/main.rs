//! Trials of a built `iswc`, each on an installation of its own on loopback. They need Linux, for
//! `/proc`.

mod bench;
mod edi;
mod http;
mod installation;
mod process;
mod random;
mod register;
mod soak;
mod words;
mod work;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
enum Trial {
    /// Measure speed and memory beside pgbench, and print a table
    Bench(bench::Arguments),
    /// Make changes while things crash, then verify that nothing was lost
    Soak(soak::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Trial::parse() {
        Trial::Bench(arguments) => bench::run(&arguments),
        Trial::Soak(arguments) => soak::run(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error:#}");
            ExitCode::FAILURE
        }
    }
}
