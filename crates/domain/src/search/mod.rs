//! What a work is found by, and how what people type is read.

pub mod entries;
pub mod pasted;
pub mod terms;
pub mod typed;
