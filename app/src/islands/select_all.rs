//! A checkbox that ticks every row of a list. It shows only where scripts run.

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::HtmlInputElement;

#[island]
pub fn SelectAll(name: String, label: String) -> impl IntoView {
    let is_live = RwSignal::new(false);
    Effect::new(move || is_live.set(true));
    let tick = move |event| {
        let boxes = document().query_selector_all(&format!("input[name={name}]"));
        let Ok(boxes) = boxes else { return };
        let inputs = (0..boxes.length())
            .filter_map(|index| boxes.item(index)?.dyn_into::<HtmlInputElement>().ok());
        inputs.for_each(|input| input.set_checked(event_target_checked(&event)));
    };
    view! {
        <label class="check" class:dormant=move || !is_live.get()>
            <input type="checkbox" on:change=tick />
            {label}
        </label>
    }
}
