//! Working through the inbox without leaving it. The server still renders every task: this sends
//! the page's own form, and puts the parts of the reply that are marked `data-refresh` in place.

mod keys;
mod refresh;

use leptos::prelude::*;
use leptos::task::spawn_local;
use leptos::{ev, html};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{
    Document, DomParser, FormData, HtmlButtonElement, HtmlDialogElement, HtmlElement,
    HtmlFormElement, RequestInit, SupportedType, UrlSearchParams,
};

use super::dom::{fetch, first};

const ACTION: &str = "/tasks/decide";

#[derive(Clone, Copy)]
struct Inbox {
    confirmation: NodeRef<html::Dialog>,
    notice: RwSignal<String>,
    /// A second key press must not decide a task that has not moved up yet.
    is_busy: StoredValue<bool>,
}

fn fields_of(
    form: &HtmlFormElement,
    pressed: Option<HtmlElement>,
) -> Result<UrlSearchParams, JsValue> {
    let fields =
        UrlSearchParams::new_with_str_sequence_sequence(&FormData::new_with_form(form)?.into())?;
    if let Some(button) = pressed.and_then(|pressed| pressed.dyn_into::<HtmlButtonElement>().ok()) {
        fields.append(&button.name(), &button.value());
    }
    Ok(fields)
}

impl Inbox {
    fn take_over(self, event: ev::SubmitEvent) {
        let form: HtmlFormElement = event_target(&event);
        if form.get_attribute("action").as_deref() != Some(ACTION) {
            return;
        }
        let Ok(fields) = fields_of(&form, event.submitter()) else {
            return;
        };
        event.prevent_default();
        if self.is_busy.get_value() {
            return;
        }
        self.is_busy.set_value(true);
        spawn_local(async move {
            if self.send(fields).await.is_err() {
                // A fresh page shows what was and was not decided.
                window().location().reload().ok();
            }
            self.is_busy.set_value(false);
        });
    }

    async fn send(self, fields: UrlSearchParams) -> Result<(), JsValue> {
        let request = RequestInit::new();
        request.set_method("POST");
        request.set_body(&fields);
        let (response, text) = fetch(ACTION, &request).await?;
        let reply = DomParser::new()?.parse_from_string(&text, SupportedType::TextHtml)?;
        let dialog = self.confirmation.get_untracked().ok_or(JsValue::NULL)?;
        if reply.query_selector("[name=confirmed]")?.is_some() {
            return ask(&dialog, &reply);
        }
        if reply.query_selector("[data-refresh=tasks]")?.is_none() {
            // Such as the sign-in page.
            return if response.redirected() {
                window().location().set_href(&response.url())
            } else {
                Err(JsValue::NULL)
            };
        }
        dialog.close();
        refresh::show(&reply)?;
        let notice = reply
            .query_selector("[role=status]")?
            .and_then(|notice| notice.text_content());
        self.notice.set(notice.unwrap_or_default());
        Ok(())
    }
}

/// Shows the page that confirms a rejection, over the inbox.
fn ask(dialog: &HtmlDialogElement, page: &Document) -> Result<(), JsValue> {
    let content = page.query_selector("main")?.ok_or(JsValue::NULL)?;
    dialog.set_inner_html(&content.inner_html());
    dialog.show_modal()?;
    first::<HtmlElement>("dialog [name=reason]").map_or(Ok(()), |reason| reason.focus())
}

#[island]
pub fn InboxScript(
    keys: Vec<(String, String)>,
    heading: String,
    switch_label: String,
    close_label: String,
) -> impl IntoView {
    let inbox = Inbox {
        confirmation: NodeRef::new(),
        notice: RwSignal::default(),
        is_busy: StoredValue::new(false),
    };
    let help = NodeRef::<html::Dialog>::new();
    let show_help = move || drop(help.get_untracked().map(|help| help.show_modal()));
    let are_keys_on = RwSignal::new(true);
    let is_live = RwSignal::new(false);
    Effect::new(move || {
        is_live.set(true);
        window_event_listener(ev::submit, move |event| inbox.take_over(event));
        window_event_listener(ev::keydown, move |event| {
            if are_keys_on.get_untracked() {
                keys::obey(&event, show_help);
            }
        });
    });
    let cancel = move |event: ev::MouseEvent| {
        if event_target::<HtmlElement>(&event).matches("a.quiet") == Ok(true) {
            event.prevent_default();
            inbox
                .confirmation
                .get_untracked()
                .inspect(|dialog| dialog.close());
        }
    };
    let empty = move |event: ev::Event| event_target::<HtmlElement>(&event).set_inner_html("");
    let key = |(key, meaning)| {
        view! {
            <div>
                <dt>
                    <kbd>{key}</kbd>
                </dt>
                <dd>{meaning}</dd>
            </div>
        }
    };
    let notice = move || {
        let text = inbox.notice.get();
        (!text.is_empty()).then(|| {
            view! {
                <p class="notice success toast" role="status">
                    {text}
                </p>
            }
        })
    };
    let button_text = heading.clone();
    view! {
        <button
            type="button"
            class="quiet small"
            class:dormant=move || !is_live.get()
            on:click=move |_| show_help()
        >
            {button_text}
        </button>
        <div aria-live="polite">{notice}</div>
        <dialog node_ref=inbox.confirmation on:click=cancel on:close=empty></dialog>
        <dialog node_ref=help aria-labelledby="shortcuts">
            <div class="stack">
                <h2 id="shortcuts">{heading}</h2>
                <dl class="keys">{keys.into_iter().map(key).collect_view()}</dl>
                <label class="check">
                    <input
                        type="checkbox"
                        checked
                        on:change=move |event| are_keys_on.set(event_target_checked(&event))
                    />
                    {switch_label}
                </label>
                <button
                    type="button"
                    class="secondary"
                    on:click=move |_| drop(help.get_untracked().inspect(|help| help.close()))
                >
                    {close_label}
                </button>
            </div>
        </dialog>
    }
}
