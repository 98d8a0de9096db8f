//! A search by titles and creators, once it has been checked and its parties have been looked up.

use domain::api::requests::{PartyQuery, WorkQuery};
use domain::codes::{EntityType, Role, TitleType};
use domain::ids::{BaseNumber, NameNumber};
use domain::limits::{self, check_count, check_text};
use domain::search::typed::TypedQuery;
use domain::text::filled;
use domain::titles::name_words;
use domain::work::parties::Directory;

use crate::store::Reader;
use crate::{Actor, Error, Result, Rights};

/// Who asks decides what a creator can be found by.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Asker {
    Agency,
    /// Sees no base numbers, so cannot search by one.
    ThirdParty,
    /// Also finds a work only by the names that its page shows, which keeps a pseudonym's bearer
    /// hidden.
    Public,
}

impl From<&Actor> for Asker {
    fn from(actor: &Actor) -> Self {
        match actor.rights {
            Rights::ThirdParty(_) => Self::ThirdParty,
            _ if actor.see_everything().is_ok() => Self::Agency,
            _ => Self::Public,
        }
    }
}

pub(super) enum Creator {
    Number(NameNumber, Option<Role>),
    Name(String),
}

pub(super) struct Question<'q> {
    pub asker: Asker,
    /// Original titles first.
    pub titles: Vec<(&'q str, TitleType)>,
    pub creators: Vec<Creator>,
    /// Words that may be in a title or in a name.
    pub anywhere: Option<&'q str>,
    /// A person typed it, so its last words may be unfinished.
    pub is_typed: bool,
    pub is_counted: bool,
}

fn check_limits(query: &WorkQuery) -> Result<()> {
    check_count("titles", query.titles.len(), limits::QUERY_TERMS)?;
    check_count(
        "interestedParties",
        query.interested_parties.len(),
        limits::LIST_ITEMS,
    )?;
    for title in &query.titles {
        check_text("title", &title.title, limits::TITLE_CHARACTERS)?;
    }
    for name in query
        .interested_parties
        .iter()
        .flat_map(|party| party.name.iter().chain(&party.last_name))
    {
        check_text("name", name, limits::TITLE_CHARACTERS)?;
    }
    Ok(())
}

fn name_number_of(party: &PartyQuery) -> Result<Option<NameNumber>> {
    let digits = filled(party.name_number.as_ref().map(|digits| digits.0.as_str()));
    Ok(digits
        .map(str::parse::<NameNumber>)
        .transpose()?
        .filter(|number| number.digits() != 0))
}

fn base_number_of(party: &PartyQuery) -> Result<Option<BaseNumber>> {
    let base_number = filled(party.base_number.as_deref())
        .map(str::parse)
        .transpose();
    base_number.map_err(|cause: String| Error::invalid("baseNumber", cause))
}

impl Reader {
    /// Leaves publishers out. `None` if the query has a base number that no work can have.
    pub(super) async fn read_question<'q>(
        &mut self,
        query: &'q WorkQuery,
        asker: Asker,
    ) -> Result<Option<Question<'q>>> {
        check_limits(query)?;
        let titles = query
            .titles
            .iter()
            .filter(|title| filled(Some(&title.title)).is_some());
        let mut titles: Vec<_> = titles
            .map(|title| {
                (
                    title.title.as_str(),
                    title.kind.unwrap_or(TitleType::Original),
                )
            })
            .collect();
        titles.sort_by_key(|(_, kind)| *kind != TitleType::Original);

        let rules = self.view.rules.clone();
        let is_creator = |role: Role| {
            rules
                .settings
                .roll_up
                .of(role)
                .is_some_and(|role| role.is_creator())
        };
        let mut creators = Vec::new();
        for party in &query.interested_parties {
            if !party.role.is_none_or(is_creator) {
                continue;
            }
            let mut number = name_number_of(party)?;
            if asker == Asker::Agency
                && let Some(base_number) = base_number_of(party)?
            {
                number = self.name_borne_by(base_number, number).await?;
                if number.is_none() {
                    return Ok(None);
                }
            }
            let name = Vec::from_iter(
                party
                    .last_name
                    .iter()
                    .chain(&party.name)
                    .map(String::as_str),
            )
            .join(" ");
            match number {
                Some(number) => creators.push(Creator::Number(number, party.role)),
                None if name_words(&name).is_empty() => {}
                None => creators.push(Creator::Name(name)),
            }
        }
        let question = Question {
            asker,
            titles,
            creators,
            anywhere: None,
            is_typed: false,
            is_counted: false,
        };
        self.view
            .load_names(&mut self.connection, question.name_numbers())
            .await?;
        Ok(Some(question))
    }

    pub(super) async fn read_typed_question<'q>(
        &mut self,
        query: &'q TypedQuery,
        asker: Asker,
    ) -> Result<Option<Question<'q>>> {
        check_text("q", &query.anywhere, limits::TITLE_CHARACTERS)?;
        check_count("q", name_words(&query.anywhere).len(), limits::LIST_ITEMS)?;
        let Some(mut question) = self.read_question(&query.fields, asker).await? else {
            return Ok(None);
        };
        question.is_typed = true;
        question.is_counted = !query.skips_count;
        question.anywhere = filled(Some(&query.anywhere));
        if question.anywhere.is_some() {
            question.titles.clear();
            question.creators.clear();
        }
        // Both go by the names that a work's page shows, whoever asks.
        if question.anywhere.is_some() || query.credited.is_some() {
            question.asker = Asker::Public;
        }
        question
            .creators
            .extend(query.credited.map(|number| Creator::Number(number, None)));
        Ok(Some(question))
    }

    /// The given name number if it is this party's or, with none given, the party's own name.
    async fn name_borne_by(
        &mut self,
        party: BaseNumber,
        given: Option<NameNumber>,
    ) -> Result<Option<NameNumber>> {
        let names = sqlx::query_scalar!(
            r#"SELECT name_number AS "name_number!" FROM names_leading_to(
                   (SELECT coalesce(current_base, base_number) FROM parties WHERE base_number = $1))
               ORDER BY name_type = 'PG', name_number"#,
            party.digits()
        );
        let mut names = names
            .fetch_all(&mut *self.connection)
            .await?
            .into_iter()
            .map(NameNumber::from_digits);
        Ok(names.find(|name| given.is_none_or(|given| given == *name)))
    }
}

impl Creator {
    /// A company can be a creator, but one that is given without a role is more often the work's
    /// publisher.
    fn is_a_company_without_a_role(&self, directory: &Directory) -> bool {
        let Self::Number(number, None) = self else {
            return false;
        };
        let mut bearers = directory
            .name(*number)
            .into_iter()
            .flat_map(|name| &name.bearers);
        bearers.any(|bearer| bearer.entity_type == EntityType::Company)
    }
}

impl Question<'_> {
    pub fn names_a_company_and_a_person(&self, directory: &Directory) -> bool {
        let companies = self
            .creators
            .iter()
            .filter(|creator| creator.is_a_company_without_a_role(directory));
        (1..self.creators.len()).contains(&companies.count())
    }

    pub fn leave_out_companies(&mut self, directory: &Directory) {
        self.creators
            .retain(|creator| !creator.is_a_company_without_a_role(directory));
    }

    pub fn name_numbers(&self) -> Vec<NameNumber> {
        let number = |creator: &Creator| {
            if let Creator::Number(number, _) = creator {
                Some(*number)
            } else {
                None
            }
        };
        self.creators.iter().filter_map(number).collect()
    }
}
