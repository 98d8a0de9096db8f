//! Merging and demerging.

use app::api;
use axum::http::StatusCode;
use domain::api::requests::{AgencyWorkCode, DemergeRequest, MergeRequest, null_as_default};
use registry::Mode;
use registry::works::outcome::Explanation;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Caller;
use super::extract::{Body, Query};
use crate::http::ApiError;
use crate::http::reply::{Json, Reply};

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new()
        .routes(routes!(merge, demerge))
        .routes(routes!(preview_merge, preview_demerge))
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
struct Parent {
    /// The work that survives a merge.
    #[serde(alias = "preferrediswc", default)]
    #[param(required = true)]
    preferred_iswc: String,
    agency: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Leaver {
    /// One of the caller's submissions: on a work merged into the parent, or on the parent itself
    /// to split it off.
    workcode: String,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct WorksToMerge {
    #[serde(default, deserialize_with = "null_as_default")]
    iswcs: Vec<String>,
    /// `agencyCode` and `agencyWorkCode` are read as `agency` and `workCode`.
    #[serde(default, deserialize_with = "null_as_default")]
    agency_works: Vec<AgencyWorkCode>,
}

async fn run_merge(
    caller: Caller,
    mode: Mode,
    parent: Parent,
    works: WorksToMerge,
) -> Result<Explanation, ApiError> {
    let Parent {
        preferred_iswc,
        agency,
    } = parent;
    let request = MergeRequest {
        agency,
        preferred_iswc,
        iswcs: works.iswcs,
        agency_works: works.agency_works,
    };
    caller.call(api::merge_works(mode, request)).await
}

async fn run_demerge(
    caller: Caller,
    mode: Mode,
    parent: Parent,
    leaver: Leaver,
) -> Result<Explanation, ApiError> {
    let request = DemergeRequest {
        agency: parent.agency,
        preferred_iswc: parent.preferred_iswc,
        workcode: leaver.workcode,
    };
    caller.call(api::demerge_work(mode, request)).await
}

/// Merge works into one
#[utoipa::path(post, path = "/iswc/merge", tag = "Merges", params(Parent), request_body = WorksToMerge,
    responses((status = 204, description = "Merged")))]
async fn merge(
    caller: Caller,
    Query(parent): Query<Parent>,
    Body(works): Body<WorksToMerge>,
) -> Result<StatusCode, ApiError> {
    run_merge(caller, Mode::Commit, parent, works)
        .await
        .map(|_| StatusCode::NO_CONTENT)
}

/// Take a merge back, or split a submission off
#[utoipa::path(delete, path = "/iswc/merge", tag = "Merges", params(Parent, Leaver),
    responses((status = 204, description = "Demerged")))]
async fn demerge(
    caller: Caller,
    Query(parent): Query<Parent>,
    Query(leaver): Query<Leaver>,
) -> Result<StatusCode, ApiError> {
    run_demerge(caller, Mode::Commit, parent, leaver)
        .await
        .map(|_| StatusCode::NO_CONTENT)
}

/// See what a merge would do
#[utoipa::path(post, path = "/dryRun/iswc/merge", tag = "Dry runs", params(Parent), request_body = WorksToMerge,
    responses((status = 200, description = "Nothing was stored", body = Explanation)))]
async fn preview_merge(
    caller: Caller,
    Query(parent): Query<Parent>,
    Body(works): Body<WorksToMerge>,
) -> Reply<Explanation> {
    Ok((
        StatusCode::OK,
        Json(run_merge(caller, Mode::DryRun, parent, works).await?),
    ))
}

/// See what a demerge would do
#[utoipa::path(delete, path = "/dryRun/iswc/merge", tag = "Dry runs", params(Parent, Leaver),
    responses((status = 200, description = "Nothing was stored", body = Explanation)))]
async fn preview_demerge(
    caller: Caller,
    Query(parent): Query<Parent>,
    Query(leaver): Query<Leaver>,
) -> Reply<Explanation> {
    Ok((
        StatusCode::OK,
        Json(run_demerge(caller, Mode::DryRun, parent, leaver).await?),
    ))
}
