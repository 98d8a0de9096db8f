//! What callers send and what they get back, whichever channel carries it.

pub mod effort;
pub mod requests;
pub mod rows;
pub mod transactions;
pub mod views;
