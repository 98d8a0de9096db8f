//! Translating what the registry stores or returns in English: causes of rejections, audit entries,
//! jobs' results and mail. A text is recognized by its English message, so old rows are too.

use std::fmt::Display;
use std::sync::LazyLock;

use itertools::Itertools;
use registry::accounts::mail::Message;

use super::language::{self, LANGUAGES, Language};

const VARIABLES: [&str; 3] = ["a", "b", "c"];

struct Template {
    key: &'static str,
    /// The words around the variables.
    pieces: Vec<&'static str>,
}

static TEMPLATES: LazyLock<Vec<Template>> = LazyLock::new(|| {
    let messages = include_str!("../../locales/en/stored.ftl")
        .lines()
        .filter_map(|line| line.split_once(" = "));
    let template = |(key, english): (&'static str, &'static str)| Template {
        key,
        pieces: english.split(['{', '}']).step_by(2).collect(),
    };
    messages.map(template).collect()
});

impl Template {
    /// The values of its variables, if the text is this message.
    fn values_in<'t>(&self, text: &'t str) -> Option<Vec<&'t str>> {
        let (first, others) = self.pieces.split_first()?;
        let rest = text.strip_prefix(first)?;
        let Some((last, between)) = others.split_last() else {
            return rest.is_empty().then(Vec::new);
        };
        let mut rest = rest.strip_suffix(last)?;
        let mut values = Vec::new();
        for piece in between {
            let (value, after) = rest.split_once(piece)?;
            values.push(value);
            rest = after;
        }
        values.push(rest);
        Some(values)
    }
}

fn recognized(
    language: &Language,
    text: &str,
    translate_value: impl Fn(&str) -> String,
) -> Option<String> {
    let (template, values) = TEMPLATES
        .iter()
        .find_map(|template| Some((template, template.values_in(text)?)))?;
    let values: Vec<String> = values.into_iter().map(translate_value).collect();
    let shown = values.iter().map(|value| value as &(dyn Display + Sync));
    language.translation(
        template.key,
        &VARIABLES.into_iter().zip(shown).collect_vec(),
    )
}

/// A line that is not recognized stays as it is.
pub fn translated_into(language: &Language, text: &str) -> String {
    let value = |value: &str| {
        recognized(language, value, str::to_owned).unwrap_or_else(|| value.to_owned())
    };
    let line = |line: &str| {
        let without_stop = || Some(recognized(language, line.strip_suffix('.')?, value)? + ".");
        recognized(language, line, value)
            .or_else(without_stop)
            .unwrap_or_else(|| line.to_owned())
    };
    text.split('\n').map(line).join("\n")
}

pub fn translated(text: &str) -> String {
    translated_into(language::current(), text)
}

/// A message's subject and body. Someone who has never used the portal gets every language.
pub fn translated_letter(message: &Message) -> (String, String) {
    let body_in = |language| translated_into(language, &message.body);
    match message.language.as_deref().and_then(Language::with_code) {
        Some(language) => (
            translated_into(language, &message.subject),
            body_in(language),
        ),
        None => (
            message.subject.clone(),
            LANGUAGES.iter().map(body_in).dedup().join("\n---\n\n"),
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_text_is_translated_with_its_values_and_any_other_is_kept() {
        let french = |text| translated_into(&LANGUAGES[1], text);
        assert_eq!(
            french("replaced key 007 by key 8"),
            "a remplacé la clé 007 par la clé 8"
        );
        assert_eq!(
            french("set plan high to 5 a minute and no quota"),
            "a réglé le forfait high sur 5 par minute et sans quota"
        );
        assert_eq!(
            french("Your request for an API key was declined.\n\nToo soon"),
            "Votre demande de clé d’API a été refusée.\n\nToo soon"
        );
    }
}
