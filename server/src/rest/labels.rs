//! Record labels' recordings.

use axum::http::StatusCode;
use domain::api::requests::LabelRequest;
use domain::api::views::IswcStatus;
use domain::ids::Iswc;
use domain::rejection::Rejection;
use exchange::SubmissionId;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Caller;
use super::extract::{Batch, rejections};
use crate::http::reply::{Json, Reply};

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new().routes(routes!(link_recordings))
}

#[derive(Deserialize, ToSchema)]
struct LabelItem {
    /// Returned with the result.
    #[serde(rename = "submissionId")]
    _submission_id: Option<SubmissionId>,
    submission: LabelRequest,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct LabelResult {
    submission_id: SubmissionId,
    #[serde(skip_serializing_if = "Option::is_none")]
    iswc: Option<Iswc>,
    #[serde(skip_serializing_if = "Option::is_none")]
    iswc_status: Option<IswcStatus>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rejection: Option<Rejection>,
}

/// Get the ISWCs of up to 1,000 recorded works
///
/// A work that no agency has registered gets a provisional ISWC, and keeps it when one does.
#[utoipa::path(post, path = "/label/submission/batch", tag = "Labels", request_body = Vec<LabelItem>,
    responses((status = 207, description = "A result for each item, in order", body = Vec<LabelResult>)))]
async fn link_recordings(caller: Caller, mut batch: Batch<LabelItem>) -> Reply<Vec<LabelResult>> {
    let requests: Vec<_> = batch.items.drain(..).map(|item| item.submission).collect();
    let linked = caller
        .registry()
        .link_recordings(&caller.actor, &requests)
        .await?;
    let results = batch
        .replies(rejections(linked)?)
        .map(|(submission_id, result)| LabelResult {
            submission_id,
            iswc: result.as_ref().ok().map(|linked| linked.iswc),
            iswc_status: result.as_ref().ok().map(|linked| linked.status),
            rejection: result.err(),
        });
    Ok((StatusCode::MULTI_STATUS, Json(results.collect())))
}
