//! The task inbox.

use std::convert::identity;

use chrono::{Datelike, NaiveDate, NaiveTime, TimeDelta, Utc};
use domain::codes::{TaskStatus, WorkflowType};
use domain::ids::AgencyCode;
use domain::limits::BATCH_ITEMS;
use registry::workflows::{Side, TaskFilter};

use super::task_list::{
    AnswerTasks, ConfirmRejection, DAYS_OF_WARNING, TaskList, Tasks, Unconfirmed, own_tasks,
};
use crate::islands::inbox::InboxScript;
use crate::pages::prelude::*;

const ANY_STATUS: &str = "all";

#[derive(Deserialize)]
struct InboxQuery {
    side: Option<Side>,
    text: Option<String>,
    status: String,
    r#type: Option<WorkflowType>,
    agency: Option<AgencyCode>,
    from: Option<NaiveDate>,
    to: Option<NaiveDate>,
    /// Only those that will soon approve themselves.
    due: bool,
}

impl InboxQuery {
    fn into_filter(self, agency: AgencyCode) -> TaskFilter {
        let midnight = |day: Option<NaiveDate>| {
            let storable = day.filter(|day| (1..=9999).contains(&day.year()));
            storable.map(|day| day.and_time(NaiveTime::MIN).and_utc())
        };
        let days_until_warning = i64::from(rules().settings.auto_approve_days) - DAYS_OF_WARNING;
        let due_by = self
            .due
            .then(|| Utc::now() - TimeDelta::days(days_until_warning));
        TaskFilter {
            side: self.side.unwrap_or_default(),
            statuses: match self.status.as_str() {
                ANY_STATUS => TaskStatus::ALL.to_vec(),
                status => vec![status.parse().unwrap_or(TaskStatus::Outstanding)],
            },
            kind: self.r#type,
            text: self.text,
            counterpart: self.agency,
            from: midnight(self.from),
            until: midnight(self.to)
                .map(|start| start + TimeDelta::days(1))
                .or(due_by),
            ..TaskFilter::outstanding(agency)
        }
    }
}

#[derive(Clone)]
struct Inbox {
    side: Side,
    tasks: Tasks,
    ids: Paged<i64>,
    /// What one decision can take of the whole list, if that is more than this page.
    selectable: Vec<i64>,
}

async fn load_inbox() -> Result<Inbox, Failure> {
    let Caller { registry, actor } = caller();
    let agency = visitor().agency_as(UserRole::Viewer)?;
    let filter = query::<InboxQuery>()?.into_filter(agency);
    let ids = Paged::load(PAGE_LENGTH, |page| registry.task_ids(&actor, &filter, page)).await?;
    let tasks = registry
        .tasks_by_id(&actor, agency, &ids.items, identity)
        .await?;
    let mut selectable = Vec::new();
    if ids.has_more && filter.statuses == [TaskStatus::Outstanding] {
        selectable = registry
            .task_ids(&actor, &filter, Page::first(BATCH_ITEMS as u32))
            .await?;
    }
    Ok(Inbox {
        side: filter.side,
        tasks: Tasks::with_names(tasks).await?,
        ids,
        selectable,
    })
}

#[component]
pub fn TasksPage() -> impl IntoView {
    if let Some(unconfirmed) = shown_by::<AnswerTasks, _>() {
        return view! { <RejectionPage unconfirmed /> }.into_any();
    }
    let inbox = page_resource(load_inbox);
    view! {
        <Loaded resource=inbox let:inbox>
            <PageHead title=t("tasks") lede=t("tasks-intro") />
            <InboxFilters side=inbox.side />
            <TaskList tasks=inbox.tasks selectable=inbox.selectable />
            <div data-refresh="pager">
                <Pager has_more=inbox.ids.has_more total=inbox.ids.total />
            </div>
            {visitor().has_role(UserRole::Approver).then(shortcuts)}
        </Loaded>
    }
    .into_any()
}

fn shortcuts() -> impl IntoView {
    let keys = [
        ("j", t("shortcut-next")),
        ("k", t("shortcut-previous")),
        ("x", t("shortcut-tick")),
        ("a", t("approve")),
        ("r", t("reject")),
        ("?", t("shortcuts")),
    ];
    let keys = keys
        .map(|(key, meaning)| (key.to_owned(), meaning))
        .to_vec();
    view! {
        <InboxScript
            keys
            heading=t("shortcuts")
            switch_label=t("shortcuts-on")
            close_label=t("close")
        />
    }
}

async fn load_rejected(ids: Vec<i64>) -> Result<Tasks, Failure> {
    Tasks::with_names(own_tasks(&ids).await?).await
}

#[component]
fn RejectionPage(unconfirmed: Unconfirmed) -> impl IntoView {
    keep_for_back_button();
    let ids = unconfirmed.task_ids.clone();
    let tasks = page_resource(move || load_rejected(ids.clone()));
    view! {
        <Loaded resource=tasks let:tasks>
            <ConfirmRejection tasks unconfirmed />
        </Loaded>
    }
}

#[component]
fn InboxFilters(side: Side) -> impl IntoView {
    let side_link = |one: &Side| {
        view! {
            <NavLink
                href=format!("/tasks?side={one}")
                text=label("side", one)
                is_current=*one == side
            />
        }
    };
    let statuses = [
        options("status", TaskStatus::ALL),
        vec![(ANY_STATUS.into(), t("all"))],
    ]
    .concat();
    let values = form_state().values;
    let text = values.get("text").to_owned();
    let is_filtered = ["type", "status", "agency", "from", "to"]
        .iter()
        .any(|name| !values.get(name).is_empty());
    view! {
        <nav class="subnav" aria-label=t("tasks")>
            {Side::ALL.iter().map(side_link).collect_view()}
        </nav>
        <form class="task-search" method="get" action="/tasks">
            <Hidden name="side" value=side />
            <Hidden name="status" value=values.get("status").to_owned() />
            <Field name="text" kind="search" label=t("our-works-search-label") />
            <button class="secondary">{t("tasks-search")}</button>
        </form>
        <details open=is_filtered>
            <summary>{t("filter")}</summary>
            <Filters action="/tasks">
                <Hidden name="text" value=text />
                <Hidden name="side" value=side />
                <Field
                    name="type"
                    label=t("type")
                    options=or_blank(t("all"), options("workflow", WorkflowType::ALL))
                />
                <Field name="status" label=t("status") options=statuses />
                <Field
                    name="agency"
                    label=t("other-agency")
                    options=or_blank(t("all"), agency_options())
                />
                <Field name="from" kind="date" label=t("from") />
                <Field name="to" kind="date" label=t("to") />
            </Filters>
        </details>
    }
}
