//! Search terms, of which a work must have one.

use std::collections::{BTreeSet, HashSet};
use std::ops::RangeInclusive;

use domain::matching::slips::slips;
use domain::search::terms::Place;
use domain::search::typed::start_in_latin_letters;
use domain::titles::search_words;

use crate::Result;
use crate::store::Reader;

/// In a shorter word, one edit makes another word more often than a typo.
pub(super) const TYPO_LENGTHS: RangeInclusive<usize> = 4..=24;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    Exact,
    /// The last word may be unfinished, and in a name a single letter is an initial.
    Unfinished,
    WithTypos,
}

impl Spelling {
    pub fn variants(self, word: &str) -> BTreeSet<String> {
        let forgives = self == Self::WithTypos
            && TYPO_LENGTHS.contains(&word.chars().count())
            && word.chars().all(char::is_alphabetic);
        let mut variants = if forgives {
            slips(word, 0..=word.len())
        } else {
            BTreeSet::new()
        };
        variants.insert(word.to_owned());
        variants
    }
}

#[derive(Clone, Default)]
pub(super) struct Group {
    /// Most are one term. That of an unfinished word has all that it could become.
    pub spans: Vec<RangeInclusive<i64>>,
}

impl FromIterator<RangeInclusive<i64>> for Group {
    fn from_iter<I: IntoIterator<Item = RangeInclusive<i64>>>(spans: I) -> Self {
        Self {
            spans: spans.into_iter().collect(),
        }
    }
}

impl Group {
    pub fn of_terms(terms: impl IntoIterator<Item = i64>) -> Self {
        terms.into_iter().map(|term| term..=term).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// Leaves out what it has already, so that no row is read twice.
    pub fn widen(&mut self, other: Self) {
        let is_within = |inner: &RangeInclusive<i64>, outer: &RangeInclusive<i64>| {
            outer.contains(inner.start()) && outer.contains(inner.end())
        };
        for span in other.spans {
            if !self.spans.iter().any(|own| is_within(&span, own)) {
                self.spans.retain(|own| !is_within(own, &span));
                self.spans.push(span);
            }
        }
    }

    /// The first and last term of each span.
    pub fn ends(&self) -> impl Iterator<Item = (i64, i64)> {
        self.spans.iter().map(|span| (*span.start(), *span.end()))
    }

    /// That of its widest span.
    pub fn width(&self) -> i64 {
        self.ends()
            .map(|(low, high)| high - low)
            .max()
            .unwrap_or_default()
    }
}

impl Reader {
    /// A group for each word, or up to the first that no work can have.
    pub(super) async fn word_groups(
        &mut self,
        places: &[Place],
        words: &[String],
        spelling: Spelling,
    ) -> Result<Vec<Group>> {
        let mut groups: Vec<Group> = Vec::new();
        for (position, word) in words.iter().enumerate() {
            if groups.last().is_some_and(Group::is_empty) {
                break;
            }
            let is_last = position + 1 == words.len();
            let mut group = Group::default();
            for place in places {
                group.widen(self.word_group(*place, word, spelling, is_last).await?);
            }
            groups.push(group);
        }
        Ok(groups)
    }

    /// The word, and whatever else this spelling lets it stand for.
    pub(super) async fn word_group(
        &mut self,
        place: Place,
        word: &str,
        spelling: Spelling,
        is_last: bool,
    ) -> Result<Group> {
        let mut words = spelling.variants(word);
        if place == Place::Title && words.len() > 1 {
            words = words
                .iter()
                .flat_map(|variant| search_words(variant))
                .chain([word.to_owned()])
                .collect();
        }
        let terms = Vec::from_iter(words.iter().map(|word| place.term(word)));
        let mut group = match terms.len() {
            1 => Group::of_terms(terms),
            _ => Group::of_terms(self.terms_in_use(&terms).await?),
        };
        if spelling == Spelling::Unfinished {
            let is_an_initial = place != Place::Title && word.len() == 1;
            let start = match is_an_initial {
                true => Some(word.to_owned()),
                false => start_in_latin_letters(word).filter(|_| is_last),
            };
            let endings = start.and_then(|start| place.terms_starting_with(&start));
            group.widen(Group::from_iter(endings));
        }
        Ok(group)
    }

    pub(super) async fn terms_in_use(&mut self, terms: &[i64]) -> Result<HashSet<i64>> {
        let used = sqlx::query_scalar!(
            r#"SELECT wanted AS "term!" FROM unnest($1::bigint[]) wanted,
               LATERAL (SELECT FROM search_terms WHERE term = wanted LIMIT 1) used"#,
            terms
        );
        Ok(used
            .fetch_all(&mut *self.connection)
            .await?
            .into_iter()
            .collect())
    }
}
