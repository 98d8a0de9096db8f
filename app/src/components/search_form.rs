//! The form around the one search box.

use leptos::prelude::*;

use crate::context::language::t;
use crate::forms::form_state;
use crate::islands::search_box::SearchBox;

/// For the home page and the search.
#[component]
pub fn LargeSearchForm() -> impl IntoView {
    let form = form_state();
    let error = form.error_at("q");
    let error_id = error.as_ref().map(|_| "q-error".to_owned());
    let value = form.values.get("q").replace(['\r', '\n'], " ");
    view! {
        <form class="search-form" method="get" action="/search" role="search">
            <div class="field" class:invalid=error.is_some()>
                <label for="q">{t("search-box-label")}</label>
                {error
                    .clone()
                    .map(|error| {
                        view! {
                            <p class="field-error" id="q-error">
                                {error}
                            </p>
                        }
                    })}
                <SearchBox
                    value
                    placeholder=t("search-box-example")
                    list_label=t("search-suggestions")
                    error_id
                />
            </div>
            <button>{t("search")}</button>
        </form>
    }
}

#[component]
pub fn HeaderSearchForm() -> impl IntoView {
    view! {
        <form class="header-search" method="get" action="/search" role="search">
            <label class="visually-hidden" for="q">
                {t("search-box-label")}
            </label>
            <SearchBox
                value=String::new()
                placeholder=t("search-box-label")
                list_label=t("search-suggestions")
                error_id=None
            />
            <button class="secondary small">{t("search-box-button")}</button>
        </form>
    }
}
