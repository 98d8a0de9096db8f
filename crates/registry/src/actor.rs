//! Who is calling, and what they may do. Every operation asks here before it queries.

use domain::codes::Channel;
use domain::ids::{AgencyCode, NameNumber};
use domain::rules::validation::Rules;
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

domain::code_list! {
    /// Among an agency's staff, each role includes those before it.
    UserRole { Subscriber = "subscriber", Viewer = "viewer", Editor = "editor", Approver = "approver", Manager = "manager", Admin = "admin" }
}

impl UserRole {
    pub const STAFF: [Self; 4] = [Self::Viewer, Self::Editor, Self::Approver, Self::Manager];
}

/// The right to act for an agency, through one source database or through any that the agency may
/// use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Grant {
    pub agency: AgencyCode,
    pub source: Option<AgencyCode>,
}

impl Grant {
    /// A hub that has been parted from an agency no longer acts for it in anything.
    pub(crate) fn stands(&self, rules: &Rules) -> bool {
        self.source
            .is_none_or(|source| rules.is_own_or_paired(self.agency, source))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Rights {
    Public,
    /// Someone who signed up for a key, by their user id.
    Subscriber(i64),
    ThirdParty(String),
    Publisher(NameNumber),
    /// A record label, by its DDEX party id.
    Label(String),
    Agency(Vec<Grant>, UserRole),
    /// CISAC's staff, who run the system and never act as an agency.
    Admin,
    /// The command line and the jobs, which have the database anyway.
    Operator,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Actor {
    /// As history shows it.
    pub name: String,
    pub channel: Channel,
    pub rights: Rights,
}

impl Actor {
    pub fn public() -> Self {
        Self {
            name: "public".into(),
            channel: Channel::Portal,
            rights: Rights::Public,
        }
    }

    pub fn operator() -> Self {
        Self {
            name: "command line".into(),
            channel: Channel::CommandLine,
            rights: Rights::Operator,
        }
    }

    pub fn job(name: &str) -> Self {
        Self {
            name: format!("{name} job"),
            channel: Channel::Job,
            rights: Rights::Operator,
        }
    }

    pub fn is_admin(&self) -> bool {
        matches!(self.rights, Rights::Admin | Rights::Operator)
    }

    pub fn grants(&self) -> &[Grant] {
        match &self.rights {
            Rights::Agency(grants, _) => grants,
            _ => &[],
        }
    }

    pub fn may_act_for(&self, agency: AgencyCode, needed: UserRole) -> bool {
        match &self.rights {
            Rights::Agency(grants, role) => {
                *role >= needed && grants.iter().any(|grant| grant.agency == agency)
            }
            rights => *rights == Rights::Operator,
        }
    }

    pub(crate) fn may_use_source(&self, agency: AgencyCode, source: AgencyCode) -> bool {
        let covers =
            |grant: &Grant| grant.agency == agency && grant.source.is_none_or(|own| own == source);
        self.rights == Rights::Operator || self.grants().iter().any(covers)
    }

    pub fn act_for(&self, agency: AgencyCode, needed: UserRole) -> Result<()> {
        allow(self.may_act_for(agency, needed), || {
            format!("this needs the rights of agency {agency}'s {needed}s")
        })
    }

    /// For what an agency's own staff and CISAC's admins may both do.
    pub fn oversee(&self, agency: AgencyCode, needed: UserRole) -> Result<()> {
        if self.is_admin() {
            Ok(())
        } else {
            self.act_for(agency, needed)
        }
    }

    /// As [`Self::oversee`], where `None` stands for every agency.
    pub fn oversee_scope(&self, agency: Option<AgencyCode>, needed: UserRole) -> Result<()> {
        agency.map_or_else(|| self.administer(), |agency| self.oversee(agency, needed))
    }

    pub fn administer(&self) -> Result<()> {
        allow(self.is_admin(), || "only CISAC's admins may do this".into())
    }

    /// For the work of jobs and of the file queue.
    pub fn operate(&self) -> Result<()> {
        allow(self.rights == Rights::Operator, || {
            "only the registry itself does this".into()
        })
    }

    /// For the forgiving search. Third parties have their own, which is strict and counted against
    /// their plans.
    pub(crate) fn browse(&self) -> Result<()> {
        allow(!matches!(self.rights, Rights::ThirdParty(_)), || {
            "third parties have searches of their own".into()
        })
    }

    pub fn see_everything(&self) -> Result<()> {
        allow(self.is_admin() || !self.grants().is_empty(), || {
            "only agencies may do this".into()
        })
    }
}

pub(crate) fn allow(allowed: bool, reason: impl FnOnce() -> String) -> Result<()> {
    if allowed {
        Ok(())
    } else {
        Err(Error::Forbidden(reason()))
    }
}
