//! An exchange file of any format, from its bytes to its acknowledgement.

mod acknowledgement;
mod delivery;
mod inspection;
pub(crate) mod json;
mod kind;
pub(crate) mod names;
mod rejection;
mod reply;
pub(crate) mod source;

pub use acknowledgement::acknowledge;
pub use inspection::{Inspection, Transactions, inspect, inspect_with, is_tabular, transactions};
pub use rejection::FileRejection;
