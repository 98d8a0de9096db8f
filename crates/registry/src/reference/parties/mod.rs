//! The IPI register: looking parties up, and importing them.

mod import;
mod import_sql;
mod lookup;
mod namesakes;
mod refold;

pub use import::{OptionalColumn, PartyImport, PartyRow};
pub use lookup::RegisterEntry;
pub(crate) use lookup::load_names;
pub(crate) use namesakes::{NamePattern, namesakes};
pub(crate) use refold::refold_names;
