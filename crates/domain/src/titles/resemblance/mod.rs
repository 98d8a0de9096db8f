//! How likely two works by the same creators are one work, judged from their titles.
//!
//! Matching is strict because it acts alone. This is lenient because it only suggests, and a person
//! decides. A score depends on the two works alone, so it is the same wherever it is worked out.

pub(super) mod glossary;
mod headings;
mod outline;
mod pairs;
mod profile;
mod reason;
mod relation;
mod score;
#[cfg(test)]
mod tests;

pub use headings::{Heading, Lookup, WORKS_PER_LOOKUP};
pub use pairs::likely_pairs;
pub use profile::Profile;
pub use reason::Reason;
pub use relation::may_resemble;
pub use score::{Resemblance, resemblance, resemblance_of_originals};
