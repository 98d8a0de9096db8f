//! One request: who makes it, what they sent, and the ways to answer.

use std::sync::Arc;

use axum::extract::FromRequestParts;
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::{Html, IntoResponse, Redirect, Response};
use domain::ids::AgencyCode;
use domain::rejection::Rejection;
use domain::rules::validation::Rules;
use leptos::prelude::*;
use registry::accounts::users::User;
use registry::{Actor, Error, Page, Registry, UserRole};
use tower_sessions::Session;

use super::Portal;
use super::components::layout::Document;
use super::error::{PageError, Reply};
use super::form::Form;
use crate::islands::party_picker::Suggestion;

pub const NOTICE: &str = "notice";

/// What the next page says about the change before it.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct Notice {
    pub text: String,
    pub is_warning: bool,
}

#[derive(Clone)]
pub struct Visit {
    pub portal: Arc<Portal>,
    pub registry: Registry,
    /// Absent only on the page that says that the database is away.
    pub rules: Option<Arc<Rules>>,
    pub session: Session,
    pub user: Option<User>,
    pub actor: Actor,
    pub csrf: String,
    pub path: String,
    /// Where a link can lead back to this page.
    pub address: String,
    /// The query of a GET, or the body of a POST.
    pub form: Arc<Form>,
    pub refusal: Option<Rejection>,
    /// The result of what the visitor did just before.
    pub notice: Option<Notice>,
}

impl<S: Sync> FromRequestParts<S> for Visit {
    type Rejection = StatusCode;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, StatusCode> {
        parts.extensions.get().cloned().ok_or(StatusCode::INTERNAL_SERVER_ERROR)
    }
}

/// The visit that is being rendered.
pub fn visit() -> Visit {
    expect_context()
}

impl Visit {
    pub fn signed_in(&self) -> Result<&User, PageError> {
        self.user.as_ref().ok_or(PageError::SignInFirst)
    }

    pub fn own_agency(&self) -> Option<AgencyCode> {
        self.user.as_ref()?.agency
    }

    pub fn has_role(&self, role: UserRole) -> bool {
        self.own_agency().is_some_and(|agency| self.actor.may_act_for(agency, role))
    }

    /// The visitor's agency, if they have this role in it.
    pub fn agency(&self, role: UserRole) -> Result<AgencyCode, PageError> {
        self.own_agency()
            .filter(|_| self.has_role(role))
            .ok_or_else(|| Error::Forbidden(format!("this needs the role {role}")).into())
    }

    /// As people know it: `IMRO (128)`.
    pub fn agency_name(&self, agency: AgencyCode) -> String {
        let name = self.rules.as_ref().and_then(|rules| rules.lists.agencies.get(&agency));
        name.map_or_else(|| agency.to_string(), |name| format!("{name} ({agency})"))
    }

    /// The page that the query asks for, with one item more to show whether another follows.
    pub fn paging(&self, length: u32) -> Page {
        Page { start: (self.page_number() - 1) * length, length: length + 1 }
    }

    pub fn page_number(&self) -> u32 {
        self.form.get("page").parse().unwrap_or(1).clamp(1, 1_000_000)
    }

    pub fn edit_form(&mut self) -> &mut Form {
        Arc::make_mut(&mut self.form)
    }

    /// Keeps a rejection to show beside its field. Any other error ends the request.
    pub fn check<T>(&mut self, result: registry::Result<T>) -> Result<Option<T>, PageError> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Error::Rejected(rejection)) => {
                self.refusal = Some(rejection);
                Ok(None)
            }
            Err(error) => Err(error.into()),
        }
    }

    /// Goes to another page, which says what happened.
    pub async fn redirect(&self, to: &str, notice: String) -> Reply {
        self.redirect_with_warnings(to, notice, Vec::new()).await
    }

    /// For when some of what was asked could not be done.
    pub async fn redirect_with_warnings(&self, to: &str, done: String, warnings: Vec<String>) -> Reply {
        let is_warning = !warnings.is_empty();
        self.session.insert(NOTICE, Notice { text: [vec![done], warnings].concat().join(" "), is_warning }).await?;
        Ok(Redirect::to(to).into_response())
    }

    /// Redirects after a change, or shows `page` again with the refusal.
    pub async fn conclude<F>(
        mut self,
        result: registry::Result<()>,
        to: &str,
        notice: String,
        page: impl FnOnce(Self) -> F,
    ) -> Reply
    where
        F: Future<Output = Reply>,
    {
        match self.check(result)? {
            Some(()) => self.redirect(to, notice).await,
            None => page(self).await,
        }
    }

    pub fn render<V: IntoView + 'static>(self, title: String, content: impl FnOnce(&Self) -> V) -> Response {
        let status = if self.refusal.is_some() { StatusCode::BAD_REQUEST } else { StatusCode::OK };
        let html = Owner::new().with(|| {
            provide_context(self.clone());
            let content = content(&self).into_any();
            view! { <Document title content /> }.to_html()
        });
        (status, Html(format!("<!DOCTYPE html>{html}"))).into_response()
    }

    pub fn page<V: IntoView + 'static>(self, title: String, content: impl FnOnce(&Self) -> V) -> Reply {
        Ok(self.render(title, content))
    }

    pub async fn suggest_parties(&self, text: &str) -> registry::Result<Vec<Suggestion>> {
        let entries = self.registry.find_parties(&self.actor, text, 8).await?.into_iter();
        Ok(entries
            .map(|entry| Suggestion {
                name_number: entry.name_number.to_string(),
                description: super::components::works::describe(&entry.name),
            })
            .collect())
    }
}
