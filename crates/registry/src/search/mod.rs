//! Finding works by their codes, or by words and creators.

mod lookups;
mod public;
mod strict;
mod words;

use domain::ids::{AgencyCode, Iswc};
use domain::limits;
use domain::rejection::{ErrorCode, Rejection};
use domain::requests::SubmissionRequest;
pub use domain::transactions::Search;
use domain::validation::work_code;
use domain::views::IswcMetadata;
pub(crate) use lookups::Lookups;
pub use public::{PublicCreator, PublicWork};

use crate::actor::allow;
use crate::store::{Reader, Seeds};
use crate::{Actor, Page, Registry, Result, Rights};

/// The works found, best first. Finding none is the rejection 163.
pub type Answer<T = IswcMetadata> = Result<Vec<T>, Rejection>;

enum Target<'a> {
    Iswc(Iswc),
    WorkCode(AgencyCode, &'a str),
    Works(Vec<Iswc>),
}

#[derive(Clone, Copy)]
pub(crate) enum Strictness {
    /// With the page of works that each search by title returns.
    Forgiving(Page),
    /// The title must match, the creators must be complete, and there must be one answer.
    Strict,
}

impl Registry {
    /// One answer for each search, in order.
    pub async fn search(&self, actor: &Actor, searches: &[Search], page: Page) -> Result<Vec<Answer>> {
        actor.see_everything()?;
        if let (Some(lookups), [search @ (Search::Iswc(_) | Search::WorkCode(_))]) = (&self.lookups, searches)
            && let Some(answer) = lookups.answer(search).await
        {
            return Ok(vec![answer]);
        }
        Box::pin(self.answer(actor, searches, Strictness::Forgiving(page))).await
    }

    async fn answer(&self, actor: &Actor, searches: &[Search], strictness: Strictness) -> Result<Vec<Answer>> {
        self.reader(actor).await?.answer(searches, strictness).await
    }

    /// A live submission as the request that would store it again, for editing.
    pub async fn stored_request(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        workcode: &str,
    ) -> Result<Option<SubmissionRequest>> {
        actor.see_everything()?;
        let (mut reader, workcode) = (self.reader(actor).await?, work_code(workcode)?);
        reader.load(Seeds { work_codes: vec![(agency, workcode.into())], ..Seeds::default() }).await?;
        let found = reader.view.catalogue.live_by_work_code(agency, workcode);
        Ok(found.map(|(work, submission)| domain::presentation::request(work.iswc, submission)))
    }

    /// The third parties' searches, which are strict. `show` narrows each work to what they may see.
    pub async fn third_party_search<T>(
        &self,
        actor: &Actor,
        searches: &[Search],
        show: impl Fn(&IswcMetadata, bool) -> T,
    ) -> Result<Vec<Answer<T>>> {
        allow(matches!(actor.rights, Rights::ThirdParty(_)), || "only third parties may do this".into())?;
        let answers = self.answer(actor, searches, Strictness::Strict).await?.into_iter();
        let show_affiliation = self.rules().await?.settings.show_affiliation_to_third_parties;
        Ok(answers.map(|answer| Ok(answer?.iter().map(|work| show(work, show_affiliation)).collect())).collect())
    }

    /// A work by its preferred or archived ISWC, with the rest of its merge tree.
    pub async fn work_with_tree(&self, actor: &Actor, iswc: Iswc) -> Result<Option<(IswcMetadata, Vec<IswcMetadata>)>> {
        actor.see_everything()?;
        let mut reader = self.reader(actor).await?;
        reader.load(Seeds::iswcs([iswc])).await?;
        let view = &reader.view;
        let tree = |iswc| view.catalogue.tree(view.catalogue.top(iswc)).map(|work| view.metadata(work.iswc)).collect();
        Ok(view.catalogue.known(iswc).map(|work| (view.metadata(work.iswc), tree(work.iswc))))
    }
}

impl Reader {
    async fn answer(&mut self, searches: &[Search], strictness: Strictness) -> Result<Vec<Answer>> {
        limits::check_count("batch", searches.len(), limits::BATCH_ITEMS)?;
        let mut targets = Vec::with_capacity(searches.len());
        let mut seeds = Seeds { skips_deleted: true, ..Seeds::default() };
        for search in searches {
            let target = match self.target(search, strictness).await {
                Ok(target) => Ok(target),
                Err(error) => Err(error.into_rejection()?),
            };
            match &target {
                Ok(Target::Iswc(iswc)) => seeds.iswcs.push(*iswc),
                Ok(Target::WorkCode(agency, code)) => seeds.work_codes.push((*agency, (*code).to_owned())),
                Ok(Target::Works(iswcs)) => seeds.iswcs.extend(iswcs),
                Err(_) => {}
            }
            if seeds.iswcs.len() > limits::WORKS_IN_A_REPLY {
                let most = limits::WORKS_IN_A_REPLY;
                return Err(crate::Error::invalid(
                    "pageLength",
                    format!("One reply holds at most {most} works: ask for fewer"),
                ));
            }
            targets.push(target);
        }
        self.load(seeds).await?;
        let catalogue = &self.view.catalogue;
        let answer = |target: Result<Target<'_>, Rejection>| {
            let works = match target? {
                Target::Iswc(iswc) => Vec::from_iter(catalogue.known(iswc)),
                Target::WorkCode(agency, code) => {
                    Vec::from_iter(catalogue.live_by_work_code(agency, code).map(|(work, _)| work))
                }
                Target::Works(iswcs) => iswcs.into_iter().filter_map(|iswc| catalogue.preferred(iswc)).collect(),
            };
            let found: Vec<IswcMetadata> = works.into_iter().map(|work| self.view.metadata(work.iswc)).collect();
            if found.is_empty() { Err(ErrorCode::NoMatch.into()) } else { Ok(found) }
        };
        Ok(targets.into_iter().map(answer).collect())
    }

    async fn target<'s>(&mut self, search: &'s Search, strictness: Strictness) -> Result<Target<'s>> {
        let rules = &self.view.rules;
        Ok(match (search, strictness) {
            (Search::Iswc(text), _) => Target::Iswc(rules.iswc("iswc", text)?),
            (Search::WorkCode(key), _) => Target::WorkCode(rules.agency(&key.agency)?, work_code(&key.work_code)?),
            (Search::Title(query), Strictness::Forgiving(page)) => {
                Target::Works(Box::pin(self.find_by_words(query, page)).await?)
            }
            (Search::Title(query), Strictness::Strict) => {
                Target::Works(Vec::from_iter(Box::pin(self.identify(query)).await?))
            }
        })
    }
}
