//! A work as a trial sends it.

use domain::ids::{Iswc, NameNumber};
use serde_json::{Value, json};

use crate::register::name_number;

#[derive(Clone)]
pub struct Work {
    pub code: String,
    pub title: String,
    pub other_title: Option<String>,
    pub creators: Vec<u64>,
    /// Those that submit it, beginning with the first creator's.
    pub agencies: Vec<u16>,
}

impl Work {
    pub fn credits(&self) -> impl Iterator<Item = (NameNumber, &'static str)> {
        self.creators
            .iter()
            .zip(["C", "A", "CA"].into_iter().cycle())
            .map(|(party, role)| (name_number(*party), role))
    }

    /// The body of `POST /submission`.
    pub fn submission(&self, agency: u16, iswc: Option<Iswc>) -> Value {
        let parties: Vec<_> = self
            .credits()
            .map(|(name, role)| json!({"nameNumber": name, "role": role}))
            .collect();
        let others: Vec<_> = self
            .other_title
            .iter()
            .map(|title| json!({"title": title, "type": "AT"}))
            .collect();
        let mut body = json!({
            "agency": format!("{agency:03}"), "sourcedb": agency, "workcode": self.code, "category": "DOM",
            "originalTitle": self.title, "otherTitles": others, "interestedParties": parties,
        });
        if let Some(iswc) = iswc {
            body["preferredIswc"] = json!(iswc);
        }
        body
    }

    /// As the first creator's agency sends it when it is new.
    pub fn first_submission(&self) -> Value {
        self.submission(self.agencies[0], None)
    }
}

/// The body of `/submission/batch`.
pub fn batch(submissions: impl IntoIterator<Item = Value>) -> String {
    let items = submissions
        .into_iter()
        .zip(1..)
        .map(|(body, id)| format!(r#"{{"submissionId":{id},"submission":{body}}}"#));
    format!("[{}]", items.collect::<Vec<_>>().join(","))
}
