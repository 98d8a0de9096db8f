//! Who may come in: API keys, plans and users.

pub mod keys;
pub mod secrets;
