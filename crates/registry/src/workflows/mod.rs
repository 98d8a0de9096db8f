//! How agencies follow each other's changes: the tasks that they approve or reject, and their
//! notifications.

mod decide;
mod list;
pub mod notifications;

pub use list::{Side, StuckWorkflow, TaskCounts, TaskFilter};
pub use notifications::FeedFilter;
