//! Finding and changing works.

use domain::api::requests::{DeletionRequest, DemergeRequest, MergeRequest, SubmissionRequest};
use leptos::prelude::*;
use leptos::server_fn::codec::Json;
use registry::search::{Found, Search};
use registry::works::outcome::{Explanation, Preview, SubmissionResponse};
use registry::works::submissions::Intent;
use registry::{Mode, Page};

use super::{Caller, Failure, caller};

/// The works found, best first. Each channel then reads them in the form that its audience may see.
#[server(endpoint = "search", input = Json)]
pub async fn search_works(search: Search, page: Page) -> Result<Found, Failure> {
    let Caller { registry, actor } = caller();
    domain::limits::check_count("length", page.length as usize, domain::limits::BATCH_ITEMS)?;
    Ok(registry.find(&actor, &search, page).await?)
}

#[server(endpoint = "add", input = Json)]
pub async fn add_submission(request: SubmissionRequest) -> Result<SubmissionResponse, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry.submit(&actor, Intent::Add, &request).await?)
}

#[server(endpoint = "update", input = Json)]
pub async fn update_submission(request: SubmissionRequest) -> Result<SubmissionResponse, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry.submit(&actor, Intent::Update, &request).await?)
}

/// What an add or an update would do. Nothing is stored.
#[server(endpoint = "preview", input = Json)]
pub async fn preview_submission(
    intent: Intent,
    request: SubmissionRequest,
) -> Result<Preview, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry
        .preview_submission(&actor, intent, &request)
        .await?)
}

#[server(endpoint = "delete", input = Json)]
pub async fn delete_submission(
    mode: Mode,
    request: DeletionRequest,
) -> Result<Explanation, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry.delete(&actor, mode, &request).await?)
}

#[server(endpoint = "merge", input = Json)]
pub async fn merge_works(mode: Mode, request: MergeRequest) -> Result<Explanation, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry.merge(&actor, mode, &request).await?)
}

#[server(endpoint = "demerge", input = Json)]
pub async fn demerge_work(mode: Mode, request: DemergeRequest) -> Result<Explanation, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry.demerge(&actor, mode, &request).await?)
}
