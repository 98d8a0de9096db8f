//! The `iswc` program.

mod cli;
mod database;
mod demo;
mod http;
mod imports;
mod listener;
mod rest;
mod router;
mod runtime;
mod serve;
mod sftp;
mod workers;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::Parser;
use tracing_subscriber::EnvFilter;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// JSON lines, unless a person is watching.
fn start_logging() {
    let filter = EnvFilter::try_from_env("ISWC_LOG")
        .unwrap_or_else(|_| "warn,iswc=info,sqlx=error,russh=off,russh_sftp=off".into());
    // It would report a failure to write on standard error itself, and panic there.
    let logger = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(io::stderr)
        .log_internal_errors(false);
    if io::stderr().is_terminal() {
        logger.init()
    } else {
        logger.json().with_span_list(false).init()
    }
}

#[tokio::main]
async fn main() -> ExitCode {
    let arguments = cli::Arguments::parse();
    start_logging();
    match cli::run(arguments).await {
        Ok(()) => ExitCode::SUCCESS,
        // As when the output goes to `head`.
        Err(error)
            if error
                .downcast_ref()
                .is_some_and(|error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::from(141)
        }
        Err(error) => {
            runtime::console::tell(format!("iswc: {error:#}").trim_end());
            ExitCode::FAILURE
        }
    }
}
