//! A form that was sent after its session had ended. It is never acted on: its page gets back what
//! was typed, once the visitor has signed in again.

use std::sync::Arc;

use axum::http::{HeaderMap, header};
use axum::response::{IntoResponse, Redirect, Response};
use serde::{Deserialize, Serialize};

use super::render::RequestContext;
use crate::api::Failure;
use crate::context::session::{INTERRUPTED, Notice};
use crate::forms::Fields;

#[derive(Serialize, Deserialize)]
struct Interrupted {
    page: String,
    values: Fields,
}

/// Another site must not be able to fill our forms in, nor to replace a session's cookie.
pub fn is_from_our_page(context: &RequestContext, headers: &HeaderMap) -> bool {
    let text = |name| headers.get(name).and_then(|value| value.to_str().ok());
    text(header::ORIGIN).is_some_and(|origin| {
        let host = origin.split_once("://").map(|(_, host)| host);
        origin == context.site.public_url || (host.is_some() && host == text(header::HOST))
    })
}

/// Leads to the form's page, whose guard asks for a sign-in if it needs one.
pub async fn keep(context: &RequestContext, page: &str) -> Result<Response, Failure> {
    let is_secret = |name: &str| {
        matches!(name, "csrf" | "password" | "current")
            || (name == "code" && !page.starts_with("/admin"))
    };
    let values = context.form.values.without(is_secret);
    if values.pairs().next().is_some() {
        context
            .session
            .insert(
                INTERRUPTED,
                Interrupted {
                    page: page.into(),
                    values,
                },
            )
            .await?;
    }
    Ok(Redirect::to(page).into_response())
}

/// Returns whether this is the form's page, which then has its values.
pub async fn restore(context: &mut RequestContext) -> Result<bool, Failure> {
    let Some(Interrupted { page, values }) = context.session.get(INTERRUPTED).await? else {
        return Ok(false);
    };
    let notice = |key| context.language.translation(key, &[]).map(Notice::warning);
    let is_its_page = page == context.address.path;
    if is_its_page {
        context.notice = notice("form-restored");
        context.form.values = Arc::new(values);
        context.form.is_restored = true;
    } else if context.address.path == "/sign-in" {
        context.notice = notice("session-ended");
    }
    Ok(is_its_page)
}

pub async fn forget(context: &RequestContext) -> Result<(), Failure> {
    context.session.remove_value(INTERRUPTED).await?;
    Ok(())
}
