//! Form controls. Each finds its own value and error in the visit, by its name.

use std::fmt::Display;

use leptos::prelude::*;

use crate::portal::language::{explain, label, t};
use crate::portal::visit::{Visit, visit};

/// Each option's value and text.
pub type Options = Vec<(String, String)>;

pub fn options<T: Display>(list: &str, codes: impl IntoIterator<Item = T>) -> Options {
    codes.into_iter().map(|code| (code.to_string(), label(list, code))).collect()
}

pub fn or_blank(text: String, options: Options) -> Options {
    [vec![(String::new(), text)], options].concat()
}

pub fn agency_options(visit: &Visit) -> Options {
    let mut agencies: Options = visit
        .rules
        .iter()
        .flat_map(|rules| rules.lists.agencies.keys())
        .map(|code| (code.to_string(), visit.agency_name(*code)))
        .collect();
    agencies.sort_by(|one, other| one.1.cmp(&other.1));
    agencies
}

pub fn option_list(options: Options, chosen: &str) -> impl IntoView + use<> {
    let option = |(value, text): (String, String)| {
        let selected = value == chosen;
        view! { <option value=value selected=selected>{text}</option> }
    };
    options.into_iter().map(option).collect_view()
}

pub fn hidden(name: impl Into<String>, value: impl ToString) -> AnyView {
    let (name, value) = (name.into(), value.to_string());
    view! { <input type="hidden" name=name value=value /> }.into_any()
}

impl Visit {
    pub fn error_at(&self, field: &str) -> Option<String> {
        self.refusal.as_ref().filter(|refusal| refusal.field.as_deref() == Some(field)).map(explain)
    }
}

/// Takes the focus, and links to the field at fault.
#[component]
pub fn ErrorSummary() -> impl IntoView {
    visit().refusal.map(|refusal| {
        let target = format!("#{}", refusal.field.as_deref().filter(|field| !field.is_empty()).unwrap_or("content"));
        view! {
            <div class="error-summary" role="alert" tabindex="-1" autofocus>
                <h2>{t("there-is-a-problem")}</h2>
                <ul><li><a href=target>{explain(&refusal)}</a></li></ul>
            </div>
        }
    })
}

/// A form that changes something.
#[component]
pub fn Post(
    #[prop(into)] action: String,
    #[prop(optional)] class: &'static str,
    #[prop(optional)] upload: bool,
    children: Children,
) -> impl IntoView {
    view! {
        <form method="post" action=action class=class enctype=upload.then_some("multipart/form-data")>
            {hidden("csrf", visit().csrf)}
            {children()}
        </form>
    }
}

/// A form that is one button, about one thing.
pub fn action_button(
    action: &'static str,
    field: (&'static str, impl ToString),
    class: &'static str,
    text: String,
) -> AnyView {
    let field = hidden(field.0, field.1);
    view! { <Post action>{field}<button class=class>{text}</button></Post> }.into_any()
}

#[component]
pub fn Field(
    name: &'static str,
    label: String,
    /// An input's type. With `options` it is a select.
    #[prop(default = "text")]
    kind: &'static str,
    #[prop(optional)] options: Option<Options>,
    #[prop(optional)] hint: Option<String>,
    #[prop(optional)] autocomplete: Option<&'static str>,
    #[prop(optional)] required: bool,
) -> impl IntoView {
    let visit = visit();
    let (error, value) = (visit.error_at(name), visit.form.get(name).to_owned());
    let (hint_id, error_id) = (format!("{name}-hint"), format!("{name}-error"));
    let notes: Vec<&str> = [hint.as_ref().map(|_| hint_id.as_str()), error.as_ref().map(|_| error_id.as_str())]
        .into_iter()
        .flatten()
        .collect();
    let (notes, invalid) = ((!notes.is_empty()).then(|| notes.join(" ")), error.as_ref().map(|_| "true"));
    let value = Some(value).filter(|_| kind != "password" && kind != "file");
    let control = match options {
        Some(options) => {
            let options = option_list(options, &value.unwrap_or_default());
            view! { <select id=name name=name aria-describedby=notes aria-invalid=invalid>{options}</select> }.into_any()
        }
        None => view! {
            <input id=name name=name type=kind value=value required=required autocomplete=autocomplete aria-describedby=notes aria-invalid=invalid />
        }
        .into_any(),
    };
    view! {
        <div class="field" class:invalid=invalid.is_some()>
            <label for=name>{label}</label>
            {hint.map(|hint| view! { <p class="hint" id=hint_id>{hint}</p> })}
            {error.map(|error| view! { <p class="field-error" id=error_id>{error}</p> })}
            {control}
        </div>
    }
}

#[component]
pub fn Check(name: &'static str, label: String) -> impl IntoView {
    let checked = visit().form.has(name);
    view! { <label class="check"><input type="checkbox" id=name name=name checked=checked />{label}</label> }
}

/// A form that only chooses what its own page shows.
#[component]
pub fn Filters(#[prop(into)] action: String, children: Children) -> impl IntoView {
    view! { <form class="filters" method="get" action=action>{children()}<button class="secondary">{t("show")}</button></form> }
}
