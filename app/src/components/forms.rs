//! Forms as a whole.

use axum::http::{HeaderValue, header};
use domain::rejection::Rejection;
use leptos::context::Provider;
use leptos::prelude::*;
use leptos_axum::ResponseOptions;

use crate::context::language::{explain, t};
use crate::context::session::csrf_token;
use crate::forms::{FormState, form_state};

/// A form that changes something. Its action is a server function's `url()`, or an upload's
/// address.
#[component]
pub fn PostForm(
    #[prop(into)] action: String,
    #[prop(optional)] class: &'static str,
    #[prop(optional)] upload: bool,
    children: Children,
) -> impl IntoView {
    view! {
        <form
            method="post"
            action=action
            class=class
            enctype=upload.then_some("multipart/form-data")
        >
            <Hidden name="csrf" value=csrf_token().for_a_form() />
            {children()}
        </form>
    }
}

/// A form that is one button, about one thing.
#[component]
pub fn PostButton(
    action: &'static str,
    name: &'static str,
    value: String,
    class: &'static str,
    text: String,
) -> impl IntoView {
    view! {
        <PostForm action>
            <Hidden name value />
            <button class=class>{text}</button>
        </PostForm>
    }
}

/// A form that only chooses what its own page shows.
#[component]
pub fn Filters(#[prop(into)] action: String, children: Children) -> impl IntoView {
    view! {
        <form class="filters" method="get" action=action>
            {children()}
            <button class="secondary">{t("show")}</button>
        </form>
    }
}

#[component]
pub fn Hidden(name: &'static str, value: impl ToString + 'static) -> impl IntoView {
    view! { <input type="hidden" name=name value=value.to_string() /> }
}

/// Gives the fields inside it other values, or another refusal, than the request did.
#[component]
pub fn WithFormState(state: FormState, children: Children) -> impl IntoView {
    view! { <Provider value=state>{children()}</Provider> }
}

/// Takes the focus, and links to each field at fault.
#[component]
pub fn ErrorSummary() -> impl IntoView {
    let form = form_state();
    let item = |refusal: &Rejection| {
        let field = refusal.field.as_deref().filter(|field| !field.is_empty());
        let href = format!("#{}", field.unwrap_or("content"));
        view! {
            <li>
                <a href=href>{explain(refusal)}</a>
            </li>
        }
    };
    let items = form.refusals().map(item).collect_view();
    form.refusal.map(|_| {
        view! {
            <div class="error-summary" role="alert" tabindex="-1" autofocus>
                <h2>{t("form-problem-heading")}</h2>
                <ul>{items}</ul>
            </div>
        }
    })
}

/// Lets the browser's Back button show this page again, though a post led to it. It must hold no
/// secret.
pub fn keep_for_back_button() {
    expect_context::<ResponseOptions>().insert_header(
        header::CACHE_CONTROL,
        HeaderValue::from_static("private, no-cache"),
    );
}
