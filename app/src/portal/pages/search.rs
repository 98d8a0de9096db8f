//! The public search. Its whole state is in its address.

use domain::api::requests::{AgencyWorkCode, PartyQuery, TitleQuery, WorkQuery};
use domain::rejection::{ErrorCode, Rejection};
use registry::search::{PublicWork, Search};

use super::merge;
use super::prelude::*;

const RESULTS: u32 = 20;

pub fn routes() -> Router {
    Router::new().route("/search", get(search))
}

pub fn search_forms(visit: &Visit) -> AnyView {
    let by_code = ["iswc", "agency", "workcode"].iter().any(|name| visit.form.filled(name).is_some());
    view! {
        <form class="search-form" method="get" action="/search" role="search">
            <Field name="title" kind="search" label=t("title-or-iswc") />
            <Field name="creator" kind="search" label=t("creators-name-or-ipi-number") />
            <button>{t("search")}</button>
        </form>
        <details open=by_code>
            <summary>{t("search-by-code")}</summary>
            <form class="filters" method="get" action="/search">
                <Field name="iswc" label=t("iswc") />
                <Field name="agency" label=t("agency-code") />
                <Field name="workcode" label=t("work-code") />
                <button class="secondary">{t("look-up")}</button>
            </form>
        </details>
    }
    .into_any()
}

fn question(form: &Form) -> Option<Search> {
    let (title, creator) = (form.filled("title"), form.filled("creator"));
    if let Some(iswc) = form.filled("iswc").or(title.filter(|title| title.parse::<domain::ids::Iswc>().is_ok())) {
        return Some(Search::Iswc(iswc.into()));
    }
    if form.filled("agency").or(form.filled("workcode")).is_some() {
        return Some(Search::WorkCode(AgencyWorkCode {
            agency: form.get("agency").into(),
            work_code: form.get("workcode").into(),
        }));
    }
    let party = |text: &str| match text.trim().parse::<domain::ids::NameNumber>() {
        Ok(number) => {
            PartyQuery { name_number: Some(domain::api::requests::Digits::of(number)), ..PartyQuery::default() }
        }
        Err(_) => PartyQuery { name: Some(text.into()), ..PartyQuery::default() },
    };
    title.or(creator)?;
    Some(Search::Title(WorkQuery {
        titles: Vec::from_iter(title.map(|title| TitleQuery { title: title.into(), kind: None })),
        // Several creators can be named, apart by semicolons, commas or ampersands.
        interested_parties: creator.iter().flat_map(|names| names.split([';', ',', '&'])).map(party).collect(),
    }))
}

async fn search(mut visit: Visit) -> Reply {
    let found = match question(&visit.form) {
        None => None,
        Some(search) => match visit.registry.public_search(&visit.actor, search, visit.paging(RESULTS)).await? {
            Ok(works) => Some(works),
            Err(Rejection { code: ErrorCode::NoMatch, .. }) => Some(Vec::new()),
            Err(rejection) => {
                let in_title_box = rejection.field.as_deref() == Some("iswc") && visit.form.filled("iswc").is_none();
                visit.refusal = Some(if in_title_box { rejection.at("title") } else { rejection });
                None
            }
        },
    };
    let listed = merge::listed(&visit).await?;
    let page = visit.render(t("search"), |visit| {
        let results = found.map(|mut works| {
            let pages = pager(&mut works, RESULTS);
            if works.is_empty() {
                return view! { <Empty title=t("no-work-found") text=t("try-fewer-words-or-only") /> }.into_any();
            }
            let items = works.into_iter().map(|work| result(visit, work, &listed)).collect_view();
            view! { <ol class="results">{items}</ol> {pages} }.into_any()
        });
        let to_list = (!listed.is_empty()).then(|| view! { <a class="button secondary" href="/merge">{t_with("merge-list-count", &[("count", &listed.len())])}</a> });
        view! { <Head title=t("search")>{to_list}</Head> {search_forms(visit)} {results} }
    });
    // The page itself was found, whatever it says of the question.
    Ok(axum::response::IntoResponse::into_response((axum::http::StatusCode::OK, page)))
}

fn result(visit: &Visit, work: PublicWork, listed: &[domain::ids::Iswc]) -> AnyView {
    let creators = work.creators.iter().map(|creator| creator.name.as_str()).collect::<Vec<_>>().join(" · ");
    let others = work.other_titles.iter().take(3).map(|other| other.title.as_str()).collect::<Vec<_>>().join(" · ");
    view! {
        <li class="result">
            <div>
                <h2>{anchor(work_path(work.iswc), work.original_title)}</h2>
                <p>{creators}</p>
                {(!others.is_empty()).then(|| view! { <p class="muted">{t_with("also-titles", &[("titles", &others)])}</p> })}
                {work.merged_into.map(|top| view! { <p>{badge("info", t("merged-into"))} " " {iswc_link(top)}</p> })}
            </div>
            {code(work.iswc.dotted())}
            {merge::list_button(visit, work.iswc, listed)}
        </li>
    }
    .into_any()
}
