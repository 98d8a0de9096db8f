//! Decodes one JSON value.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value;

const ROOT: &str = "$";

/// What is wrong with a JSON value, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{path}: {cause}")]
pub struct FieldError {
    /// Such as `interestedParties[0].role`; `$` for the whole value.
    pub path: String,
    pub cause: String,
}

impl FieldError {
    pub fn new(path: impl Into<String>, cause: impl ToString) -> Self {
        Self {
            path: path.into(),
            cause: cause.to_string(),
        }
    }

    /// The same error, seen from the value that holds this one at `parent`.
    pub fn within(self, parent: &str) -> Self {
        let path = match self.path.as_str() {
            ROOT => parent.to_owned(),
            index if index.starts_with('[') => format!("{parent}{index}"),
            field => format!("{parent}.{field}"),
        };
        Self { path, ..self }
    }
}

/// Decodes JSON text, and refuses NUL characters, which PostgreSQL cannot store.
pub fn decode<T: DeserializeOwned>(text: &str) -> Result<T, FieldError> {
    let text = text.trim_start_matches('\u{FEFF}');
    // Tracking the path costs time, so only a failure pays for it.
    let value = serde_json::from_str(text).map_err(|error| locate::<T>(text, &error))?;
    if text.contains("\\u0000") {
        let tree = serde_json::from_str(text).map_err(|error| FieldError::new(ROOT, error))?;
        find_nul(&tree).map_or(Ok(()), Err)?;
    }
    Ok(value)
}

/// An error's message without its line and column.
pub(crate) fn bare_message(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let position = format!(" at line {} column {}", error.line(), error.column());
    message
        .strip_suffix(&position)
        .unwrap_or(&message)
        .chars()
        .take(300)
        .collect()
}

fn locate<T: DeserializeOwned>(text: &str, error: &serde_json::Error) -> FieldError {
    if let Err(syntax) = serde_json::from_str::<IgnoredAny>(text) {
        return FieldError::new(ROOT, syntax);
    }
    let Err(tracked) =
        serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text))
    else {
        return FieldError::new(ROOT, error);
    };
    let cause = bare_message(tracked.inner());
    let missing = cause
        .strip_prefix("missing field `")
        .and_then(|rest| rest.strip_suffix('`'));
    let error = FieldError::new(missing.unwrap_or(ROOT), &cause);
    if tracked.path().iter().next().is_none() {
        error
    } else {
        error.within(&tracked.path().to_string())
    }
}

fn find_nul(value: &Value) -> Option<FieldError> {
    let in_text = |text: &str| {
        text.contains('\0')
            .then(|| FieldError::new(ROOT, "text must not hold a NUL character"))
    };
    match value {
        Value::String(text) => in_text(text),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .find_map(|(index, item)| Some(find_nul(item)?.within(&format!("[{index}]")))),
        Value::Object(fields) => fields.iter().find_map(|(name, field)| {
            in_text(name).or_else(|| Some(find_nul(field)?.within(name)))
        }),
        _ => None,
    }
}
