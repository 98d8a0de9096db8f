//! What a person may be asked about a sheet, and their answers.

use std::collections::BTreeMap;

use domain::ids::NameNumber;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outline {
    /// The header's line, or that of the row that looks most like one.
    pub line: u64,
    pub columns: Vec<OutlinedColumn>,
    /// The first of the names that stand without an IPI number.
    pub names: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OutlinedColumn {
    pub heading: String,
    /// The first value under the heading.
    pub example: String,
    /// Our heading for what the column was read as, or nothing.
    pub meaning: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Choices {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub columns: Option<PickedColumns>,
    /// Whom each name stands for.
    #[serde(default)]
    pub parties: BTreeMap<String, NameNumber>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PickedColumns {
    /// The header's line.
    pub line: u64,
    /// Our heading for each column, or nothing for one that is only kept.
    pub meanings: Vec<String>,
}
