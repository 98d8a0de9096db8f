//! Looking after an installation: its jobs, its vital signs, checking its data, and restoring it.

pub mod check;
mod demo;
pub mod jobs;
pub mod restore;
mod tidy;
mod vitals;

pub use vitals::Vitals;
