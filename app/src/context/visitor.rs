//! Who is looking. Pages use this to choose what to offer; the registry decides what is allowed.

use domain::ids::AgencyCode;
use leptos::prelude::*;
use registry::accounts::users::User;
use registry::{Actor, UserRole};

use crate::api::Failure;

#[derive(Clone, Default)]
pub struct Visitor {
    pub user: Option<User>,
    /// For the menu.
    pub waiting_tasks: i64,
}

pub fn visitor() -> Visitor {
    expect_context()
}

impl Visitor {
    pub fn actor(&self) -> Actor {
        self.user.as_ref().map_or_else(Actor::public, User::actor)
    }

    pub fn signed_in(self) -> Result<User, Failure> {
        self.user.ok_or(Failure::SignInFirst)
    }

    pub fn role(&self) -> Option<UserRole> {
        self.user.as_ref().map(|user| user.role)
    }

    pub fn is_admin(&self) -> bool {
        self.role() == Some(UserRole::Admin)
    }

    pub fn own_agency(&self) -> Option<AgencyCode> {
        self.user.as_ref()?.agency
    }

    /// Whether they have at least this role in an agency.
    pub fn has_role(&self, role: UserRole) -> bool {
        self.own_agency()
            .is_some_and(|agency| self.actor().may_act_for(agency, role))
    }

    /// Their agency, if they have at least this role in it.
    pub fn agency_as(&self, role: UserRole) -> Result<AgencyCode, Failure> {
        let agency = self.own_agency().filter(|_| self.has_role(role));
        agency.ok_or_else(|| Failure::Forbidden(format!("this needs the role {role}")))
    }
}
