//! The browser's half of the portal. Linking `app` exports its islands.
#![cfg(target_arch = "wasm32")]

use app as _;

#[wasm_bindgen::prelude::wasm_bindgen]
pub fn hydrate() {
    leptos::mount::hydrate_islands();
}
