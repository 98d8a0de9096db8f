//! Turning a question's words and creators into what the index can be asked for.

use std::collections::{BTreeSet, HashSet};

use domain::ids::NameNumber;
use domain::matching::search_terms::{creator_term, word_term};
use domain::matching::slips::slips;
use domain::titles::{is_small_word, search_words};

use super::question::{Asker, Creator, Question};
use crate::Result;
use crate::reference::parties::NamePattern;
use crate::store::Reader;

/// In a shorter word, one edit makes another word more often than a typo.
const TYPO_LENGTHS: std::ops::RangeInclusive<usize> = 4..=24;
/// A name with more bearers is checked on each work found, which is cheaper than listing them.
const FEW_NAMESAKES: i64 = 500;

/// Search terms, of which a work must have one.
pub(super) type Group = Vec<i64>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    Exact,
    WithTypos,
}

impl Spelling {
    fn variants(self, word: &str) -> BTreeSet<String> {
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

/// A name that one of a work's creators must have.
pub(super) enum RequiredName {
    Number(NameNumber),
    Words(NamePattern),
}

/// What a work must have of a question's creators.
pub(super) struct CreatorCriteria {
    pub asker: Asker,
    pub groups: Vec<Group>,
    /// One of the names that are too common for a group.
    pub common_name: Option<NamePattern>,
    /// What the groups do not settle.
    pub names_to_check: Vec<RequiredName>,
}

/// A title's words, less the small ones if there are others.
pub(super) fn significant_words(title: &str) -> Vec<String> {
    let mut words = search_words(title);
    if !words.iter().all(|word| is_small_word(word)) {
        words.retain(|word| !is_small_word(word));
    }
    words
}

impl Reader {
    pub(super) async fn creator_criteria(
        &mut self,
        question: &Question<'_>,
        spelling: Spelling,
    ) -> Result<CreatorCriteria> {
        let asker = question.asker;
        let mut criteria = CreatorCriteria {
            asker,
            groups: Vec::new(),
            common_name: None,
            names_to_check: Vec::new(),
        };
        self.view
            .load_names(&mut self.connection, question.name_numbers())
            .await?;
        for creator in &question.creators {
            let (name, bearers) = match creator {
                Creator::Number(number, _) => {
                    let bearers = self
                        .view
                        .directory
                        .name(*number)
                        .into_iter()
                        .flat_map(|name| &name.bearers);
                    (
                        RequiredName::Number(*number),
                        Some(bearers.map(|bearer| bearer.base_number).collect()),
                    )
                }
                Creator::Name(name) => {
                    let Some(pattern) = NamePattern::new(name, |word| spelling.variants(word))
                    else {
                        continue;
                    };
                    let bearers = pattern
                        .few_bearers(&mut self.connection, FEW_NAMESAKES)
                        .await?;
                    if bearers.is_none() {
                        criteria.common_name.get_or_insert_with(|| pattern.clone());
                    }
                    (RequiredName::Words(pattern), bearers)
                }
            };
            if bearers.is_none() || asker == Asker::Public {
                criteria.names_to_check.push(name);
            }
            criteria
                .groups
                .extend(bearers.map(|bearers| bearers.into_iter().map(creator_term).collect()));
            if criteria.groups.last().is_some_and(Vec::is_empty) {
                break;
            }
        }
        Ok(criteria)
    }

    /// A group for each word: the word, and those of its variants that some title has.
    pub(super) async fn word_groups(
        &mut self,
        words: &[String],
        spelling: Spelling,
    ) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        for word in words {
            let variants = spelling
                .variants(word)
                .into_iter()
                .filter(|variant| variant != word);
            let stems = variants
                .flat_map(|variant| search_words(&variant))
                .chain([word.clone()]);
            let mut group =
                Group::from_iter(BTreeSet::from_iter(stems.map(|stem| word_term(&stem))));
            if group.len() > 1 {
                let used = self.terms_in_use(&group).await?;
                group.retain(|term| used.contains(term));
            }
            let finds_nothing = group.is_empty();
            groups.push(group);
            if finds_nothing {
                break;
            }
        }
        Ok(groups)
    }

    /// The words again with two of them run together, or one cut in two, where titles have the
    /// words that makes.
    pub(super) async fn respacings(&mut self, words: &[String]) -> Result<Vec<Vec<String>>> {
        let mut changes = Vec::new();
        for (position, word) in words.iter().enumerate() {
            if let Some(next) = words.get(position + 1) {
                changes.push((
                    position..position + 2,
                    search_words(&format!("{word}{next}")),
                ));
            }
            for (cut, _) in word.char_indices().skip(1).take(*TYPO_LENGTHS.end()) {
                changes.push((
                    position..position + 1,
                    search_words(&format!("{} {}", &word[..cut], &word[cut..])),
                ));
            }
        }
        let terms: Vec<i64> = changes
            .iter()
            .flat_map(|(_, new_words)| new_words)
            .map(|word| word_term(word))
            .collect();
        let used = self.terms_in_use(&terms).await?;
        changes
            .retain(|(_, new_words)| new_words.iter().all(|word| used.contains(&word_term(word))));
        let respaced = changes
            .into_iter()
            .map(|(old, new)| [&words[..old.start], &new, &words[old.end..]].concat());
        Ok(respaced.collect())
    }

    async fn terms_in_use(&mut self, terms: &[i64]) -> Result<HashSet<i64>> {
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
