//! JSON with errors that name the field, and what the three JSON file formats share.

mod decode;
mod header;
pub(crate) mod lenient;
mod reader;
mod receipt;
mod scanner;
pub(crate) mod searches;
mod writer;

pub use decode::{FieldError, decode};
pub(crate) use header::Header;
pub(crate) use reader::{Decoded, Group, Identified, Reader};
pub(crate) use receipt::timestamp;
pub use receipt::{ErrorMessage, Receipt, TransactionStatus};
pub(crate) use writer::{Writer, acknowledge, reject_file};
