//! Settings as stored text, and their inheritance.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::{Definition, Group, Settings, Source};

/// The values that admins have set. All others have their default.
#[derive(Clone, Debug, Default)]
pub struct Values(BTreeMap<(&'static str, Option<Source>), String>);

impl Values {
    /// Takes a value on trust, as from the database. [`Settings::from_values`] checks the whole.
    pub fn insert(&mut self, definition: &Definition, source: Option<Source>, value: String) {
        self.0.insert((definition.name, source), value);
    }

    /// These values with one changed, or with `None` returned to its inherited value, if the result
    /// is valid.
    pub fn with(
        &self,
        definition: &Definition,
        source: Option<Source>,
        value: Option<&str>,
    ) -> Result<Self, String> {
        let name = definition.name;
        if source.is_some() && definition.group != Group::Matching {
            return Err(format!(
                "{name} is not a matching setting, so it has no value for a source"
            ));
        }
        let mut changed = self.clone();
        match value.map(str::trim) {
            None => drop(changed.0.remove(&(name, source))),
            Some(value) if value.contains('\0') => {
                return Err(format!("{name} must not contain a NUL character"));
            }
            Some(value) if definition.choices.is_empty() => {
                changed.insert(definition, source, value.to_owned())
            }
            Some(value) => {
                let choice = definition
                    .choices
                    .iter()
                    .find(|choice| choice.eq_ignore_ascii_case(value));
                let choice = choice
                    .ok_or_else(|| format!("{name} must be {}", definition.choices.join(" or ")))?;
                changed.insert(definition, source, (*choice).to_owned());
            }
        }
        Settings::from_values(&changed).map(|_| changed)
    }

    /// The value set at exactly this level.
    pub fn custom(&self, definition: &Definition, source: Option<Source>) -> Option<&str> {
        self.0.get(&(definition.name, source)).map(String::as_str)
    }

    /// The value in force: the source's own, else the global one, else the default.
    pub fn effective(&self, definition: &Definition, source: Option<Source>) -> &str {
        self.custom(definition, source)
            .or_else(|| self.custom(definition, None))
            .unwrap_or(definition.default)
    }
}

/// Parses the values in force for one source, naming the setting in any error.
pub(super) struct Reader<'a>(pub &'a Values, pub Option<Source>);

impl Reader<'_> {
    pub fn read<T, E: Display>(
        &self,
        name: &str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<T, String> {
        parse(self.0.effective(Definition::named(name)?, self.1))
            .map_err(|cause| format!("{name}: {cause}"))
    }

    pub fn value<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T, String> {
        self.read(name, str::parse)
    }

    pub fn number<T: FromStr + PartialOrd + Display>(
        &self,
        name: &str,
        range: RangeInclusive<T>,
    ) -> Result<T, String> {
        self.read(name, |text| {
            let number = text
                .trim_end_matches('%')
                .parse()
                .ok()
                .filter(|number| range.contains(number));
            number.ok_or_else(|| {
                format!(
                    "{text:?} is not a whole number from {} to {}",
                    range.start(),
                    range.end()
                )
            })
        })
    }

    pub fn list<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Vec<T>, String> {
        self.read(name, parse_list)
    }
}

pub(super) fn parse_list<T: FromStr>(text: &str) -> Result<Vec<T>, T::Err> {
    let items = text
        .split([',', '(', ')', '"'])
        .map(str::trim)
        .filter(|item| !item.is_empty());
    items.map(str::parse).collect()
}
