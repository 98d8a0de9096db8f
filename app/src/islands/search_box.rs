//! The one search box, which suggests works while one types.

use leptos::prelude::*;

use super::suggestions::Suggestions;
use crate::api::{WorkSuggestion, suggest_works};

fn describe(work: WorkSuggestion) -> AnyView {
    view! {
        <span dir="auto">{work.title}</span>
        " "
        <span class="muted">{work.creators}</span>
    }
    .into_any()
}

fn open(work: WorkSuggestion) {
    // It fails only for an address that is not valid.
    window().location().set_href(&work.path).ok();
}

/// No suggestion is active at first, so that Enter sends the form.
#[island]
pub fn SearchBox(
    value: String,
    placeholder: String,
    list_label: String,
    error_id: Option<String>,
) -> impl IntoView {
    let suggestions = Suggestions::new("q", None);
    let invalid = error_id.is_some().then_some("true");
    view! {
        <div class="typeahead">
            <input
                id="q"
                name="q"
                value=value
                type="text"
                placeholder=placeholder
                enterkeyhint="search"
                autocomplete="off"
                role="combobox"
                aria-autocomplete="list"
                aria-controls=suggestions.list_id()
                aria-expanded=move || suggestions.is_open().to_string()
                aria-activedescendant=move || suggestions.active_id()
                aria-invalid=invalid
                aria-describedby=error_id
                on:input=move |event| suggestions.ask(event_target_value(&event), suggest_works)
                on:keydown=move |event| suggestions.steer(&event).into_iter().for_each(open)
                on:blur=move |_| suggestions.close()
            />
            {suggestions.list(list_label, describe, open)}
        </div>
    }
}
