//! EDI 3.00: records of fixed-width fields, in transactions, in groups.

mod reader;
mod record;
mod replies;
mod requests;
mod writer;

pub use reader::{BrokenGroups, Header, Reader};
pub use record::starts_a_file;
pub use replies::{acknowledge, notify, reject_file};
pub use writer::Writer;

use domain::codes::TaskStatus;

const STANDARD_VERSION: &str = "01.10";
const FORMAT_VERSION: &str = "03.00";

/// A status's code is its index.
const TASK_STATUSES: [TaskStatus; 4] = [
    TaskStatus::Outstanding,
    TaskStatus::Approved,
    TaskStatus::Rejected,
    TaskStatus::Cancelled,
];
