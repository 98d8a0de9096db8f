//! The link that switches the language, and leads back to where it was followed.

use axum::http::header;
use leptos_axum::ResponseOptions;

use crate::components::failure::{FailurePage, redirect};
use crate::context::language::Language;
use crate::pages::prelude::*;

#[component]
pub fn SwitchLanguage() -> impl IntoView {
    let language = Language::with_code(&path_parameter("code"));
    let Some(cookie) = language.and_then(|language| language.cookie().to_string().parse().ok())
    else {
        return Some(view! { <FailurePage failure=Failure::NotFound /> });
    };
    expect_context::<ResponseOptions>().append_header(header::SET_COOKIE, cookie);
    redirect(local_path(form_state().values.get("next")));
    None
}
