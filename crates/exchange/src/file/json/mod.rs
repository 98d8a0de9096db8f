//! A whole JSON file, in whichever of the three formats its header shows.

mod header;
mod reader;
mod scanner;
mod writer;

pub use header::Header;
pub use reader::Reader;
pub use writer::{Writer, acknowledge, reject_file};
