//! Scoring a pair of works, with reasons that a person can check.

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::profile::{Class, Feature, MOST_TITLES, Profile};
use super::reason::Reason;
use super::relation::{Relation, numbers_conflict, relation, version};

/// The most that a version scores, so that likely duplicates come first.
const VERSION_SCORE: f64 = 0.65;

/// How much of their overlap counts for words that are too few to suggest a pair. It only orders.
const WEAK_WORDS_SHARE: f64 = 0.3;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Resemblance {
    /// From 0 to 1.
    pub score: f64,
    pub reasons: Vec<Reason>,
}

impl Resemblance {
    pub const SUGGESTED_FROM: f64 = 0.6;

    /// Worth a person's time.
    pub fn is_suggested(&self) -> bool {
        self.score >= Self::SUGGESTED_FROM
    }
}

/// For two works by the same creators. The score does not depend on their order.
pub fn resemblance(a: &Profile, b: &Profile) -> Resemblance {
    let shared = shared_features(a, b);
    let by_words = score_of(a, b, &shared);
    let mut found = Resemblance {
        score: by_words,
        reasons: Vec::new(),
    };
    if let Some(relation) = best_relation(a, b).filter(|_| !facts_conflict(a, b, &shared)) {
        let supported = relation.score + (1.0 - relation.score) * WEAK_WORDS_SHARE * by_words;
        found.score = by_words.max(supported);
        found.reasons.push(relation.reason);
    }
    if found.reasons.is_empty()
        || shared
            .iter()
            .any(|(feature, _)| feature.class != Class::Word)
    {
        found.reasons.extend(reasons(&shared));
    }
    with_version(found, a, b)
}

/// For two works that share only some creators, whose original titles must be the same but for
/// an article, the script or an addition.
pub fn resemblance_of_originals(a: &Profile, b: &Profile) -> Option<Resemblance> {
    let Relation { score, reason } = relation(a.outlines.first()?, b.outlines.first()?)?;
    let is_close = matches!(
        reason,
        Reason::SameTitle | Reason::Article | Reason::OtherScript | Reason::SameMainTitle
    );
    let reasons = vec![reason];
    (is_close && !facts_conflict(a, b, &shared_features(a, b)))
        .then(|| with_version(Resemblance { score, reasons }, a, b))
}

fn with_version(mut found: Resemblance, a: &Profile, b: &Profile) -> Resemblance {
    let originals = a.outlines.first().zip(b.outlines.first());
    if let Some(words) = originals
        .and_then(|(a, b)| version(a, b))
        .filter(|_| found.is_suggested())
    {
        found.score = found.score.min(VERSION_SCORE);
        found.reasons.insert(0, Reason::Version(words));
    }
    found
}

/// Many works carry a collection's name or "Theme" as another title, so two other titles count
/// only when they are the same and name something.
fn best_relation(a: &Profile, b: &Profile) -> Option<Relation> {
    let pairs = a
        .outlines
        .iter()
        .enumerate()
        .cartesian_product(b.outlines.iter().enumerate());
    let relations = pairs.filter_map(|((i, x), (j, y))| {
        let found = relation(x, y)?;
        if i == 0 && j == 0 {
            return Some(found);
        }
        let has_original = i == 0 || j == 0;
        match found.reason {
            _ if x.whole.is_generic || y.whole.is_generic => None,
            Reason::SameTitle if has_original => Some(Relation::new(0.9, Reason::SameOtherTitle)),
            Reason::SameTitle => Some(Relation::new(0.7, Reason::SameOtherTitle)),
            Reason::Article | Reason::OtherScript if has_original => Some(found),
            _ => None,
        }
    });
    relations.max_by(|x, y| x.score.total_cmp(&y.score))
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

fn score_of(a: &Profile, b: &Profile, shared: &[Shared<'_>]) -> f64 {
    if shared.is_empty() {
        return 0.0;
    }
    let mut score = overlap(a, b, shared);
    let are_plain_words = shared
        .iter()
        .all(|(feature, _)| feature.class == Class::Word);
    let in_original = |work: &Profile| {
        work.features
            .iter()
            .filter(|feature| feature.titles & 1 != 0)
            .count()
    };
    // One word in common is chance, and so are a few among many.
    let are_few = shared.len() < 2 || 3 * shared.len() < 2 * in_original(a).max(in_original(b));
    let originals = a.outlines.first().zip(b.outlines.first());
    let are_numbered_apart = originals.is_some_and(|(x, y)| numbers_conflict(&x.whole, &y.whole));
    if are_plain_words && (are_few || are_numbered_apart) {
        return score * WEAK_WORDS_SHARE;
    }
    // A catalogue number nearly settles it, even if the titles are in different languages. An opus
    // number does not, since it often covers a set of pieces.
    let catalogue_weight = shared
        .iter()
        .filter(|(feature, _)| matches!(feature.class, Class::Catalogue(_)))
        .map(|(feature, _)| {
            if feature.name.starts_with("OP ") {
                0.3
            } else {
                0.5
            }
        })
        .fold(0.0, f64::max);
    score += (1.0 - score) * catalogue_weight;
    if facts_conflict(a, b, shared) {
        score * 0.4
    } else if each_has_its_own(a, b, shared, Class::Term) {
        score * 0.85
    } else {
        score
    }
}

/// Blends the overlap of the best pair of titles, which sees past translations, with that of all
/// titles together, which sees past a collection's name that many works carry as another title.
fn overlap(a: &Profile, b: &Profile, shared: &[Shared<'_>]) -> f64 {
    let (all_of_a, titles_of_a) = weights(a);
    let (all_of_b, titles_of_b) = weights(b);
    let mut in_titles = [[0.0; MOST_TITLES]; MOST_TITLES];
    let mut in_all = 0.0;
    for (of_a, of_b) in shared {
        // One work may have the word as a form or instrument and the other as a plain word.
        let weight = of_a.weight().min(of_b.weight());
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
fn weights(work: &Profile) -> (f64, [f64; MOST_TITLES]) {
    let (mut all, mut titles) = (0.0, [0.0; MOST_TITLES]);
    for feature in &work.features {
        let weight = feature.weight();
        all += weight;
        titles_with(feature).for_each(|title| titles[title] += weight);
    }
    (all, titles)
}

fn titles_with(feature: &Feature) -> impl Iterator<Item = usize> {
    (0..MOST_TITLES).filter(|title| feature.titles & (1 << title) != 0)
}

/// Whether the works differ in a catalogue number, a place in a series or a key.
fn facts_conflict(a: &Profile, b: &Profile, shared: &[Shared<'_>]) -> bool {
    let mut classes = a.features.iter().map(|feature| feature.class);
    classes.any(|class| {
        !matches!(class, Class::Word | Class::Term) && each_has_its_own(a, b, shared, class)
    })
}

fn each_has_its_own(a: &Profile, b: &Profile, shared: &[Shared<'_>], class: Class) -> bool {
    let count = |work: &Profile| {
        work.features
            .iter()
            .filter(|feature| feature.class == class)
            .count()
    };
    let in_both = shared.iter().filter(|(feature, _)| feature.class == class);
    in_both.count() < count(a).min(count(b))
}

fn reasons(shared: &[Shared<'_>]) -> Vec<Reason> {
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
            Class::Word => rare.push(name),
            Class::Term => common.push(name),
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
