//! The one box, each of whose words may be in a work's titles or in the names on its page.

use domain::search::entries::Rank;
use domain::search::terms::Place;
use domain::search::typed::{TypedWord, readings};
use domain::titles::{name_words, significant_words};

use super::group::{Group, Spelling};
use super::question::Asker;
use super::walk::Requirement;
use crate::Result;
use crate::store::Reader;

impl Reader {
    /// First the works with all the words in a title, then in one name, and then anywhere. A work
    /// may be listed more than once.
    pub(super) async fn works_with_words_anywhere(
        &mut self,
        text: &str,
        creators: &[Requirement],
        spelling: Spelling,
        most: usize,
    ) -> Result<Vec<Rank>> {
        let words = significant_words(text);
        let mut found = Vec::new();
        if spelling == Spelling::Exact {
            found = self.works_titled(&words, creators, spelling, most).await?;
            if found.len() == most {
                return Ok(found);
            }
            if words.len() > 1 && !name_words(text).is_empty() {
                let one_name = self.required_name(text, Asker::Public, spelling).await?;
                let named = self
                    .works_with([creators, &[one_name]].concat(), most)
                    .await?;
                let is_enough = named.len() == most;
                found.extend(named);
                if is_enough {
                    return Ok(found);
                }
            }
        }
        for reading in readings(text) {
            let mut required = creators.to_vec();
            for word in &reading {
                required.push(self.group_for_either_place(word, spelling).await?.into());
            }
            let anywhere = self.works_with(required, most).await?;
            if !anywhere.is_empty() {
                return Ok([found, anywhere].concat());
            }
        }
        if spelling == Spelling::WithTypos {
            return self.works_titled(&words, creators, spelling, most).await;
        }
        Ok(found)
    }

    async fn group_for_either_place(
        &mut self,
        word: &TypedWord,
        spelling: Spelling,
    ) -> Result<Group> {
        let mut group = self
            .word_group(Place::Title, &word.in_a_title, spelling, word.is_last)
            .await?;
        for in_a_name in &word.in_a_name {
            group.widen(
                self.word_group(Place::Name, in_a_name, spelling, word.is_last)
                    .await?,
            );
        }
        Ok(group)
    }
}
