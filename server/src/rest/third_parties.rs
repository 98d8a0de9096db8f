//! The third parties' three searches. Each takes an array of queries, or one query by itself.

use axum::response::{IntoResponse, Response};
use domain::api::requests::{AgencyWorkCode, WorkQuery};
use exchange::json::decode;
use exchange::third_party::ThirdPartyWork;
use registry::search::Search;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Caller;
use super::extract::{Batch, Text};
use super::searches::{IswcQuery, SearchResult, batch_reply, only_answer};
use crate::http::ApiError;
use crate::http::reply::{Json, Stash};

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new()
        .routes(routes!(third_party_by_iswc))
        .routes(routes!(third_party_by_work_code))
        .routes(routes!(third_party_by_title))
        .routes(routes!(third_party_by_title_without_batch))
}

/// Describes the body. It is read as one or the other by its first character, so that errors name
/// their field.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
#[expect(dead_code)]
enum OneOrMany<T> {
    Many(Vec<T>),
    One(T),
}

async fn search<Q: DeserializeOwned>(
    caller: Caller,
    Text(body): Text,
    search: fn(Q) -> Search,
) -> Result<Response, ApiError> {
    let ask = async |searches: Vec<Search>| {
        let mut stash = Stash::default();
        let show =
            |work: &_, show_affiliation| stash.put(&ThirdPartyWork::new(work, show_affiliation));
        caller
            .registry()
            .third_party_search(&caller.actor, &searches, show)
            .await
    };
    if !body.trim_start().starts_with('[') {
        caller.charge(1).await?;
        let query = decode(&body).map_err(ApiError::Malformed)?;
        return Ok(Json(only_answer(ask(vec![search(query)]).await?)?).into_response());
    }
    let batch = Batch::<Q>::parse(&body);
    caller.charge(batch.as_ref().map_or(1, Batch::len)).await?;
    let mut batch = batch?;
    let answers = ask(batch.items.drain(..).map(search).collect()).await?;
    Ok(batch_reply(batch, answers).into_response())
}

/// Find works by ISWC
#[utoipa::path(post, path = "/thirdParty/searchByIswc/batch", tag = "Third parties", request_body = OneOrMany<IswcQuery>,
    responses((status = 200, description = "For one query, its work", body = Vec<ThirdPartyWork>),
        (status = 207, description = "For an array, a result for each item", body = [SearchResult<ThirdPartyWork>])))]
async fn third_party_by_iswc(caller: Caller, body: Text) -> Result<Response, ApiError> {
    search(caller, body, |query: IswcQuery| Search::Iswc(query.iswc)).await
}

/// Find works by an agency's work code
#[utoipa::path(post, path = "/thirdParty/searchByAgencyWorkCode/batch", tag = "Third parties", request_body = OneOrMany<AgencyWorkCode>,
    responses((status = 200, description = "For one query, its work", body = Vec<ThirdPartyWork>),
        (status = 207, description = "For an array, a result for each item", body = [SearchResult<ThirdPartyWork>])))]
async fn third_party_by_work_code(caller: Caller, body: Text) -> Result<Response, ApiError> {
    search(caller, body, Search::WorkCode).await
}

/// Find works by title and every creator
///
/// The title must match, and each creator must be named by name number or last name.
#[utoipa::path(post, path = "/thirdParty/searchByTitleAndContributor/batch", tag = "Third parties", request_body = OneOrMany<WorkQuery>,
    responses((status = 200, description = "For one query, its work", body = Vec<ThirdPartyWork>),
        (status = 207, description = "For an array, a result for each item", body = [SearchResult<ThirdPartyWork>])))]
async fn third_party_by_title(caller: Caller, body: Text) -> Result<Response, ApiError> {
    search(caller, body, Search::Title).await
}

/// The same as searchByTitleAndContributor/batch, under its other name
#[utoipa::path(post, path = "/thirdParty/searchByTitleAndContributor", tag = "Third parties", request_body = OneOrMany<WorkQuery>,
    responses((status = 200, description = "For one query, its work", body = Vec<ThirdPartyWork>),
        (status = 207, description = "For an array, a result for each item", body = [SearchResult<ThirdPartyWork>])))]
async fn third_party_by_title_without_batch(
    caller: Caller,
    body: Text,
) -> Result<Response, ApiError> {
    third_party_by_title(caller, body).await
}
