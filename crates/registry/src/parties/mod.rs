//! The IPI register: looking parties up, and importing them.

mod import;
mod lookup;

pub use import::{PartyImport, PartyRow};
pub use lookup::RegisterEntry;
pub(crate) use lookup::{bases_named, load_names, namesakes};
