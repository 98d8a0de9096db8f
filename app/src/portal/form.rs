//! What a browser sent, in order, so that a refused form can be shown again as it was typed.

use std::str::FromStr;

use registry::{Error, Result};

use super::language::t;

const MOST_FIELDS: usize = 20_000;

#[derive(Clone, Debug, Default)]
pub struct Form(pub Vec<(String, String)>);

impl Form {
    pub fn parse(encoded: &[u8]) -> Result<Self> {
        let fields: Vec<(String, String)> =
            form_urlencoded::parse(encoded).into_owned().take(MOST_FIELDS + 1).collect();
        if fields.len() > MOST_FIELDS {
            return Err(Error::invalid("", format!("The form is over the limit of {MOST_FIELDS} fields")));
        }
        if fields.iter().any(|(_, value)| value.contains('\0')) {
            return Err(Error::invalid("", "Text must not contain a NUL character"));
        }
        Ok(Self(fields))
    }

    pub fn all(&self, name: &str) -> std::vec::IntoIter<&str> {
        Vec::from_iter(self.0.iter().filter(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str()))
            .into_iter()
    }

    pub fn has(&self, name: &str) -> bool {
        self.all(name).next().is_some()
    }

    /// Exactly as typed, or empty.
    pub fn get(&self, name: &str) -> &str {
        self.all(name).next().unwrap_or_default()
    }

    pub fn filled(&self, name: &str) -> Option<&str> {
        domain::text::filled(Some(self.get(name)))
    }

    pub fn optional<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        self.filled(name)
            .map(|value| value.parse().map_err(|_| Error::invalid(name, t("this-is-not-a-valid"))))
            .transpose()
    }

    pub fn required<T: FromStr>(&self, name: &str) -> Result<T> {
        self.optional(name)?.ok_or_else(|| Error::invalid(name, t("fill-this-in")))
    }

    pub fn push(&mut self, name: &str, value: impl ToString) {
        self.0.push((name.into(), value.to_string()));
    }

    pub fn remove(&mut self, name: &str) {
        self.0.retain(|(own, _)| own != name);
    }

    pub fn set(&mut self, name: &str, value: impl ToString) {
        self.remove(name);
        self.push(name, value);
    }

    /// An address that repeats this form, with one field changed.
    pub fn link(&self, path: &str, name: &str, value: impl ToString) -> String {
        let mut changed = self.clone();
        changed.set(name, value);
        link(
            path,
            changed
                .0
                .iter()
                .filter(|(name, value)| !value.is_empty() && name != "csrf")
                .map(|(name, value)| (name.as_str(), value)),
        )
    }
}

pub fn link<'a>(path: &str, fields: impl IntoIterator<Item = (&'a str, impl AsRef<str>)>) -> String {
    format!("{path}?{}", form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish())
}

/// An address within this site, so that a crafted link cannot send anyone elsewhere.
pub fn local_path(address: &str) -> &str {
    let is_plain = address.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    if is_plain && address.starts_with('/') && !address.starts_with("//") { address } else { "/" }
}
