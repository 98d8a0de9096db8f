//! English, French and Spanish.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;

use axum::http::{HeaderMap, header};
use domain::rejection::{ErrorCode, Rejection};
use fluent_langneg::{NegotiationStrategy, negotiate_languages};
use fluent_templates::fluent_bundle::FluentValue;
use fluent_templates::{LanguageIdentifier, Loader, langid, static_loader};
use leptos::prelude::*;
use tower_sessions::cookie::time::Duration;
use tower_sessions::cookie::{Cookie, SameSite};

use super::stored_text::translated;

const COOKIE: &str = "language";

static_loader! {
    static MESSAGES = {
        locales: "./locales",
        fallback_language: "en",
        customise: |bundle| bundle.set_use_isolating(false),
    };
}

#[derive(PartialEq)]
pub struct Language {
    id: LanguageIdentifier,
    /// Its name for itself.
    pub name: &'static str,
}

/// The first is the default.
pub static LANGUAGES: [Language; 3] = [
    Language {
        id: langid!("en"),
        name: "English",
    },
    Language {
        id: langid!("fr"),
        name: "Français",
    },
    Language {
        id: langid!("es"),
        name: "Español",
    },
];

impl AsRef<LanguageIdentifier> for Language {
    fn as_ref(&self) -> &LanguageIdentifier {
        &self.id
    }
}

impl Language {
    pub fn code(&'static self) -> &'static str {
        self.id.language.as_str()
    }

    pub fn with_code(code: &str) -> Option<&'static Self> {
        LANGUAGES
            .iter()
            .find(|language| language.code().eq_ignore_ascii_case(code))
    }

    /// The one that the visitor switched to, or else their browser's favourite among ours.
    pub fn asked_for(headers: &HeaderMap) -> &'static Self {
        let values = |name| {
            headers
                .get_all(name)
                .into_iter()
                .filter_map(|value| value.to_str().ok())
        };
        let mut cookies = values(header::COOKIE)
            .flat_map(Cookie::split_parse)
            .flatten();
        let switched = cookies
            .find(|cookie| cookie.name() == COOKIE)
            .and_then(|cookie| Self::with_code(cookie.value()));
        let negotiated = || {
            let accepted =
                by_preference(values(header::ACCEPT_LANGUAGE).flat_map(|list| list.split(',')));
            negotiate_languages(&accepted, &LANGUAGES, None, NegotiationStrategy::Matching)
                .first()
                .copied()
        };
        switched.or_else(negotiated).unwrap_or(&LANGUAGES[0])
    }

    pub fn cookie(&'static self) -> Cookie<'static> {
        let cookie = Cookie::build((COOKIE, self.code()))
            .path("/")
            .max_age(Duration::days(365));
        cookie.same_site(SameSite::Lax).http_only(true).build()
    }
}

/// Reads items such as `fr-CA;q=0.8`. fluent-langneg's own reader ignores their weights.
fn by_preference<'a>(items: impl Iterator<Item = &'a str>) -> Vec<LanguageIdentifier> {
    let weighted = |item: &str| {
        let (tag, weight) = item.split_once(';').unwrap_or((item, "q=1"));
        let weight: f32 = weight.trim().strip_prefix("q=")?.parse().ok()?;
        Some((tag.trim().parse().ok()?, weight)).filter(|_| weight > 0.0)
    };
    let mut languages: Vec<(LanguageIdentifier, f32)> = items.filter_map(weighted).collect();
    languages.sort_by(|one, other| other.1.total_cmp(&one.1));
    languages
        .into_iter()
        .map(|(language, _)| language)
        .collect()
}

pub fn current() -> &'static Language {
    use_context().unwrap_or(&LANGUAGES[0])
}

/// `Sync`, so that a message can be built in a statement that awaits.
type Arguments<'a> = [(&'static str, &'a (dyn Display + Sync))];

impl Language {
    pub fn translation(&self, key: &str, arguments: &Arguments<'_>) -> Option<String> {
        // Only a count selects a plural. Anything else stays text, so that a code keeps its zeros.
        let value = |name, text: String| match text.parse::<i64>() {
            Ok(number) if name == "count" => FluentValue::from(number),
            _ => FluentValue::from(text),
        };
        let arguments: HashMap<_, _> = arguments
            .iter()
            .map(|(name, shown)| (Cow::from(*name), value(*name, shown.to_string())))
            .collect();
        MESSAGES.try_lookup_with_args(&self.id, key, &arguments)
    }
}

pub fn translation(key: &str, arguments: &Arguments<'_>) -> Option<String> {
    current().translation(key, arguments)
}

pub fn t(key: &str) -> String {
    t_with(key, &[])
}

pub fn t_with(key: &str, arguments: &Arguments<'_>) -> String {
    translation(key, arguments).unwrap_or_else(|| key.to_owned())
}

/// The name of one code of a list, such as `label("role", "CA")`.
pub fn label(list: &str, code: impl Display) -> String {
    t(&format!("{list}-{code}"))
}

/// A rejection in plain words, with its code.
pub fn explain(rejection: &Rejection) -> String {
    let detail = rejection
        .detail
        .as_ref()
        .map(|detail| format!(" ({})", translated(detail)))
        .unwrap_or_default();
    if rejection.code == ErrorCode::Generic {
        return format!("{}{detail}", translated(&rejection.message));
    }
    let number = rejection.code.number();
    let message =
        translation(&format!("error-{number}"), &[]).unwrap_or_else(|| rejection.message.clone());
    format!("{message}{detail} [{number}]")
}
