//! Publishers' tab-separated files.

mod reader;
mod row;
mod writer;

pub use reader::{Reader, separator_of};
pub use writer::{acknowledge, reject_file};
