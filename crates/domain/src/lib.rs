//! Identifiers, codes, settings, titles, rules and matching. Nothing here does I/O.

pub mod codes;
pub mod ids;
pub mod rejection;
pub mod requests;
pub mod titles;
pub mod views;
