//! Finding the pairs worth scoring, without trying them all.

use std::collections::HashMap;

use itertools::Itertools;

use super::headings::{Heading, Lookup, WORKS_PER_LOOKUP};
use super::profile::{Feature, Profile};
use super::score::{Resemblance, resemblance};

/// How many titles that sort next to each other are compared, to find slips.
const NEIGHBOURS: usize = 3;

/// A work is filed under this many of its rarest features, and under each two of them.
const FEATURES_FILED: usize = 5;

/// Works under one heading are all compared with each other up to this many. Beyond it the heading
/// says too little.
const LARGEST_GROUP: usize = 24;

/// The suggested pairs as positions in `works`, the lower first, and the best pair first. Each work
/// is scored against a bounded number of others.
pub fn likely_pairs(works: &[Profile]) -> Vec<(usize, usize, Resemblance)> {
    let mut pairs: Vec<_> = candidates(works)
        .into_iter()
        .map(|(a, b)| (a, b, resemblance(&works[a], &works[b])))
        .filter(|(_, _, found)| found.is_suggested())
        .collect();
    pairs.sort_by(|x, y| y.2.score.total_cmp(&x.2.score));
    pairs
}

pub(super) fn candidates(works: &[Profile]) -> Vec<(usize, usize)> {
    let found = by_headings(works)
        .into_iter()
        .chain(by_rare_features(works));
    let ordered = found
        .filter(|(a, b)| a != b)
        .map(|(a, b)| (a.min(b), a.max(b)));
    ordered.sorted_unstable().dedup().collect()
}

/// What each work would find if it were submitted now.
fn by_headings(works: &[Profile]) -> Vec<(usize, usize)> {
    let mut filed = Vec::new();
    for (position, work) in works.iter().enumerate() {
        filed.extend(
            work.headings()
                .into_iter()
                .map(|heading| (heading, position)),
        );
    }
    let sorted_by = |key: fn(&Heading) -> String| -> Vec<(String, usize)> {
        let keys = filed
            .iter()
            .map(|(heading, position)| (key(heading), *position));
        keys.sorted_unstable().collect()
    };
    let by_sound = sorted_by(|heading| heading.sound.clone());
    let by_consonants = sorted_by(|heading| heading.consonants.clone());
    let by_ending = sorted_by(|heading| heading.sound.chars().rev().collect());

    let mut pairs = Vec::new();
    for (position, work) in works.iter().enumerate() {
        for lookup in work.lookups() {
            let is_by_consonants = matches!(lookup, Lookup::Consonants(_));
            let list = if is_by_consonants {
                &by_consonants
            } else {
                &by_sound
            };
            let (first, last) = lookup.range();
            let start = list.partition_point(|(key, _)| key.as_str() < first);
            let found = list[start..].iter().take_while(|(key, _)| *key <= last);
            pairs.extend(
                found
                    .take(WORKS_PER_LOOKUP)
                    .map(|(_, other)| (position, *other)),
            );
        }
    }
    for list in [&by_sound, &by_ending] {
        for (at, (_, position)) in list.iter().enumerate() {
            let next = list[at + 1..].iter().take(NEIGHBOURS);
            pairs.extend(next.map(|(_, other)| (*position, *other)));
        }
    }
    pairs
}

/// Works that share rare words in any order, which takes a count over the whole catalogue.
fn by_rare_features(works: &[Profile]) -> Vec<(usize, usize)> {
    let features = works.iter().flat_map(|work| &work.features);
    let works_with = features.map(|feature| feature.id).counts();
    let mut filed = Vec::new();
    for (position, work) in works.iter().enumerate() {
        filed.extend(
            rare_features(work, &works_with)
                .into_iter()
                .map(|id| (id, position)),
        );
    }
    filed.sort_unstable();
    filed
        .chunk_by(|x, y| x.0 == y.0)
        .filter(|group| group.len() <= LARGEST_GROUP)
        .flat_map(|group| {
            group
                .iter()
                .map(|(_, position)| *position)
                .tuple_combinations()
        })
        .collect()
}

/// Two features together can be rare where neither is alone, as in "Sonata No. 3".
fn rare_features(work: &Profile, works_with: &HashMap<u64, usize>) -> Vec<u64> {
    let mut features: Vec<&Feature> = work
        .features
        .iter()
        .filter(|feature| works_with[&feature.id] > 1)
        .collect();
    features.sort_by_cached_key(|feature| works_with[&feature.id]);
    features.truncate(FEATURES_FILED);
    let mut ids = Vec::new();
    for (at, feature) in features.iter().enumerate() {
        ids.push(feature.id);
        ids.extend(features[at + 1..].iter().map(|other| feature.id ^ other.id));
    }
    ids
}
