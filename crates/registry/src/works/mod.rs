//! The operations on works: submitting, deleting, merging, reviewing duplicates, and whole
//! catalogues in and out.

mod deletions;
pub mod duplicates;
pub mod export;
pub mod import;
mod merges;
pub mod outcome;
pub mod publishers;
pub mod submissions;
