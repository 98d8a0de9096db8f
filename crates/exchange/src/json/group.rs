//! How a JSON format declares its arrays of transactions, both for reading and for its schema.

use domain::rejection::Rejection;
use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::ToSchema;
use utoipa::openapi::{RefOr, Schema};

use super::FieldError;
use crate::transaction::{Echo, Request, SubmissionId};

pub type Decoded = Result<(Echo, Result<Request, Rejection>), FieldError>;

/// An array of transactions, in the format whose header is `H`. The reader and the schema both come
/// from this.
pub struct Group<H> {
    pub name: &'static str,
    /// The `originalTransactionType` of its acknowledgements.
    pub kind: &'static str,
    pub read: fn(&str, &H) -> Decoded,
    /// The types that `read` decodes from an entry.
    pub parts: &'static [Describe],
}

/// What every transaction has.
// Decoded apart from the rest, because serde cannot give the path of an error inside a flattened
// struct.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Identified {
    pub submission_id: SubmissionId,
}

pub type Definitions = Vec<(String, RefOr<Schema>)>;
pub type Describe = fn(&mut Definitions) -> Value;

/// Defines a type and all that it holds, and refers to it.
pub fn describe<T: ToSchema>(definitions: &mut Definitions) -> Value {
    definitions.push((T::name().into_owned(), T::schema()));
    T::schemas(definitions);
    json!({ "$ref": format!("#/$defs/{}", T::name()) })
}
