//! A list of tasks, with the form that decides them.

use std::convert::identity;

use chrono::Utc;
use domain::api::requests::TaskDecision;
use domain::codes::TaskStatus;
use domain::limits::{BATCH_ITEMS, check_count};
use domain::work::changes::WorkflowTask;
use domain::work::parties::Directory;
use itertools::Itertools;

use crate::components::changes::{Names, change_details, change_summary};
use crate::islands::select_all::SelectAll;
use crate::pages::prelude::*;

/// A task that will approve itself this soon is marked.
pub const DAYS_OF_WARNING: i64 = 7;

/// Tasks, and the names of the parties in their changes.
#[derive(Clone)]
pub struct Tasks {
    tasks: Vec<WorkflowTask>,
    directory: Directory,
}

impl Tasks {
    pub async fn with_names(tasks: Vec<WorkflowTask>) -> Result<Self, Failure> {
        let Caller { registry, actor } = caller();
        let numbers = tasks
            .iter()
            .flat_map(|task| task.change.name_numbers())
            .collect();
        Ok(Self {
            directory: registry.directory(&actor, numbers).await?,
            tasks,
        })
    }
}

/// A rejection that waits for its confirmation.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Unconfirmed {
    pub task_ids: Vec<i64>,
    back: String,
    message: String,
}

/// Fails unless all are assigned to the visitor's agency.
pub async fn own_tasks(ids: &[i64]) -> Result<Vec<WorkflowTask>, Failure> {
    let Caller { registry, actor } = caller();
    let agency = visitor().agency_as(UserRole::Approver)?;
    check_count("task", ids.len(), BATCH_ITEMS)?;
    let tasks = registry.tasks_by_id(&actor, agency, ids, identity).await?;
    let is_own = |id: &i64| {
        tasks
            .iter()
            .any(|task| task.workflow_task_id == *id && task.assigned_society == agency)
    };
    if ids.iter().all(is_own) {
        Ok(tasks)
    } else {
        Err(Failure::Forbidden("a task is another agency's".into()))
    }
}

/// The button that was pressed, `approve` or `reject`, holds a task's id, or `selected` for the
/// ticked ones.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Answer {
    approve: Option<String>,
    reject: Option<String>,
    task: Vec<i64>,
    /// The tasks of every page as they were listed, so that no later one is decided unseen.
    all: Option<String>,
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "tasks/decide")]
pub async fn answer_tasks(
    answer: Answer,
    message: Option<String>,
    reason: Option<String>,
    confirmed: bool,
    back: String,
) -> Result<Next<Unconfirmed>, Failure> {
    let Answer {
        approve,
        reject,
        task,
        all,
    } = answer;
    let agency = visitor().agency_as(UserRole::Approver)?;
    let status = if reject.is_some() {
        TaskStatus::Rejected
    } else {
        TaskStatus::Approved
    };
    let task_ids = match reject.or(approve).unwrap_or_default().as_str() {
        "selected" => {
            let on_every_page = all
                .iter()
                .flat_map(|ids| ids.split(' '))
                .flat_map(str::parse);
            task.into_iter().chain(on_every_page).unique().collect()
        }
        id => Vec::from_iter(id.parse().ok()),
    };
    let message = reason.or(message);
    let back = local_path(&back).to_owned();
    if task_ids.is_empty() {
        return Ok(Next::done(back, t("nothing-selected")));
    }
    own_tasks(&task_ids).await?;
    if status == TaskStatus::Rejected && !confirmed {
        return Ok(Next::Show(Unconfirmed {
            task_ids,
            back,
            message: message.unwrap_or_default(),
        }));
    }

    let decision = |id: &i64| TaskDecision {
        task_id: *id,
        workflow_type: None,
        status,
        workflow_message: message.clone(),
    };
    let rejections = api::decide_tasks(agency, task_ids.iter().map(decision).collect()).await?;
    let decided = rejections
        .iter()
        .filter(|rejection| rejection.is_none())
        .count();
    let mut warnings = Vec::from_iter(rejections.iter().flatten().next().map(explain));
    if own_tasks(&task_ids)
        .await?
        .iter()
        .any(|task| task.undo_obstacle.is_some())
    {
        warnings.push(t("tasks-undo-incomplete"));
    }
    Ok(Next::done_but(
        back,
        t_with(&format!("tasks-{status}"), &[("count", &decided)]),
        warnings,
    ))
}

fn may_decide(task: &WorkflowTask) -> bool {
    task.status == TaskStatus::Outstanding
        && caller()
            .actor
            .may_act_for(task.assigned_society, UserRole::Approver)
}

/// With `selectable`, each task can be ticked, and a bar decides those that are. It lists the tasks
/// of all pages, if there are several.
#[component]
pub fn TaskList(tasks: Tasks, #[prop(optional)] selectable: Option<Vec<i64>>) -> impl IntoView {
    let Tasks { tasks, directory } = tasks;
    let in_bulk = selectable.is_some();
    let bar = selectable
        .filter(|_| tasks.iter().any(may_decide))
        .map(|selectable| view! { <BulkBar selectable /> });
    let items = tasks
        .iter()
        .map(|task| task_item(task, &directory, in_bulk))
        .collect_view();
    let list = match tasks.is_empty() {
        true => view! { <Empty title=t("all-clear") text=t("tasks-empty") /> }.into_any(),
        false => view! { <ul class="tasks">{items}</ul> }.into_any(),
    };
    view! {
        <PostForm action=AnswerTasks::url()>
            // Enter in the message presses a form's first button, which must not be the first
            // task's Approve.
            <button hidden disabled></button>
            <Hidden name="back" value=address().with_query />
            <div data-refresh="tasks">{list}</div>
            {bar}
        </PostForm>
    }
}

#[component]
fn BulkBar(selectable: Vec<i64>) -> impl IntoView {
    let every_page = (!selectable.is_empty()).then(|| {
        let number = grouped(selectable.len() as i64);
        let text = match selectable.len() < BATCH_ITEMS {
            true => t_with("select-whole-list", &[("number", &number)]),
            false => t_with("select-oldest", &[("number", &number)]),
        };
        view! {
            <label class="check">
                <input type="checkbox" name="all" value=selectable.iter().join(" ") />
                {text}
            </label>
        }
    });
    view! {
        <div class="bulk-bar">
            <SelectAll name="task".into() label=t("select-all") />
            <span data-refresh="every-page">{every_page}</span>
            <Field name="message" label=t("message-optional") />
            <button name="approve" value="selected">
                {t("approve-selected")}
            </button>
            <button class="secondary" name="reject" value="selected">
                {t("reject-selected")}
            </button>
        </div>
    }
}

fn heading_id(task: &WorkflowTask) -> String {
    format!("task-{}", task.workflow_task_id)
}

fn task_item(task: &WorkflowTask, directory: &Directory, in_bulk: bool) -> AnyView {
    let id = task.workflow_task_id;
    let is_open = may_decide(task);
    let mut summary = change_summary(&task.change, task.originating_society);
    if visitor().own_agency() == Some(task.originating_society) {
        summary = format!(
            "{summary} {}",
            t_with(
                "asked-agency",
                &[("agency", &agency_name(task.assigned_society))]
            )
        );
    }
    let buttons = is_open.then(|| {
        view! {
            <div class="actions">
                <button class="small" name="approve" value=id aria-describedby=heading_id(task)>
                    {t("approve")}
                </button>
                <button
                    class="small secondary"
                    name="reject"
                    value=id
                    aria-describedby=heading_id(task)
                >
                    {t("reject")}
                </button>
            </div>
        }
    });
    let tick = (is_open && in_bulk).then(|| {
        let was_ticked = form_state().values.all("task").contains(&id.to_string());
        view! {
            <input
                type="checkbox"
                name="task"
                value=id
                checked=was_ticked
                aria-labelledby=heading_id(task)
            />
        }
    });
    view! {
        <li class="task" tabindex="-1">
            {tick}
            {task_body(task, summary, directory)}
            <div class="task-side">{standing(task)}{buttons}</div>
        </li>
    }
    .into_any()
}

fn standing(task: &WorkflowTask) -> AnyView {
    if let Some(date) = task.auto_approval_date {
        let days = (date.date_naive() - Utc::now().date_naive())
            .num_days()
            .max(0);
        let tone = if days <= DAYS_OF_WARNING {
            Tone::Warning
        } else {
            Tone::Info
        };
        return badge(tone, t_with("days-left", &[("count", &days)]));
    }
    let tone = match task.status {
        TaskStatus::Approved => Tone::Good,
        TaskStatus::Rejected => Tone::Bad,
        TaskStatus::Outstanding | TaskStatus::Cancelled => Tone::Plain,
    };
    badge(tone, label("status", task.status))
}

fn task_body(task: &WorkflowTask, summary: String, directory: &Directory) -> AnyView {
    let answer = task
        .decided_by
        .iter()
        .chain(&task.workflow_message)
        .join(": ");
    let obstacle = task
        .undo_obstacle
        .as_ref()
        .map(|why| t_with("task-undo-failed", &[("why", &translated(why))]));
    let submissions = task.iswc_metadata.iter().flat_map(|work| &work.works);
    let ours = submissions.filter(|submission| Some(submission.agency) == visitor().own_agency());
    let work_codes = ours.map(|submission| &submission.workcode).join(", ");
    let work_codes = (!work_codes.is_empty()).then(|| {
        view! {
            " "
            <span class="muted">{t("our-work-code")} " " {code(work_codes)}</span>
        }
    });
    view! {
        <div class="task-body">
            <h2 id=heading_id(task)>{task.iswc_metadata.first().map(work_link)}</h2>
            <p>{summary}{work_codes}</p>
            {change_details(
                &task.change,
                Names {
                    directory,
                    works: &task.iswc_metadata,
                },
            )}
            {(!answer.is_empty()).then(|| view! { <p class="muted">{answer}</p> })}
            {obstacle.map(|text| view! { <p class="notice warning">{text}</p> })}
        </div>
    }
    .into_any()
}

/// Shows each change backwards, as its rejection will undo it.
#[component]
pub fn ConfirmRejection(tasks: Tasks, unconfirmed: Unconfirmed) -> impl IntoView {
    let Unconfirmed { back, message, .. } = unconfirmed;
    let undone = |mut task: WorkflowTask| {
        std::mem::swap(&mut task.change.before, &mut task.change.after);
        task.change.note = None;
        task.change.related.clear();
        view! {
            <li class="task">
                <Hidden name="task" value=task.workflow_task_id />
                {task_body(&task, label("undo", task.change.kind), &tasks.directory)}
            </li>
        }
    };
    let items = tasks.tasks.into_iter().map(undone).collect_view();
    view! {
        <PageHead title=t("reject-confirm-heading") lede=t("reject-confirm-intro") />
        <PostForm action=AnswerTasks::url() class="stack">
            <Hidden name="back" value=back.clone() />
            <Hidden name="confirmed" value="yes" />
            <ul class="tasks">{items}</ul>
            <Field name="reason" label=t("reject-reason") initial=message />
            <div class="actions">
                <button class="danger" name="reject" value="selected">
                    {t("reject-confirm-button")}
                </button>
                <a class="button quiet" href=back>
                    {t("cancel")}
                </a>
            </div>
        </PostForm>
    }
}
