//! Form controls. Each finds its own value and error in the form's state, by its name.

use std::fmt::Display;

use itertools::Itertools;
use leptos::prelude::*;

use crate::context::language::label;
use crate::context::{agency_name, rules};
use crate::forms::form_state;

/// Each option's value and text.
pub type Options = Vec<(String, String)>;

pub fn options<T: Display>(list: &str, codes: impl IntoIterator<Item = T>) -> Options {
    codes
        .into_iter()
        .map(|code| (code.to_string(), label(list, code)))
        .collect()
}

/// The same options, after one that stands for no choice.
pub fn or_blank(text: String, options: Options) -> Options {
    [vec![(String::new(), text)], options].concat()
}

pub fn agency_options() -> Options {
    let rules = rules();
    let agencies = rules
        .lists
        .agencies
        .keys()
        .map(|code| (code.to_string(), agency_name(*code)));
    agencies
        .sorted_by(|(_, one), (_, other)| one.cmp(other))
        .collect()
}

#[component]
pub fn OptionList(options: Options, #[prop(into)] chosen: String) -> impl IntoView {
    let option = |(value, text): (String, String)| {
        let selected = value == chosen;
        view! {
            <option value=value selected=selected>
                {text}
            </option>
        }
    };
    options.into_iter().map(option).collect_view()
}

#[component]
pub fn Field(
    name: &'static str,
    label: String,
    /// An input's type. With `options` it is a select.
    #[prop(default = "text")]
    kind: &'static str,
    #[prop(optional)] options: Option<Options>,
    /// What it shows if nothing was sent for it.
    #[prop(optional)]
    initial: String,
    #[prop(optional)] hint: Option<String>,
    #[prop(optional)] autocomplete: Option<&'static str>,
    #[prop(optional)] required: bool,
    #[prop(optional)] readonly: bool,
) -> impl IntoView {
    let form = form_state();
    let sent = form.values.get(name);
    let value = if sent.is_empty() {
        initial
    } else {
        sent.to_owned()
    };
    let error = form.error_at(name);
    let invalid = error.as_ref().map(|_| "true");
    let hint_id = hint.as_ref().map(|_| format!("{name}-hint"));
    let error_id = error.as_ref().map(|_| format!("{name}-error"));
    let notes = Some(hint_id.iter().chain(&error_id).join(" ")).filter(|ids| !ids.is_empty());
    let control = match options {
        Some(options) => view! {
            <select id=name name=name aria-describedby=notes aria-invalid=invalid>
                <OptionList options chosen=value />
            </select>
        }
        .into_any(),
        None => {
            let value = Some(value).filter(|_| kind != "password" && kind != "file");
            view! {
                <input
                    id=name
                    name=name
                    type=kind
                    value=value
                    required=required
                    readonly=readonly
                    autocomplete=autocomplete
                    aria-describedby=notes
                    aria-invalid=invalid
                />
            }
            .into_any()
        }
    };
    view! {
        <div class="field" class:invalid=invalid.is_some()>
            <label for=name>{label}</label>
            {hint
                .map(|hint| {
                    view! {
                        <p class="hint" id=hint_id>
                            {hint}
                        </p>
                    }
                })}
            {error
                .map(|error| {
                    view! {
                        <p class="field-error" id=error_id>
                            {error}
                        </p>
                    }
                })}
            {control}
        </div>
    }
}

#[component]
pub fn Checkbox(
    name: &'static str,
    label: String,
    #[prop(optional)] initial: bool,
) -> impl IntoView {
    let checked = initial || !matches!(form_state().values.get(name), "" | "false");
    view! {
        <label class="check">
            <input type="checkbox" id=name name=name checked=checked />
            {label}
        </label>
    }
}
