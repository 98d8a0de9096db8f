//! Finding works by their codes, or by words and creators.

mod answers;
mod anywhere;
mod blocks;
mod criteria;
mod forgiving;
mod group;
mod lookups;
mod postings;
mod public;
mod question;
mod recordings;
mod strict;
mod walk;

pub use answers::Answer;
pub(crate) use answers::Strictness;
use domain::api::requests::SubmissionRequest;
pub use domain::api::transactions::Search;
use domain::api::views::IswcMetadata;
use domain::ids::{AgencyCode, Iswc};
use domain::rules::validation::work_code;
pub use forgiving::{Found, MOST_COUNTED};
pub(crate) use lookups::Lookups;
pub use public::{PublicCreator, PublicWork};

use crate::actor::allow;
use crate::store::Seeds;
use crate::{Actor, Page, Registry, Result, Rights};

impl Registry {
    /// One answer for each search, in order.
    pub async fn search(
        &self,
        actor: &Actor,
        searches: &[Search],
        page: Page,
    ) -> Result<Vec<Answer>> {
        actor.see_everything()?;
        if let (Some(lookups), [search @ (Search::Iswc(_) | Search::WorkCode(_))]) =
            (&self.lookups, searches)
            && let Some(answer) = lookups.answer(search).await
        {
            return Ok(vec![answer]);
        }
        Box::pin(self.search_and_show(actor, searches, page, |work| work)).await
    }

    /// The same for many works. `show` is given each in turn, so that a caller need not hold them
    /// all.
    pub async fn search_and_show<T>(
        &self,
        actor: &Actor,
        searches: &[Search],
        page: Page,
        show: impl FnMut(IswcMetadata) -> T,
    ) -> Result<Vec<Answer<T>>> {
        actor.see_everything()?;
        self.reader(actor)
            .await?
            .answer(actor, searches, Strictness::Forgiving(page), show)
            .await
    }

    /// One page of the works that a search finds, best first, or an empty list. The public finds a
    /// work only by what its page shows.
    pub async fn find(&self, actor: &Actor, search: &Search, page: Page) -> Result<Found> {
        actor.browse()?;
        self.reader(actor).await?.find(actor, search, page).await
    }

    /// These works in order, without any that has been retired since it was found. `show` is given
    /// each in turn, so that a caller need not hold them all.
    pub async fn show_works<T>(
        &self,
        actor: &Actor,
        iswcs: &[Iswc],
        show: impl FnMut(IswcMetadata) -> T,
    ) -> Result<Vec<T>> {
        actor.see_everything()?;
        self.reader(actor).await?.show_works(iswcs, show).await
    }

    /// A live submission as the request that would store it again, for editing.
    pub async fn stored_request(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        workcode: &str,
    ) -> Result<Option<SubmissionRequest>> {
        actor.see_everything()?;
        let mut reader = self.reader(actor).await?;
        let workcode = &work_code(workcode)?;
        reader
            .load(Seeds {
                work_codes: vec![(agency, workcode.into())],
                ..Seeds::default()
            })
            .await?;
        let found = reader.view.catalogue.live_by_work_code(agency, workcode);
        Ok(found
            .map(|(work, submission)| domain::work::presentation::request(work.iswc, submission)))
    }

    /// The third parties' searches, which are strict. `show` narrows each work to what they may
    /// see.
    pub async fn third_party_search<T>(
        &self,
        actor: &Actor,
        searches: &[Search],
        mut show: impl FnMut(&IswcMetadata, bool) -> T,
    ) -> Result<Vec<Answer<T>>> {
        allow(matches!(actor.rights, Rights::ThirdParty(_)), || {
            "only third parties may do this".into()
        })?;
        let show_affiliation = self
            .rules()
            .await?
            .settings
            .show_affiliation_to_third_parties;
        let mut reader = self.reader(actor).await?;
        reader
            .answer(actor, searches, Strictness::Complete, |work| {
                show(&work, show_affiliation)
            })
            .await
    }

    /// A work by its preferred or archived ISWC, with the rest of its merge tree.
    pub async fn work_with_tree(
        &self,
        actor: &Actor,
        iswc: Iswc,
    ) -> Result<Option<(IswcMetadata, Vec<IswcMetadata>)>> {
        actor.see_everything()?;
        let mut reader = self.reader(actor).await?;
        reader.load(Seeds::iswcs([iswc])).await?;
        let view = &reader.view;
        let tree = |iswc| {
            view.catalogue
                .tree(view.catalogue.top(iswc))
                .map(|work| view.metadata(work.iswc))
                .collect()
        };
        Ok(view
            .catalogue
            .known(iswc)
            .map(|work| (view.metadata(work.iswc), tree(work.iswc))))
    }
}
