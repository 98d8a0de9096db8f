//! Streaming readers and writers of the registry's files. Nothing here touches the database.
//!
//! An exchange file is read three times, so that none of it has to stay in memory: [`inspect`]
//! checks its structure, [`transactions`] yields its requests, and [`acknowledge`] pairs them with
//! their outcomes.

pub mod agency;
mod cwr;
mod edi;
mod fault;
mod fields;
mod file;
mod format;
pub mod json;
mod notifications;
pub mod publisher;
pub mod samples;
pub mod schemas;
pub mod sheet;
pub mod table;
pub mod text;
pub mod third_party;
mod transaction;
pub mod xml;

pub use file::{
    FileRejection, Inspection, Transactions, acknowledge, inspect, inspect_with, is_tabular,
    transactions,
};
pub use format::{Envelope, Format, ReplyOptions, Sender};
pub use notifications::{NotificationWriter, notification_name};
pub use transaction::{Claim, Echo, Location, Outcome, Request, Search, SubmissionId, Transaction};
