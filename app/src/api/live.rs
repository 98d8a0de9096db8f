//! What islands ask for while their page is open.

use leptos::prelude::*;
use leptos::server_fn::codec::GetUrl;
use serde::{Deserialize, Serialize};

use super::Failure;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PartySuggestion {
    pub name_number: String,
    pub description: String,
}

#[server(endpoint = "parties", input = GetUrl)]
pub async fn suggest_parties(text: String) -> Result<Vec<PartySuggestion>, Failure> {
    const MOST_SUGGESTIONS: u32 = 8;
    let super::Caller { registry, actor } = super::caller();
    let entries = registry
        .find_parties(&actor, &text, MOST_SUGGESTIONS)
        .await?;
    let suggestions = entries.into_iter().map(|entry| PartySuggestion {
        name_number: entry.name_number.to_string(),
        description: entry.name.with_affiliation(),
    });
    Ok(suggestions.collect())
}

/// The transactions processed and their total, or `None` once the file is finished.
#[server(endpoint = "progress", input = GetUrl)]
pub async fn file_progress(id: i64) -> Result<Option<(i64, i64)>, Failure> {
    let super::Caller { registry, actor } = super::caller();
    let file = registry.file(&actor, id).await?;
    let is_queued = file.state == registry::files::FileState::Queued;
    Ok(is_queued.then(|| (file.processed, file.total.unwrap_or_default())))
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WorkSuggestion {
    pub path: String,
    pub title: String,
    pub creators: String,
}

#[server(endpoint = "suggest", input = GetUrl)]
pub async fn suggest_works(text: String) -> Result<Vec<WorkSuggestion>, Failure> {
    use domain::search::pasted::pasted_iswcs;
    use domain::search::typed::TypedQuery;
    use registry::Page;
    use registry::search::Search;

    const MOST_SUGGESTIONS: u32 = 7;
    let search = match pasted_iswcs(&text).as_slice() {
        [] => Search::Typed(TypedQuery {
            skips_count: true,
            ..TypedQuery::of_box(&text)
        }),
        [iswc] => Search::Iswc(iswc.clone()),
        _ => return Ok(Vec::new()),
    };
    let found = super::search_works(search, Page::first(MOST_SUGGESTIONS)).await?;
    let super::Caller { registry, actor } = super::caller();
    let works = registry.public_works(&actor, &found.works).await?;
    let suggestions = works.into_iter().map(|work| WorkSuggestion {
        path: crate::components::works::work_path(work.iswc),
        creators: work.creator_names(),
        title: work.original_title,
    });
    Ok(suggestions.collect())
}
