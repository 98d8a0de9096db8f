//! The search that returns a list: the works that would match, and then those that have all that
//! was given.

use domain::ids::Iswc;
use domain::limits::QUERY_TERMS;
use domain::settings::Source;
use domain::titles::name_words;
use itertools::Itertools;

use super::criteria::{CreatorCriteria, Spelling, significant_words};
use super::question::{Creator, Question};
use super::walk::Ranked;
use crate::store::Reader;
use crate::{Error, Page, Result};

/// A work with just the title's words ranks first by size, so one that would match is among the
/// first hits.
const HITS_TRIED_FOR_A_MATCH: usize = 100;

/// Each word has hundreds of misspellings.
fn is_short_enough_for_typos(question: &Question<'_>) -> bool {
    let in_titles: usize = question
        .titles
        .iter()
        .map(|(title, _)| significant_words(title).len())
        .sum();
    let in_name = |creator: &Creator| {
        if let Creator::Name(name) = creator {
            name_words(name).len()
        } else {
            0
        }
    };
    in_titles + question.creators.iter().map(in_name).sum::<usize>() <= QUERY_TERMS
}

impl Reader {
    pub(super) async fn list(&mut self, question: &Question<'_>, page: Page) -> Result<Vec<Iswc>> {
        if question.titles.is_empty() && question.creators.is_empty() {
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
        let (start, end) = (
            page.start as usize,
            page.start as usize + page.length as usize,
        );
        let could_match = !question.titles.is_empty() && !question.creators.is_empty();
        let most = end.min(depth + 1).max(if could_match {
            HITS_TRIED_FOR_A_MATCH
        } else {
            0
        });

        let creators = self.creator_criteria(question, Spelling::Exact).await?;
        let mut hits = self
            .hits(question, &creators, Spelling::Exact, most)
            .await?;
        if hits.is_empty() && is_short_enough_for_typos(question) {
            let creators = self.creator_criteria(question, Spelling::WithTypos).await?;
            hits = self
                .hits(question, &creators, Spelling::WithTypos, most)
                .await?;
        }
        let mut matches = Vec::new();
        if could_match {
            let first_hits = &hits[..hits.len().min(HITS_TRIED_FOR_A_MATCH)];
            matches = self.would_match(question, &creators, first_hits).await?;
        }

        let works: Vec<Iswc> = matches.into_iter().chain(hits).unique().collect();
        if start >= depth && works.len() > depth {
            let message = format!(
                "There are more works, but a search ends at {depth} (WorkSearchDepth): narrow it"
            );
            return Err(Error::invalid("startIndex", message));
        }
        Ok(works.into_iter().take(end.min(depth)).skip(start).collect())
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
        if question.titles.is_empty() {
            found = self.works_with(&[], creators, most).await?;
        }
        for (title, _) in &question.titles {
            found.extend(
                self.works_titled(&significant_words(title), creators, spelling, most)
                    .await?,
            );
        }
        found.sort_unstable();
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
        let groups = self.word_groups(words, spelling).await?;
        let mut found = self.works_with(&groups, creators, most).await?;
        if spelling == Spelling::WithTypos {
            for respaced in self.respacings(words).await? {
                let groups = self.word_groups(&respaced, Spelling::Exact).await?;
                found.extend(self.works_with(&groups, creators, most).await?);
            }
        }
        Ok(found)
    }
}
