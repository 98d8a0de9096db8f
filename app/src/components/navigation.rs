//! The menus, which follow the visitor's role.

use leptos::prelude::*;
use leptos::server_fn::ServerFn;
use registry::UserRole;

use super::forms::PostForm;
use crate::api::Failure;
use crate::context::language::{self, LANGUAGES, t};
use crate::context::session::session;
use crate::context::{address, link, visitor};
use crate::forms::{HtmlForm, Next};

/// Each page's address and name. The first page names the section.
type Section = Vec<(&'static str, String)>;

fn access_section() -> Section {
    vec![
        ("/users", t("users")),
        ("/keys", t("api-keys")),
        ("/sftp-accounts", t("sftp-accounts")),
    ]
}

fn staff_sections() -> Vec<Section> {
    let visitor = visitor();
    let mut sections = vec![
        vec![("/", t("home"))],
        vec![("/tasks", t("tasks"))],
        vec![("/search", t("search"))],
    ];
    let mut works = vec![
        ("/our-works", t("our-works")),
        ("/our-submissions", t("our-submissions")),
        ("/duplicates", t("duplicates")),
        ("/provisional-works", t("provisional-works")),
    ];
    if visitor.has_role(UserRole::Editor) {
        sections.push(vec![("/submit", t("submit"))]);
        works.push(("/merge", t("merge-list")));
    }
    sections.extend([
        works,
        vec![("/files", t("files"))],
        vec![("/reports", t("reports"))],
    ]);
    sections.extend(visitor.has_role(UserRole::Manager).then(access_section));
    sections
}

fn admin_sections() -> Vec<Section> {
    let mut access = access_section();
    access.extend([
        ("/admin/subscriptions", t("key-requests")),
        ("/admin/plans", t("plans")),
    ]);
    vec![
        vec![
            ("/admin", t("overview")),
            ("/admin/audit", t("audit-log")),
            ("/admin/outbox", t("outbox")),
        ],
        vec![("/search", t("search"))],
        vec![
            ("/admin/settings", t("settings")),
            ("/admin/titles", t("try-two-titles")),
        ],
        vec![
            ("/admin/agencies", t("agencies")),
            ("/admin/ranges", t("ranges")),
            ("/admin/publishers", t("publishers")),
            ("/admin/parties", t("ipi-register")),
        ],
        access,
        vec![("/reports", t("reports"))],
    ]
}

fn sections() -> Vec<Section> {
    let public = || {
        vec![
            vec![("/search", t("search"))],
            vec![("/developers", t("developers"))],
        ]
    };
    match visitor().role() {
        None => public(),
        Some(UserRole::Subscriber) => {
            [public(), vec![vec![("/developers/keys", t("my-keys"))]]].concat()
        }
        Some(UserRole::Admin) => admin_sections(),
        Some(_) => staff_sections(),
    }
}

/// The longest address in the menus that this page is at or below.
fn current_link(sections: &[Section]) -> Option<&'static str> {
    let path = address().path;
    let leads_here = |href: &&str| {
        path.strip_prefix(href)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    sections
        .iter()
        .flatten()
        .map(|(href, _)| *href)
        .filter(leads_here)
        .max_by_key(|href| href.len())
}

fn holds(section: &Section, link: Option<&str>) -> bool {
    section.iter().any(|(href, _)| Some(*href) == link)
}

#[component]
pub fn NavLink(#[prop(into)] href: String, text: String, is_current: bool) -> impl IntoView {
    // The inbox says the same aloud.
    let count = (href == "/tasks").then(|| {
        let waiting = Some(visitor().waiting_tasks).filter(|waiting| *waiting > 0);
        view! {
            <span class="count" aria-hidden="true" data-refresh="waiting">
                {waiting}
            </span>
        }
    });
    view! {
        <a href=href aria-current=is_current.then_some("page")>
            {text}
            {count}
        </a>
    }
}

#[component]
pub fn MainMenu() -> impl IntoView {
    let sections = sections();
    let current = current_link(&sections);
    let links = sections.iter().map(|section| {
        let (href, text) = section[0].clone();
        view! { <NavLink href text is_current=holds(section, current) /> }
    });
    view! {
        <nav class="site-nav" aria-label=t("main")>
            {links.collect_view()}
        </nav>
    }
}

#[component]
pub fn SectionMenu() -> impl IntoView {
    let sections = sections();
    let current = current_link(&sections);
    let section = sections
        .into_iter()
        .find(|section| section.len() > 1 && holds(section, current))?;
    let links = section
        .into_iter()
        .map(|(href, text)| view! { <NavLink href text is_current=Some(href) == current /> });
    Some(view! {
        <nav class="subnav" aria-label=t("this-section")>
            {links.collect_view()}
        </nav>
    })
}

#[component]
pub fn LanguageMenu() -> impl IntoView {
    let links = LANGUAGES.iter().map(|language| {
        let code = language.code();
        let href = link(
            &format!("/language/{code}"),
            [("next", address().with_query)],
        );
        let is_current = code == language::current().code();
        view! {
            <a href=href lang=code aria-current=is_current.then_some("true")>
                {language.name}
            </a>
        }
    });
    view! {
        <nav class="languages" aria-label=t("language")>
            {links.collect_view()}
        </nav>
    }
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "sign-out")]
async fn sign_out() -> Result<Next, Failure> {
    session().flush().await?;
    Ok(Next::go_to("/"))
}

#[component]
pub fn AccountMenu() -> impl IntoView {
    let content = match visitor().user {
        Some(user) => view! {
            <a href="/account">{user.email}</a>
            <PostForm action=SignOut::url()>
                <button class="quiet small">{t("sign-out")}</button>
            </PostForm>
        }
        .into_any(),
        None => view! {
            <a class="button secondary small" href="/sign-in">
                {t("sign-in")}
            </a>
        }
        .into_any(),
    };
    view! { <div class="account">{content}</div> }
}
