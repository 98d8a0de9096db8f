//! The ways in which a submission leaves its work: deletion, demerge and split. Each shows its
//! effect first.

use domain::api::requests::{DeletionRequest, DemergeRequest, SubmissionRequest};
use domain::ids::Iswc;
use registry::Mode;
use registry::works::outcome::{Effect, Explanation};

use crate::pages::prelude::*;

/// What the confirmation shows.
#[derive(Clone)]
struct Departure {
    title: String,
    workcode: String,
    /// The work that it leaves.
    iswc: Iswc,
    explanation: Explanation,
}

#[derive(Deserialize)]
struct DepartureQuery {
    workcode: String,
    iswc: String,
}

async fn own_submission(workcode: &str) -> Result<SubmissionRequest, Failure> {
    let Caller { registry, actor } = caller();
    let agency = visitor().agency_as(UserRole::Editor)?;
    registry
        .stored_request(&actor, agency, workcode)
        .await?
        .ok_or(Failure::NotFound)
}

fn deletion(submission: SubmissionRequest, reason_code: String) -> DeletionRequest {
    DeletionRequest {
        preferred_iswc: submission.preferred_iswc.unwrap_or_default(),
        agency: submission.agency,
        workcode: submission.workcode,
        sourcedb: submission.sourcedb,
        reason_code,
    }
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "delete")]
async fn confirm_deletion(workcode: String, reason_code: String) -> Result<Next, Failure> {
    let request = deletion(own_submission(&workcode).await?, reason_code);
    let done = api::delete_submission(Mode::Commit, request).await?;
    Ok(Next::done(
        done.iswc.map_or("/".into(), work_path),
        t("submission-deleted"),
    ))
}

async fn preview_deletion() -> Result<Departure, Failure> {
    let DepartureQuery { workcode, .. } = query()?;
    let submission = own_submission(&workcode).await?;
    let title = submission.original_title.clone();
    let request = deletion(submission, "preview".into());
    let iswc = request.preferred_iswc.parse()?;
    Ok(Departure {
        title,
        workcode,
        iswc,
        explanation: api::delete_submission(Mode::DryRun, request).await?,
    })
}

#[component]
pub fn DeletePage() -> impl IntoView {
    let departure = page_resource(preview_deletion);
    view! {
        <Loaded resource=departure let:departure>
            <Confirmation
                action=ConfirmDeletion::url()
                heading=t("delete-the-submission")
                departure
            >
                <Field name="reasonCode" label=t("reason") hint=t("delete-reason-hint") />
            </Confirmation>
        </Loaded>
    }
}

async fn demerge(mode: Mode, iswc: String, workcode: String) -> Result<Explanation, Failure> {
    let agency = visitor().agency_as(UserRole::Editor)?.to_string();
    api::demerge_work(
        mode,
        DemergeRequest {
            agency,
            preferred_iswc: iswc,
            workcode,
        },
    )
    .await
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "demerge")]
async fn confirm_demerge(iswc: String, workcode: String) -> Result<Next, Failure> {
    let done = demerge(Mode::Commit, iswc, workcode).await?;
    Ok(Next::done(
        done.iswc.map_or("/".into(), work_path),
        t("work-demerged"),
    ))
}

async fn preview_demerge() -> Result<Departure, Failure> {
    let DepartureQuery { workcode, iswc } = query()?;
    let explanation = demerge(Mode::DryRun, iswc.clone(), workcode.clone()).await?;
    let title = own_submission(&workcode).await?.original_title;
    Ok(Departure {
        title,
        workcode,
        iswc: iswc.parse()?,
        explanation,
    })
}

#[component]
pub fn DemergePage() -> impl IntoView {
    let departure = page_resource(preview_demerge);
    let heading = |effect| {
        if effect == Effect::Split {
            t("split-off")
        } else {
            t("demerge")
        }
    };
    view! {
        <Loaded resource=departure let:departure>
            <Confirmation
                action=ConfirmDemerge::url()
                heading=heading(departure.explanation.effect)
                departure
            />
        </Loaded>
    }
}

/// Its children are any further fields.
#[component]
fn Confirmation(
    action: &'static str,
    heading: String,
    departure: Departure,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let Departure {
        title,
        workcode,
        iswc,
        explanation,
    } = departure;
    view! {
        <SoloCard title=heading.clone()>
            <p>
                <strong>{title}</strong>
                " "
                {code(&workcode)}
            </p>
            <p class="notice warning">
                {label("effect", explanation.effect)} " " {approvers(&explanation.tasks_for)}
            </p>
            <PostForm action class="stack">
                <Hidden name="workcode" value=workcode />
                <Hidden name="iswc" value=iswc />
                {children.map(|fields| fields())}
                <div class="actions">
                    <button class="danger">{heading}</button>
                    <a class="button quiet" href=work_path(iswc)>
                        {t("cancel")}
                    </a>
                </div>
            </PostForm>
        </SoloCard>
    }
}
