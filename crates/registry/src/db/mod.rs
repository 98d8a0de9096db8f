//! PostgreSQL itself: connections, session settings, locks, and the audit log that commits with a
//! change.

pub mod audit;
pub(crate) mod connection;
pub(crate) mod locks;
pub(crate) mod replica;
pub(crate) mod session;
