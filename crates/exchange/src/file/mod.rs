//! An exchange file of any format, from its bytes to its acknowledgement.

mod acknowledgement;
mod inspection;
mod kind;
pub(crate) mod names;
mod rejection;
mod source;

pub use acknowledgement::{ReplyOptions, acknowledge};
pub use inspection::{Inspection, Sender, Transactions, inspect, transactions};
pub use kind::Format;
pub(crate) use rejection::Fault;
pub use rejection::FileRejection;
