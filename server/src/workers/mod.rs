//! The work that no request waits for: queued files, scheduled jobs and outgoing mail.

pub mod files;
pub mod jobs;
pub mod mail;
