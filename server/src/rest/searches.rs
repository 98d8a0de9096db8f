//! The agencies' searches, and their batches.

use app::api;
use axum::http::StatusCode;
use axum::response::Response;
use domain::api::requests::{AgencyWorkCode, WorkQuery};
use domain::api::views::IswcMetadata;
use domain::rejection::{ErrorCode, Rejection};
use exchange::SubmissionId;
use registry::Page;
use registry::search::{Answer, Search};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Caller;
use super::extract::{Batch, Body, Paging, Query};
use super::paging::Pager;
use crate::http::ApiError;
use crate::http::reply::{Json, Reply, Stashed, stashing};

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new()
        .routes(routes!(search_by_iswc))
        .routes(routes!(search_by_work_code))
        .routes(routes!(search_by_title))
        .routes(routes!(search_by_isrc))
        .routes(routes!(search_by_iswcs))
        .routes(routes!(search_by_work_codes))
        .routes(routes!(search_by_titles))
        .routes(routes!(find_by_work_code))
        .routes(routes!(find_by_work_codes))
}

#[derive(Deserialize, IntoParams, ToSchema)]
#[into_params(parameter_in = Query)]
pub struct IswcQuery {
    /// Preferred or archived, with or without separators.
    pub iswc: String,
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct WorkCodeQuery {
    #[serde(alias = "society")]
    agency: String,
    #[serde(alias = "workcode")]
    work_code: String,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct SearchResult<T> {
    /// The item's own `searchId`, else its position from 1.
    search_id: SubmissionId,
    search_results: Vec<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rejection: Option<Rejection>,
}

pub fn batch_reply<Q, T>(
    batch: Batch<Q>,
    answers: Vec<Answer<T>>,
) -> (StatusCode, Json<Vec<SearchResult<T>>>) {
    let results = batch
        .replies(answers)
        .map(|(search_id, answer)| SearchResult {
            search_id,
            rejection: answer.as_ref().err().cloned(),
            search_results: answer.unwrap_or_default(),
        });
    (StatusCode::MULTI_STATUS, Json(results.collect()))
}

/// The works that a search found, when it was the only one.
pub fn only_answer<T>(mut answers: Vec<Answer<T>>) -> Result<Vec<T>, ApiError> {
    answers.remove(0).map_err(|rejection| {
        if rejection.code == ErrorCode::NoMatch {
            ApiError::NotFound
        } else {
            rejection.into()
        }
    })
}

async fn look_up(caller: &Caller, search: Search) -> Reply<IswcMetadata> {
    let mut works = only_answer(
        caller
            .registry()
            .search(&caller.actor, &[search], Page::first(1))
            .await?,
    )?;
    Ok((StatusCode::OK, Json(works.remove(0))))
}

async fn search_batch<Q>(
    caller: Caller,
    mut batch: Batch<Q>,
    search: impl Fn(Q) -> Search,
    page: Page,
) -> Reply<Vec<SearchResult<Stashed>>> {
    let searches: Vec<_> = batch.items.drain(..).map(search).collect();
    Ok(batch_reply(
        batch,
        caller
            .registry()
            .search_and_show(&caller.actor, &searches, page, stashing())
            .await?,
    ))
}

/// Find a work by ISWC
#[utoipa::path(get, path = "/iswc/searchByIswc", tag = "Search", params(IswcQuery),
    responses((status = 200, description = "The work", body = IswcMetadata)))]
pub async fn search_by_iswc(caller: Caller, Query(query): Query<IswcQuery>) -> Reply<IswcMetadata> {
    look_up(&caller, Search::Iswc(query.iswc)).await
}

/// Find a work by an agency's work code
#[utoipa::path(get, path = "/iswc/searchByAgencyWorkCode", tag = "Search", params(WorkCodeQuery),
    responses((status = 200, description = "The work", body = IswcMetadata)))]
pub async fn search_by_work_code(
    caller: Caller,
    Query(query): Query<WorkCodeQuery>,
) -> Reply<IswcMetadata> {
    let key = AgencyWorkCode {
        agency: query.agency,
        work_code: query.work_code,
    };
    look_up(&caller, Search::WorkCode(key)).await
}

/// Find works by title, creators or both
///
/// Some of a title's words, in any order, and some of the creators are enough.
#[utoipa::path(post, path = "/iswc/searchByTitleAndContributor", tag = "Search", params(Paging), request_body = WorkQuery,
    responses((status = 200, description = "The works, best first", body = Vec<IswcMetadata>)))]
async fn search_by_title(
    caller: Caller,
    pager: Pager,
    Body(query): Body<WorkQuery>,
) -> Result<Response, ApiError> {
    list(caller, pager, Search::Title(query)).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct IsrcQuery {
    /// With or without hyphens, in either case.
    isrc: String,
}

/// Find the works of a recording
#[utoipa::path(get, path = "/iswc/searchByIsrc", tag = "Search", params(IsrcQuery, Paging),
    responses((status = 200, description = "The works, preferred ones first", body = Vec<IswcMetadata>)))]
async fn search_by_isrc(
    caller: Caller,
    pager: Pager,
    Query(query): Query<IsrcQuery>,
) -> Result<Response, ApiError> {
    list(caller, pager, Search::Isrc(query.isrc)).await
}

async fn list(caller: Caller, pager: Pager, search: Search) -> Result<Response, ApiError> {
    let found = caller.call(api::search_works(search, pager.page)).await?;
    let works = caller
        .registry()
        .show_works(&caller.actor, &found.works, stashing())
        .await?;
    if works.is_empty() {
        return Err(ApiError::NotFound);
    }
    Ok(pager.reply_saying(found.has_more, works))
}

/// Find up to 1,000 works by ISWC
#[utoipa::path(post, path = "/iswc/searchByIswc/batch", tag = "Search", request_body = Vec<IswcQuery>,
    responses((status = 207, description = "A result for each item, in order", body = [SearchResult<IswcMetadata>])))]
async fn search_by_iswcs(
    caller: Caller,
    batch: Batch<IswcQuery>,
) -> Reply<Vec<SearchResult<Stashed>>> {
    search_batch(
        caller,
        batch,
        |query| Search::Iswc(query.iswc),
        Page::first(1),
    )
    .await
}

/// Find up to 1,000 works by work code
#[utoipa::path(post, path = "/iswc/searchByAgencyWorkCode/batch", tag = "Search", request_body = Vec<AgencyWorkCode>,
    responses((status = 207, description = "A result for each item, in order", body = [SearchResult<IswcMetadata>])))]
async fn search_by_work_codes(
    caller: Caller,
    batch: Batch<AgencyWorkCode>,
) -> Reply<Vec<SearchResult<Stashed>>> {
    search_batch(caller, batch, Search::WorkCode, Page::first(1)).await
}

/// Run up to 1,000 searches by title and creators
#[utoipa::path(post, path = "/iswc/searchByTitleAndContributor/batch", tag = "Search", params(Paging), request_body = Vec<WorkQuery>,
    responses((status = 207, description = "A result for each item, in order", body = [SearchResult<IswcMetadata>])))]
async fn search_by_titles(
    caller: Caller,
    Query(paging): Query<Paging>,
    batch: Batch<WorkQuery>,
) -> Reply<Vec<SearchResult<Stashed>>> {
    search_batch(caller, batch, Search::Title, paging.page()?).await
}

/// The same as searchByAgencyWorkCode, under its other name
#[utoipa::path(get, path = "/iswc/findBySocietyAndWorkCode", tag = "Search", params(WorkCodeQuery),
    responses((status = 200, description = "The work", body = IswcMetadata)))]
async fn find_by_work_code(caller: Caller, query: Query<WorkCodeQuery>) -> Reply<IswcMetadata> {
    search_by_work_code(caller, query).await
}

/// The same as searchByAgencyWorkCode/batch, under its other name
#[utoipa::path(post, path = "/iswc/findBySocietyAndWorkCode/batch", tag = "Search", request_body = Vec<AgencyWorkCode>,
    responses((status = 207, description = "A result for each item, in order", body = [SearchResult<IswcMetadata>])))]
async fn find_by_work_codes(
    caller: Caller,
    batch: Batch<AgencyWorkCode>,
) -> Reply<Vec<SearchResult<Stashed>>> {
    search_by_work_codes(caller, batch).await
}
