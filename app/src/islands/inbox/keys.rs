//! The inbox's keys. All but j, k and ? act on the task that has the focus.

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use crate::islands::dom::{all, first};

pub fn tasks() -> Vec<HtmlElement> {
    all("[data-refresh=tasks] .task")
}

pub fn position_of_focus(tasks: &[HtmlElement]) -> Option<usize> {
    let focused = document().active_element()?;
    tasks.iter().position(|task| task.contains(Some(&focused)))
}

fn is_typing(event: &KeyboardEvent) -> bool {
    let fields = "input:not([type=checkbox]), select, textarea";
    event.ctrl_key()
        || event.meta_key()
        || event.alt_key()
        || event_target::<HtmlElement>(event).matches(fields) == Ok(true)
        || first::<HtmlElement>("dialog[open]").is_some()
}

pub fn obey(event: &KeyboardEvent, show_help: impl FnOnce()) {
    if is_typing(event) {
        return;
    }
    let tasks = tasks();
    let current = position_of_focus(&tasks);
    let focus = |position: usize| drop(tasks.get(position).map(HtmlElement::focus));
    let press = |selector| {
        let control = current.and_then(|current| tasks[current].query_selector(selector).ok()?);
        // A key that is held down must not run through the inbox.
        if let Some(control) = control.filter(|_| !event.repeat()) {
            control.unchecked_into::<HtmlElement>().click();
        }
    };
    match event.key().as_str() {
        "j" => focus(current.map_or(0, |current| current + 1)),
        "k" => focus(current.unwrap_or(0).saturating_sub(1)),
        "x" => press("[name=task]"),
        "a" => press("[name=approve]"),
        "r" => press("[name=reject]"),
        "?" => show_help(),
        _ => return,
    }
    event.prevent_default();
}
