//! Who may come in: API keys, plans and users, and the mail that they are sent.

mod credentials;
pub mod keys;
pub mod mail;
pub mod secrets;
mod sign_in;
pub mod subscriptions;
pub mod totp;
mod usage;
pub mod users;

pub use credentials::Credentials;
pub use sign_in::SignIn;
