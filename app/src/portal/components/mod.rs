//! The parts from which pages are built.

pub mod changes;
pub mod chart;
pub mod fields;
pub mod layout;
pub mod lists;
pub mod works;
