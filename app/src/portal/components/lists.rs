//! Tables, facts, paging and the small things in them.

use chrono::{DateTime, Utc};
use leptos::prelude::*;

use crate::portal::language::{t, t_with};
use crate::portal::visit::visit;

pub const PAGE_LENGTH: u32 = 50;

/// One row of a [`Table`], from views of any types.
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$(leptos::prelude::IntoAny::into_any($cell)),*] };
}
pub(crate) use cells;

#[component]
pub fn Table(
    caption: String,
    headings: Vec<String>,
    rows: Vec<Vec<AnyView>>,
    /// What to say when there are no rows.
    #[prop(optional)]
    empty: Option<String>,
    /// The positions of the columns that hold numbers.
    #[prop(optional)]
    numbers: Vec<usize>,
) -> impl IntoView {
    if rows.is_empty() {
        return view! { <Empty title=caption text=empty.unwrap_or_else(|| t("there-is-nothing-to-show")) /> }
            .into_any();
    }
    let class = |position| numbers.contains(&position).then_some("number");
    let headings = headings
        .into_iter()
        .enumerate()
        .map(|(position, text)| view! { <th scope="col" class=class(position)>{text}</th> })
        .collect_view();
    let cell = |(position, content)| view! { <td class=class(position)>{content}</td> };
    let rows = rows
        .into_iter()
        .map(|row| view! { <tr>{row.into_iter().enumerate().map(cell).collect_view()}</tr> })
        .collect_view();
    let name = caption.clone();
    view! {
        <div class="table-wrap" tabindex="0" role="group" aria-label=name>
            <table><caption>{caption}</caption><thead><tr>{headings}</tr></thead><tbody>{rows}</tbody></table>
        </div>
    }
    .into_any()
}

#[component]
pub fn Empty(title: String, text: String) -> impl IntoView {
    view! { <div class="empty"><h2>{title}</h2><p>{text}</p></div> }
}

/// Cuts a list that was fetched with one item to spare down to its page, and returns the links to its neighbours.
pub fn pager<T>(items: &mut Vec<T>, length: u32) -> AnyView {
    let (visit, has_more) = (visit(), items.len() > length as usize);
    items.truncate(length as usize);
    let number = visit.page_number();
    let step = |to: u32, relation: &'static str, text: String| {
        let href = visit.form.link(&visit.path, "page", to);
        view! { <a class="button secondary" rel=relation href=href>{text}</a> }
    };
    let links = (number > 1 || has_more).then(|| {
        view! {
            <nav class="pager" aria-label=t("pages")>
                {(number > 1).then(|| step(number - 1, "prev", t("previous")))}
                <span>{t_with("page-number", &[("number", &number)])}</span>
                {has_more.then(|| step(number + 1, "next", t("next")))}
            </nav>
        }
    });
    links.into_any()
}

/// Terms and their values. A term without a value is left out.
pub fn facts(entries: Vec<(String, Vec<AnyView>)>) -> impl IntoView {
    let entry = |(term, values): (String, Vec<AnyView>)| {
        view! { <div><dt>{term}</dt><dd><ul class="plain">{values.into_iter().map(|value| view! { <li>{value}</li> }).collect_view()}</ul></dd></div> }
    };
    view! { <dl class="facts">{entries.into_iter().filter(|(_, values)| !values.is_empty()).map(entry).collect_view()}</dl> }
}

pub fn each<V: IntoView + 'static>(values: impl IntoIterator<Item = V>) -> Vec<AnyView> {
    values.into_iter().map(IntoAny::into_any).collect()
}

/// `tone` is `good`, `warn`, `bad`, `info` or empty.
pub fn badge(tone: &str, text: String) -> AnyView {
    let class = format!("badge {tone}");
    view! { <span class=class>{text}</span> }.into_any()
}

pub fn code(text: impl ToString) -> AnyView {
    view! { <span class="code">{text.to_string()}</span> }.into_any()
}

pub fn anchor(href: String, text: String) -> AnyView {
    view! { <a href=href>{text}</a> }.into_any()
}

/// In threes, apart by a thin space, which reads the same in every language.
pub fn grouped(number: i64) -> String {
    let digits: Vec<char> = number.to_string().chars().collect();
    digits.rchunks(3).rev().map(String::from_iter).collect::<Vec<_>>().join("\u{202f}")
}

pub fn stat(href: &'static str, number: i64, text: String) -> AnyView {
    view! { <a class="stat" href=href><strong>{grouped(number)}</strong><span>{text}</span></a> }.into_any()
}

pub fn time(at: DateTime<Utc>) -> AnyView {
    view! { <time datetime=at.to_rfc3339_opts(chrono::SecondsFormat::Secs, true)>{at.format("%Y-%m-%d %H:%M UTC").to_string()}</time> }.into_any()
}
