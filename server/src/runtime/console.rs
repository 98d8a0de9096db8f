//! Writing for the person at the terminal. The standard macros would panic if the stream cannot be
//! written.

use std::fmt::Display;
use std::io::{Write, stderr, stdout};

/// A result, on standard output.
pub fn print(line: impl Display) -> anyhow::Result<()> {
    Ok(writeln!(stdout(), "{line}")?)
}

/// A remark, on standard error. Losing one is no reason to stop.
pub fn tell(line: impl Display) {
    writeln!(stderr(), "{line}").ok();
}
