//! The registry's operations, and all its SQL. Each takes an [`Actor`], and authorizes it first.

pub mod accounts;
pub mod activity;
mod actor;
mod allocation;
pub mod audit;
pub mod check;
pub mod code_lists;
mod connection;
mod deletions;
pub mod duplicates;
mod error;
pub mod export;
pub mod files;
pub mod import;
mod import_line;
pub mod jobs;
mod locks;
pub mod mail;
mod merges;
pub mod notifications;
pub mod outcome;
pub mod parties;
pub mod publishers;
mod reference;
mod replica;
pub mod reports;
pub mod restore;
pub mod search;
mod session;
mod settings;
mod store;
pub mod submissions;
pub mod upkeep;
pub mod workflows;

pub use actor::{Actor, Grant, Rights, UserRole};
pub use connection::{Options, Registry};
pub use error::{Error, Result};
pub use store::Mode;

/// A slice of a list: the position of its first item, from 0, and its length.
#[derive(Clone, Copy, Debug)]
pub struct Page {
    pub start: u32,
    pub length: u32,
}

impl Page {
    pub const fn first(length: u32) -> Self {
        Self { start: 0, length }
    }

    pub(crate) fn offset(self) -> i64 {
        self.start.into()
    }

    pub(crate) fn limit(self) -> i64 {
        self.length.into()
    }
}
