//! The start page: a search for the public, and the day's work for an agency's staff.

use axum::http::header;
use axum::response::{IntoResponse, Redirect};
use domain::ids::AgencyCode;
use registry::workflows::TaskFilter;

use super::prelude::*;
use super::search::search_forms;
use super::tasks::{TaskList, task_list};
use crate::portal::language;

pub fn routes() -> Router {
    Router::new().route("/", get(home)).route("/language/{code}", get(switch_language))
}

async fn switch_language(visit: Visit, Path(code): Path<String>) -> Reply {
    let cookie = format!(
        "language={}; Path=/; Max-Age=31536000; SameSite=Lax; HttpOnly",
        language::known(&code).ok_or(PageError::NotFound)?
    );
    Ok(([(header::SET_COOKIE, cookie)], Redirect::to(local_path(visit.form.get("next")))).into_response())
}

async fn home(visit: Visit) -> Reply {
    if let Some(agency) = visit.own_agency() {
        return dashboard(visit, agency).await;
    }
    visit.page(t("find-a-musical-work"), |visit| {
        view! {
            <section class="hero">
                <h1>{t("find-a-musical-work")}</h1>
                <p class="lede">{t("an-iswc-identifies-one-composition")}</p>
            </section>
            {search_forms(visit)}
        }
    })
}

async fn dashboard(visit: Visit, agency: AgencyCode) -> Reply {
    let (registry, actor) = (&visit.registry, &visit.actor);
    let counts = registry.task_counts(actor, agency).await?;
    let oldest = TaskList::load(
        &visit,
        registry.tasks(actor, &TaskFilter::outstanding(agency), Page::first(3), identity).await?,
    )
    .await?;
    let news = registry.latest_notifications(actor, agency, 10).await?;
    visit.page(t("home"), |visit| {
        let changes = news.into_iter().map(|news| {
            let what = t_with(&format!("did-{}", news.change), &[("agency", &visit.agency_name(news.originating_agency))]);
            view! { <li>{time(news.created_date)}<div><p>{anchor(work_path(news.preferred_iswc), news.original_title)}</p><p>{what}</p></div></li> }
        });
        let changes: Vec<_> = changes.collect();
        let changes = match changes.is_empty() {
            true => view! { <p class="muted">{t("no-other-agency-has-changed")}</p> }.into_any(),
            false => view! { <ol class="timeline">{changes}</ol> }.into_any(),
        };
        let submit = visit.has_role(UserRole::Editor).then(|| view! { <a class="button" href="/submit">{t("submit-a-work")}</a> });
        view! {
            <Head eyebrow=t("home") title=visit.agency_name(agency)>{submit}</Head>
            <div class="grid">
                {stat("/tasks", counts.waiting, t("tasks-waiting-for-us"))}
                {stat("/tasks?due=week", counts.due_this_week, t("approve-themselves-within-a-week"))}
                {stat("/tasks?side=CreatedByMe", counts.awaiting_others, t("our-changes-awaiting-others"))}
            </div>
            <div class="columns">
                <section><h2>{t("waiting-longest")}</h2>{task_list(visit, &oldest, false)}</section>
                <Card title=t("recent-changes-to-our-works")>{changes}</Card>
            </div>
        }
    })
}
