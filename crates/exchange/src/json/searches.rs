//! The three searches, which agencies' and third parties' files share.

use domain::api::requests::{AgencyWorkCode, PartyQuery, TitleQuery, WorkQuery, null_as_default};
use domain::codes::TitleType;
use serde::Deserialize;
use utoipa::ToSchema;

use super::{Decoded, FieldError, Group, decode, describe};
use crate::transaction::{Echo, Request, Search};

/// The header of a file that can hold searches.
pub trait Searcher {
    fn request(&self, search: Search) -> Request;
}

#[derive(Deserialize, ToSchema)]
struct IswcSearch {
    iswc: String,
}

#[derive(Deserialize, ToSchema)]
struct WorkCodeSearch {
    agency: String,
    #[serde(alias = "workCode")]
    workcode: String,
}

/// Give `originalTitle`, `titles`, or both.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct TitleSearch {
    original_title: Option<String>,
    #[serde(default, deserialize_with = "null_as_default")]
    titles: Vec<TitleQuery>,
    #[serde(default, deserialize_with = "null_as_default")]
    interested_parties: Vec<PartyQuery>,
}

fn found(header: &impl Searcher, echo: Echo, search: Search) -> Decoded {
    Ok((echo, Ok(header.request(search))))
}

pub const fn by_iswc<H: Searcher>() -> Group<H> {
    Group {
        name: "searchByIswcSubmissions",
        kind: "searchByIswcSubmission",
        parts: &[describe::<IswcSearch>],
        read: |text, header| {
            let IswcSearch { iswc } = decode(text)?;
            found(
                header,
                Echo {
                    iswc: iswc.clone(),
                    ..Echo::default()
                },
                Search::Iswc(iswc),
            )
        },
    }
}

pub const fn by_work_code<H: Searcher>() -> Group<H> {
    Group {
        name: "searchByAgencyWorkCodeSubmissions",
        kind: "searchByAgencyWorkCodeSubmission",
        parts: &[describe::<WorkCodeSearch>],
        read: |text, header| {
            let WorkCodeSearch { agency, workcode } = decode(text)?;
            let echo = Echo {
                agency: agency.clone(),
                workcode: workcode.clone(),
                ..Echo::default()
            };
            found(
                header,
                echo,
                Search::WorkCode(AgencyWorkCode {
                    agency,
                    work_code: workcode,
                }),
            )
        },
    }
}

pub const fn by_title<H: Searcher>() -> Group<H> {
    Group {
        name: "searchByTitleAndContributorsSubmissions",
        kind: "searchByTitleAndContributorsSubmission",
        parts: &[describe::<TitleSearch>],
        read: |text, header| {
            let query = title_query(text)?;
            let title = query
                .titles
                .first()
                .map(|first| first.title.clone())
                .unwrap_or_default();
            found(
                header,
                Echo {
                    title,
                    ..Echo::default()
                },
                Search::Title(query),
            )
        },
    }
}

fn title_query(text: &str) -> Result<WorkQuery, FieldError> {
    let TitleSearch {
        original_title,
        titles,
        interested_parties,
    } = decode(text)?;
    let original = original_title.map(|title| TitleQuery {
        title,
        kind: Some(TitleType::Original),
    });
    Ok(WorkQuery {
        titles: original.into_iter().chain(titles).collect(),
        interested_parties,
    })
}
