//! Turning a question's creators into what the index can be asked for.

use domain::ids::NameNumber;
use domain::search::terms::{Place, creator_term};
use domain::titles::name_words;

use super::group::{Group, Spelling};
use super::question::{Asker, Creator, Question};
use crate::Result;
use crate::reference::parties::NamePattern;
use crate::store::Reader;

/// A name with more bearers is checked on each work found, which is cheaper than listing them.
const FEW_NAMESAKES: i64 = 500;

/// A name that one of a work's creators must have.
#[derive(Clone)]
pub(super) enum RequiredName {
    Number(NameNumber),
    Words(NamePattern),
    /// Each of these starts one of its words.
    Starts(Vec<String>),
}

/// What a work must have of a question's creators.
#[derive(Clone)]
pub(super) struct CreatorCriteria {
    pub asker: Asker,
    pub groups: Vec<Group>,
    /// One of the names that are too common for a group.
    pub common_name: Option<NamePattern>,
    /// What the groups do not settle.
    pub names_to_check: Vec<RequiredName>,
}

impl Reader {
    pub(super) async fn creator_criteria(
        &mut self,
        question: &Question<'_>,
        spelling: Spelling,
    ) -> Result<CreatorCriteria> {
        let mut criteria = CreatorCriteria {
            asker: question.asker,
            groups: Vec::new(),
            common_name: None,
            names_to_check: Vec::new(),
        };
        self.view
            .load_names(&mut self.connection, question.name_numbers())
            .await?;
        for creator in &question.creators {
            match creator {
                Creator::Number(number, _) => self.require_number(&mut criteria, *number),
                Creator::Name(name)
                    if question.asker == Asker::Public || spelling == Spelling::Unfinished =>
                {
                    self.require_name_shown(&mut criteria, name, spelling)
                        .await?;
                }
                Creator::Name(name) => {
                    self.require_name_borne(&mut criteria, name, spelling)
                        .await?
                }
            }
            if criteria.groups.last().is_some_and(Group::is_empty) {
                break;
            }
        }
        Ok(criteria)
    }

    fn require_number(&self, criteria: &mut CreatorCriteria, number: NameNumber) {
        let bearers = self
            .view
            .directory
            .name(number)
            .into_iter()
            .flat_map(|name| &name.bearers);
        criteria.groups.push(
            bearers
                .map(|bearer| creator_term(bearer.base_number))
                .collect(),
        );
        if criteria.asker == Asker::Public {
            criteria.names_to_check.push(RequiredName::Number(number));
        }
    }

    /// The index has the words of the names on a work's page, but not which of them go together.
    pub(super) async fn require_name_shown(
        &mut self,
        criteria: &mut CreatorCriteria,
        name: &str,
        spelling: Spelling,
    ) -> Result<()> {
        let words = name_words(name);
        criteria
            .groups
            .extend(self.word_groups(Place::Name, &words, spelling).await?);
        if words.len() > 1 {
            criteria.names_to_check.extend(match spelling {
                Spelling::Unfinished => Some(RequiredName::Starts(words)),
                _ => {
                    NamePattern::new(name, |word| spelling.variants(word)).map(RequiredName::Words)
                }
            });
        }
        Ok(())
    }

    /// Any of a party's names stands for it, whichever the work credits.
    async fn require_name_borne(
        &mut self,
        criteria: &mut CreatorCriteria,
        name: &str,
        spelling: Spelling,
    ) -> Result<()> {
        let Some(pattern) = NamePattern::new(name, |word| spelling.variants(word)) else {
            return Ok(());
        };
        match pattern
            .few_bearers(&mut self.connection, FEW_NAMESAKES)
            .await?
        {
            Some(bearers) => criteria
                .groups
                .push(bearers.into_iter().map(creator_term).collect()),
            None => {
                criteria.common_name.get_or_insert_with(|| pattern.clone());
                criteria.names_to_check.push(RequiredName::Words(pattern));
            }
        }
        Ok(())
    }
}
