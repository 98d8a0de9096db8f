//! Tables and lists of facts.

use leptos::prelude::*;

use super::inline::grouped;
use super::page::Empty;
use crate::context::language::t;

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
    /// These are all the rows of a list, so its caption counts them.
    #[prop(optional)]
    is_whole: bool,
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
    // On a narrow screen each cell stands under its heading.
    let labels = headings.clone();
    let cell = |(position, content)| {
        view! {
            <td class=class(position) data-label=labels.get(position).cloned()>
                {content}
            </td>
        }
    };
    let count = is_whole.then(|| {
        view! {
            " "
            <span class="count">{grouped(rows.len() as i64)}</span>
        }
    });
    let row =
        |cells: Row| view! { <tr>{cells.into_iter().enumerate().map(cell).collect_view()}</tr> };
    let name = caption.clone();
    view! {
        <div class="table-wrap" tabindex="0" role="group" aria-label=name>
            <table>
                <caption>{caption}{count}</caption>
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
