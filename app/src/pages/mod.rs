//! The pages, by audience.
//!
//! A page reads through a resource. Its loader is a plain function, so reading adds no endpoint. It
//! writes through forms, each bound to a server function that stands beside it.

pub mod account;
pub mod admin;
pub mod agency;
mod prelude;
pub mod public;
