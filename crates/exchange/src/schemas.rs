//! The JSON formats' schemas, generated from the types that read and write them.
//!
//! OpenAPI 3.1 describes types in JSON Schema 2020-12, so the files and the REST routes share one
//! description.

use serde_json::{Map, Value, json};
use utoipa::ToSchema;

use crate::agency::{self, AgencyAcknowledgement, FileNotification};
use crate::format::Format;
use crate::json::{Definitions, Describe, Group, Identified, describe};
use crate::publisher::{self, PublisherAcknowledgement};
use crate::third_party::{self, ThirdPartyAcknowledgement};

/// Each schema's file name, and the format that it describes.
pub const ALL: [(&str, Format); 3] = [
    ("agency.schema.json", Format::AgencyJson),
    ("publisher.schema.json", Format::PublisherJson),
    ("third-party.schema.json", Format::ThirdPartyJson),
];

/// The schema with this file name. It describes both the files that the registry receives and its
/// replies.
pub fn find(name: &str) -> Option<Value> {
    let (_, format) = ALL.into_iter().find(|(known, _)| *known == name)?;
    let replies = |reply: Describe| ("acknowledgements", reply);
    match format {
        Format::AgencyJson => {
            let replies = [
                replies(describe::<AgencyAcknowledgement>),
                ("notifications", describe::<FileNotification>),
            ];
            Some(file(format, agency::GROUPS, &replies))
        }
        Format::PublisherJson => Some(file(
            format,
            publisher::GROUPS,
            &[replies(describe::<PublisherAcknowledgement>)],
        )),
        Format::ThirdPartyJson => Some(file(
            format,
            third_party::GROUPS,
            &[replies(describe::<ThirdPartyAcknowledgement>)],
        )),
        Format::Edi | Format::PublisherFlat | Format::Spreadsheet | Format::Cwr => None,
    }
}

fn file<H: ToSchema>(format: Format, groups: &[Group<H>], replies: &[(&str, Describe)]) -> Value {
    let mut definitions = Definitions::new();
    let mut members = Map::new();
    members.insert("fileHeader".to_owned(), describe::<H>(&mut definitions));
    for group in groups {
        let mut parts = vec![describe::<Identified>(&mut definitions)];
        parts.extend(group.parts.iter().map(|part| part(&mut definitions)));
        members.insert(
            group.name.to_owned(),
            json!({ "type": "array", "items": { "allOf": parts } }),
        );
    }
    for (name, entry) in replies {
        members.insert(
            (*name).to_owned(),
            json!({ "type": "array", "items": entry(&mut definitions) }),
        );
    }
    let mut schema = json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": format!("{} file of the ISWC registry", format.name()),
        "type": "object",
        "required": ["fileHeader"],
        "properties": members,
        "additionalProperties": { "not": { "type": "array", "contains": { "type": "object" } } },
        "$defs": definitions.into_iter().map(|(name, schema)| (name, json!(schema))).collect::<Map<_, _>>(),
    });
    relocate_references(&mut schema);
    schema
}

fn relocate_references(value: &mut Value) {
    match value {
        Value::String(text) => *text = text.replace("#/components/schemas/", "#/$defs/"),
        Value::Array(items) => items.iter_mut().for_each(relocate_references),
        Value::Object(fields) => fields.values_mut().for_each(relocate_references),
        _ => {}
    }
}
