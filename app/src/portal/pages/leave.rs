//! The ways in which a submission leaves its work: deletion, demerge and split. Each shows its effect first.

use domain::api::requests::{DeletionRequest, DemergeRequest};
use registry::Mode;
use registry::works::outcome::Explanation;

use super::prelude::*;

pub fn routes() -> Router {
    Router::new()
        .route("/delete", get(preview_deletion).post(delete))
        .route("/demerge", get(preview_demerge).post(demerge))
}

/// The request, with the title of its submission.
async fn deletion(visit: &Visit, reason: &str) -> Result<(DeletionRequest, String), PageError> {
    let stored = visit
        .registry
        .stored_request(&visit.actor, visit.agency(UserRole::Editor)?, visit.form.get("workcode"))
        .await?;
    let stored = stored.ok_or(PageError::NotFound)?;
    let preferred_iswc = stored.preferred_iswc.unwrap_or_default();
    let request = DeletionRequest {
        preferred_iswc,
        agency: stored.agency,
        workcode: stored.workcode,
        sourcedb: stored.sourcedb,
        reason_code: reason.into(),
    };
    Ok((request, stored.original_title))
}

fn confirmation(
    visit: Visit,
    title: String,
    subject: String,
    effect: Explanation,
    iswc: &str,
    fields: fn() -> AnyView,
) -> Reply {
    let (back, iswc) = (format!("/works/{iswc}"), iswc.to_owned());
    visit.page(title.clone(), |visit| {
        let workcode = visit.form.get("workcode").to_owned();
        let button = title.clone();
        view! {
            <div class="card solo">
                <h1>{title}</h1>
                <p><strong>{subject}</strong> " " {code(&workcode)}</p>
                <p class="notice warning">{label("effect", effect.effect)} " " {approvers(&effect.tasks_for)}</p>
                <Post action=visit.path.clone() class="stack">
                    {hidden("workcode", workcode)} {hidden("iswc", iswc)} {fields()}
                    <div class="actions"><button class="danger">{button}</button><a class="button quiet" href=back>{t("cancel")}</a></div>
                </Post>
            </div>
        }
    })
}

async fn preview_deletion(visit: Visit) -> Reply {
    let (request, title) = deletion(&visit, "preview").await?;
    let effect = visit.registry.delete(&visit.actor, Mode::DryRun, &request).await?;
    let reason =
        || view! { <Field name="reasonCode" label=t("reason") hint=t("other-agencies-will-read-this") /> }.into_any();
    confirmation(visit, t("delete-the-submission"), title, effect, &request.preferred_iswc, reason)
}

async fn delete(visit: Visit) -> Reply {
    let (request, _) = deletion(&visit, visit.form.get("reasonCode")).await?;
    let deleted = visit.registry.delete(&visit.actor, Mode::Commit, &request).await.map(drop);
    visit
        .conclude(
            deleted,
            &format!("/works/{}", request.preferred_iswc),
            t("the-submission-is-deleted"),
            preview_deletion,
        )
        .await
}

fn demerge_request(visit: &Visit) -> Result<DemergeRequest, PageError> {
    let agency = visit.agency(UserRole::Editor)?.to_string();
    Ok(DemergeRequest {
        agency,
        preferred_iswc: visit.form.get("iswc").into(),
        workcode: visit.form.get("workcode").into(),
    })
}

async fn preview_demerge(visit: Visit) -> Reply {
    let request = demerge_request(&visit)?;
    let effect = visit.registry.demerge(&visit.actor, Mode::DryRun, &request).await?;
    let stored = visit
        .registry
        .stored_request(&visit.actor, visit.agency(UserRole::Editor)?, &request.workcode)
        .await?
        .ok_or(PageError::NotFound)?;
    let title = if effect.effect == registry::works::outcome::Effect::Split { t("split-off") } else { t("demerge") };
    confirmation(
        visit,
        title,
        stored.original_title,
        effect,
        &request.preferred_iswc.parse::<domain::ids::Iswc>()?.to_string(),
        || ().into_any(),
    )
}

async fn demerge(visit: Visit) -> Reply {
    let done = visit.registry.demerge(&visit.actor, Mode::Commit, &demerge_request(&visit)?).await?;
    visit.redirect(&done.iswc.map_or("/".into(), work_path), t("the-work-now-stands-on")).await
}
