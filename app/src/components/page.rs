//! The large parts of a page. Every page starts with a [`PageHead`], a [`SoloCard`] or a
//! [`TabTitle`].

use leptos::prelude::*;
use leptos_meta::Title;

use super::forms::ErrorSummary;
use super::inline::copy_button;
use crate::context::language::t;

/// For the content of a `title` or `textarea`, which Leptos does not escape.
pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

#[component]
pub fn TabTitle(text: String) -> impl IntoView {
    view! { <Title text=escaped(&format!("{text} · {}", t("iswc-registry"))) /> }
}

/// A page's heading, with its main actions as children.
#[component]
pub fn PageHead(
    title: String,
    /// What the browser's tab says, if not the title.
    #[prop(optional)]
    tab: Option<String>,
    #[prop(optional)] eyebrow: Option<String>,
    #[prop(optional)] lede: Option<String>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    view! {
        <TabTitle text=tab.unwrap_or_else(|| title.clone()) />
        <ErrorSummary />
        <header class="page-head">
            <div>
                {eyebrow.map(|text| view! { <p class="eyebrow">{text}</p> })} <h1>{title}</h1>
                {lede.map(|text| view! { <p class="lede">{text}</p> })}
            </div>
            {children.map(|actions| view! { <div class="actions">{actions()}</div> })}
        </header>
    }
}

/// A page that is one narrow card.
#[component]
pub fn SoloCard(title: String, children: Children) -> impl IntoView {
    view! {
        <TabTitle text=title.clone() />
        <ErrorSummary />
        <div class="card solo">
            <h1>{title}</h1>
            {children()}
        </div>
    }
}

#[component]
pub fn Card(title: String, children: Children) -> impl IntoView {
    view! {
        <section class="card">
            <h2>{title}</h2>
            {children()}
        </section>
    }
}

/// A card whose heading leads to another page.
#[component]
pub fn LinkCard(href: String, title: String, text: String) -> impl IntoView {
    view! {
        <section class="card">
            <h2>
                <a href=href>{title}</a>
            </h2>
            <p>{text}</p>
        </section>
    }
}

#[component]
pub fn Empty(title: String, text: String) -> impl IntoView {
    view! {
        <div class="empty">
            <h2>{title}</h2>
            <p>{text}</p>
        </div>
    }
}

/// Something that is shown once and cannot be looked up again. Without a value it shows nothing.
#[component]
pub fn Secret(what: String, value: Option<String>) -> impl IntoView {
    value.map(|value| {
        view! {
            <div class="notice success" role="status">
                <p>{what} " " {t("secret-shown-once")}</p>
                <p class="secret">{value.clone()}</p>
                {copy_button(value)}
            </div>
        }
    })
}
