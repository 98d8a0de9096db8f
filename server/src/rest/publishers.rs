//! Publishers' allocation and resolution, answered as in their JSON files.

use axum::http::StatusCode;
use chrono::Utc;
use domain::ids::AgencyCode;
use domain::rejection::Rejection;
use domain::transactions::Service;
use exchange::Outcome;
use exchange::json::Receipt;
use exchange::publisher::{
    ALLOCATION, PublisherAcknowledgement, PublisherRole, PublisherSubmission, RESOLUTION, Submitter,
};
use registry::Rights;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::extract::{Batch, Query, rejections};
use super::{ApiError, Caller, Json, Reply};

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new().routes(routes!(allocate)).routes(routes!(resolve))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Through {
    /// The agency of which the publisher is a member.
    agency: String,
    /// With a role, the publisher is a party to each work that lists no publisher.
    #[param(inline)]
    role: Option<PublisherRole>,
}

async fn serve(
    caller: Caller,
    service: Service,
    agency: AgencyCode,
    role: Option<PublisherRole>,
    mut batch: Batch<PublisherSubmission>,
) -> Reply<Vec<PublisherAcknowledgement>> {
    let Rights::Publisher(publisher) = caller.actor.rights else { return Err(ApiError::Unauthorized) };
    let submitter = Submitter { agency, sourcedb: agency, publisher, role };
    let sent: Vec<_> = batch.items.iter().map(|work| (work.workcode.clone(), work.original_title.clone())).collect();
    let requests: Vec<Result<_, Rejection>> = batch.items.drain(..).map(|work| work.into_request(submitter)).collect();
    let valid: Vec<_> = requests.iter().flatten().cloned().collect();
    let mut works = rejections(caller.registry().serve_publisher(&caller.actor, service, &valid).await?)?.into_iter();
    let results = requests.into_iter().filter_map(|request| request.err().map(Err).or_else(|| works.next()));
    let kind = if service == Service::Allocation { ALLOCATION } else { RESOLUTION };
    let replies =
        batch.replies(sent.into_iter().zip(results).map(Ok).collect()).zip(1..).map(|((id, read), position)| {
            let ((workcode, title), result) = read.unwrap_or_else(|unreadable| (Default::default(), Err(unreadable)));
            let outcome = result.map_or_else(Outcome::Rejected, |work| Outcome::Accepted { works: vec![work] });
            PublisherAcknowledgement::new(
                Receipt::new(position, id, kind, &outcome, Utc::now()),
                workcode,
                title,
                outcome.works().first(),
            )
        });
    Ok((StatusCode::MULTI_STATUS, Json(replies.collect())))
}

/// Get ISWCs for up to 1,000 new works
///
/// Sending a work code again updates its work.
#[utoipa::path(post, path = "/publisher/allocation/batch", tag = "Publishers", params(Through), request_body = Vec<PublisherSubmission>,
    responses((status = 207, description = "An acknowledgement for each item, in order", body = Vec<PublisherAcknowledgement>)))]
async fn allocate(
    caller: Caller,
    Query(through): Query<Through>,
    batch: Batch<PublisherSubmission>,
) -> Reply<Vec<PublisherAcknowledgement>> {
    serve(caller, Service::Allocation, through.agency.parse()?, through.role, batch).await
}

/// Find the ISWCs of up to 1,000 works
#[utoipa::path(post, path = "/publisher/resolution/batch", tag = "Publishers", request_body = Vec<PublisherSubmission>,
    responses((status = 207, description = "An acknowledgement for each item, in order", body = Vec<PublisherAcknowledgement>)))]
async fn resolve(caller: Caller, batch: Batch<PublisherSubmission>) -> Reply<Vec<PublisherAcknowledgement>> {
    serve(caller, Service::Resolution, AgencyCode::CISAC, None, batch).await
}
