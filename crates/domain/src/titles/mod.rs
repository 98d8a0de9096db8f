//! Standardizing and comparing titles.
//!
//! A title is folded (`fold`), cut into tokens (`tokens`) and each token is given a kind
//! (`reading`). From the tokens come both the standardized text, on which similarity is measured,
//! and the terms, which must line up for a match (`compare`).

mod compare;
mod damage;
mod fold;
mod keys;
mod notes;
mod numbers;
mod reading;
pub mod resemblance;
mod scripts;
mod search;
mod settings;
mod slips;
mod standard;
#[cfg(test)]
mod tests;
mod tokens;
mod vocabulary;

pub use compare::{Detail, Verdict, compare, similarity, similarity_at_least};
pub use damage::damage;
pub use search::{is_small_word, name_words, romanized, search_words, significant_words};
pub use settings::{IgnoredWords, KeptCharacters, Spellings, TitleRules};
pub use standard::{SortKeys, StandardTitle};
