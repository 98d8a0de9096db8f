//! Text as people save it: any common encoding, any line ends.

pub(crate) mod cells;
mod encoding;
mod lines;
mod unreadable;

pub use encoding::decode;
pub use lines::Lines;

/// The most bytes in one line or one transaction.
pub const SIZE_LIMIT: usize = 1 << 20;

/// Why a file cannot be read past a line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct LineError {
    pub line: u64,
    pub cause: String,
}

impl LineError {
    pub fn new(line: u64, cause: impl ToString) -> Self {
        Self {
            line,
            cause: cause.to_string(),
        }
    }
}
