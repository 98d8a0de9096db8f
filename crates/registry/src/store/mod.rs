//! How operations reach works: load whole merge trees, change them in memory, and store the difference.

mod index;
mod load;
mod save;
mod steps;
mod unit;

pub(crate) use index::{IndexRows, refresh_works};
pub(crate) use load::{Reader, Seeds, View, works_after};
pub(crate) use steps::{Attempt, Step, excerpt, storable};
pub use unit::Mode;
pub(crate) use unit::Unit;
