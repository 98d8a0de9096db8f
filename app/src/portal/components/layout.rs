//! The frame around every page.

use leptos::prelude::*;
use registry::UserRole;

use super::fields::{ErrorSummary, Post};
use crate::portal::form::link;
use crate::portal::language::{self, LANGUAGES, t};
use crate::portal::visit::{Visit, visit};

pub type Links = Vec<(&'static str, String)>;

fn staff_sections(visit: &Visit) -> Vec<Links> {
    let mut works = vec![
        ("/our-works", t("our-works")),
        ("/our-submissions", t("our-submissions")),
        ("/duplicates", t("duplicates")),
    ];
    let mut sections = vec![vec![("/", t("home"))], vec![("/tasks", t("tasks"))], vec![("/search", t("search"))]];
    if visit.has_role(UserRole::Editor) {
        sections.push(vec![("/submit", t("submit"))]);
        works.push(("/merge", t("merge-list")));
    }
    sections.extend([works, vec![("/files", t("files"))], vec![("/reports", t("reports"))]]);
    sections.extend(visit.has_role(UserRole::Manager).then(access_section));
    sections
}

fn access_section() -> Links {
    vec![("/users", t("users")), ("/keys", t("api-keys")), ("/sftp-accounts", t("sftp-accounts"))]
}

fn admin_sections() -> Vec<Links> {
    let mut access = access_section();
    access.extend([("/admin/subscriptions", t("key-requests")), ("/admin/plans", t("plans"))]);
    vec![
        vec![("/admin", t("overview")), ("/admin/audit", t("audit-log")), ("/admin/outbox", t("outbox"))],
        vec![("/search", t("search"))],
        vec![("/admin/settings", t("settings")), ("/admin/titles", t("try-two-titles"))],
        vec![
            ("/admin/agencies", t("agencies")),
            ("/admin/publishers", t("publishers")),
            ("/admin/parties", t("ipi-register")),
        ],
        access,
        vec![("/reports", t("reports"))],
    ]
}

/// Each section's pages. The first names the section.
fn sections(visit: &Visit) -> Vec<Links> {
    match visit.user.as_ref().map(|user| user.role) {
        Some(UserRole::Admin) => admin_sections(),
        Some(UserRole::Subscriber) => {
            vec![
                vec![("/search", t("search"))],
                vec![("/developers", t("developers"))],
                vec![("/developers/keys", t("my-keys"))],
            ]
        }
        Some(_) => staff_sections(visit),
        None => vec![vec![("/search", t("search"))], vec![("/developers", t("developers"))]],
    }
}

/// The content of a `title` or `textarea`, where Leptos's markers would show as text.
pub fn raw_text(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

pub fn nav_link(href: impl Into<String>, text: String, is_current: bool) -> impl IntoView {
    let href = href.into();
    view! { <a href=href aria-current=is_current.then_some("page")>{text}</a> }
}

#[component]
pub fn Document(title: String, content: AnyView) -> impl IntoView {
    let visit = visit();
    let sections = sections(&visit);
    let leads_here =
        |href: &&str| visit.path.strip_prefix(href).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
    let current = sections.iter().flatten().map(|(href, _)| *href).filter(leads_here).max_by_key(|href| href.len());
    let is_open = |section: &Links| section.iter().any(|(href, _)| Some(*href) == current);
    let main_links =
        sections.iter().map(|section| nav_link(section[0].0, section[0].1.clone(), is_open(section))).collect_view();
    let subnav = sections.iter().find(|section| section.len() > 1 && is_open(section)).map(|section| {
        let links =
            section.iter().map(|(href, text)| nav_link(*href, text.clone(), Some(*href) == current)).collect_view();
        view! { <nav class="subnav" aria-label=t("this-section")>{links}</nav> }
    });
    let languages = LANGUAGES.map(|(code, name)| {
        let (href, is_current) =
            (link(&format!("/language/{code}"), [("next", &visit.address)]), code == language::current());
        view! { <a href=href lang=code aria-current=is_current.then_some("true")>{name}</a> }
    });
    let account = match visit.user.clone() {
        Some(user) => view! {
            <a href="/account">{user.email}</a>
            <Post action="/sign-out"><button class="quiet small">{t("sign-out")}</button></Post>
        }
        .into_any(),
        None => view! { <a class="button secondary small" href="/sign-in">{t("sign-in")}</a> }.into_any(),
    };
    let script = (visit.portal.has_islands && visit.user.is_some())
        .then(|| view! { <script type="module" src="/assets/islands.js"></script> });
    view! {
        <html lang=language::current()>
            <head>
                <meta charset="utf-8" />
                <meta name="viewport" content="width=device-width, initial-scale=1" />
                <title inner_html=raw_text(&format!("{title} · {}", t("iswc-registry")))></title>
                <link rel="stylesheet" href="/assets/iswc.css" />
                <link rel="icon" href="/assets/favicon.svg" />
                {script}
            </head>
            <body>
                <a class="skip-link" href="#content">{t("skip-to-the-content")}</a>
                <header class="site-header">
                    <div class="bar">
                        <a class="brand" href="/"><span class="brand-mark"></span>{t("iswc-registry")}</a>
                        <nav class="site-nav" aria-label=t("main")>{main_links}</nav>
                        <div class="account">{account}</div>
                    </div>
                </header>
                <main class="page" id="content">
                    {subnav}
                    {visit.notice.clone().map(|notice| view! { <p class=if notice.is_warning { "notice warning" } else { "notice success" } role="status">{notice.text}</p> })}
                    <ErrorSummary />
                    {content}
                </main>
                <footer class="site-footer">
                    <div class="bar">
                        <p>{t("an-independent-open-registry-of")} " " <a href="/developers">{t("for-developers")}</a></p>
                        <nav class="languages" aria-label=t("language")>{languages}</nav>
                    </div>
                </footer>
            </body>
        </html>
    }
}

/// A page's heading, with its main actions as children.
#[component]
pub fn Head(
    title: String,
    #[prop(optional)] eyebrow: Option<String>,
    #[prop(optional)] lede: Option<String>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    view! {
        <header class="page-head">
            <div>
                {eyebrow.map(|text| view! { <p class="eyebrow">{text}</p> })}
                <h1>{title}</h1>
                {lede.map(|text| view! { <p class="lede">{text}</p> })}
            </div>
            {children.map(|actions| view! { <div class="actions">{actions()}</div> })}
        </header>
    }
}

#[component]
pub fn Card(title: String, children: Children) -> impl IntoView {
    view! { <section class="card"><h2>{title}</h2>{children()}</section> }
}

/// Something that is shown once and cannot be looked up again.
pub fn secret(what: String, value: String) -> impl IntoView {
    view! {
        <div class="notice success" role="status">
            <p>{what} " " {t("copy-it-now-it-cannot")}</p>
            <p class="secret">{value}</p>
        </div>
    }
}
