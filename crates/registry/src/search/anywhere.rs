//! The one box, each of whose words may be in a work's titles or in the names on its page.

use domain::search::terms::Place;
use domain::search::typed::{TypedWord, readings};
use domain::titles::significant_words;

use super::criteria::CreatorCriteria;
use super::group::{Group, Spelling};
use super::walk::Ranked;
use crate::Result;
use crate::store::Reader;

impl Reader {
    /// First the works with all the words in a title, then in one name, and then anywhere. A work
    /// may be listed more than once.
    pub(super) async fn works_with_words_anywhere(
        &mut self,
        text: &str,
        creators: &CreatorCriteria,
        spelling: Spelling,
        most: usize,
    ) -> Result<Vec<Ranked>> {
        let mut anywhere = Vec::new();
        for words in readings(text) {
            if anywhere.is_empty() {
                let groups = self.groups_for_either_place(&words, spelling).await?;
                anywhere = self.works_with(&groups, creators, most).await?;
            }
        }
        let words = significant_words(text);
        if anywhere.is_empty() && spelling == Spelling::WithTypos {
            return self.works_titled(&words, creators, spelling, most).await;
        }
        if anywhere.is_empty() || spelling != Spelling::Exact {
            return Ok(anywhere);
        }

        let mut found = self.works_titled(&words, creators, spelling, most).await?;
        if words.len() > 1 && found.len() < most {
            let mut one_name = creators.clone();
            self.require_name_shown(&mut one_name, text, spelling)
                .await?;
            found.extend(self.works_with(&[], &one_name, most).await?);
        }
        found.extend(anywhere);
        Ok(found)
    }

    async fn groups_for_either_place(
        &mut self,
        words: &[TypedWord],
        spelling: Spelling,
    ) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        for TypedWord {
            in_a_title,
            in_a_name,
            is_last,
        } in words
        {
            let mut group = self
                .word_group(Place::Title, in_a_title, spelling, *is_last)
                .await?;
            for word in in_a_name {
                group.widen(
                    self.word_group(Place::Name, word, spelling, *is_last)
                        .await?,
                );
            }
            groups.push(group);
        }
        Ok(groups)
    }
}
