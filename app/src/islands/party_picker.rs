//! Finding a party by name or IPI number while typing.

use leptos::prelude::*;

use super::suggestions::Suggestions;
use crate::api::{PartySuggestion, suggest_parties};

fn describe(party: PartySuggestion) -> AnyView {
    view! {
        {party.description}
        " "
        <span class="code">{party.name_number}</span>
    }
    .into_any()
}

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
    let suggestions = Suggestions::new(&id, Some(0));
    // Not bound to a signal, which would wipe what was typed before the script arrived.
    let input = NodeRef::<leptos::html::Input>::new();
    let choose = move |party: PartySuggestion| {
        if let Some(input) = input.get_untracked() {
            input.set_value(&party.name_number);
        }
        chosen.set(party.description);
    };
    let search = move |event| {
        chosen.set(String::new());
        suggestions.ask(event_target_value(&event), suggest_parties);
    };
    let chosen_id = format!("{id}-chosen");
    let described_by = error_id.clone().unwrap_or(chosen_id.clone());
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
                aria-controls=suggestions.list_id()
                aria-expanded=move || suggestions.is_open().to_string()
                aria-activedescendant=move || suggestions.active_id()
                aria-invalid=error_id.map(|_| "true")
                aria-describedby=described_by
                on:input=search
                on:keydown=move |event| suggestions.steer(&event).into_iter().for_each(choose)
                on:blur=move |_| suggestions.close()
            />
            {suggestions.list(label, describe, choose)}
        </div>
        <p class="hint chosen" id=chosen_id>
            {chosen}
        </p>
    }
}
