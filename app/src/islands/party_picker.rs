//! Finding a party by name or IPI number while typing.

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::api::{PartySuggestion, suggest_parties};

/// A combobox whose value is a name number. `chosen` says whose it is.
#[component]
pub fn PartyPicker(
    id: String,
    name: String,
    value: String,
    chosen: String,
    label: String,
    error_id: Option<String>,
) -> impl IntoView {
    let chosen = RwSignal::new(chosen);
    let (options, active) = (
        RwSignal::new(Vec::<PartySuggestion>::new()),
        RwSignal::new(0),
    );
    // What the list is wanted for. A slow reply must not open it after a choice, or over the next
    // field.
    let awaited = StoredValue::new(None::<String>);
    let close = move || {
        awaited.set_value(None);
        options.set(Vec::new());
    };
    let option_id = {
        let id = StoredValue::new(id.clone());
        move |index: usize| format!("{}-option-{index}", id.get_value())
    };
    // Not bound to a signal, which would wipe what was typed before the script arrived.
    let input = NodeRef::<leptos::html::Input>::new();
    let is_open = move || !options.read().is_empty();
    let choose = move |index: usize| {
        if let Some(option) = options.get_untracked().into_iter().nth(index) {
            input
                .get_untracked()
                .inspect(|input| input.set_value(&option.name_number));
            chosen.set(option.description);
        }
        close();
    };
    let search = move |event| {
        let typed = event_target_value(&event);
        awaited.set_value(Some(typed.clone()));
        chosen.set(String::new());
        spawn_local(async move {
            let found = if typed.trim().len() < 2 {
                Vec::new()
            } else {
                suggest_parties(typed.clone()).await.unwrap_or_default()
            };
            if awaited.try_get_value().flatten() == Some(typed) {
                active.set(0);
                options.set(found);
            }
        });
    };
    let steer = move |event: KeyboardEvent| {
        let count = options.read_untracked().len();
        match event.key().as_str() {
            _ if count == 0 => return,
            "ArrowDown" => active.update(|index| *index = (*index + 1) % count),
            "ArrowUp" => active.update(|index| *index = (*index + count - 1) % count),
            "Enter" => choose(active.get_untracked()),
            "Escape" => close(),
            _ => return,
        }
        event.prevent_default();
    };
    let option = move |(index, option): (usize, PartySuggestion)| {
        let pick = move |event: leptos::ev::MouseEvent| {
            event.prevent_default();
            choose(index);
        };
        view! {
            <li
                id=option_id(index)
                role="option"
                aria-selected=move || (active.get() == index).to_string()
                on:mousedown=pick
            >
                {option.description}
                " "
                <span class="code">{option.name_number}</span>
            </li>
        }
    };
    let (list_id, chosen_id) = (format!("{id}-options"), format!("{id}-chosen"));
    let (controls, described_by) = (
        list_id.clone(),
        error_id.clone().unwrap_or(chosen_id.clone()),
    );
    view! {
        <div class="typeahead">
            <input
                id=id
                name=name
                value=value
                node_ref=input
                type="text"
                autocomplete="off"
                role="combobox"
                aria-autocomplete="list"
                aria-controls=controls
                aria-expanded=move || is_open().to_string()
                aria-activedescendant=move || is_open().then(|| option_id(active.get()))
                aria-invalid=error_id.map(|_| "true")
                aria-describedby=described_by
                on:input=search
                on:keydown=steer
                on:blur=move |_| close()
            />
            <ul id=list_id role="listbox" aria-label=label hidden=move || !is_open()>
                {move || options.get().into_iter().enumerate().map(option).collect_view()}
            </ul>
        </div>
        <p class="hint chosen" id=chosen_id>
            {chosen}
        </p>
    }
}
