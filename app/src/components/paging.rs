//! Lists that come a page at a time.

use leptos::prelude::*;
use registry::Page;

use super::inline::grouped;
use crate::context::address;
use crate::context::language::{t, t_with};
use crate::forms::form_state;

pub const PAGE_LENGTH: u32 = 50;
const LAST_PAGE: u32 = 1_000_000;
/// How far beyond the start of a page a list is counted, unless it has a count of its own.
const COUNTED_AHEAD: u32 = 1000;

fn page_number() -> u32 {
    form_state()
        .values
        .get("page")
        .parse()
        .unwrap_or(1)
        .clamp(1, LAST_PAGE)
}

/// The page of a list that the address asks for.
pub fn page_asked_for(length: u32) -> Page {
    Page {
        start: (page_number() - 1) * length,
        length,
    }
}

#[derive(Clone, Copy)]
pub enum Total {
    Exactly(usize),
    Over(usize),
}

/// One page of a list.
#[derive(Clone)]
pub struct Paged<T> {
    pub items: Vec<T>,
    pub has_more: bool,
    pub total: Total,
}

impl<T> Paged<T> {
    /// Reads the page that the address asks for, and on past it to count what follows.
    pub async fn load<F, E>(length: u32, read: impl FnOnce(Page) -> F) -> Result<Self, E>
    where
        F: Future<Output = Result<Vec<T>, E>>,
    {
        let start = page_asked_for(length).start;
        let mut items = read(Page {
            start,
            length: COUNTED_AHEAD + 1,
        })
        .await?;
        let total = match items.len() {
            0 => Total::Exactly(0),
            count if count > COUNTED_AHEAD as usize => {
                Total::Over((start + COUNTED_AHEAD) as usize)
            }
            count => Total::Exactly(start as usize + count),
        };
        items.truncate(length as usize);
        Ok(Self::of(items, length, total))
    }

    pub fn of(items: Vec<T>, length: u32, total: Total) -> Self {
        let end = (page_asked_for(length).start + length) as usize;
        let has_more = !matches!(total, Total::Exactly(count) if count <= end);
        Self {
            items,
            has_more,
            total,
        }
    }
}

#[component]
pub fn Pager(has_more: bool, #[prop(optional)] total: Option<Total>) -> impl IntoView {
    let number = page_number();
    let step = |to: u32, relation: &'static str, text: String| {
        let href = form_state().values.link(&address().path, "page", to);
        view! {
            <a class="button secondary" rel=relation href=href>
                {text}
            </a>
        }
    };
    let total = match total {
        None | Some(Total::Exactly(0)) => None,
        Some(Total::Exactly(count)) => {
            Some(t_with("list-total", &[("number", &grouped(count as i64))]))
        }
        Some(Total::Over(count)) => Some(t_with(
            "list-total-over",
            &[("number", &grouped(count as i64))],
        )),
    };
    let steps = (number > 1 || has_more).then(|| {
        view! {
            <nav class="pager" aria-label=t("pages")>
                {(number > 1).then(|| step(number - 1, "prev", t("previous")))}
                <span>{t_with("page-number", &[("number", &number)])}</span>
                {has_more.then(|| step(number + 1, "next", t("next")))}
            </nav>
        }
    });
    view! {
        {total.map(|total| view! { <p class="total">{total}</p> })}
        {steps}
    }
}
