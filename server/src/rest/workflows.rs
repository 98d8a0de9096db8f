//! Tasks, history and the notification feed.

use std::collections::HashMap;

use app::api;
use axum::http::StatusCode;
use axum::response::Response;
use chrono::{DateTime, Datelike, TimeDelta, Utc};
use domain::api::requests::{TaskDecision, parse_time};
use domain::api::views::{DeliveredNotification, TransactionType};
use domain::codes::{TaskStatus, WorkflowType};
use domain::ids::AgencyCode;
use domain::limits::{BATCH_ITEMS, check_count};
use domain::rejection::{ErrorCode, Rejection};
use domain::rules::validation::work_code;
use domain::text::filled;
use domain::work::changes::{HistoryEntry, WorkflowTask};
use exchange::SubmissionId;
use registry::workflows::{FeedFilter, Side, TaskFilter};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Caller;
use super::extract::{Batch, Paging, Query, page_length};
use super::paging::Pager;
use super::searches::IswcQuery;
use crate::http::ApiError;
use crate::http::reply::{Json, Reply, Stash, Stashed, stashing};

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new()
        .routes(routes!(list_tasks, decide_tasks))
        .routes(routes!(history))
        .routes(routes!(notifications))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct ForAgency {
    agency: String,
}

impl ForAgency {
    pub fn code(&self) -> Result<AgencyCode, Rejection> {
        self.agency.parse()
    }
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
struct TaskQuery {
    /// `AssignedToMe` by default.
    #[serde(alias = "showworkflows")]
    #[param(inline)]
    show_workflows: Option<Side>,
    /// May repeat. `Outstanding` by default.
    #[serde(default)]
    status: Vec<TaskStatus>,
    #[serde(alias = "workflowtype")]
    #[param(inline)]
    workflow_type: Option<WorkflowType>,
    /// One of the works that were changed.
    iswc: Option<String>,
    /// The asking agency's work codes, joined by `;`.
    #[serde(alias = "agencyworkcodes")]
    agency_work_codes: Option<String>,
    /// The agency that made the change.
    #[serde(alias = "originatingagency")]
    originating_agency: Option<String>,
}

impl TaskQuery {
    fn filter(self, agency: AgencyCode, period: &Period) -> Result<TaskFilter, Rejection> {
        let iswc = filled(self.iswc.as_deref()).map(str::parse).transpose();
        let originator = filled(self.originating_agency.as_deref())
            .map(str::parse)
            .transpose();
        let codes = self
            .agency_work_codes
            .iter()
            .flat_map(|codes| codes.split(';'));
        let work_codes: Vec<String> = codes
            .filter_map(|code| filled(Some(code)))
            .map(work_code)
            .collect::<Result<_, _>>()?;
        check_count("agencyWorkCodes", work_codes.len(), BATCH_ITEMS)?;
        let mut filter = TaskFilter {
            side: self.show_workflows.unwrap_or_default(),
            kind: self.workflow_type,
            from: period.start()?,
            until: period.end()?,
            iswc: iswc.map_err(|rejection: Rejection| rejection.at("iswc"))?,
            originator: originator
                .map_err(|rejection: Rejection| rejection.at("originatingAgency"))?,
            work_codes,
            ..TaskFilter::outstanding(agency)
        };
        if !self.status.is_empty() {
            filter.statuses = self.status;
        }
        Ok(filter)
    }
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
struct Period {
    /// The first day, in UTC, or a time.
    #[serde(alias = "fromdate")]
    #[param(format = Date)]
    from_date: Option<String>,
    /// The last day, in UTC, or a time.
    #[serde(alias = "todate")]
    #[param(format = Date)]
    to_date: Option<String>,
}

fn time_in(field: &str, text: &Option<String>) -> Result<Option<DateTime<Utc>>, Rejection> {
    let storable = |time: DateTime<Utc>| match time.year() {
        1..=9999 => Ok(time),
        _ => Err("the year must have four digits".to_owned()),
    };
    let read = filled(text.as_deref()).map(|text| parse_time(text).and_then(storable));
    read.transpose()
        .map_err(|cause| Rejection::generic(cause).at(field))
}

impl Period {
    fn start(&self) -> Result<Option<DateTime<Utc>>, Rejection> {
        time_in("fromDate", &self.from_date)
    }

    /// The first moment that is too late.
    fn end(&self) -> Result<Option<DateTime<Utc>>, Rejection> {
        let is_a_time = self.to_date.as_ref().is_some_and(|text| text.contains(':'));
        let length = if is_a_time {
            TimeDelta::microseconds(1)
        } else {
            TimeDelta::days(1)
        };
        Ok(time_in("toDate", &self.to_date)?.map(|last| last + length))
    }
}

/// List tasks, oldest first
#[utoipa::path(get, path = "/iswc/workflowTasks", tag = "Workflows", params(ForAgency, TaskQuery, Period, Paging),
    responses((status = 200, description = "The tasks", body = Vec<WorkflowTask>)))]
async fn list_tasks(
    caller: Caller,
    Query(agency): Query<ForAgency>,
    Query(query): Query<TaskQuery>,
    Query(period): Query<Period>,
    pager: Pager,
) -> Result<Response, ApiError> {
    let filter = query.filter(agency.code()?, &period)?;
    let tasks = caller.registry().tasks(
        &caller.actor,
        &filter,
        pager.page_and_one_more(),
        stashing(),
    );
    Ok(pager.reply(tasks.await?))
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum TaskResult {
    #[schema(value_type = WorkflowTask)]
    Decided(Stashed),
    Refused {
        #[serde(rename = "workflowTaskId")]
        workflow_task_id: SubmissionId,
        rejection: Rejection,
    },
}

/// Approve, reject or cancel tasks
///
/// A rejection undoes the change.
#[utoipa::path(patch, path = "/iswc/workflowTasks", tag = "Workflows", params(ForAgency), request_body = Vec<TaskDecision>,
    responses(
        (status = 207, description = "A result for each item, in order", body = Vec<TaskResult>),
        (status = 404, description = "None is an outstanding task of this agency", body = Vec<TaskResult>)))]
async fn decide_tasks(
    caller: Caller,
    Query(agency): Query<ForAgency>,
    batch: Batch<TaskDecision>,
) -> Reply<Vec<TaskResult>> {
    let (registry, agency) = (caller.registry(), agency.code()?);
    let rejections = caller
        .call(api::decide_tasks(agency, batch.items.clone()))
        .await?;
    registry
        .log_unreadable(&caller.actor, &batch.unreadable())
        .await?;
    let ids: Vec<i64> = batch
        .items
        .iter()
        .map(|decision| decision.task_id)
        .collect();
    let mut stash = Stash::default();
    let tasks = registry.tasks_by_id(&caller.actor, agency, &ids, |task| {
        (task.workflow_task_id, stash.put(&task))
    });
    let tasks = HashMap::<_, _>::from_iter(tasks.await?);
    let task = |id: &i64| tasks.get(id).cloned().ok_or(ErrorCode::TaskUnknown.into());
    let results = rejections
        .into_iter()
        .zip(&ids)
        .map(|(rejection, id)| rejection.map_or_else(|| task(id), Err))
        .collect();
    let replies = batch
        .replies(results)
        .map(|(workflow_task_id, result)| match result {
            Ok(task) => TaskResult::Decided(task),
            Err(rejection) => TaskResult::Refused {
                workflow_task_id,
                rejection,
            },
        });
    let replies: Vec<_> = replies.collect();
    let is_unknown = |reply: &TaskResult| matches!(reply, TaskResult::Refused { rejection, .. } if rejection.code == ErrorCode::TaskUnknown);
    let none_found = !replies.is_empty() && replies.iter().all(is_unknown);
    Ok((
        if none_found {
            StatusCode::NOT_FOUND
        } else {
            StatusCode::MULTI_STATUS
        },
        Json(replies),
    ))
}

/// Read a work's history, oldest first
#[utoipa::path(get, path = "/iswc/history", tag = "Workflows", params(IswcQuery, Paging),
    responses((status = 200, description = "The changes", body = Vec<HistoryEntry>)))]
async fn history(
    caller: Caller,
    Query(query): Query<IswcQuery>,
    pager: Pager,
) -> Result<Response, ApiError> {
    let registry = caller.registry();
    let iswc = registry.rules().await?.iswc("iswc", &query.iswc)?;
    let entries = registry
        .history(&caller.actor, iswc, pager.page_and_one_more(), stashing())
        .await?;
    if entries.is_empty() && pager.page.start == 0 {
        return Err(ApiError::NotFound);
    }
    Ok(pager.reply(entries))
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
struct FeedQuery {
    /// The `nextCursor` of the last reply, or 0 to start.
    #[serde(default)]
    cursor: i64,
    /// 100 by default.
    #[serde(alias = "pagelength")]
    #[param(minimum = 1, maximum = 1000)]
    page_length: Option<u32>,
    #[serde(alias = "transactiontype")]
    #[param(inline)]
    transaction_type: Option<TransactionType>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Feed {
    #[schema(value_type = Vec<DeliveredNotification>)]
    notifications: Vec<Stashed>,
    next_cursor: i64,
}

/// Read what other agencies have changed
///
/// Following the cursor yields every notification once.
#[utoipa::path(get, path = "/notifications", tag = "Workflows", params(ForAgency, FeedQuery, Period),
    responses((status = 200, description = "The next notifications, if any", body = Feed)))]
async fn notifications(
    caller: Caller,
    Query(agency): Query<ForAgency>,
    Query(query): Query<FeedQuery>,
    Query(period): Query<Period>,
) -> Reply<Feed> {
    let most = page_length(query.page_length)?;
    let filter = FeedFilter {
        kind: query.transaction_type,
        from: period.start()?,
        until: period.end()?,
    };
    let (mut stash, mut next_cursor) = (Stash::default(), query.cursor);
    let show = |delivered: DeliveredNotification| {
        next_cursor = delivered.notification.cursor;
        stash.put(&delivered)
    };
    let notifications = caller
        .registry()
        .feed(
            &caller.actor,
            agency.code()?,
            filter,
            query.cursor,
            most,
            show,
        )
        .await?;
    Ok((
        StatusCode::OK,
        Json(Feed {
            notifications,
            next_cursor,
        }),
    ))
}
