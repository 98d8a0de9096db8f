//! The portal, a Leptos app in islands mode. Start at the route table in `app.rs`.
//!
//! Pages render on the server and work without scripts, so only the islands, and the server
//! functions that they call, are compiled for the browser.

// `cargo install --git` does not read `.cargo/config.toml`, so its views keep their nested types.
#![recursion_limit = "256"]

pub mod api;
pub mod islands;

#[cfg(feature = "ssr")]
mod app;
#[cfg(feature = "ssr")]
mod components;
#[cfg(feature = "ssr")]
mod context;
#[cfg(feature = "ssr")]
mod forms;
#[cfg(feature = "ssr")]
mod pages;
#[cfg(feature = "ssr")]
pub mod server;
