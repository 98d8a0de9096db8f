//! The parts of pages that come alive in the browser. Their text arrives as props, already
//! translated.

pub mod copy_button;
mod dom;
pub mod inbox;
pub mod party_picker;
pub mod progress;
pub mod rows;
pub mod search_box;
pub mod select_all;
mod suggestions;
pub mod try_it;
