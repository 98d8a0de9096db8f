//! The search. Its whole state is in its address.

use domain::api::requests::{AgencyWorkCode, Digits, PartyQuery, TitleQuery, WorkQuery};
use domain::ids::{Iswc, NameNumber};
use domain::rejection::Rejection;
use itertools::Itertools;
use registry::search::{PublicWork, Search};

use crate::components::merge_list::{MergeListButton, merge_list};
use crate::pages::prelude::*;

const RESULTS_ON_A_PAGE: u32 = 20;
const OTHER_TITLES_SHOWN: usize = 3;

#[derive(Deserialize)]
struct SearchQuery {
    title: Option<String>,
    creator: Option<String>,
    iswc: Option<String>,
    agency: Option<String>,
    workcode: Option<String>,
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
    /// `None` until something is filled in.
    fn into_search(self) -> Option<Search> {
        let iswc_as_title = self
            .title
            .clone()
            .filter(|title| title.parse::<Iswc>().is_ok());
        if let Some(iswc) = self.iswc.or(iswc_as_title) {
            return Some(Search::Iswc(iswc));
        }
        if self.agency.is_some() || self.workcode.is_some() {
            let agency = self.agency.unwrap_or_default();
            return Some(Search::WorkCode(AgencyWorkCode {
                agency,
                work_code: self.workcode.unwrap_or_default(),
            }));
        }
        let creators = self
            .creator
            .iter()
            .flat_map(|names| names.split([';', ',', '&']));
        let query = WorkQuery {
            titles: Vec::from_iter(self.title.map(|title| TitleQuery { title, kind: None })),
            interested_parties: creators.map(named_creator).collect(),
        };
        (query != WorkQuery::default()).then_some(Search::Title(query))
    }
}

#[derive(Clone, Default)]
struct Found {
    works: Option<Paged<PublicWork>>,
    refusal: Option<Rejection>,
    merge_list: Vec<Iswc>,
}

async fn load_results() -> Result<Found, Failure> {
    let mut found = Found {
        merge_list: merge_list().await?,
        ..Found::default()
    };
    let query: SearchQuery = query()?;
    let has_iswc_field = query.iswc.is_some();
    let Some(search) = query.into_search() else {
        return Ok(found);
    };
    match Paged::load(RESULTS_ON_A_PAGE, |page| api::search_works(search, page)).await {
        Ok(Paged { items, has_more }) => {
            let Caller { registry, actor } = caller();
            found.works = Some(Paged {
                items: registry.public_works(&actor, &items).await?,
                has_more,
            });
        }
        Err(failure) => {
            let rejection = failure.into_rejection()?;
            let is_in_title_box = rejection.field.as_deref() == Some("iswc") && !has_iswc_field;
            found.refusal = Some(if is_in_title_box {
                rejection.at("title")
            } else {
                rejection
            });
        }
    }
    Ok(found)
}

#[component]
pub fn SearchPage() -> impl IntoView {
    let found = page_resource(load_results);
    view! {
        <Loaded resource=found let:found>
            <SearchAndResults found />
        </Loaded>
    }
}

#[component]
fn SearchAndResults(found: Found) -> impl IntoView {
    let Found {
        works,
        refusal,
        merge_list,
    } = found;
    let count = merge_list.len();
    let to_merge_list = (count > 0).then(|| {
        view! {
            <a class="button secondary" href="/merge">
                {t_with("merge-list-count", &[("count", &count)])}
            </a>
        }
    });
    let state = FormState {
        refusal,
        ..form_state()
    };
    view! {
        <WithFormState state>
            <PageHead title=t("search")>{to_merge_list}</PageHead>
            <SearchForms />
        </WithFormState>
        {works.map(|works| view! { <Results works merge_list /> })}
    }
}

#[component]
pub fn SearchForms() -> impl IntoView {
    let values = form_state().values;
    let is_by_code = ["iswc", "agency", "workcode"]
        .iter()
        .any(|name| !values.get(name).is_empty());
    view! {
        <form class="search-form" method="get" action="/search" role="search">
            <Field name="title" kind="search" label=t("title-or-iswc") />
            <Field name="creator" kind="search" label=t("search-creator-label") />
            <button>{t("search")}</button>
        </form>
        <details open=is_by_code>
            <summary>{t("search-by-code")}</summary>
            <form class="filters" method="get" action="/search">
                <Field name="iswc" label=t("iswc") />
                <Field name="agency" label=t("agency-code") />
                <Field name="workcode" label=t("work-code") />
                <button class="secondary">{t("look-up")}</button>
            </form>
        </details>
    }
}

#[component]
fn Results(works: Paged<PublicWork>, merge_list: Vec<Iswc>) -> impl IntoView {
    if works.items.is_empty() {
        return view! { <Empty title=t("no-work-found") text=t("search-empty-advice") /> }
            .into_any();
    }
    let items = works.items.into_iter().map(|work| {
        let is_listed = merge_list.contains(&work.iswc);
        view! { <SearchResult work is_listed /> }
    });
    view! {
        <ol class="results">{items.collect_view()}</ol>
        <Pager has_more=works.has_more />
    }
    .into_any()
}

#[component]
fn SearchResult(work: PublicWork, is_listed: bool) -> impl IntoView {
    let creators = work
        .creators
        .iter()
        .map(|creator| &creator.name)
        .join(" · ");
    let others = work
        .other_titles
        .iter()
        .take(OTHER_TITLES_SHOWN)
        .map(|other| &other.title)
        .join(" · ");
    view! {
        <li class="result">
            <div>
                <h2>
                    <a href=work_path(work.iswc)>{work.original_title}</a>
                </h2>
                <p>{creators}</p>
                {(!others.is_empty())
                    .then(|| {
                        view! {
                            <p class="muted">{t_with("also-titles", &[("titles", &others)])}</p>
                        }
                    })}
                {work
                    .merged_into
                    .map(|top| {
                        view! { <p>{badge(Tone::Info, t("merged-into"))} " " {iswc_link(top)}</p> }
                    })}
            </div>
            {code(work.iswc.dotted())}
            <MergeListButton iswc=work.iswc is_listed />
        </li>
    }
}
