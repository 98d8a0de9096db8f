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
