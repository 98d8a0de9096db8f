//! The search. Its whole state is in its address.

mod pasted;
mod query;
mod results;

use domain::ids::NameNumber;
use domain::rejection::Rejection;
pub use pasted::pasted_list_rows;
use pasted::{PastedLine, PastedList, look_up_pasted};
use query::{Asked, SearchQuery};
pub use results::{ResultList, Results};

use crate::components::merge_list::merge_list;
use crate::components::search_form::LargeSearchForm;
use crate::pages::prelude::*;

#[derive(Clone)]
enum Outcome {
    NothingAsked,
    Refused(Rejection),
    Works(Results, Option<NameNumber>),
    Pasted(Vec<PastedLine>),
}

async fn answer(query: &SearchQuery) -> Result<Outcome, Failure> {
    Ok(match query.asked() {
        None => Outcome::NothingAsked,
        Some(Asked::List(lines)) => Outcome::Pasted(look_up_pasted(lines).await?),
        Some(Asked::Search(search)) => Outcome::Works(
            Results::load(search, query.highlighter()).await?,
            query.credited,
        ),
    })
}

/// With the length of the merge list.
async fn load_outcome() -> Result<(Outcome, usize), Failure> {
    let query: SearchQuery = query()?;
    let outcome = match answer(&query).await {
        Ok(outcome) => outcome,
        Err(failure) => Outcome::Refused(query.place(failure.into_rejection()?)),
    };
    Ok((outcome, merge_list().await?.len()))
}

#[component]
pub fn SearchPage() -> impl IntoView {
    let outcome = page_resource(load_outcome);
    let content = |(outcome, listed)| view! { <SearchAndOutcome outcome listed /> };
    view! { <Loaded resource=outcome children=content /> }
}

#[component]
fn SearchAndOutcome(outcome: Outcome, listed: usize) -> impl IntoView {
    let to_merge_list = (listed > 0).then(|| {
        let text = t_with("merge-list-count", &[("count", &listed)]);
        view! {
            <a class="button secondary" href="/merge">
                {text}
            </a>
        }
    });
    let mut state = form_state();
    let content = match outcome {
        Outcome::NothingAsked => ().into_any(),
        Outcome::Refused(rejection) => {
            state.refusal = Some(rejection);
            ().into_any()
        }
        Outcome::Pasted(lines) => view! { <PastedList lines /> }.into_any(),
        Outcome::Works(results, credited) => view! {
            {results.narrowing(credited)}
            <ResultList results />
        }
        .into_any(),
    };
    view! {
        <WithFormState state>
            <PageHead title=t("search")>{to_merge_list}</PageHead>
            <SearchForms />
        </WithFormState>
        {content}
    }
}

#[component]
pub fn SearchForms() -> impl IntoView {
    let values = form_state().values;
    let has_any = |names: &[&str]| names.iter().any(|name| !values.get(name).is_empty());
    let is_by_field = has_any(&["title", "creator"]);
    let is_by_code = has_any(&["iswc", "agency", "workcode"]);
    view! {
        <LargeSearchForm />
        <div class="other-searches">
            <details open=is_by_field>
                <summary>{t("search-by-field")}</summary>
                <form class="filters" method="get" action="/search">
                    <Field name="title" kind="search" label=t("title-or-iswc") />
                    <Field name="creator" kind="search" label=t("search-creator-label") />
                    <button class="secondary">{t("search-fields-button")}</button>
                </form>
            </details>
            <details open=is_by_code>
                <summary>{t("search-by-code")}</summary>
                <form class="filters" method="get" action="/search">
                    <Field name="iswc" label=t("iswc") />
                    <Field name="agency" label=t("agency-code") />
                    <Field name="workcode" label=t("work-code") />
                    <button class="secondary">{t("look-up")}</button>
                </form>
            </details>
        </div>
    }
}
