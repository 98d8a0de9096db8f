//! JSON with errors that name the field, and what the three JSON file formats share.

mod decode;
mod group;
pub(crate) mod lenient;
mod receipt;
pub(crate) mod searches;

pub(crate) use decode::bare_message;
pub use decode::{FieldError, decode};
pub(crate) use group::{Decoded, Definitions, Describe, Group, Identified, describe};
pub(crate) use receipt::timestamp;
pub use receipt::{ErrorMessage, Receipt, TransactionStatus};
