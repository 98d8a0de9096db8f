//! Streaming readers and writers of the registry's files. Nothing here touches the database.

pub mod json;
pub mod table;
pub mod text;
