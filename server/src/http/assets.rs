//! The styles and scripts that the program embeds.

use std::sync::LazyLock;

use axum::Router;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::get;
use rust_embed::Embed;

#[derive(Embed)]
#[folder = "../style"]
struct Style;

/// Absent from a plain `cargo install`, whose portal works without scripts.
#[derive(Embed)]
#[folder = "../target/site/pkg"]
#[allow_missing = true]
struct Bundle;

/// A file, since the content security policy allows no inline script.
const START_ISLANDS: &str = include_str!("../../../frontend/islands.js");

struct Asset {
    path: &'static str,
    media_type: &'static str,
    bytes: Vec<u8>,
    tag: String,
}

static ASSETS: LazyLock<Vec<Asset>> = LazyLock::new(|| {
    let mut sheets: Vec<_> = Style::iter()
        .filter(|name| name.ends_with(".css"))
        .collect();
    sheets.sort();
    let styles = sheets
        .iter()
        .filter_map(|name| Style::get(name))
        .flat_map(|sheet| sheet.data.into_owned())
        .collect();
    let bytes = |file: Option<rust_embed::EmbeddedFile>| file.map(|file| file.data.into_owned());
    let files = [
        ("/assets/iswc.css", "text/css; charset=utf-8", Some(styles)),
        (
            "/assets/favicon.svg",
            "image/svg+xml",
            bytes(Style::get("favicon.svg")),
        ),
        (
            "/assets/islands.js",
            "text/javascript",
            Some(START_ISLANDS.into()),
        ),
        (
            "/assets/iswc.js",
            "text/javascript",
            bytes(Bundle::get("iswc.js")),
        ),
        (
            "/assets/iswc_bg.wasm",
            "application/wasm",
            bytes(Bundle::get("iswc_bg.wasm")),
        ),
    ];
    let asset = |(path, media_type, bytes): (_, _, Option<Vec<u8>>)| {
        bytes.map(|bytes| Asset {
            path,
            media_type,
            tag: format!("\"{:x}\"", xxhash_rust::xxh3::xxh3_64(&bytes)),
            bytes,
        })
    };
    files.into_iter().filter_map(asset).collect()
});

pub fn has_islands() -> bool {
    Bundle::get("iswc_bg.wasm").is_some()
}

pub fn routes() -> Router {
    ASSETS.iter().fold(Router::new(), |router, asset| {
        let reply = move |request: HeaderMap| async move {
            let headers = [
                (header::CONTENT_TYPE, asset.media_type),
                (header::ETAG, &asset.tag),
                (header::CACHE_CONTROL, "no-cache"),
            ];
            match request
                .get(header::IF_NONE_MATCH)
                .is_some_and(|tag| *tag == *asset.tag)
            {
                true => (StatusCode::NOT_MODIFIED, headers).into_response(),
                false => (headers, asset.bytes.as_slice()).into_response(),
            }
        };
        router.route(asset.path, get(reply))
    })
}
