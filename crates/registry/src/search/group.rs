//! Search terms, of which a work must have one.

use std::collections::{BTreeSet, HashSet};
use std::ops::RangeInclusive;

use domain::matching::slips::slips;
use domain::search::terms::{Place, bloom_bits, shared_bloom_bits};
use domain::search::typed::start_in_latin_letters;
use domain::titles::search_words;
use itertools::Itertools;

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
    pub terms: Vec<i64>,
    /// For an unfinished word, all that it could become.
    pub ranges: Vec<RangeInclusive<i64>>,
}

impl FromIterator<i64> for Group {
    fn from_iter<I: IntoIterator<Item = i64>>(terms: I) -> Self {
        Self {
            terms: terms.into_iter().collect(),
            ranges: Vec::new(),
        }
    }
}

impl Group {
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty() && self.ranges.is_empty()
    }

    pub fn widen(&mut self, other: Self) {
        self.terms.extend(other.terms);
        self.ranges.extend(other.ranges);
    }

    /// The bits that a work's Bloom filter has, whichever of these terms it has.
    pub fn bloom(&self) -> i64 {
        let of_terms = self.terms.iter().copied().map(bloom_bits);
        of_terms
            .chain(self.ranges.iter().map(shared_bloom_bits))
            .fold(!0, |shared, bits| shared & bits)
    }

    /// As PostgreSQL reads an `int8multirange`.
    pub fn literal(&self) -> String {
        let ranges = self
            .terms
            .iter()
            .map(|term| *term..=*term)
            .chain(self.ranges.iter().cloned());
        format!(
            "{{{}}}",
            ranges
                .map(|range| format!("[{},{}]", range.start(), range.end()))
                .join(",")
        )
    }
}

impl Reader {
    /// A group for each word, or up to the first that no work can have.
    pub(super) async fn word_groups(
        &mut self,
        place: Place,
        words: &[String],
        spelling: Spelling,
    ) -> Result<Vec<Group>> {
        let mut groups: Vec<Group> = Vec::new();
        for (position, word) in words.iter().enumerate() {
            if groups.last().is_some_and(Group::is_empty) {
                break;
            }
            groups.push(
                self.word_group(place, word, spelling, position + 1 == words.len())
                    .await?,
            );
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
        let mut group: Group = words.iter().map(|word| place.term(word)).collect();
        if group.terms.len() > 1 {
            let used = self.terms_in_use(&group.terms).await?;
            group.terms.retain(|term| used.contains(term));
        }
        if spelling == Spelling::Unfinished {
            let is_an_initial = place == Place::Name && word.len() == 1;
            let start = match is_an_initial {
                true => Some(word.to_owned()),
                false => start_in_latin_letters(word).filter(|_| is_last),
            };
            group
                .ranges
                .extend(start.and_then(|start| place.terms_starting_with(&start)));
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
