//! Who may come in: API keys, plans and users.

pub mod keys;
pub mod secrets;
mod sign_in;
pub mod subscriptions;
pub mod totp;
mod usage;
pub mod users;

pub use sign_in::SignIn;
