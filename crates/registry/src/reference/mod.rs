//! The data that requests are judged against: settings, code lists and the IPI register.

mod cache;
pub mod code_lists;
pub mod parties;
pub mod ranges;
mod settings;

pub(crate) use cache::{Reference, ReferenceCache, generation};
