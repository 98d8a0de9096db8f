//! Deciding tasks.

use chrono::{DateTime, Utc};
use domain::api::requests::TaskDecision;
use domain::ids::AgencyCode;
use domain::rejection::Rejection;
use leptos::prelude::*;
use leptos::server_fn::codec::Json;

use super::{Caller, Failure, caller};

/// For each decision in order, its rejection if it was not taken.
#[server(endpoint = "decide", input = Json)]
pub async fn decide_tasks(
    agency: AgencyCode,
    decisions: Vec<TaskDecision>,
) -> Result<Vec<Option<Rejection>>, Failure> {
    let Caller { registry, actor } = caller();
    let mut rejections = Vec::new();
    for outcome in registry.decide(&actor, agency, &decisions).await? {
        rejections.push(
            outcome
                .err()
                .map(registry::Error::into_rejection)
                .transpose()?,
        );
    }
    Ok(rejections)
}

/// The daily job. Approves the tasks that by `now` have waited too long, and returns how many.
#[server(endpoint = "approve-overdue", input = Json)]
pub async fn approve_overdue_tasks(now: DateTime<Utc>) -> Result<usize, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry.approve_overdue(&actor, now).await?)
}
