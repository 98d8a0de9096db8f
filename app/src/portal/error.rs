//! The pages shown in place of one that cannot be.

use axum::Extension;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use domain::rejection::Rejection;
use leptos::prelude::*;

use super::form::link;
use super::language::{explain, t, t_with};
use super::visit::Visit;

pub type Reply = Result<Response, PageError>;

#[derive(Clone, Debug)]
pub enum PageError {
    SignInFirst,
    Forbidden,
    /// Its CSRF token is missing or wrong.
    StaleForm,
    NotFound,
    Refused(Rejection),
    Unavailable,
    Failed,
}

impl From<registry::Error> for PageError {
    fn from(error: registry::Error) -> Self {
        match error {
            registry::Error::Rejected(rejection) => Self::Refused(rejection),
            registry::Error::Forbidden(_) => Self::Forbidden,
            error => {
                tracing::error!("{error}");
                if error.is_unavailable() { Self::Unavailable } else { Self::Failed }
            }
        }
    }
}

impl From<Rejection> for PageError {
    fn from(rejection: Rejection) -> Self {
        Self::Refused(rejection)
    }
}

impl From<tower_sessions::session::Error> for PageError {
    fn from(error: tower_sessions::session::Error) -> Self {
        tracing::error!("session: {error}");
        Self::Unavailable
    }
}

/// The gate, which has the visit, turns this into the page.
impl IntoResponse for PageError {
    fn into_response(self) -> Response {
        (self.status(), Extension(self)).into_response()
    }
}

impl PageError {
    pub fn status(&self) -> StatusCode {
        match self {
            Self::SignInFirst => StatusCode::SEE_OTHER,
            Self::Forbidden | Self::StaleForm => StatusCode::FORBIDDEN,
            Self::NotFound => StatusCode::NOT_FOUND,
            Self::Refused(_) => StatusCode::BAD_REQUEST,
            Self::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
            Self::Failed => StatusCode::INTERNAL_SERVER_ERROR,
        }
    }

    pub fn page(self, visit: Visit, request_id: String) -> Response {
        let (title, text) = match &self {
            Self::SignInFirst => return Redirect::to(&link("/sign-in", [("next", &visit.address)])).into_response(),
            Self::Forbidden => (t("you-do-not-have-access"), t("your-role-does-not-allow")),
            Self::StaleForm => (t("this-form-has-expired"), t("nothing-was-changed-go-back")),
            Self::NotFound => (t("there-is-nothing-here"), t("check-the-address-a-work")),
            Self::Refused(rejection) => (t("that-did-not-work"), explain(rejection)),
            Self::Unavailable => (t("the-registry-is-not-answering"), t("try-again-in-a-moment")),
            Self::Failed => (t("something-went-wrong"), t("the-fault-is-ours-if")),
        };
        let page = visit.render(title.clone(), |_| {
            view! {
                <div class="empty">
                    <h1>{title}</h1>
                    <p>{text}</p>
                    <p><a class="button" href="/">{t("go-to-the-start")}</a></p>
                    <p class="muted">{t_with("reference-id", &[("id", &request_id)])}</p>
                </div>
            }
        });
        (self.status(), matches!(self, Self::Unavailable).then_some([(header::RETRY_AFTER, "2")]), page).into_response()
    }
}
