use std::fmt;
use std::str::FromStr;

use domain::codes::Channel;
use domain::ids::{AgencyCode, NameNumber};

use crate::accounts::keys::Holder;
use crate::actor::allow;
use crate::{Actor, Grant, Registry, Result, Rights, UserRole};

/// Whose files these are. A hub is an agency with which others are paired.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mailbox {
    Agency(AgencyCode),
    Publisher(NameNumber),
    ThirdParty(String),
}

impl Mailbox {
    pub fn agency(&self) -> Option<AgencyCode> {
        if let Self::Agency(agency) = self {
            Some(*agency)
        } else {
            None
        }
    }

    pub fn holder(&self) -> Holder {
        match self {
            Self::Agency(agency) => Holder::agencies(&[*agency], None),
            Self::Publisher(number) => Holder::Publisher(*number),
            Self::ThirdParty(id) => Holder::ThirdParty(id.clone()),
        }
    }

    /// A hub acts for its agencies, but their files are not its own.
    pub(crate) fn require_access(&self, actor: &Actor, needed: UserRole) -> Result<()> {
        let is_own = match self {
            Self::Agency(agency) => {
                let is_theirs = |grant: &Grant| {
                    grant.agency == *agency && grant.source.is_none_or(|source| source == *agency)
                };
                actor.may_act_for(*agency, needed) && actor.grants().iter().any(is_theirs)
            }
            _ => actor.rights == self.holder().rights(),
        };
        allow(is_own || actor.is_admin(), || {
            "these files are someone else's".into()
        })
    }
}

impl fmt::Display for Mailbox {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.holder().fmt(formatter)
    }
}

impl FromStr for Mailbox {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mailbox = match text.rsplit_once(' ') {
            Some(("agency", code)) => code.parse().ok().map(Self::Agency),
            Some(("publisher", number)) => number.parse().ok().map(Self::Publisher),
            Some(("third party", id)) => Some(Self::ThirdParty(id.into())),
            _ => None,
        };
        mailbox.ok_or_else(|| format!("{text:?} is not a mailbox"))
    }
}

impl Registry {
    /// Lets the operator send a file as a mailbox's owner, under the operator's own name.
    pub async fn sender_for(&self, actor: &Actor, mailbox: &Mailbox) -> Result<Actor> {
        actor.operate()?;
        self.owner_of(mailbox, actor.name.clone()).await
    }

    /// The rights of a mailbox's owner, under today's hub pairs.
    pub(super) async fn owner_of(&self, mailbox: &Mailbox, name: String) -> Result<Actor> {
        let mut rights = mailbox.holder().rights();
        if let (Rights::Agency(grants, _), Some(hub)) = (&mut rights, mailbox.agency()) {
            let rules = self.rules().await?;
            let paired = rules
                .lists
                .hub_pairs
                .iter()
                .filter(|(_, paired)| *paired == hub);
            grants.extend(paired.map(|(agency, _)| Grant {
                agency: *agency,
                source: Some(hub),
            }));
        }
        Ok(Actor {
            name,
            channel: Channel::File,
            rights,
        })
    }
}
