//! JSON with errors that name the field.

mod decode;

pub use decode::{FieldError, decode};
