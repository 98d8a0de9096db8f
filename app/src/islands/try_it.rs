//! Sending one of the API reference's examples, with the key that was typed at its top.

use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;
use web_sys::{Headers, HtmlInputElement, RequestInit};

use super::dom::{fetch, first};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Example {
    pub method: String,
    /// A path and a query.
    pub address: String,
    pub body: String,
}

async fn send(example: Example) -> Result<String, JsValue> {
    let key = first::<HtmlInputElement>("#key")
        .map(|input| input.value())
        .unwrap_or_default();
    let headers = Headers::new()?;
    headers.set("Ocp-Apim-Subscription-Key", key.trim())?;
    let request = RequestInit::new();
    request.set_method(&example.method);
    if !example.body.is_empty() {
        headers.set("Content-Type", "application/json")?;
        request.set_body(&example.body.into());
    }
    request.set_headers(&headers);
    let (response, text) = fetch(&example.address, &request).await?;
    let indented = js_sys::JSON::parse(&text).and_then(|json| {
        js_sys::JSON::stringify_with_replacer_and_space(&json, &JsValue::NULL, &2.into())
    });
    Ok(format!(
        "{} {}\n{}",
        response.status(),
        response.status_text(),
        indented.map_or(text, String::from)
    ))
}

#[island]
pub fn TryIt(
    example: Example,
    address_label: String,
    body_label: String,
    send_label: String,
    failed: String,
) -> impl IntoView {
    let Example { address, body, .. } = example.clone();
    let example = StoredValue::new(example);
    let failed = StoredValue::new(failed);
    let reply = RwSignal::new(String::new());
    let is_live = RwSignal::new(false);
    Effect::new(move || is_live.set(true));
    let press = move |_| {
        spawn_local(async move {
            reply.set(
                send(example.get_value())
                    .await
                    .unwrap_or_else(|_| failed.get_value()),
            )
        })
    };
    let edit_address =
        move |event| example.update_value(|example| example.address = event_target_value(&event));
    let edit_body =
        move |event| example.update_value(|example| example.body = event_target_value(&event));
    let body = (!body.is_empty()).then(|| {
        view! {
            <label>
                {body_label}
                <textarea rows="8" spellcheck="false" prop:value=body on:input=edit_body></textarea>
            </label>
        }
    });
    view! {
        <div class="try-it stack" class:dormant=move || !is_live.get()>
            <label>{address_label}<input type="text" value=address on:input=edit_address /></label>
            {body}
            <button type="button" class="secondary" on:click=press>
                {send_label}
            </button>
            <pre class="reply" tabindex="0" hidden=move || reply.read().is_empty()>
                {reply}
            </pre>
        </div>
    }
}
