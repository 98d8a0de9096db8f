//! The task inbox.

use chrono::{NaiveDate, NaiveDateTime, TimeDelta, Utc};
use domain::api::requests::TaskDecision;
use domain::codes::{TaskStatus, WorkflowType};
use domain::ids::AgencyCode;
use domain::work::changes::WorkflowTask;
use domain::work::parties::Directory;
use registry::workflows::{Side, TaskFilter};

use super::prelude::*;
use crate::islands::select_all::SelectAll;
use crate::portal::components::changes::{Names, difference, summary};

pub fn routes() -> Router {
    Router::new().route("/tasks", get(inbox)).route("/tasks/decide", post(decide))
}

pub struct TaskList {
    tasks: Vec<WorkflowTask>,
    directory: Directory,
}

impl TaskList {
    pub async fn load(visit: &Visit, tasks: Vec<WorkflowTask>) -> registry::Result<Self> {
        let numbers = tasks.iter().flat_map(|task| task.change.name_numbers()).collect();
        Ok(Self { directory: visit.registry.directory(&visit.actor, numbers).await?, tasks })
    }
}

fn may_decide(visit: &Visit, task: &WorkflowTask) -> bool {
    task.status == TaskStatus::Outstanding && visit.actor.may_act_for(task.assigned_society, UserRole::Approver)
}

fn standing(task: &WorkflowTask) -> AnyView {
    let Some(date) = task.auto_approval_date else {
        let tone = match task.status {
            TaskStatus::Approved => "good",
            TaskStatus::Rejected => "bad",
            _ => "",
        };
        return badge(tone, label("status", task.status));
    };
    let days = (date.date_naive() - Utc::now().date_naive()).num_days().max(0);
    badge(if days <= 7 { "warn" } else { "info" }, t_with("days-left", &[("count", &days)]))
}

fn task_body(visit: &Visit, task: &WorkflowTask, directory: &Directory, undo: bool) -> AnyView {
    let mut what = summary(&task.change, &visit.agency_name(task.originating_society));
    if visit.own_agency() == Some(task.originating_society) {
        what = format!("{what} {}", t_with("asked-agency", &[("agency", &visit.agency_name(task.assigned_society))]));
    }
    let mut change = task.change.clone();
    if undo {
        what = label("undo", change.kind);
        std::mem::swap(&mut change.before, &mut change.after);
        (change.note, change.related) = (None, Vec::new());
    }
    let answer =
        [task.decided_by.clone(), task.workflow_message.clone()].into_iter().flatten().collect::<Vec<_>>().join(": ");
    let obstacle = task.undo_obstacle.as_ref().map(|why| t_with("it-could-not-be-undone", &[("why", why)]));
    view! {
        <div class="task-body">
            <h2 id=format!("task-{}", task.workflow_task_id)>{task.iswc_metadata.first().map(work_link)}</h2>
            <p>{what}</p>
            {difference(&change, Names { directory, works: &task.iswc_metadata })}
            {(!answer.is_empty()).then(|| view! { <p class="muted">{answer}</p> })}
            {obstacle.map(|text| view! { <p class="notice warning">{text}</p> })}
        </div>
    }
    .into_any()
}

/// With `in_bulk`, each task can be ticked, and a bar decides those that are.
pub fn task_list(visit: &Visit, list: &TaskList, in_bulk: bool) -> AnyView {
    if list.tasks.is_empty() {
        return view! { <Empty title=t("all-clear") text=t("there-are-no-tasks-here") /> }.into_any();
    }
    let items = list.tasks.iter().map(|task| {
        let (id, is_open) = (task.workflow_task_id, may_decide(visit, task));
        let heading = || format!("task-{id}");
        let tick = (is_open && in_bulk).then(|| view! { <input type="checkbox" name="task" value=id aria-labelledby=heading() /> });
        let buttons = is_open.then(|| {
            view! {
                <div class="actions">
                    <button class="small" name="approve" value=id aria-describedby=heading()>{t("approve")}</button>
                    <button class="small secondary" name="reject" value=id aria-describedby=heading()>{t("reject")}</button>
                </div>
            }
        });
        view! { <li class="task">{tick}{task_body(visit, task, &list.directory, false)}<div class="task-side">{standing(task)}{buttons}</div></li> }
    });
    let items = items.collect_view();
    let bar = (in_bulk && list.tasks.iter().any(|task| may_decide(visit, task))).then(|| {
        view! {
            <div class="bulk-bar">
                <SelectAll name="task".into() label=t("select-all") />
                <Field name="message" label=t("message-optional") />
                <button name="approve" value="selected">{t("approve-selected")}</button>
                <button class="secondary" name="reject" value="selected">{t("reject-selected")}</button>
            </div>
        }
    });
    let back = hidden("back", &visit.address);
    // Enter in the message presses a form's first button, which must not be the first task's Approve.
    view! { <Post action="/tasks/decide"><button hidden disabled></button>{back}<ul class="tasks">{items}</ul>{bar}</Post> }.into_any()
}

fn filter(visit: &Visit, agency: AgencyCode) -> registry::Result<TaskFilter> {
    let form = &visit.form;
    let midnight = |day: NaiveDate| NaiveDateTime::from(day).and_utc();
    let day = |name| {
        Ok::<_, Error>(
            form.optional::<NaiveDate>(name)?.filter(|day| (1..=9999).contains(&chrono::Datelike::year(day))),
        )
    };
    let patience = visit.rules.as_ref().map_or(0, |rules| rules.settings.auto_approve_days);
    let due = form.has("due").then(|| Utc::now() - TimeDelta::days(i64::from(patience) - 7));
    Ok(TaskFilter {
        agency,
        side: form.optional("side")?.unwrap_or_default(),
        statuses: if form.get("status") == "all" {
            TaskStatus::ALL.to_vec()
        } else {
            vec![form.optional("status")?.unwrap_or(TaskStatus::Outstanding)]
        },
        kind: form.optional("type")?,
        counterpart: form.optional("agency")?,
        from: day("from")?.map(midnight),
        until: day("to")?.map(|day| midnight(day) + TimeDelta::days(1)).or(due),
    })
}

async fn inbox(visit: Visit) -> Reply {
    let filter = filter(&visit, visit.agency(UserRole::Viewer)?)?;
    let mut list =
        TaskList::load(&visit, visit.registry.tasks(&visit.actor, &filter, visit.paging(PAGE_LENGTH), identity).await?)
            .await?;
    visit.page(t("tasks"), |visit| {
        let pages = pager(&mut list.tasks, PAGE_LENGTH);
        let sides = Side::ALL.iter().map(|side| nav_link(format!("/tasks?side={side}"), label("side", side), *side == filter.side)).collect_view();
        let statuses = [options("status", TaskStatus::ALL), vec![("all".into(), t("all"))]].concat();
        let agencies = or_blank(t("all"), agency_options(visit));
        let is_filtered = ["type", "status", "agency", "from", "to"].iter().any(|name| visit.form.has(name));
        let side = filter.side;
        view! {
            <Head title=t("tasks") lede=t("these-changes-are-already-in") />
            <nav class="subnav" aria-label=t("tasks")>{sides}</nav>
            <details open=is_filtered>
                <summary>{t("filter")}</summary>
                <Filters action="/tasks">
                    {hidden("side", side)}
                    <Field name="type" label=t("type") options=or_blank(t("all"), options("workflow", WorkflowType::ALL)) />
                    <Field name="status" label=t("status") options=statuses />
                    <Field name="agency" label=t("other-agency") options=agencies />
                    <Field name="from" kind="date" label=t("from") />
                    <Field name="to" kind="date" label=t("to") />
                </Filters>
            </details>
            {task_list(visit, &list, true)}
            {pages}
        }
    })
}

async fn decide(visit: Visit) -> Reply {
    let (agency, form) = (visit.agency(UserRole::Approver)?, &visit.form);
    let (status, which) = if form.has("reject") {
        (TaskStatus::Rejected, form.get("reject"))
    } else {
        (TaskStatus::Approved, form.get("approve"))
    };
    let chosen = if which == "selected" { form.all("task").collect() } else { vec![which] };
    let ids: Vec<i64> = chosen.iter().filter_map(|id| id.parse().ok()).collect();
    domain::limits::check_count("task", ids.len(), domain::limits::BATCH_ITEMS)?;
    let back = local_path(form.get("back")).to_owned();
    if ids.is_empty() {
        return visit.redirect(&back, t("nothing-was-selected-so-nothing")).await;
    }
    let tasks = visit.registry.tasks_by_id(&visit.actor, agency, &ids, identity).await?;
    if !ids.iter().all(|id| tasks.iter().any(|task| task.workflow_task_id == *id && task.assigned_society == agency)) {
        return Err(PageError::Forbidden);
    }
    if status == TaskStatus::Rejected && !form.has("confirmed") {
        let list = TaskList::load(&visit, tasks).await?;
        return confirm_rejection(visit, list, back);
    }
    let message = form.filled("message").map(str::to_owned);
    let decisions: Vec<_> = ids
        .iter()
        .map(|id| TaskDecision { task_id: *id, workflow_type: None, status, workflow_message: message.clone() })
        .collect();
    let results = visit.registry.decide(&visit.actor, agency, &decisions).await?;
    let notice = t_with(&format!("tasks-{status}"), &[("count", &results.iter().flatten().count())]);
    let mut warnings = Vec::new();
    if let Some(Err(Error::Rejected(rejection))) = results.iter().find(|result| result.is_err()) {
        warnings.push(explain(rejection));
    }
    if visit
        .registry
        .tasks_by_id(&visit.actor, agency, &ids, identity)
        .await?
        .iter()
        .any(|task| task.undo_obstacle.is_some())
    {
        warnings.push(t("a-change-could-not-be"));
    }
    visit.redirect_with_warnings(&back, notice, warnings).await
}

fn confirm_rejection(visit: Visit, list: TaskList, back: String) -> Reply {
    visit.page(t("reject-and-undo"), |visit| {
        let items = list.tasks.iter().map(|task| {
            view! { <li class="task">{hidden("task", task.workflow_task_id)}{task_body(visit, task, &list.directory, true)}</li> }
        });
        let items = items.collect_view();
        view! {
            <Head title=t("reject-and-undo") lede=t("this-is-what-will-be") />
            <Post action="/tasks/decide" class="stack">
                {hidden("back", &back)} {hidden("confirmed", "yes")}
                <ul class="tasks">{items}</ul>
                <Field name="message" label=t("message-optional") />
                <div class="actions">
                    <button class="danger" name="reject" value="selected">{t("reject-and-undo-label")}</button>
                    <a class="button quiet" href=back>{t("cancel")}</a>
                </div>
            </Post>
        }
    })
}
