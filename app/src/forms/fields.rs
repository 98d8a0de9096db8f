//! The fields of a form or a query, as text, so that they can be shown again just as they were
//! typed.

use std::collections::BTreeMap;

use domain::rejection::Rejection;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::context::link;

const MOST_FIELDS: usize = 20_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Field {
    name: String,
    values: Vec<String>,
}

/// A name's case does not matter. A list of rows repeats each of its columns, named like
/// `performers[].lastName`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Fields(BTreeMap<String, Field>);

impl Fields {
    pub fn parse(encoded: &[u8]) -> Result<Self, Rejection> {
        let mut fields = Self::default();
        for (count, (name, value)) in form_urlencoded::parse(encoded).enumerate() {
            if count == MOST_FIELDS {
                return Err(Rejection::generic(format!(
                    "The form is over the limit of {MOST_FIELDS} fields"
                )));
            }
            if value.contains('\0') {
                return Err(Rejection::generic("Text must not contain a NUL character"));
            }
            fields.values_mut(&name).push(value.into_owned());
        }
        Ok(fields)
    }

    /// The fields from which [`Self::decode`] would read this value.
    pub fn of(value: &impl Serialize) -> Self {
        let text = |value: &Value| match value {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        };
        let mut fields = Self::default();
        for (name, value) in serde_json::json!(value).as_object().into_iter().flatten() {
            let Value::Array(rows) = value else {
                fields.set(name, text(value));
                continue;
            };
            for (position, row) in rows.iter().enumerate() {
                for (column, cell) in row.as_object().into_iter().flatten() {
                    let cells = fields.values_mut(&format!("{name}[].{column}"));
                    cells.resize(position, String::new());
                    cells.push(text(cell));
                }
            }
        }
        fields
    }

    pub fn all(&self, name: &str) -> &[String] {
        self.0
            .get(&name.to_ascii_lowercase())
            .map_or(&[], |field| &field.values)
    }

    /// Exactly as typed, or empty.
    pub fn get(&self, name: &str) -> &str {
        self.nth(name, 0)
    }

    pub fn nth(&self, name: &str, position: usize) -> &str {
        self.all(name).get(position).map_or("", String::as_str)
    }

    pub fn set(&mut self, name: &str, value: impl ToString) {
        *self.values_mut(name) = vec![value.to_string()];
    }

    fn values_mut(&mut self, name: &str) -> &mut Vec<String> {
        let blank = || Field {
            name: name.to_owned(),
            values: Vec::new(),
        };
        &mut self
            .0
            .entry(name.to_ascii_lowercase())
            .or_insert_with(blank)
            .values
    }

    /// Whether any field whose name starts like this is filled in, or is a list with a row.
    pub fn has_any_under(&self, start: &str) -> bool {
        let is_set = |value: &String| !matches!(value.as_str(), "" | "false");
        let is_used = |field: &Field| {
            field
                .values
                .iter()
                .any(|value| is_set(value) || field.name.contains("[]"))
        };
        self.starting_with(start).any(is_used)
    }

    fn starting_with(&self, start: &str) -> impl Iterator<Item = &Field> {
        let start = start.to_ascii_lowercase();
        let onwards = self.0.range(start.clone()..);
        onwards
            .take_while(move |(name, _)| name.starts_with(&start))
            .map(|(_, field)| field)
    }

    pub fn row_count(&self, list: &str) -> usize {
        self.starting_with(&format!("{list}[]."))
            .map(|column| column.values.len())
            .max()
            .unwrap_or(0)
    }

    pub fn add_row(&mut self, list: &str) {
        let count = self.row_count(list) + 1;
        // A list is as long as its longest column, and this one has no control.
        self.values_mut(&format!("{list}[]."))
            .resize(count, String::new());
    }

    pub fn remove_row(&mut self, list: &str, position: usize) {
        let start = format!("{}[].", list.to_ascii_lowercase());
        for (_, column) in self
            .0
            .iter_mut()
            .filter(|(name, _)| name.starts_with(&start))
        {
            if position < column.values.len() {
                column.values.remove(position);
            }
        }
    }

    /// The test is given each name in lower case.
    pub fn without(&self, is_left_out: impl Fn(&str) -> bool) -> Self {
        let mut kept = self.clone();
        kept.0.retain(|name, _| !is_left_out(name));
        kept
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.values().flat_map(|field| {
            field
                .values
                .iter()
                .map(|value| (field.name.as_str(), value.as_str()))
        })
    }

    /// An address that repeats these fields, with one of them changed.
    pub fn link(&self, path: &str, name: &str, value: impl ToString) -> String {
        let mut changed = self.without(|name| name == "csrf");
        changed.set(name, value);
        link(path, changed.pairs().filter(|(_, value)| !value.is_empty()))
    }
}
