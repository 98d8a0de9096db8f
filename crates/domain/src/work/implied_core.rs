//! Most works have the core of their first submission, so the database and an exported catalogue
//! leave it out.
//!
//! SQL reads `works.core` through `title_of` and `creators_of`, which follow the same rule.

use super::Submission;
use super::record::Core;

/// The core to write down, or `None` if the first submission implies it.
pub fn to_stored<'a>(core: &'a Core, first: Option<&Submission>) -> Option<&'a Core> {
    let is_implied = first.is_some_and(|first| first.record.core() == *core);
    (!is_implied).then_some(core)
}

/// The core that was written down, or else the first submission's. Only a damaged work has neither.
pub fn from_stored(stored: Option<Core>, first: Option<&Submission>) -> Option<Core> {
    stored.or_else(|| first.map(|first| first.record.core()))
}
