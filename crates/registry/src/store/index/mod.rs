//! The two tables that are derived from works: the match keys and the search terms.

mod packing;
mod rebuild;
mod refresh;
mod rows;
mod staging;

pub(crate) use rebuild::Rebuild;
pub(crate) use refresh::refresh_works;
pub(crate) use rows::{IndexRows, note_for_a_rebuild};
pub(crate) use staging::{begin_staging, end_staging};
