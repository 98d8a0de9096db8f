//! Between a submission and its form. Fields are named by their JSON paths, and a row's repeat in order.

use std::hash::{DefaultHasher, Hash, Hasher};

use domain::api::requests::{
    Digits, Instrument, PartyRequest, Performer, SubmissionRequest, Title, WorkReference, parse_time,
};
use domain::codes::DisambiguationReason;
use domain::ids::AgencyCode;
use registry::{Error, Result};
use serde_json::Value;

use crate::portal::form::Form;

/// Each list's columns, and how many of the first must be empty for a row to count as blank.
const LISTS: [(&str, &[&str], usize); 6] = [
    ("interestedParties", &["nameNumber", "role"], 1),
    ("otherTitles", &["title", "type", "language"], 1),
    ("performers", &["firstName", "lastName"], 2),
    ("instrumentation", &["code"], 1),
    ("derivedFromIswcs", &["iswc", "title"], 2),
    ("disambiguateFrom", &["iswc"], 1),
];

pub fn columns(list: &str) -> Vec<String> {
    let columns = LISTS.iter().filter(|(name, ..)| *name == list).flat_map(|(_, columns, _)| *columns);
    columns.map(|column| format!("{list}[].{column}")).collect()
}

pub fn rows(form: &Form, list: &str) -> Vec<Vec<String>> {
    let columns: Vec<Vec<&str>> = columns(list).iter().map(|name| form.all(name).collect()).collect();
    let row =
        |index: usize| columns.iter().map(|column| column.get(index).copied().unwrap_or_default().to_owned()).collect();
    (0..columns.first().map_or(0, Vec::len)).map(row).collect()
}

fn set_rows(form: &mut Form, list: &str, rows: &[Vec<String>]) {
    for (index, name) in columns(list).iter().enumerate() {
        form.remove(name);
        rows.iter().for_each(|row| form.push(name, &row[index]));
    }
}

pub fn add_row(form: &mut Form, list: &str) {
    columns(list).iter().for_each(|name| form.push(name, ""));
}

/// Does what the pressed button asks of the form itself. Returns whether that was all: a row added or removed.
pub fn edit_rows(form: &mut Form) -> bool {
    let pressed = form.clone();
    if let Some(list) = pressed.filled("add") {
        add_row(form, list);
        return true;
    }
    if let Some((list, position)) = pressed.get("remove").split_once(':') {
        let others = rows(form, list).into_iter().enumerate().filter(|(index, _)| index.to_string() != position);
        set_rows(form, list, &others.map(|(_, row)| row).collect::<Vec<_>>());
        return true;
    }
    if let Some(iswc) = pressed.filled("different") {
        form.push("disambiguateFrom[].iswc", iswc);
        form.set("disambiguation", "on");
        form.set(
            "disambiguationReason",
            pressed.filled("disambiguationReason").unwrap_or(DisambiguationReason::SameTitle.code()),
        );
    }
    if let Some(iswc) = pressed.filled("same") {
        form.set("preferredIswc", iswc);
    }
    // Dropping blank rows here keeps an error's position the same in the request and in the form.
    for (list, _, telling) in LISTS {
        let mut kept = rows(form, list);
        kept.retain(|row| row[..telling].iter().any(|cell| !cell.trim().is_empty()));
        set_rows(form, list, &kept);
    }
    false
}

pub fn to_form(request: &SubmissionRequest) -> Form {
    let text = |value: &Value| {
        value.as_str().map_or_else(|| if value.is_null() { String::new() } else { value.to_string() }, str::to_owned)
    };
    let mut form = Form::default();
    for (name, value) in serde_json::json!(request).as_object().into_iter().flatten() {
        match value {
            Value::Array(items) => {
                for (item, column) in
                    items.iter().flat_map(|item| columns(name).into_iter().map(move |column| (item, column)))
                {
                    form.push(&column, text(&item[column.rsplit('.').next().unwrap_or_default()]));
                }
            }
            Value::Bool(false) => {}
            value => form.push(name, text(value)),
        }
    }
    form.set("sourcedb", format!("{:0>3}", request.sourcedb.0));
    form
}

pub fn from_form(form: &Form, agency: AgencyCode) -> Result<SubmissionRequest> {
    let filled = |text: &str| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
    let time = |name| form.filled(name).map(parse_time).transpose().map_err(|cause| Error::invalid(name, cause));
    let bad = |list: &'static str| move |cause: String| Error::invalid(list, cause);
    let party = |row: Vec<String>| {
        Ok(PartyRequest {
            name_number: Some(Digits::of(&row[0])),
            role: row[1].parse().map_err(bad("interestedParties"))?,
        })
    };
    let title = |row: Vec<String>| {
        Ok(Title {
            title: row[0].clone(),
            kind: row[1].parse().map_err(bad("otherTitles"))?,
            language: filled(&row[2]),
        })
    };
    let reference =
        |row: Vec<String>| WorkReference { iswc: filled(&row[0]), title: row.get(1).and_then(|title| filled(title)) };
    let list = |name| rows(form, name).into_iter();
    Ok(SubmissionRequest {
        agency: agency.to_string(),
        sourcedb: Digits::of(form.get("sourcedb")),
        workcode: form.get("workcode").into(),
        original_title: form.get("originalTitle").into(),
        interested_parties: list("interestedParties").map(party).collect::<Result<_>>()?,
        iswc: filled(form.get("iswc")),
        preferred_iswc: filled(form.get("preferredIswc")),
        category: form.optional("category")?.unwrap_or_default(),
        other_titles: list("otherTitles").map(title).collect::<Result<_>>()?,
        disambiguation: form.has("disambiguation"),
        disambiguation_reason: form.optional("disambiguationReason")?,
        disambiguate_from: list("disambiguateFrom").map(reference).collect(),
        bvltr: form.optional("bvltr")?,
        derived_work_type: form.optional("derivedWorkType")?,
        derived_from_iswcs: list("derivedFromIswcs").map(reference).collect(),
        performers: list("performers")
            .map(|row| Performer { first_name: filled(&row[0]), last_name: row[1].clone() })
            .collect(),
        instrumentation: list("instrumentation").map(|row| Instrument { code: row[0].clone() }).collect(),
        cisnet_created_date: time("cisnetCreatedDate")?,
        cisnet_last_modified_date: time("cisnetLastModifiedDate")?,
        expected_version: form.optional("expectedVersion")?,
    })
}

pub fn fingerprint(request: &SubmissionRequest) -> String {
    let mut hasher = DefaultHasher::new();
    serde_json::json!(request).to_string().hash(&mut hasher);
    hasher.finish().to_string()
}
