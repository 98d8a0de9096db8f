//! `allowProvidedIswc`: an agency gives a new work an ISWC from one of its own ranges.

use domain::ids::Iswc;
use domain::rejection::ErrorCode;

use super::Item;
use crate::reference::ranges::ranges_within;
use crate::store::{Unit, allocation};
use crate::{Error, Result};

/// An ISWC that a submission brings, and that leads to no work.
pub(super) struct Provided {
    pub iswc: Iswc,
    /// Why its agency may not give it out.
    obstacle: Option<String>,
}

impl Provided {
    pub fn require_usable(&self, item: &Item) -> Result<Iswc> {
        let field = if item.draft.preferred_iswc.is_some() {
            "preferredIswc"
        } else {
            "iswc"
        };
        match &self.obstacle {
            Some(why) => Err(Error::from(
                ErrorCode::PreferredIswcUnknown
                    .at(field)
                    .because(why.clone()),
            )),
            None => Ok(self.iswc),
        }
    }
}

impl Unit<'_> {
    pub(super) async fn provided_by(&mut self, item: &Item) -> Result<Option<Provided>> {
        let draft = &item.draft;
        let sent = draft
            .preferred_iswc
            .or(draft.iswc)
            .filter(|_| item.provides_its_iswc);
        let Some(iswc) = sent.filter(|iswc| self.view.catalogue.known(*iswc).is_none()) else {
            return Ok(None);
        };
        let ranges = ranges_within(&mut self.transaction, &(iswc.number()..=iswc.number())).await?;
        let obstacle = if !ranges.iter().any(|range| range.agency == draft.agency) {
            Some(format!("{iswc} is in no range of agency {}", draft.agency))
        } else if self.is_used(iswc).await? {
            Some(format!("{iswc} has been used before"))
        } else {
            None
        };
        Ok(Some(Provided { iswc, obstacle }))
    }

    async fn is_used(&mut self, iswc: Iswc) -> Result<bool> {
        let is_in_this_unit =
            self.view.catalogue.get(iswc).is_some() || self.pending.archived.contains(&iswc);
        Ok(
            is_in_this_unit
                || allocation::may_have_been_issued(&mut self.transaction, iswc).await?,
        )
    }
}
