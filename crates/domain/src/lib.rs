//! Identifiers, codes, settings, titles, rules and matching. Nothing here does I/O.

pub mod catalogue;
pub mod changes;
pub mod codes;
pub mod creators;
pub mod effort;
pub mod eligibility;
pub mod ids;
pub mod index_keys;
pub mod limits;
pub mod lists;
pub mod matching;
pub mod parties;
pub mod presentation;
pub mod record;
pub mod rejection;
pub mod requests;
pub mod reversal;
pub mod settings;
pub mod text;
pub mod titles;
pub mod transactions;
pub mod validation;
pub mod views;
pub mod work;
