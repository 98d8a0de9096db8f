//! Small things within a line. They are functions, so that they fit in a table's cells and a list's
//! items.

use chrono::{DateTime, SecondsFormat, Utc};
use leptos::prelude::*;

use crate::context::language::t;
use crate::islands::copy_button::CopyButton;

#[derive(Clone, Copy)]
pub enum Tone {
    Plain,
    Info,
    Good,
    Warning,
    Bad,
}

pub fn badge(tone: Tone, text: String) -> AnyView {
    let class = match tone {
        Tone::Plain => "badge",
        Tone::Info => "badge info",
        Tone::Good => "badge good",
        Tone::Warning => "badge warn",
        Tone::Bad => "badge bad",
    };
    view! { <span class=class>{text}</span> }.into_any()
}

pub fn code(text: impl ToString) -> AnyView {
    view! { <span class="code">{text.to_string()}</span> }.into_any()
}

pub fn anchor(href: String, text: String) -> AnyView {
    view! { <a href=href>{text}</a> }.into_any()
}

pub fn time(at: DateTime<Utc>) -> AnyView {
    let exact = at.to_rfc3339_opts(SecondsFormat::Secs, true);
    view! { <time datetime=exact>{at.format("%Y-%m-%d %H:%M UTC").to_string()}</time> }.into_any()
}

/// In threes, apart by a thin space, which reads the same in every language.
pub fn grouped(number: i64) -> String {
    let digits: Vec<char> = number.to_string().chars().collect();
    digits
        .rchunks(3)
        .rev()
        .map(String::from_iter)
        .collect::<Vec<_>>()
        .join("\u{202f}")
}

pub fn copy_button(text: String) -> AnyView {
    view! { <CopyButton text label=t("copy") done=t("copied") /> }.into_any()
}
