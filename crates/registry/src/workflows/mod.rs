//! Approval tasks: listing them, deciding them, and undoing what is rejected.

mod decide;
mod list;

pub use list::{Side, StuckWorkflow, TaskCounts, TaskFilter};
