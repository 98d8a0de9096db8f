//! The two tables that are derived from works: the match keys and the search terms.

mod packing;
mod rebuild;
mod refresh;
mod rows;

pub(crate) use packing::{STAGE, store_staged};
pub(crate) use rebuild::Rebuild;
pub(crate) use refresh::refresh_works;
pub(crate) use rows::{IndexRows, note_for_a_rebuild};
