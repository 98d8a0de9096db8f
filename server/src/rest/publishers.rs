//! Publishers' allocation and resolution, answered as in their JSON files.

use std::collections::BTreeMap;

use axum::http::StatusCode;
use chrono::Utc;
use domain::api::transactions::Service;
use domain::ids::AgencyCode;
use exchange::json::Receipt;
use exchange::publisher::{
    ALLOCATION, PublisherAcknowledgement, PublisherRole, PublisherSubmission, RESOLUTION, Submitter,
};
use exchange::{Outcome, SubmissionId};
use registry::Rights;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Caller;
use super::extract::{Batch, Query, rejections};
use crate::http::ApiError;
use crate::http::reply::{Json, Reply, Stash, Stashed};

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new()
        .routes(routes!(allocate))
        .routes(routes!(resolve))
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

/// What an item's acknowledgement repeats.
struct Sent {
    position: u64,
    id: SubmissionId,
    workcode: String,
    title: String,
}

impl Sent {
    fn acknowledgement(&self, service: Service, outcome: &Outcome) -> PublisherAcknowledgement {
        let kind = if service == Service::Allocation {
            ALLOCATION
        } else {
            RESOLUTION
        };
        let receipt = Receipt::new(self.position, self.id.clone(), kind, outcome, Utc::now());
        PublisherAcknowledgement::new(
            receipt,
            self.workcode.clone(),
            self.title.clone(),
            outcome.works().first(),
        )
    }
}

async fn serve(
    caller: Caller,
    service: Service,
    agency: AgencyCode,
    role: Option<PublisherRole>,
    mut batch: Batch<PublisherSubmission>,
) -> Reply<Vec<Stashed>> {
    let Rights::Publisher(publisher) = caller.actor.rights else {
        return Err(ApiError::Unauthorized);
    };
    let submitter = Submitter {
        agency,
        sourcedb: agency,
        publisher,
        role,
    };
    let works = batch.items.drain(..).map(Ok).collect();
    let mut stash = Stash::default();
    let (mut replies, mut valid, mut requests) = (BTreeMap::new(), Vec::new(), Vec::new());
    for ((id, work), position) in batch.replies(works).zip(1..) {
        let (workcode, title) = work
            .as_ref()
            .map(|work| (work.workcode.clone(), work.original_title.clone()))
            .unwrap_or_default();
        let sent = Sent {
            position,
            id,
            workcode,
            title,
        };
        match work.and_then(|work| work.into_request(submitter)) {
            Ok(request) => {
                valid.push(sent);
                requests.push(request);
            }
            Err(rejection) => {
                replies.insert(
                    position,
                    stash.put(&sent.acknowledgement(service, &Outcome::Rejected(rejection))),
                );
            }
        }
    }
    let accept = |index: usize, work| {
        stash.put(&valid[index].acknowledgement(service, &Outcome::accepted(vec![work])))
    };
    let results = rejections(
        caller
            .registry()
            .serve_publisher(&caller.actor, service, &requests, accept)
            .await?,
    )?;
    for (sent, result) in valid.iter().zip(results) {
        let reject =
            |rejection| stash.put(&sent.acknowledgement(service, &Outcome::Rejected(rejection)));
        replies.insert(sent.position, result.unwrap_or_else(reject));
    }
    Ok((
        StatusCode::MULTI_STATUS,
        Json(replies.into_values().collect()),
    ))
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
) -> Reply<Vec<Stashed>> {
    serve(
        caller,
        Service::Allocation,
        through.agency.parse()?,
        through.role,
        batch,
    )
    .await
}

/// Find the ISWCs of up to 1,000 works
#[utoipa::path(post, path = "/publisher/resolution/batch", tag = "Publishers", request_body = Vec<PublisherSubmission>,
    responses((status = 207, description = "An acknowledgement for each item, in order", body = Vec<PublisherAcknowledgement>)))]
async fn resolve(caller: Caller, batch: Batch<PublisherSubmission>) -> Reply<Vec<Stashed>> {
    serve(caller, Service::Resolution, AgencyCode::CISAC, None, batch).await
}
