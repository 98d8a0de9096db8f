//! What the reader of any format reports when a file is broken.

use std::io;

use crate::text::LineError;
use crate::transaction::Location;

/// A break in a file's structure, as a reader finds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub location: Option<Location>,
    pub cause: String,
}

impl Fault {
    pub fn at(location: impl Into<Location>, cause: impl ToString) -> Self {
        Self {
            location: Some(location.into()),
            cause: cause.to_string(),
        }
    }

    pub fn whole(cause: impl ToString) -> Self {
        Self {
            location: None,
            cause: cause.to_string(),
        }
    }
}

impl From<LineError> for Fault {
    fn from(error: LineError) -> Self {
        Self::at(error.line, error.cause)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::whole(error)
    }
}
