//! For whom, and through which source database, a unit's caller may make a change.

use domain::api::requests::Digits;
use domain::ids::AgencyCode;
use domain::rejection::{ErrorCode, Rejection};

use super::Unit;
use crate::{Grant, Result, Rights, UserRole};

impl Unit<'_> {
    /// The agency that a request names, if the caller may act for it in this role.
    pub(crate) fn authorize(&self, agency: &str, role: UserRole) -> Result<AgencyCode> {
        let code = agency
            .parse()
            .map_err(|rejection: Rejection| rejection.at("agency"))?;
        self.actor.act_for(code, role)?;
        // A file carries the rights of the day on which it came.
        let stands = |grant: &Grant| grant.agency == code && grant.stands(&self.view.rules);
        if self.actor.rights != Rights::Operator && !self.actor.grants().iter().any(stands) {
            return Err(ErrorCode::SourceNotAllowed.at("sourcedb").into());
        }
        Ok(self.view.rules.agency(agency)?)
    }

    /// IV/08, and the caller's own right to that source database.
    pub(crate) fn authorize_source(
        &self,
        agency: AgencyCode,
        sourcedb: &Digits,
    ) -> Result<AgencyCode> {
        let rules = &self.view.rules;
        let source = rules.source(agency, sourcedb)?;
        let caller_may =
            !rules.settings.check_source_pair || self.actor.may_use_source(agency, source);
        if caller_may && rules.allows_source(agency, source) {
            return Ok(source);
        }
        Err(ErrorCode::SourceNotAllowed.at("sourcedb").into())
    }
}
