//! How much a shared feature says, given how many of a composer's works have it.

use std::collections::HashMap;

use super::profile::{Class, Feature, Profile};

/// A handful of works says little about what is rare, so they are counted as part of a slightly
/// larger catalogue.
const UNSEEN_WORKS: f64 = 20.0;

/// The share of those unseen works that is taken to name any one form, instrument, key or place in
/// a series.
const SHARE_WITH_A_COMMONPLACE: f64 = 0.2;

#[derive(Clone, Debug, Default)]
pub struct Rarity {
    works: usize,
    works_with: HashMap<u64, u32>,
}

impl Rarity {
    /// Counts features over one composer's works.
    pub fn among<'a>(works: impl IntoIterator<Item = &'a Profile>) -> Self {
        let mut rarity = Self::default();
        for work in works {
            rarity.works += 1;
            for feature in &work.features {
                *rarity.works_with.entry(feature.id).or_default() += 1;
            }
        }
        rarity
    }

    pub(super) fn works_with(&self, feature: &Feature) -> u32 {
        self.works_with.get(&feature.id).copied().unwrap_or(0)
    }

    /// Always above zero, and 1 for a feature that at most two works have.
    pub(super) fn weight(&self, feature: &Feature) -> f64 {
        let unseen = match feature.class {
            Class::Word | Class::Catalogue(_) => 0.0,
            Class::Term | Class::Serial | Class::Key => UNSEEN_WORKS * SHARE_WITH_A_COMMONPLACE,
        };
        let all = self.works as f64 + UNSEEN_WORKS;
        (all / (f64::from(self.works_with(feature).max(2)) + unseen)).ln() / (all / 2.0).ln()
    }
}
