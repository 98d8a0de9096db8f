//! Reading a form's fields into typed values, with errors that name the input at fault.
//!
//! A browser leaves out an unticked box and sends an empty field as empty text, so an absent field
//! reads as `false`, `None`, an empty list or empty text. The field `per_minute` reads the input
//! `perMinute`. A struct among the arguments reads its own fields from the same form, and a list of
//! structs reads the rows `list[].field`.

use std::collections::VecDeque;
use std::fmt;

use domain::rejection::Rejection;
use domain::text::trim;
use itertools::Itertools;
use serde::de::value::SeqDeserializer;
use serde::de::{
    self, DeserializeOwned, DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, Visitor,
};

use super::Fields;
use crate::context::language::t;

impl Fields {
    pub fn decode<T: DeserializeOwned>(&self) -> Result<T, Rejection> {
        let whole_form = Input {
            fields: self,
            name: String::new(),
            row: None,
        };
        T::deserialize(whole_form).map_err(|Invalid(rejection)| rejection.unwrap_or_else(not_valid))
    }
}

fn not_valid() -> Rejection {
    Rejection::generic(t("field-invalid"))
}

/// A type's own error has no rejection yet. The input that it was read from gives it one.
#[derive(Debug)]
struct Invalid(Option<Rejection>);

impl fmt::Display for Invalid {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a field is not valid")
    }
}

impl std::error::Error for Invalid {}

impl de::Error for Invalid {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self(None)
    }
}

/// One input, or one of its repeats, or a row of them.
#[derive(Clone)]
struct Input<'a> {
    fields: &'a Fields,
    name: String,
    row: Option<usize>,
}

fn camel_case(name: &str) -> String {
    let mut words = name.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| {
        name + &word[..1].to_ascii_uppercase() + &word[1..]
    })
}

impl<'a> Input<'a> {
    fn text(&self) -> &'a str {
        self.fields.nth(&self.name, self.row.unwrap_or(0))
    }

    fn member(&self, field: &str) -> Self {
        let name = match self.row {
            Some(_) => format!("{}[].{}", self.name, camel_case(field)),
            None => camel_case(field),
        };
        Self { name, ..*self }
    }

    /// Puts a failure at this input's path, such as `performers[2].lastName`, unless a part of it
    /// has taken the blame.
    fn blame<T>(&self, read: Result<T, Invalid>) -> Result<T, Invalid> {
        let rejection = || {
            let is_blank = trim(self.text()).is_empty();
            let rejection = if is_blank {
                Rejection::generic(t("field-required"))
            } else {
                not_valid()
            };
            rejection.at(self
                .name
                .replace("[]", &format!("[{}]", self.row.unwrap_or(0))))
        };
        read.map_err(|Invalid(placed)| Invalid(Some(placed.unwrap_or_else(rejection))))
    }
}

impl IntoDeserializer<'_, Invalid> for Input<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Input<'_> {
    type Error = Invalid;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
        self.blame(visitor.visit_str(self.text()))
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
        visitor.visit_bool(!self.fields.all(&self.name).is_empty() && self.text() != "false")
    }

    fn deserialize_i64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
        let number = trim(self.text()).parse().map_err(de::Error::custom);
        self.blame(number.and_then(|number| visitor.visit_i64(number)))
    }

    fn deserialize_i32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
        self.deserialize_i64(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
        if trim(self.text()).is_empty() && self.fields.row_count(&self.name) == 0 {
            return visitor.visit_none();
        }
        self.blame(visitor.visit_some(self.clone()))
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
        let count = self
            .fields
            .all(&self.name)
            .len()
            .max(self.fields.row_count(&self.name));
        let items = (0..count).map(|row| Self {
            row: Some(row),
            ..self.clone()
        });
        visitor.visit_seq(SeqDeserializer::new(items))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Invalid> {
        // Aliases are listed too. Ours differ from their field's name only in case.
        let names = names.iter().unique_by(|name| name.to_ascii_lowercase());
        let members = names.map(|name| (*name, self.member(name))).collect();
        visitor.visit_map(Members(members))
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit unit_struct newtype_struct tuple
        tuple_struct map enum identifier ignored_any
    }
}

/// A struct's fields. Each takes the blame for its value, which may be refused after it was read.
struct Members<'a>(VecDeque<(&'static str, Input<'a>)>);

impl<'de> MapAccess<'de> for Members<'_> {
    type Error = Invalid;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Invalid> {
        self.0
            .front()
            .map(|(name, _)| seed.deserialize(name.into_deserializer()))
            .transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Invalid> {
        let (_, input) = self.0.pop_front().ok_or(Invalid(None))?;
        input.blame(seed.deserialize(input.clone()))
    }
}

#[cfg(test)]
mod tests {
    use domain::api::requests::SubmissionRequest;

    use super::*;

    const FORM: &str = "originalTitle=100%25+Air&WORKCODE=W1&disambiguation=on&category=&expectedVersion=3\
        &interestedParties[].nameNumber=1&interestedParties[].role=C\
        &interestedParties[].nameNumber=2&interestedParties[].role=A\
        &performers[].firstName=&performers[].lastName=Band&performers[].firstName=Ann&performers[].lastName=Lee";

    fn decode(form: &str) -> Result<SubmissionRequest, Rejection> {
        Fields::parse(form.as_bytes()).unwrap().decode()
    }

    #[test]
    fn a_form_is_read_into_the_request_that_rest_takes_and_back() {
        let request = decode(FORM).unwrap();
        assert_eq!(
            (&*request.original_title, &*request.workcode),
            ("100% Air", "W1")
        );
        assert_eq!(
            (request.disambiguation, request.expected_version),
            (true, Some(3))
        );
        assert_eq!(request.performers[1].first_name.as_deref(), Some("Ann"));
        assert_eq!(Fields::of(&request).decode(), Ok(request));
    }

    #[test]
    fn an_error_has_the_path_that_the_registry_would_give_it() {
        for (form, field) in [
            (
                FORM.replace("role=A", "role=X"),
                "interestedParties[1].role",
            ),
            (
                FORM.replace("Version=3", "Version=three"),
                "expectedVersion",
            ),
            (
                format!("{FORM}&cisnetCreatedDate=soon"),
                "cisnetCreatedDate",
            ),
        ] {
            assert_eq!(decode(&form).unwrap_err().field.as_deref(), Some(field));
        }
    }
}
