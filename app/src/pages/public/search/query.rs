//! What the search's address asks for.

use domain::api::requests::{AgencyWorkCode, Digits, PartyQuery, TitleQuery, WorkQuery};
use domain::ids::NameNumber;
use domain::rejection::Rejection;
use domain::search::pasted::pasted_iswcs;
use domain::search::typed::{Highlighter, TypedQuery};
use registry::search::Search;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct SearchQuery {
    q: Option<String>,
    title: Option<String>,
    creator: Option<String>,
    iswc: Option<String>,
    agency: Option<String>,
    workcode: Option<String>,
    pub credited: Option<NameNumber>,
}

pub enum Asked {
    Search(Search),
    /// Several ISWCs, as typed.
    List(Vec<String>),
}

fn named_creator(text: &str) -> PartyQuery {
    match text.parse::<NameNumber>() {
        Ok(number) => PartyQuery {
            name_number: Some(Digits::of(number)),
            ..PartyQuery::default()
        },
        Err(_) => PartyQuery {
            name: Some(text.into()),
            ..PartyQuery::default()
        },
    }
}

impl SearchQuery {
    /// The first filled field that may hold ISWCs: its name and its text.
    fn main_field(&self) -> Option<(&'static str, &str)> {
        let fields = [("q", &self.q), ("iswc", &self.iswc), ("title", &self.title)];
        fields
            .into_iter()
            .find_map(|(name, text)| Some((name, text.as_deref()?)))
    }

    /// `None` until something is filled in.
    pub fn asked(&self) -> Option<Asked> {
        let mut iswcs = self
            .main_field()
            .map(|(_, text)| pasted_iswcs(text))
            .unwrap_or_default();
        if iswcs.len() > 1 {
            return Some(Asked::List(iswcs));
        }
        let search = if let Some(iswc) = iswcs.pop().or(self.iswc.clone()) {
            Search::Iswc(iswc)
        } else if self.agency.is_some() || self.workcode.is_some() {
            Search::WorkCode(AgencyWorkCode {
                agency: self.agency.clone().unwrap_or_default(),
                work_code: self.workcode.clone().unwrap_or_default(),
            })
        } else {
            Search::Typed(Some(self.typed()).filter(|typed| *typed != TypedQuery::default())?)
        };
        Some(Asked::Search(search))
    }

    fn typed(&self) -> TypedQuery {
        let in_box = TypedQuery::of_box(self.q.as_deref().unwrap_or_default());
        let creators = self
            .creator
            .iter()
            .flat_map(|names| names.split([';', ',', '&']));
        let fields = WorkQuery {
            titles: Vec::from_iter(
                self.title
                    .clone()
                    .map(|title| TitleQuery { title, kind: None }),
            ),
            interested_parties: creators.map(named_creator).collect(),
        };
        TypedQuery {
            fields,
            credited: self.credited.or(in_box.credited),
            ..in_box
        }
    }

    pub fn highlighter(&self) -> Highlighter {
        let texts = [&self.q, &self.title, &self.creator].into_iter().flatten();
        Highlighter::of(
            texts
                .map(String::as_str)
                .filter(|text| text.len() <= domain::limits::TITLE_CHARACTERS),
        )
    }

    /// Puts a rejection of an ISWC at the field into which it was typed.
    pub fn place(&self, rejection: Rejection) -> Rejection {
        match self.main_field() {
            Some((name, _)) if rejection.field.as_deref() == Some("iswc") => rejection.at(name),
            _ => rejection,
        }
    }
}
