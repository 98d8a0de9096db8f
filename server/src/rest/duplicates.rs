//! Reviewing suggested duplicates.

use axum::http::StatusCode;
use axum::response::Response;
use domain::rejection::Rejection;
use exchange::SubmissionId;
use registry::works::duplicates::{Review, Suggestion};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Caller;
use super::extract::{Batch, Paging, Query, rejections};
use super::paging::Pager;
use super::workflows::ForAgency;
use crate::http::ApiError;
use crate::http::reply::{Json, Reply, stashing};

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new().routes(routes!(list_duplicates, review_duplicates))
}

/// List likely duplicates for which the agency is eligible
#[utoipa::path(get, path = "/iswc/duplicates", tag = "Merges", params(ForAgency, Paging),
    responses((status = 200, description = "The suggestions, likeliest first", body = Vec<Suggestion>)))]
async fn list_duplicates(
    caller: Caller,
    Query(agency): Query<ForAgency>,
    pager: Pager,
) -> Result<Response, ApiError> {
    let page = pager.page_and_one_more();
    let suggestions =
        caller
            .registry()
            .suggestions(&caller.actor, agency.code()?, page, stashing());
    Ok(pager.reply(suggestions.await?))
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct ReviewResult {
    suggestion_id: SubmissionId,
    #[serde(skip_serializing_if = "Option::is_none")]
    rejection: Option<Rejection>,
}

/// Confirm or dismiss suggestions
///
/// A confirmation is an ordinary merge. A dismissed pair is never suggested again.
#[utoipa::path(patch, path = "/iswc/duplicates", tag = "Merges", params(ForAgency), request_body = Vec<Review>,
    responses((status = 207, description = "A result for each item, in order", body = Vec<ReviewResult>)))]
async fn review_duplicates(
    caller: Caller,
    Query(agency): Query<ForAgency>,
    batch: Batch<Review>,
) -> Reply<Vec<ReviewResult>> {
    let results = rejections(
        caller
            .registry()
            .review_suggestions(&caller.actor, agency.code()?, &batch.items)
            .await?,
    )?;
    let replies = batch
        .replies(results)
        .map(|(suggestion_id, result)| ReviewResult {
            suggestion_id,
            rejection: result.err(),
        });
    Ok((StatusCode::MULTI_STATUS, Json(replies.collect())))
}
