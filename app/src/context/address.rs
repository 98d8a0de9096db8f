//! The address of this page, and links to others.

use leptos::prelude::*;

#[derive(Clone)]
pub struct Address {
    pub path: String,
    /// Where a link can lead back to this page.
    pub with_query: String,
}

pub fn address() -> Address {
    expect_context()
}

/// The id under which the server logs a request.
#[derive(Clone, Default)]
pub struct RequestId(pub String);

pub fn link<'a>(path: &str, query: impl IntoIterator<Item = (&'a str, impl AsRef<str>)>) -> String {
    let query = form_urlencoded::Serializer::new(String::new())
        .extend_pairs(query)
        .finish();
    format!("{path}?{query}")
}

/// An address within this site, so that a crafted link cannot send anyone elsewhere.
pub fn local_path(address: &str) -> &str {
    let is_plain = address
        .bytes()
        .all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    if is_plain && address.starts_with('/') && !address.starts_with("//") {
        address
    } else {
        "/"
    }
}
