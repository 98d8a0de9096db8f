//! How operations reach works: load whole merge trees, change them in memory, and store the
//! difference.

pub(crate) mod allocation;
mod authority;
mod columns;
mod follow_ups;
pub(crate) mod index;
mod label_records;
mod load;
mod portions;
mod publisher_codes;
mod reader;
mod rehearsal;
mod save;
mod steps;
mod trees;
mod unit;

pub(crate) use label_records::save_label_records;
pub(crate) use load::{View, WORKS_AT_A_TIME, works_after};
pub(crate) use portions::{Portions, room_for};
pub(crate) use publisher_codes::{Isrcs, save_publisher_codes};
pub(crate) use reader::Reader;
pub(crate) use rehearsal::Rehearsal;
pub(crate) use save::Indexing;
pub(crate) use steps::{Attempt, Step, excerpt, storable};
pub(crate) use trees::Seeds;
pub use unit::Mode;
pub(crate) use unit::Unit;
