//! A checkbox that ticks every row of a list, and shift-click for a run of them. It shows only where
//! scripts run.

use leptos::ev;
use leptos::prelude::*;
use web_sys::HtmlInputElement;

use super::dom::all;

#[island]
pub fn SelectAll(name: String, label: String) -> impl IntoView {
    let name = StoredValue::new(name);
    let boxes = move || {
        all::<HtmlInputElement>(&format!("input[type=checkbox][name={}]", name.get_value()))
    };
    let last_clicked = StoredValue::new(None::<usize>);
    let tick_run = move |event: ev::MouseEvent| {
        let boxes = boxes();
        let target = event.target();
        let Some(clicked) = boxes
            .iter()
            .position(|input| target.as_ref() == Some(input.as_ref()))
        else {
            return;
        };
        if let Some(last) = last_clicked
            .get_value()
            .filter(|last| event.shift_key() && *last < boxes.len())
        {
            for input in &boxes[last.min(clicked)..=last.max(clicked)] {
                input.set_checked(boxes[clicked].checked());
            }
        }
        last_clicked.set_value(Some(clicked));
    };
    let is_live = RwSignal::new(false);
    Effect::new(move || {
        is_live.set(true);
        window_event_listener(ev::click, tick_run);
    });
    let tick_all = move |event| {
        boxes()
            .iter()
            .for_each(|input| input.set_checked(event_target_checked(&event)))
    };
    view! {
        <label class="check" class:dormant=move || !is_live.get()>
            <input type="checkbox" on:change=tick_all />
            {label}
        </label>
    }
}
