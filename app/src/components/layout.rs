//! The frame around every page, and the guards around groups of them.

use leptos::prelude::*;
use leptos_router::components::Outlet;

use super::failure::FailurePage;
use super::navigation::{AccountMenu, LanguageMenu, MainMenu, SectionMenu};
use super::search_form::HeaderSearchForm;
use crate::api::{Failure, caller};
use crate::context::language::t;
use crate::context::session::Notice;
use crate::context::{address, visitor};

#[component]
pub fn Layout() -> impl IntoView {
    view! {
        <Frame>
            <Outlet />
        </Frame>
    }
}

#[component]
pub fn NotFoundPage() -> impl IntoView {
    view! {
        <Frame>
            <FailurePage failure=Failure::NotFound />
        </Frame>
    }
}

#[component]
pub fn SignedInOnly() -> impl IntoView {
    outlet_unless(visitor().signed_in().err())
}

/// Some of these pages read only what is no secret, and so meet no operation that would refuse.
#[component]
pub fn AdminsOnly() -> impl IntoView {
    outlet_unless(caller().actor.administer().err().map(Failure::from))
}

fn outlet_unless(failure: Option<Failure>) -> AnyView {
    match failure {
        Some(failure) => view! { <FailurePage failure /> }.into_any(),
        None => view! { <Outlet /> }.into_any(),
    }
}

fn has_a_search_of_its_own() -> bool {
    let path = address().path;
    path == "/search" || (path == "/" && visitor().own_agency().is_none())
}

#[component]
pub fn Frame(children: Children) -> impl IntoView {
    view! {
        <a class="skip-link" href="#content">
            {t("skip-link")}
        </a>
        <header class="site-header">
            <div class="bar" class:two-rows=visitor().user.is_some()>
                <a class="brand" href="/">
                    <span class="brand-mark"></span>
                    {t("iswc-registry")}
                </a>
                {(!has_a_search_of_its_own()).then(HeaderSearchForm)}
                <AccountMenu />
                <MainMenu />
            </div>
        </header>
        <main class="page" id="content">
            <SectionMenu />
            <LastChange />
            {children()}
        </main>
        <footer class="site-footer">
            <div class="bar">
                <p>{t("footer-tagline")} " " <a href="/developers">{t("for-developers")}</a></p>
                <LanguageMenu />
            </div>
        </footer>
    }
}

#[component]
fn LastChange() -> impl IntoView {
    expect_context::<Option<Notice>>().map(|notice| {
        let class = if notice.is_warning {
            "notice warning"
        } else {
            "notice success"
        };
        let link = notice.link.map(|(href, text)| {
            view! {
                " "
                <a href=href>{text}</a>
            }
        });
        view! {
            <p class=class role="status">
                {notice.text}
                {link}
            </p>
        }
    })
}
