//! English, French and Spanish. The language is chosen once for each request.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;

use axum::http::{HeaderMap, header};
use domain::rejection::{ErrorCode, Rejection};
use fluent_templates::fluent_bundle::FluentValue;
use fluent_templates::{LanguageIdentifier, Loader, static_loader};

/// Each language's code, and its name for itself.
pub const LANGUAGES: [(&str, &str); 3] = [("en", "English"), ("fr", "Français"), ("es", "Español")];

static_loader! {
    static MESSAGES = {
        locales: "./locales",
        fallback_language: "en",
        customise: |bundle| bundle.set_use_isolating(false),
    };
}

tokio::task_local! {
    pub static LANGUAGE: &'static str;
}

pub fn known(code: &str) -> Option<&'static str> {
    LANGUAGES.iter().map(|(known, _)| *known).find(|known| known.eq_ignore_ascii_case(code))
}

/// The switch's cookie if there is one, else the browser's favourite among ours.
pub fn choose(headers: &HeaderMap) -> &'static str {
    let items = |name, separator| {
        headers
            .get_all(name)
            .iter()
            .filter_map(|value| value.to_str().ok())
            .flat_map(move |list| list.split(separator))
            .map(str::trim)
    };
    let switched = items(header::COOKIE, ';').find_map(|cookie| known(cookie.strip_prefix("language=")?));
    let accepted = items(header::ACCEPT_LANGUAGE, ',').filter_map(|item| {
        let weight: f32 = item.split_once("q=").map_or(Some(1.0), |(_, weight)| weight.parse().ok())?;
        Some((known(item.split(['-', ';']).next()?.trim())?, weight)).filter(|_| weight > 0.0)
    });
    switched.or(accepted.min_by(|one, other| other.1.total_cmp(&one.1)).map(|(code, _)| code)).unwrap_or("en")
}

pub fn current() -> &'static str {
    LANGUAGE.try_with(|language| *language).unwrap_or("en")
}

/// `Sync`, so that a message can be built in the statement that awaits a reply.
type Shown<'a> = &'a (dyn Display + Sync);

pub fn translation(key: &str, arguments: &[(&'static str, Shown<'_>)]) -> Option<String> {
    // Only a count selects a plural. Anything else stays text, so that a code keeps its zeros.
    let value = |name, text: String| match text.parse::<i64>() {
        Ok(number) if name == "count" => FluentValue::from(number),
        _ => FluentValue::from(text),
    };
    let arguments: HashMap<_, _> =
        arguments.iter().map(|(name, shown)| (Cow::from(*name), value(*name, shown.to_string()))).collect();
    MESSAGES.try_lookup_with_args(&current().parse::<LanguageIdentifier>().ok()?, key, &arguments)
}

pub fn t(key: &str) -> String {
    t_with(key, &[])
}

pub fn t_with(key: &str, arguments: &[(&'static str, Shown<'_>)]) -> String {
    translation(key, arguments).unwrap_or_else(|| key.to_owned())
}

/// The name of one code of a list, such as `label("role", "CA")`.
pub fn label(list: &str, code: impl Display) -> String {
    t(&format!("{list}-{code}"))
}

/// A rejection in plain words, with its code.
pub fn explain(rejection: &Rejection) -> String {
    let detail = rejection.detail.as_ref().map(|detail| format!(" ({detail})")).unwrap_or_default();
    if rejection.code == ErrorCode::Generic {
        return format!("{}{detail}", rejection.message);
    }
    let number = rejection.code.number();
    format!(
        "{}{detail} [{number}]",
        translation(&format!("error-{number}"), &[]).unwrap_or_else(|| rejection.message.clone())
    )
}
