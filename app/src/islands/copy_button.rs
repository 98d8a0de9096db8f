//! A button that copies a text. It shows only where a browser lets it.

use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;

#[island]
pub fn CopyButton(text: String, label: String, done: String) -> impl IntoView {
    let is_live = RwSignal::new(false);
    let is_copied = RwSignal::new(false);
    Effect::new(move || is_live.set(window().is_secure_context()));
    let copy = move |_| {
        let copying = JsFuture::from(window().navigator().clipboard().write_text(&text));
        spawn_local(async move { is_copied.set(copying.await.is_ok()) });
    };
    view! {
        <button
            type="button"
            class="secondary small copy"
            class:dormant=move || !is_live.get()
            aria-live="polite"
            on:click=copy
            on:blur=move |_| is_copied.set(false)
        >
            {move || if is_copied.get() { done.clone() } else { label.clone() }}
        </button>
    }
}
