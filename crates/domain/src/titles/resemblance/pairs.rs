//! Finding the pairs worth scoring, without trying them all.

use super::profile::{Feature, Profile};
use super::rarity::Rarity;
use super::score::{Resemblance, suggestion};

/// A work is filed under this many of its rarest features, and under each two of them.
const FEATURES_FILED: usize = 5;

/// Works under one heading are all compared with each other up to this many. Beyond it the heading
/// says too little.
const LARGEST_GROUP: usize = 24;

/// The suggested pairs as positions in `works`, the lower first, and the best pair first. Each work
/// is scored against a bounded number of others.
pub fn likely_pairs(works: &[Profile], rarity: &Rarity) -> Vec<(usize, usize, Resemblance)> {
    let mut pairs: Vec<_> = candidates(works, rarity)
        .into_iter()
        .filter_map(|(a, b)| Some((a, b, suggestion(&works[a], &works[b], rarity)?)))
        .collect();
    pairs.sort_by(|x, y| y.2.score.total_cmp(&x.2.score));
    pairs
}

pub(super) fn candidates(works: &[Profile], rarity: &Rarity) -> Vec<(usize, usize)> {
    let (mut by_feature, mut by_title) = (Vec::new(), Vec::new());
    for (position, work) in works.iter().enumerate() {
        by_feature.extend(
            headings(work, rarity)
                .into_iter()
                .map(|heading| (heading, position)),
        );
        let original_title = work
            .features
            .iter()
            .filter(|feature| feature.titles & 1 != 0);
        by_title.extend(
            original_title
                .map(|feature| feature.id)
                .reduce(|x, y| x ^ y)
                .map(|id| (id, position)),
        );
    }
    by_feature.sort_unstable();
    by_title.sort_unstable();

    let mut pairs = Vec::new();
    for group in by_feature
        .chunk_by(|x, y| x.0 == y.0)
        .filter(|group| group.len() <= LARGEST_GROUP)
    {
        for (at, &(_, first)) in group.iter().enumerate() {
            pairs.extend(group[at + 1..].iter().map(|&(_, second)| (first, second)));
        }
    }
    // However many works have the very same title, a chain of pairs connects them.
    pairs.extend(
        by_title
            .windows(2)
            .filter(|two| two[0].0 == two[1].0)
            .map(|two| (two[0].1, two[1].1)),
    );
    pairs.retain(|(first, second)| first != second);
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// Two features together can be rare where neither is alone, as in "Sonata No. 3".
fn headings(work: &Profile, rarity: &Rarity) -> Vec<u64> {
    let mut features: Vec<&Feature> = work
        .features
        .iter()
        .filter(|feature| rarity.works_with(feature) != 1)
        .collect();
    features.sort_by_cached_key(|feature| rarity.works_with(feature));
    features.truncate(FEATURES_FILED);
    let mut headings = Vec::new();
    for (at, feature) in features.iter().enumerate() {
        headings.push(feature.id);
        headings.extend(features[at + 1..].iter().map(|other| feature.id ^ other.id));
    }
    headings
}
