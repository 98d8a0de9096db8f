//! Looking after an installation: its jobs, its vital signs, checking its data, and restoring it.

pub mod check;
mod demo;
pub mod jobs;
mod pace;
pub mod restore;
mod tidy;
mod vitals;

pub(crate) use pace::Pace;
pub use vitals::Vitals;
