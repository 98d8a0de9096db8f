//! How operations reach works: load whole merge trees, change them in memory, and store the
//! difference.

pub(crate) mod allocation;
mod authority;
mod columns;
mod index;
mod load;
mod portions;
mod publisher_codes;
mod reader;
mod refresh;
mod rehearsal;
mod save;
mod steps;
mod trees;
mod unit;

pub(crate) use index::IndexRows;
pub(crate) use load::{View, WORKS_AT_A_TIME, works_after};
pub(crate) use portions::{Portions, room_for};
pub(crate) use publisher_codes::{Isrcs, save_publisher_codes};
pub(crate) use reader::Reader;
pub(crate) use refresh::refresh_works;
pub(crate) use rehearsal::Rehearsal;
pub(crate) use steps::{Attempt, Step, excerpt, storable};
pub(crate) use trees::Seeds;
pub use unit::Mode;
pub(crate) use unit::Unit;
