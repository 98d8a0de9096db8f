//! The registry's rules, free of I/O. `work` builds on `api`, `rules` on `work`, `matching` on
//! `rules`, and `undo` on `matching`. The other modules are the vocabulary that they share, and
//! `exported` is a catalogue's file form.

pub mod api;
pub mod codes;
pub mod exported;
pub mod ids;
pub mod isrc;
pub mod limits;
pub mod matching;
pub mod rejection;
pub mod rules;
pub mod search;
pub mod settings;
pub mod text;
pub mod titles;
pub mod undo;
pub mod work;
