//! The page that is shown in place of one that cannot be.

use axum::http::{HeaderValue, StatusCode, header};
use leptos::prelude::*;
use leptos_axum::ResponseOptions;

use super::page::TabTitle;
use crate::api::Failure;
use crate::context::language::{explain, t, t_with};
use crate::context::{RequestId, address, link};

/// Answers 303, whatever the client accepts.
pub fn redirect(to: &str) {
    let response = expect_context::<ResponseOptions>();
    response.set_status(StatusCode::SEE_OTHER);
    response.insert_header(
        header::LOCATION,
        to.parse().unwrap_or(HeaderValue::from_static("/")),
    );
}

#[component]
pub fn FailurePage(failure: Failure) -> impl IntoView {
    let response = expect_context::<ResponseOptions>();
    response.set_status(failure.status());
    let (title, text) = match &failure {
        Failure::SignInFirst => {
            redirect(&link("/sign-in", [("next", address().with_query)]));
            return ().into_any();
        }
        Failure::Forbidden(_) => (t("forbidden-heading"), t("forbidden-advice")),
        Failure::StaleForm => (t("stale-form-heading"), t("stale-form-advice")),
        Failure::NotFound => (t("not-found-heading"), t("not-found-advice")),
        Failure::Refused(rejection) => (t("refused-heading"), explain(rejection)),
        Failure::Unavailable => {
            response.insert_header(header::RETRY_AFTER, HeaderValue::from(2));
            (t("unavailable-heading"), t("unavailable-advice"))
        }
        Failure::Internal => (t("internal-error-heading"), t("internal-error-advice")),
    };
    let RequestId(id) = expect_context();
    view! {
        <TabTitle text=title.clone() />
        <div class="empty">
            <h1>{title}</h1>
            <p>{text}</p>
            <p>
                <a class="button" href="/">
                    {t("home-link")}
                </a>
            </p>
            <p class="muted">{t_with("reference-id", &[("id", &id)])}</p>
        </div>
    }
    .into_any()
}

/// For the page of a retired ISWC.
pub fn answer_gone() {
    expect_context::<ResponseOptions>().set_status(StatusCode::GONE);
}
