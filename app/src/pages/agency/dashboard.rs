//! The day's work for an agency's staff.

use std::convert::identity;

use domain::api::views::Notification;
use domain::ids::AgencyCode;
use registry::workflows::{TaskCounts, TaskFilter};

use super::task_list::{TaskList, Tasks};
use crate::pages::prelude::*;

const OLDEST_TASKS_SHOWN: u32 = 3;
const CHANGES_SHOWN: u32 = 10;

#[derive(Clone)]
struct Today {
    counts: TaskCounts,
    oldest: Tasks,
    changes: Vec<Notification>,
}

async fn load_today(agency: AgencyCode) -> Result<Today, Failure> {
    let Caller { registry, actor } = caller();
    let outstanding = TaskFilter::outstanding(agency);
    let oldest = registry
        .tasks(
            &actor,
            &outstanding,
            Page::first(OLDEST_TASKS_SHOWN),
            identity,
        )
        .await?;
    Ok(Today {
        counts: registry.task_counts(&actor, agency).await?,
        oldest: Tasks::with_names(oldest).await?,
        changes: registry
            .latest_notifications(&actor, agency, CHANGES_SHOWN)
            .await?,
    })
}

#[component]
pub fn Dashboard(agency: AgencyCode) -> impl IntoView {
    let today = page_resource(move || load_today(agency));
    let may_submit = visitor().has_role(UserRole::Editor);
    view! {
        <Loaded resource=today let:today>
            <PageHead tab=t("home") eyebrow=t("home") title=agency_name(agency)>
                {may_submit
                    .then(|| {
                        view! {
                            <a class="button" href="/submit">
                                {t("submit-a-work")}
                            </a>
                        }
                    })}
            </PageHead>
            <div class="grid">
                <Stat href="/tasks" number=today.counts.waiting text=t("dashboard-tasks-waiting") />
                <Stat
                    href="/tasks?due=week"
                    number=today.counts.due_this_week
                    text=t("dashboard-tasks-due-soon")
                />
                <Stat
                    href="/tasks?side=CreatedByMe"
                    number=today.counts.awaiting_others
                    text=t("dashboard-changes-awaiting")
                />
            </div>
            <div class="columns">
                <section>
                    <h2>{t("waiting-longest")}</h2>
                    <TaskList tasks=today.oldest />
                </section>
                <Card title=t("dashboard-changes-heading")>
                    <RecentChanges changes=today.changes />
                </Card>
            </div>
        </Loaded>
    }
}

#[component]
fn RecentChanges(changes: Vec<Notification>) -> impl IntoView {
    if changes.is_empty() {
        return view! { <p class="muted">{t("dashboard-changes-empty")}</p> }.into_any();
    }
    let item = |news: Notification| {
        let what = t_with(
            &format!("did-{}", news.change),
            &[("agency", &agency_name(news.originating_agency))],
        );
        view! {
            <li>
                {time(news.created_date)} <div>
                    <p>
                        <a href=work_path(news.preferred_iswc)>{news.original_title}</a>
                    </p>
                    <p>{what}</p>
                </div>
            </li>
        }
    };
    view! { <ol class="timeline">{changes.into_iter().map(item).collect_view()}</ol> }.into_any()
}
