//! How likely two works by the same creators are one work, judged from their titles.
//!
//! Matching is strict because it acts alone. This is lenient because it only suggests, and a person
//! decides.

mod glossary;
mod pairs;
mod profile;
mod rarity;
mod score;
#[cfg(test)]
mod tests;

pub use pairs::likely_pairs;
pub use profile::Profile;
pub use rarity::Rarity;
pub use score::{Reason, Resemblance, resemblance};
