//! Scoring a pair of works, with reasons that a person can check.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::profile::{Class, Feature, MOST_TITLES, Profile};
use super::rarity::Rarity;

const SUGGESTED_FROM: f64 = 0.6;

/// The weight from which a word is named as rare.
const RARE_FROM: f64 = 0.5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Resemblance {
    /// From 0 to 1.
    pub score: f64,
    pub reasons: Vec<Reason>,
}

impl Resemblance {
    /// Worth a person's time.
    pub fn is_suggested(&self) -> bool {
        self.score >= SUGGESTED_FROM
    }
}

/// Something that two works' titles share.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", content = "value", rename_all = "camelCase")]
pub enum Reason {
    CatalogueNumber(String),
    RareWords(Vec<String>),
    /// Forms, instruments and other words that many of the composer's works have.
    CommonWords(Vec<String>),
    /// A place in a series.
    Number(String),
    /// In English, whatever the titles' languages.
    Key(String),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CatalogueNumber(number) => write!(f, "Same catalogue number: {number}"),
            Self::RareWords(words) => write!(f, "Shared rare words: {}", words.join(", ")),
            Self::CommonWords(words) => write!(f, "Shared common words: {}", words.join(", ")),
            Self::Number(number) => write!(f, "Same number: {number}"),
            Self::Key(key) => write!(f, "Same key: {key}"),
        }
    }
}

/// The score does not depend on the order of the two works.
pub fn resemblance(a: &Profile, b: &Profile, rarity: &Rarity) -> Resemblance {
    let shared = shared_features(a, b);
    Resemblance {
        score: score_of(a, b, &shared, rarity),
        reasons: reasons(&shared, rarity),
    }
}

/// The resemblance if it is suggested, without the cost of reasons if it is not.
pub(super) fn suggestion(a: &Profile, b: &Profile, rarity: &Rarity) -> Option<Resemblance> {
    let shared = shared_features(a, b);
    let score = score_of(a, b, &shared, rarity);
    (score >= SUGGESTED_FROM).then(|| Resemblance {
        score,
        reasons: reasons(&shared, rarity),
    })
}

/// One feature, as each of the two works has it.
type Shared<'a> = (&'a Feature, &'a Feature);

fn shared_features<'a>(a: &'a Profile, b: &'a Profile) -> Vec<Shared<'a>> {
    let in_b = |id| {
        b.features
            .binary_search_by_key(&id, |feature| feature.id)
            .ok()
            .map(|at| &b.features[at])
    };
    a.features
        .iter()
        .filter_map(|feature| Some((feature, in_b(feature.id)?)))
        .collect()
}

fn score_of(a: &Profile, b: &Profile, shared: &[Shared<'_>], rarity: &Rarity) -> f64 {
    if shared.is_empty() {
        return 0.0;
    }
    let mut score = overlap(a, b, shared, rarity);
    // A catalogue number that few works carry nearly settles it, even if the titles are in
    // different languages.
    let catalogue_weight = shared
        .iter()
        .filter(|(feature, _)| matches!(feature.class, Class::Catalogue(_)))
        .map(|(feature, _)| rarity.weight(feature))
        .fold(0.0, f64::max);
    score += (1.0 - score) * 0.5 * catalogue_weight.powi(4);
    score * agreement(a, b, shared)
}

/// Blends the overlap of the best pair of titles, which sees past translations, with that of all
/// titles together, which sees past a collection's name that many works carry as another title.
fn overlap(a: &Profile, b: &Profile, shared: &[Shared<'_>], rarity: &Rarity) -> f64 {
    let (all_of_a, titles_of_a) = weights(a, rarity);
    let (all_of_b, titles_of_b) = weights(b, rarity);
    let mut in_titles = [[0.0; MOST_TITLES]; MOST_TITLES];
    let mut in_all = 0.0;
    for (of_a, of_b) in shared {
        // One work may have the word as a form or instrument and the other as a plain word.
        let weight = rarity.weight(of_a).min(rarity.weight(of_b));
        in_all += weight;
        for (i, j) in titles_with(of_a).flat_map(|i| titles_with(of_b).map(move |j| (i, j))) {
            in_titles[i][j] += weight;
        }
    }
    let mut best = 0.0_f64;
    for (i, row) in in_titles.iter().enumerate() {
        for (j, &common) in row.iter().enumerate().filter(|&(_, &common)| common > 0.0) {
            let standing = if i == 0 || j == 0 { 1.0 } else { 0.9 };
            best = best.max(standing * share(common, titles_of_a[i], titles_of_b[j]));
        }
    }
    // Titles that share only commonplaces ("Sonata") are weak evidence, however alike.
    let evidence = in_all.min(1.0).sqrt();
    evidence * (0.6 * best + 0.4 * share(in_all, all_of_a, all_of_b))
}

/// One record often says more than the other, so what the shorter one lacks costs less than what it
/// contradicts.
fn share(common: f64, a: f64, b: f64) -> f64 {
    ((common / a.min(b)).powf(1.5) * (common / a.max(b)).powf(0.4)).min(1.0)
}

/// The weight of all of a work's features, and of each title's.
fn weights(work: &Profile, rarity: &Rarity) -> (f64, [f64; MOST_TITLES]) {
    let (mut all, mut titles) = (0.0, [0.0; MOST_TITLES]);
    for feature in &work.features {
        let weight = rarity.weight(feature);
        all += weight;
        titles_with(feature).for_each(|title| titles[title] += weight);
    }
    (all, titles)
}

fn titles_with(feature: &Feature) -> impl Iterator<Item = usize> {
    (0..MOST_TITLES).filter(|title| feature.titles & (1 << title) != 0)
}

/// 1, less a penalty for each kind of fact in which the works contradict each other.
fn agreement(a: &Profile, b: &Profile, shared: &[Shared<'_>]) -> f64 {
    let count = |work: &Profile, class| {
        work.features
            .iter()
            .filter(|feature| feature.class == class)
            .count()
    };
    let count_shared = |class| {
        shared
            .iter()
            .filter(|(feature, _)| feature.class == class)
            .count()
    };
    let each_has_its_own = |class| count_shared(class) < count(a, class).min(count(b, class));
    let catalogues_differ = a.features.iter().any(|feature| {
        matches!(feature.class, Class::Catalogue(_)) && each_has_its_own(feature.class)
    });
    let penalties = [
        (catalogues_differ, 0.4),
        (each_has_its_own(Class::Serial), 0.4),
        (each_has_its_own(Class::Key), 0.5),
        (each_has_its_own(Class::Term), 0.85),
    ];
    penalties
        .iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, factor)| factor)
        .product()
}

fn reasons(shared: &[Shared<'_>], rarity: &Rarity) -> Vec<Reason> {
    let mut features: Vec<_> = shared.iter().map(|&(feature, _)| feature).collect();
    features.sort_by_key(|feature| &feature.name);
    let (mut catalogue_numbers, mut facts, mut rare, mut common) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for feature in features {
        let name = feature.name.clone();
        match feature.class {
            Class::Catalogue(_) => catalogue_numbers.push(Reason::CatalogueNumber(name)),
            Class::Serial => facts.push(Reason::Number(name)),
            Class::Key => facts.push(Reason::Key(name)),
            Class::Word if rarity.weight(feature) >= RARE_FROM => rare.push(name),
            Class::Word | Class::Term => common.push(name),
        }
    }
    let rare = (!rare.is_empty()).then_some(Reason::RareWords(rare));
    let common = (!common.is_empty()).then_some(Reason::CommonWords(common));
    catalogue_numbers
        .into_iter()
        .chain(rare)
        .chain(facts)
        .chain(common)
        .collect()
}
