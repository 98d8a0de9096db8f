//! Putting a newer inbox in place, with the ticks, the focus and the scroll position kept.

use leptos::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::{Document, Element, HtmlInputElement};

use super::keys::{position_of_focus, tasks};
use crate::islands::dom::all;

const TICKS: &str = "[data-refresh=tasks] input[name=task]";

pub fn show(newer: &Document) -> Result<(), JsValue> {
    let ticked: Vec<String> = all::<HtmlInputElement>(TICKS)
        .iter()
        .filter(|tick| tick.checked())
        .map(HtmlInputElement::value)
        .collect();
    let focused = position_of_focus(&tasks());
    let scrolled = window().scroll_y()?;

    for part in all::<Element>("[data-refresh]") {
        let name = part.get_attribute("data-refresh").unwrap_or_default();
        let replacement = newer.query_selector(&format!("[data-refresh={name}]"))?;
        part.set_inner_html(
            &replacement
                .map(|part| part.inner_html())
                .unwrap_or_default(),
        );
    }
    all::<Element>("main > [role=status]")
        .iter()
        .for_each(Element::remove);
    // The message was for the decision just taken.
    for input in all::<HtmlInputElement>(".bulk-bar input:not([name=all])") {
        input.set_value("");
        input.set_checked(false);
    }

    for tick in all::<HtmlInputElement>(TICKS) {
        tick.set_checked(ticked.contains(&tick.value()));
    }
    window().scroll_to_with_x_and_y(0.0, scrolled);
    // The next task has taken the place of the one that was decided.
    let tasks = tasks();
    focused
        .and_then(|position| tasks.get(position).or(tasks.last()))
        .map_or(Ok(()), |task| task.focus())
}
