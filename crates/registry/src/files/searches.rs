//! Answering the queries in a file.

use domain::api::transactions::{Request, Search};
use domain::ids::Iswc;
use domain::rejection::{ErrorCode, Rejection};

use super::Claimed;
use super::entry::{Applied, Entry, Kind, Outcome};
use crate::search::{Answer, Strictness};
use crate::{Error, Page, Registry, Result, Rights, UserRole};

/// The most works that a search in a file returns.
const PAGE: Page = Page::first(100);

impl Registry {
    /// An outcome for each entry that is a search, and `None` for the others.
    pub(super) async fn answer_searches(
        &self,
        claimed: &Claimed,
        entries: &[Entry],
    ) -> Result<Vec<Option<Outcome>>> {
        let is_search = |entry: &&Entry| entry.kind() == Some(Kind::Search);
        let mut allowed = entries.iter().filter(is_search).count();
        if let Rights::ThirdParty(party_id) = &claimed.file.sender.rights {
            allowed = self.charge_third_party(party_id, allowed).await?;
        }
        let mut outcomes = Vec::new();
        for entry in entries {
            let outcome = match entry.request.as_ref().ok().filter(|_| is_search(&entry)) {
                None => None,
                Some(_) if allowed == 0 => {
                    Some(Err(Rejection::generic("The monthly quota is used up")))
                }
                Some(request) => {
                    allowed -= 1;
                    Some(
                        self.answer_search(claimed, request)
                            .await
                            .or_else(|error| error.into_rejection().map(Err))?,
                    )
                }
            };
            outcomes.push(outcome.map(|answer| answer.map(Applied::to)));
        }
        Ok(outcomes)
    }

    async fn answer_search(&self, claimed: &Claimed, request: &Request) -> Result<Answer<Iswc>> {
        let sender = &claimed.file.sender;
        if let Some(claim) = request.claim() {
            sender.act_for(claim.agency.parse()?, UserRole::Viewer)?;
        }
        match request {
            Request::ThirdPartySearch(search) => {
                let searches = std::slice::from_ref(search);
                Ok(self
                    .third_party_search(sender, searches, |work, _| work.iswc)
                    .await?
                    .remove(0))
            }
            Request::Search { search, .. } => {
                self.search_for_file(claimed, search, Strictness::Forgiving(PAGE))
                    .await
            }
            Request::Identify {
                named_agency,
                searches,
                if_none_found,
                ..
            } => {
                if let Some(agency) = named_agency {
                    self.rules().await?.agency(agency)?;
                }
                for search in searches {
                    match self
                        .search_for_file(claimed, search, Strictness::Matching)
                        .await?
                    {
                        Err(rejection) if rejection.code == ErrorCode::NoMatch => {}
                        outcome => return Ok(outcome),
                    }
                }
                Ok(Err((*if_none_found).into()))
            }
            _ => Err(Error::Internal("a change was taken for a search".into())),
        }
    }

    async fn search_for_file(
        &self,
        claimed: &Claimed,
        search: &Search,
        strictness: Strictness,
    ) -> Result<Answer<Iswc>> {
        let sender = &claimed.file.sender;
        sender.see_everything()?;
        let mut reader = self.reader(sender).await?;
        reader.view.rehearsal = claimed.rehearsal();
        Ok(reader
            .answer(sender, std::slice::from_ref(search), strictness, |work| {
                work.iswc
            })
            .await?
            .remove(0))
    }
}
