//! Tables, lists of facts, and paging.

use leptos::prelude::*;
use registry::Page;

use super::inline::grouped;
use super::page::Empty;
use crate::context::address;
use crate::context::language::{t, t_with};
use crate::forms::form_state;

pub const PAGE_LENGTH: u32 = 50;
const LAST_PAGE: u32 = 1_000_000;

pub type Row = Vec<AnyView>;

/// One [`Row`] of a [`Table`], from views of any types.
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$(leptos::prelude::IntoAny::into_any($cell)),*] };
}
pub(crate) use cells;

#[component]
pub fn Table(
    caption: String,
    headings: Vec<String>,
    rows: Vec<Row>,
    /// What to say when there are no rows.
    #[prop(optional)]
    empty: Option<String>,
    /// The positions of the columns that hold numbers.
    #[prop(optional)]
    numbers: Vec<usize>,
) -> impl IntoView {
    if rows.is_empty() {
        let text = empty.unwrap_or_else(|| t("list-empty"));
        return view! { <Empty title=caption text /> }.into_any();
    }
    let class = |position| numbers.contains(&position).then_some("number");
    let heading = |(position, text)| {
        view! {
            <th scope="col" class=class(position)>
                {text}
            </th>
        }
    };
    let cell = |(position, content)| view! { <td class=class(position)>{content}</td> };
    let row =
        |cells: Row| view! { <tr>{cells.into_iter().enumerate().map(cell).collect_view()}</tr> };
    let name = caption.clone();
    view! {
        <div class="table-wrap" tabindex="0" role="group" aria-label=name>
            <table>
                <caption>{caption}</caption>
                <thead>
                    <tr>{headings.into_iter().enumerate().map(heading).collect_view()}</tr>
                </thead>
                <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}

/// A term in a `<dl class="facts">`. Without values it is left out.
#[component]
pub fn Fact(term: String, values: Vec<AnyView>) -> impl IntoView {
    (!values.is_empty()).then(|| {
        let items = values.into_iter().map(|value| view! { <li>{value}</li> });
        view! {
            <div>
                <dt>{term}</dt>
                <dd>
                    <ul class="plain">{items.collect_view()}</ul>
                </dd>
            </div>
        }
    })
}

pub fn each<V: IntoView + 'static>(values: impl IntoIterator<Item = V>) -> Vec<AnyView> {
    values.into_iter().map(IntoAny::into_any).collect()
}

/// A large figure that leads to what it counts.
#[component]
pub fn Stat(href: &'static str, number: i64, text: String) -> impl IntoView {
    view! {
        <a class="stat" href=href>
            <strong>{grouped(number)}</strong>
            <span>{text}</span>
        </a>
    }
}

/// The page of a list that the address asks for.
pub fn page_asked_for(length: u32) -> Page {
    Page {
        start: (page_number() - 1) * length,
        length,
    }
}

fn page_number() -> u32 {
    form_state()
        .values
        .get("page")
        .parse()
        .unwrap_or(1)
        .clamp(1, LAST_PAGE)
}

/// One page of a list.
#[derive(Clone)]
pub struct Paged<T> {
    pub items: Vec<T>,
    pub has_more: bool,
}

impl<T> Paged<T> {
    /// Reads the page that the address asks for, and one item more, to see whether another page
    /// follows.
    pub async fn load<F, E>(length: u32, read: impl FnOnce(Page) -> F) -> Result<Self, E>
    where
        F: Future<Output = Result<Vec<T>, E>>,
    {
        let mut items = read(Page {
            length: length + 1,
            ..page_asked_for(length)
        })
        .await?;
        let has_more = items.len() > length as usize;
        items.truncate(length as usize);
        Ok(Self { items, has_more })
    }
}

#[component]
pub fn Pager(has_more: bool) -> impl IntoView {
    let number = page_number();
    let step = |to: u32, relation: &'static str, text: String| {
        let href = form_state().values.link(&address().path, "page", to);
        view! {
            <a class="button secondary" rel=relation href=href>
                {text}
            </a>
        }
    };
    (number > 1 || has_more).then(|| {
        view! {
            <nav class="pager" aria-label=t("pages")>
                {(number > 1).then(|| step(number - 1, "prev", t("previous")))}
                <span>{t_with("page-number", &[("number", &number)])}</span>
                {has_more.then(|| step(number + 1, "next", t("next")))}
            </nav>
        }
    })
}
