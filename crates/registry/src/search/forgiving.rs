//! The search that returns a list: the works that would match, and then those that have all that
//! was given.

use domain::ids::Iswc;
use domain::limits::QUERY_TERMS;
use domain::search::entries::Rank;
use domain::search::terms::Place;
use domain::settings::Source;
use domain::titles::{name_words, search_words, significant_words};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::group::{Spelling, TYPO_LENGTHS};
use super::question::{Creator, Question};
use super::walk::Requirement;
use crate::store::Reader;
use crate::{Error, Page, Result};

/// A work with just the title's words ranks first by size, so one that would match is among the
/// first hits.
const HITS_TRIED_FOR_A_MATCH: usize = 100;
/// A typed search counts its results this far.
pub const MOST_COUNTED: usize = 1000;

/// One page of results, best first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Found {
    pub works: Vec<Iswc>,
    pub has_more: bool,
    /// There are at least this many in all. For a typed search it is exact up to [`MOST_COUNTED`].
    pub counted: usize,
}

impl Found {
    pub(super) fn all(works: impl IntoIterator<Item = Iswc>) -> Self {
        let works = Vec::from_iter(works);
        Self {
            has_more: false,
            counted: works.len(),
            works,
        }
    }
}

/// With a hash that is quick for the thousand works that are counted.
fn without_repeats(works: impl Iterator<Item = Iswc>) -> impl Iterator<Item = Iswc> {
    let mut seen = FxHashSet::default();
    seen.reserve(works.size_hint().0);
    works.filter(move |iswc| seen.insert(*iswc))
}

/// Each word has hundreds of misspellings.
fn is_short_enough_for_typos(question: &Question<'_>) -> bool {
    let texts = question
        .titles
        .iter()
        .map(|(title, _)| *title)
        .chain(question.anywhere);
    let in_titles: usize = texts.map(|title| significant_words(title).len()).sum();
    let in_name = |creator: &Creator| match creator {
        Creator::Name(name) => name_words(name).len(),
        Creator::Number(..) => 0,
    };
    in_titles + question.creators.iter().map(in_name).sum::<usize>() <= QUERY_TERMS
}

impl Reader {
    pub(super) async fn list(&mut self, question: &Question<'_>, page: Page) -> Result<Found> {
        if question.titles.is_empty() && question.creators.is_empty() && question.anywhere.is_none()
        {
            return Err(Error::invalid(
                "titles",
                "Give a title or a creator to search for",
            ));
        }
        let depth = self
            .view
            .rules
            .settings
            .matching(Source::Search)
            .search_depth as usize;
        let start = page.start as usize;
        let end = start + page.length as usize;
        let works = self.best_works(question, end.min(depth) + 1).await?;
        if start >= depth && works.len() > depth {
            let message = format!(
                "There are more works, but a search ends at {depth} (WorkSearchDepth): narrow it"
            );
            return Err(Error::invalid("startIndex", message));
        }
        Ok(Found {
            has_more: works.len() > end.min(depth),
            counted: works.len(),
            works: works.into_iter().take(end.min(depth)).skip(start).collect(),
        })
    }

    /// At least the first `needed` works, if there are so many.
    async fn best_works(&mut self, question: &Question<'_>, needed: usize) -> Result<Vec<Iswc>> {
        let could_match = !question.titles.is_empty() && !question.creators.is_empty();
        let needed = needed.max(if could_match {
            HITS_TRIED_FOR_A_MATCH
        } else {
            0
        });
        let most = match question.is_counted {
            true => needed.max(MOST_COUNTED + 1),
            false => needed,
        };
        let creators = self.required_creators(question, Spelling::Exact).await?;
        let mut hits = self
            .hits(question, &creators, Spelling::Exact, most)
            .await?;
        if question.is_typed && hits.len() < most {
            let creators = self
                .required_creators(question, Spelling::Unfinished)
                .await?;
            hits.extend(
                self.hits(question, &creators, Spelling::Unfinished, most)
                    .await?,
            );
        }
        if hits.is_empty() && is_short_enough_for_typos(question) {
            let creators = self
                .required_creators(question, Spelling::WithTypos)
                .await?;
            hits = self
                .hits(question, &creators, Spelling::WithTypos, most)
                .await?;
        }
        let mut matches = Vec::new();
        if could_match {
            let first_hits = &hits[..hits.len().min(HITS_TRIED_FOR_A_MATCH)];
            matches = self.would_match(question, &creators, first_hits).await?;
        }
        Ok(without_repeats(matches.into_iter().chain(hits)).collect())
    }

    /// The first works that have the creators and, if there are titles, all the words of one.
    async fn hits(
        &mut self,
        question: &Question<'_>,
        creators: &[Requirement],
        spelling: Spelling,
        most: usize,
    ) -> Result<Vec<Iswc>> {
        let mut found = Vec::new();
        if let Some(text) = question.anywhere {
            found = self
                .works_with_words_anywhere(text, creators, spelling, most)
                .await?;
        } else if question.titles.is_empty() {
            found = self.works_with(creators.to_vec(), most).await?;
        }
        for (title, _) in &question.titles {
            let words = significant_words(title);
            found.extend(self.works_titled(&words, creators, spelling, most).await?);
        }
        // The one box has an order of its own.
        if question.anywhere.is_none() || spelling != Spelling::Exact {
            found.sort();
        }
        Ok(without_repeats(found.into_iter().map(Rank::iswc))
            .take(most)
            .collect())
    }

    /// With typos forgiven, so is a space too many or too few.
    pub(super) async fn works_titled(
        &mut self,
        words: &[String],
        creators: &[Requirement],
        spelling: Spelling,
        most: usize,
    ) -> Result<Vec<Rank>> {
        if words.is_empty() {
            return Ok(Vec::new());
        }
        let mut spellings = vec![(words.to_vec(), spelling)];
        if spelling == Spelling::WithTypos {
            let respacings = self.respacings(words).await?.into_iter();
            spellings.extend(respacings.map(|respaced| (respaced, Spelling::Exact)));
        }
        let mut found = Vec::new();
        for (words, spelling) in spellings {
            let groups = self.word_groups(&[Place::Title], &words, spelling).await?;
            let mut required = creators.to_vec();
            required.extend(groups.into_iter().map(Requirement::from));
            found.extend(self.works_with(required, most).await?);
        }
        Ok(found)
    }

    /// The words again with two of them run together, or one cut in two, where titles have the
    /// words that makes.
    async fn respacings(&mut self, words: &[String]) -> Result<Vec<Vec<String>>> {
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
        let term = |word: &String| Place::Title.term(word);
        let terms: Vec<i64> = changes
            .iter()
            .flat_map(|(_, new_words)| new_words)
            .map(term)
            .collect();
        let used = self.terms_in_use(&terms).await?;
        changes.retain(|(_, new_words)| new_words.iter().all(|word| used.contains(&term(word))));
        let respaced = changes
            .into_iter()
            .map(|(old, new)| [&words[..old.start], &new, &words[old.end..]].concat());
        Ok(respaced.collect())
    }
}
