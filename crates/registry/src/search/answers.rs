//! Answering a list of searches: finding what each asks for, and then loading those works.

use domain::api::transactions::Search;
use domain::api::views::IswcMetadata;
use domain::ids::{AgencyCode, Iswc};
use domain::limits;
use domain::rejection::{ErrorCode, Rejection};
use domain::rules::validation::work_code;

use super::Found;
use super::question::{Asker, Question};
use crate::store::{Reader, Seeds, View};
use crate::{Actor, Error, Page, Result};

/// The works found, best first. Finding none is the rejection 163.
pub type Answer<T = IswcMetadata> = Result<Vec<T>, Rejection>;

/// How a search by title and creators is answered.
#[derive(Clone, Copy)]
pub(crate) enum Strictness {
    /// With this page of a list.
    Forgiving(Page),
    /// With the one work that a submission of them would match.
    Matching,
    /// With the one work that has a matching title and just these creators.
    Complete,
}

enum Target {
    /// Preferred or archived.
    Iswc(Iswc),
    WorkCode(AgencyCode, String),
}

impl Target {
    fn add_to(&self, seeds: &mut Seeds) {
        seeds.skips_deleted = true;
        match self {
            Self::Iswc(iswc) => seeds.iswcs.push(*iswc),
            Self::WorkCode(agency, code) => seeds.work_codes.push((*agency, code.clone())),
        }
    }

    fn work_in(&self, view: &View) -> Option<IswcMetadata> {
        let work = match self {
            Self::Iswc(iswc) => view.catalogue.known(*iswc),
            Self::WorkCode(agency, code) => view
                .catalogue
                .live_by_work_code(*agency, code)
                .map(|(work, _)| work),
        };
        work.map(|work| view.metadata(work.iswc))
    }
}

impl Reader {
    pub(crate) async fn answer<T>(
        &mut self,
        actor: &Actor,
        searches: &[Search],
        strictness: Strictness,
        mut show: impl FnMut(IswcMetadata) -> T,
    ) -> Result<Vec<Answer<T>>> {
        limits::check_count("batch", searches.len(), limits::BATCH_ITEMS)?;
        let mut answers = Vec::with_capacity(searches.len());
        let mut targets = Vec::with_capacity(searches.len());
        for (position, search) in searches.iter().enumerate() {
            match self.targets(search, actor.into(), strictness).await {
                Ok(found) => {
                    targets.extend(found.into_iter().map(|target| (position, target)));
                    answers.push(Ok(Vec::new()));
                }
                Err(error) => answers.push(Err(error.into_rejection()?)),
            }
            if targets.len() > limits::WORKS_IN_A_REPLY {
                let message = format!(
                    "One reply holds at most {} works: ask for fewer",
                    limits::WORKS_IN_A_REPLY
                );
                return Err(Error::invalid("pageLength", message));
            }
        }
        let add_work = |view: &View, (position, target): &(usize, Target)| {
            if let Ok(works) = &mut answers[*position] {
                works.extend(target.work_in(view).map(&mut show));
            }
            Ok(())
        };
        self.visit_each(
            &targets,
            |(_, target), seeds| target.add_to(seeds),
            add_work,
        )
        .await?;
        for answer in answers
            .iter_mut()
            .filter(|answer| answer.as_ref().is_ok_and(Vec::is_empty))
        {
            *answer = Err(ErrorCode::NoMatch.into());
        }
        Ok(answers)
    }

    /// The ISWCs that one search finds, best first. Only a search by a code loads its work.
    pub(super) async fn find(
        &mut self,
        actor: &Actor,
        search: &Search,
        page: Page,
    ) -> Result<Found> {
        let strictness = Strictness::Forgiving(page);
        if matches!(
            search,
            Search::Title(_) | Search::Typed(_) | Search::Isrc(_)
        ) {
            return Box::pin(self.listed_works(search, actor.into(), strictness)).await;
        }
        let targets = self.targets(search, actor.into(), strictness).await?;
        Ok(Found::all(
            self.show_targets(&targets, |work| work.iswc).await?,
        ))
    }

    /// In order, without those that have been retired since they were found.
    pub(super) async fn show_works<T>(
        &mut self,
        iswcs: &[Iswc],
        show: impl FnMut(IswcMetadata) -> T,
    ) -> Result<Vec<T>> {
        let targets: Vec<Target> = iswcs.iter().copied().map(Target::Iswc).collect();
        self.show_targets(&targets, show).await
    }

    async fn show_targets<T>(
        &mut self,
        targets: &[Target],
        mut show: impl FnMut(IswcMetadata) -> T,
    ) -> Result<Vec<T>> {
        let mut shown = Vec::with_capacity(targets.len());
        let add_work = |view: &View, target: &Target| {
            shown.extend(target.work_in(view).map(&mut show));
            Ok(())
        };
        self.visit_each(targets, Target::add_to, add_work).await?;
        Ok(shown)
    }

    async fn targets(
        &mut self,
        search: &Search,
        asker: Asker,
        strictness: Strictness,
    ) -> Result<Vec<Target>> {
        let rules = &self.view.rules;
        match search {
            Search::Iswc(text) => Ok(vec![Target::Iswc(rules.iswc("iswc", text)?)]),
            Search::WorkCode(key) => {
                let read = || {
                    Ok(vec![Target::WorkCode(
                        rules.agency(&key.agency)?,
                        work_code(&key.work_code)?,
                    )])
                };
                // Their specification checks neither field: a code that cannot exist is not found.
                if asker == Asker::ThirdParty {
                    Ok(read().unwrap_or_default())
                } else {
                    read()
                }
            }
            Search::Title(_) | Search::Typed(_) | Search::Isrc(_) => {
                let found = Box::pin(self.listed_works(search, asker, strictness)).await?;
                Ok(found.works.into_iter().map(Target::Iswc).collect())
            }
        }
    }

    /// For the searches that can find several works.
    async fn listed_works(
        &mut self,
        search: &Search,
        asker: Asker,
        strictness: Strictness,
    ) -> Result<Found> {
        if let Strictness::Forgiving(page) = strictness
            && let Some(found) = self.works_by_recording(search, page).await?
        {
            return Ok(found);
        }
        let question = match search {
            Search::Title(query) => self.read_question(query, asker).await?,
            Search::Typed(query) => self.read_typed_question(query, asker).await?,
            Search::Isrc(_) | Search::Iswc(_) | Search::WorkCode(_) => None,
        };
        let Some(mut question) = question else {
            return Ok(Found::default());
        };
        let has_a_likely_publisher = question.names_a_company_and_a_person(&self.view.directory);
        let found = self.works_for(&question, strictness).await?;
        if !(found.counted == 0 && has_a_likely_publisher) {
            return Ok(found);
        }
        self.view
            .load_names(&mut self.connection, question.name_numbers())
            .await?;
        question.leave_out_companies(&self.view.directory);
        self.works_for(&question, strictness).await
    }

    async fn works_for(
        &mut self,
        question: &Question<'_>,
        strictness: Strictness,
    ) -> Result<Found> {
        match strictness {
            Strictness::Forgiving(page) => self.list(question, page).await,
            Strictness::Matching => self.only_match(question).await.map(Found::all),
            Strictness::Complete => self.only_complete_work(question).await.map(Found::all),
        }
    }
}
