//! Turning a question's creators into what the index can be asked for.

use domain::ids::NameNumber;
use domain::search::terms::{Credited, Place, creator_terms};
use domain::titles::name_words;

use super::group::{Group, Spelling};
use super::question::{Asker, Creator, Question};
use super::walk::Requirement;
use crate::Result;
use crate::reference::parties::NamePattern;
use crate::store::Reader;

impl Reader {
    /// One for each creator, or up to the first that no work can have.
    pub(super) async fn required_creators(
        &mut self,
        question: &Question<'_>,
        spelling: Spelling,
    ) -> Result<Vec<Requirement>> {
        self.view
            .load_names(&mut self.connection, question.name_numbers())
            .await?;
        let mut requirements = Vec::new();
        for creator in &question.creators {
            requirements.push(match creator {
                Creator::Number(number, _) => self.bearers_of(*number, question.asker).into(),
                Creator::Name(name) => self.required_name(name, question.asker, spelling).await?,
            });
            if requirements.last().is_some_and(Requirement::is_impossible) {
                break;
            }
        }
        Ok(requirements)
    }

    /// The public finds them only where a work shows them under this very name.
    fn bearers_of(&self, number: NameNumber, asker: Asker) -> Group {
        let name = self.view.directory.name(number);
        let bearers = name.into_iter().flat_map(|name| &name.bearers);
        let bearers = bearers.map(|bearer| bearer.base_number);
        match asker {
            Asker::Public => {
                Group::of_terms(bearers.map(|bearer| Credited::As(number).term(bearer)))
            }
            Asker::Agency | Asker::ThirdParty => bearers.map(creator_terms).collect(),
        }
    }

    /// For all but the public, any of a party's names stands for it, whichever the work credits.
    /// The name must have a word.
    pub(super) async fn required_name(
        &mut self,
        name: &str,
        asker: Asker,
        spelling: Spelling,
    ) -> Result<Requirement> {
        let places: &[Place] = match asker {
            Asker::Public => &[Place::Name],
            Asker::Agency | Asker::ThirdParty => &[Place::Name, Place::HiddenName],
        };
        let mut required = Requirement {
            together: self
                .word_groups(places, &name_words(name), spelling)
                .await?,
            instead: Group::default(),
        };
        if asker != Asker::Public
            && spelling != Spelling::Unfinished
            && let Some(pattern) = NamePattern::new(name, |word| spelling.variants(word))
        {
            let bearers = pattern.bearers_of_several(&mut self.connection).await?;
            required.instead = bearers.into_iter().map(creator_terms).collect();
        }
        Ok(required)
    }
}
