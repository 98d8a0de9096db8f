//! The search that returns a list: the works that would match, and then those that have all that
//! was given.

use domain::ids::Iswc;
use domain::limits::QUERY_TERMS;
use domain::search::terms::Place;
use domain::settings::Source;
use domain::titles::{name_words, search_words, significant_words};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::criteria::CreatorCriteria;
use super::group::{Spelling, TYPO_LENGTHS};
use super::question::{Asker, Creator, Question};
use super::walk::Ranked;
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
        let counted = if question.is_typed {
            needed.max(MOST_COUNTED + 1)
        } else {
            needed
        };

        // The public's unfinished words find all that their whole ones do, so only those are counted.
        let exact = if question.asker == Asker::Public {
            needed
        } else {
            counted
        };
        let creators = self.creator_criteria(question, Spelling::Exact).await?;
        let mut hits = self
            .hits(question, &creators, Spelling::Exact, exact)
            .await?;
        if question.is_typed && hits.len() < counted {
            let creators = self
                .creator_criteria(question, Spelling::Unfinished)
                .await?;
            hits.extend(
                self.hits(question, &creators, Spelling::Unfinished, counted)
                    .await?,
            );
        }
        if hits.is_empty() && is_short_enough_for_typos(question) {
            let creators = self.creator_criteria(question, Spelling::WithTypos).await?;
            hits = self
                .hits(question, &creators, Spelling::WithTypos, counted)
                .await?;
        }
        let mut matches = Vec::new();
        if could_match {
            let first_hits = &hits[..hits.len().min(HITS_TRIED_FOR_A_MATCH)];
            matches = self.would_match(question, &creators, first_hits).await?;
        }
        Ok(matches.into_iter().chain(hits).unique().collect())
    }

    /// The first works that have the creators and, if there are titles, all the words of one.
    async fn hits(
        &mut self,
        question: &Question<'_>,
        creators: &CreatorCriteria,
        spelling: Spelling,
        most: usize,
    ) -> Result<Vec<Iswc>> {
        let mut found: Vec<Ranked> = Vec::new();
        if let Some(text) = question.anywhere {
            found = self
                .works_with_words_anywhere(text, creators, spelling, most)
                .await?;
        } else if question.titles.is_empty() {
            found = self.works_with(&[], creators, most).await?;
        }
        for (title, _) in &question.titles {
            found.extend(
                self.works_titled(&significant_words(title), creators, spelling, most)
                    .await?,
            );
        }
        match spelling {
            Spelling::Exact if question.anywhere.is_some() => {}
            // These come word by word. Ranking no more of them than every page reads keeps the
            // pages apart.
            Spelling::Unfinished => {
                let ranked = found.len().min(MOST_COUNTED);
                found[..ranked].sort_unstable();
            }
            _ => found.sort_unstable(),
        }
        Ok(found
            .into_iter()
            .map(|(_, iswc)| iswc)
            .unique()
            .take(most)
            .collect())
    }

    /// With typos forgiven, so is a space too many or too few.
    pub(super) async fn works_titled(
        &mut self,
        words: &[String],
        creators: &CreatorCriteria,
        spelling: Spelling,
        most: usize,
    ) -> Result<Vec<Ranked>> {
        if words.is_empty() {
            return Ok(Vec::new());
        }
        let groups = self.word_groups(Place::Title, words, spelling).await?;
        let mut found = self.works_with(&groups, creators, most).await?;
        if spelling == Spelling::WithTypos {
            for respaced in self.respacings(words).await? {
                let groups = self
                    .word_groups(Place::Title, &respaced, Spelling::Exact)
                    .await?;
                found.extend(self.works_with(&groups, creators, most).await?);
            }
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
