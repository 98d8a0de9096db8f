//! Common Works Registration 2.1 and 2.2: a publisher's works in, an acknowledgement out.

mod header;
mod reader;
mod record;
mod work;
mod writer;

pub use header::{Header, Version, version_of};
pub use reader::Reader;
pub use work::Original;
pub use writer::Writer;
