//! Adding, updating and deleting submissions.

use app::api;
use axum::http::StatusCode;
use domain::api::requests::{DeletionRequest, Digits, SubmissionRequest};
use domain::rejection::Rejection;
use domain::text::filled;
use exchange::SubmissionId;
use registry::Mode;
use registry::works::outcome::{Preview, SubmissionResponse, Submitted};
use registry::works::submissions::Intent;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Caller;
use super::extract::{Batch, Body, Query, rejections};
use crate::http::ApiError;
use crate::http::reply::{Json, Reply, Stashed, stashing};

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new()
        .routes(routes!(add, update, delete))
        .routes(routes!(add_batch, update_batch))
        .routes(routes!(preview_add, preview_update))
}

async fn submit(caller: Caller, intent: Intent, request: SubmissionRequest) -> Reply<Submitted> {
    if request.preview_disambiguation {
        let preview = caller
            .registry()
            .preview_matches(&caller.actor, &request)
            .await?;
        return Ok((StatusCode::OK, Json(Submitted::Previewed(preview))));
    }
    let (status, stored) = match intent {
        Intent::Add => (
            StatusCode::CREATED,
            caller.call(api::add_submission(request)).await?,
        ),
        Intent::Update => (
            StatusCode::OK,
            caller.call(api::update_submission(request)).await?,
        ),
    };
    Ok((status, Json(Submitted::Stored(Box::new(stored)))))
}

/// Add a submission
///
/// It joins the work that it matches, or gets a new ISWC. With a known work code it is an update.
#[utoipa::path(post, path = "/submission", tag = "Submissions", request_body = SubmissionRequest,
    responses((status = 201, description = "Stored", body = SubmissionResponse),
        (status = 200, description = "For previewDisambiguation: nothing was stored", body = SubmissionResponse)))]
async fn add(caller: Caller, Body(request): Body<SubmissionRequest>) -> Reply<Submitted> {
    submit(caller, Intent::Add, request).await
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
struct Named {
    /// Used if the body has none.
    #[serde(alias = "preferrediswc")]
    preferred_iswc: Option<String>,
}

impl Named {
    fn added_to(self, mut request: SubmissionRequest) -> SubmissionRequest {
        if filled(request.preferred_iswc.as_deref()).is_none() {
            request.preferred_iswc = self.preferred_iswc;
        }
        request
    }
}

/// Update a submission
///
/// With an unknown work code it is an add.
#[utoipa::path(put, path = "/submission", tag = "Submissions", params(Named), request_body = SubmissionRequest,
    responses((status = 200, description = "Stored, unless it was for previewDisambiguation", body = SubmissionResponse)))]
async fn update(
    caller: Caller,
    Query(named): Query<Named>,
    Body(request): Body<SubmissionRequest>,
) -> Reply<Submitted> {
    submit(caller, Intent::Update, named.added_to(request)).await
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
struct Deletion {
    #[serde(alias = "preferrediswc", default)]
    #[param(required = true)]
    preferred_iswc: String,
    agency: String,
    workcode: String,
    #[serde(alias = "sourcedb")]
    #[param(value_type = i32)]
    source_db: String,
    #[serde(alias = "reasoncode", default)]
    #[param(required = true)]
    reason_code: String,
}

/// Delete a submission
///
/// Deleting the last eligible submission retires the work.
#[utoipa::path(delete, path = "/submission", tag = "Submissions", params(Deletion),
    responses((status = 204, description = "Deleted")))]
async fn delete(caller: Caller, Query(query): Query<Deletion>) -> Result<StatusCode, ApiError> {
    let Deletion {
        preferred_iswc,
        agency,
        workcode,
        source_db,
        reason_code,
    } = query;
    let request = DeletionRequest {
        preferred_iswc,
        agency,
        workcode,
        sourcedb: Digits(source_db),
        reason_code,
    };
    caller
        .call(api::delete_submission(Mode::Commit, request))
        .await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct SubmissionItem {
    /// Returned with the result.
    #[serde(rename = "submissionId")]
    _submission_id: Option<SubmissionId>,
    submission: SubmissionRequest,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct SubmissionResult {
    submission_id: SubmissionId,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<SubmissionResponse>)]
    submission: Option<Stashed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rejection: Option<Rejection>,
}

async fn submit_batch(
    caller: Caller,
    intent: Intent,
    mut batch: Batch<SubmissionItem>,
) -> Reply<Vec<SubmissionResult>> {
    let requests: Vec<_> = batch.items.drain(..).map(|item| item.submission).collect();
    caller
        .registry()
        .log_unreadable(&caller.actor, &batch.unreadable())
        .await?;
    let results = rejections(
        caller
            .registry()
            .submit_batch(&caller.actor, intent, &requests, stashing())
            .await?,
    )?;
    let replies = batch
        .replies(results)
        .map(|(submission_id, result)| SubmissionResult {
            submission_id,
            rejection: result.as_ref().err().cloned(),
            submission: result.ok(),
        });
    Ok((StatusCode::MULTI_STATUS, Json(replies.collect())))
}

/// Add up to 1,000 submissions
///
/// The items act as if sent one by one.
#[utoipa::path(post, path = "/submission/batch", tag = "Submissions", request_body = Vec<SubmissionItem>,
    responses((status = 207, description = "A result for each item, in order", body = Vec<SubmissionResult>)))]
async fn add_batch(caller: Caller, batch: Batch<SubmissionItem>) -> Reply<Vec<SubmissionResult>> {
    submit_batch(caller, Intent::Add, batch).await
}

/// Update up to 1,000 submissions
#[utoipa::path(put, path = "/submission/batch", tag = "Submissions", request_body = Vec<SubmissionItem>,
    responses((status = 207, description = "A result for each item, in order", body = Vec<SubmissionResult>)))]
async fn update_batch(
    caller: Caller,
    batch: Batch<SubmissionItem>,
) -> Reply<Vec<SubmissionResult>> {
    submit_batch(caller, Intent::Update, batch).await
}

/// See what an add would do
#[utoipa::path(post, path = "/dryRun/submission", tag = "Dry runs", request_body = SubmissionRequest,
    responses((status = 200, description = "Nothing was stored", body = Preview)))]
async fn preview_add(caller: Caller, Body(request): Body<SubmissionRequest>) -> Reply<Preview> {
    Ok((
        StatusCode::OK,
        Json(
            caller
                .call(api::preview_submission(Intent::Add, request))
                .await?,
        ),
    ))
}

/// See what an update would do
#[utoipa::path(put, path = "/dryRun/submission", tag = "Dry runs", params(Named), request_body = SubmissionRequest,
    responses((status = 200, description = "Nothing was stored", body = Preview)))]
async fn preview_update(
    caller: Caller,
    Query(named): Query<Named>,
    Body(request): Body<SubmissionRequest>,
) -> Reply<Preview> {
    Ok((
        StatusCode::OK,
        Json(
            caller
                .call(api::preview_submission(
                    Intent::Update,
                    named.added_to(request),
                ))
                .await?,
        ),
    ))
}
