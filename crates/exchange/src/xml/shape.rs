//! What XML does not say of a value: whether it is text, a number or a list.

use std::collections::HashMap;

use serde_json::Value;

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Text,
    /// Text that cannot be empty, such as a code or a date. An empty element stands for no value.
    Code,
    Integer,
    /// Either, so `007` stays text.
    IntegerOrText,
    Boolean,
    List(Box<Shape>),
    /// By the fields' names in lower case.
    Object(HashMap<String, Shape>),
    /// A list of these objects, or one of them.
    OneOrMany(Box<Shape>),
}

impl Shape {
    /// Reads a schema of an OpenAPI description. It must not refer to itself.
    pub fn of(schema: &Value, description: &Value) -> Self {
        let of = |inner: &Value| Self::of(inner, description);
        if let Some(pointer) = schema["$ref"].as_str() {
            let referred = description.pointer(pointer.trim_start_matches('#'));
            return referred.map_or(Self::Text, of);
        }
        let parts = ["oneOf", "anyOf", "allOf"].iter();
        let parts = parts
            .filter_map(|keyword| schema[keyword].as_array())
            .flatten();
        let combined = parts
            .filter(|part| part["type"] != "null")
            .map(of)
            .reduce(Self::combined);
        if let Some(combined) = combined {
            return combined;
        }
        let is = |kind: &str| match &schema["type"] {
            Value::Array(kinds) => kinds.iter().any(|listed| listed == kind),
            only => only == kind,
        };
        if is("array") {
            Self::List(Box::new(of(&schema["items"])))
        } else if is("object") {
            let fields = schema["properties"].as_object().into_iter().flatten();
            Self::Object(
                fields
                    .map(|(name, field)| (name.to_lowercase(), of(field)))
                    .collect(),
            )
        } else if is("integer") {
            Self::Integer
        } else if is("boolean") {
            Self::Boolean
        } else if schema.get("enum").or(schema.get("format")).is_some() {
            Self::Code
        } else {
            Self::Text
        }
    }

    fn combined(self, other: Self) -> Self {
        match (self, other) {
            (Self::Object(mut fields), Self::Object(more)) => {
                fields.extend(more);
                Self::Object(fields)
            }
            (Self::List(item), Self::Object(_)) | (Self::Object(_), Self::List(item)) => {
                Self::OneOrMany(item)
            }
            (Self::Integer, Self::Text) | (Self::Text, Self::Integer) => Self::IntegerOrText,
            (first, _) => first,
        }
    }

    pub(super) fn field(&self, name: &str) -> Option<&Self> {
        match self {
            Self::Object(fields) => fields.get(&name.to_lowercase()),
            _ => None,
        }
    }
}
