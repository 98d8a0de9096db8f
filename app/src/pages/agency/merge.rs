//! Merging: compare the works on the merge list, choose the one that stays, and confirm.

use std::convert::identity;

use domain::api::requests::MergeRequest;
use domain::api::views::IswcMetadata;
use domain::ids::Iswc;
use registry::Mode;
use registry::works::outcome::Explanation;

use crate::components::merge_list::{MergeListButton, merge_list, set_merge_list};
use crate::pages::prelude::*;

async fn merge(mode: Mode, survivor: Iswc, works: &[Iswc]) -> Result<Explanation, Failure> {
    let request = MergeRequest {
        agency: visitor().agency_as(UserRole::Editor)?.to_string(),
        preferred_iswc: survivor.to_string(),
        iswcs: works
            .iter()
            .filter(|iswc| **iswc != survivor)
            .map(Iswc::to_string)
            .collect(),
        agency_works: Vec::new(),
    };
    api::merge_works(mode, request).await
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "merge")]
async fn confirm_merge(survivor: Iswc, iswc: Vec<Iswc>) -> Result<Next, Failure> {
    merge(Mode::Commit, survivor, &iswc).await?;
    set_merge_list(&[]).await?;
    Ok(Next::done(work_path(survivor), t("works-merged")))
}

#[derive(Deserialize)]
struct MergeQuery {
    survivor: Option<Iswc>,
}

#[derive(Clone)]
struct Comparison {
    works: Vec<IswcMetadata>,
    survivor: Option<Iswc>,
    preview: Option<Explanation>,
    form: FormState,
}

async fn load_comparison() -> Result<Comparison, Failure> {
    let Caller { registry, actor } = caller();
    visitor().agency_as(UserRole::Editor)?;
    let listed = merge_list().await?;
    let works = registry.show_works(&actor, &listed, identity).await?;
    let iswcs: Vec<Iswc> = works.iter().map(|work| work.iswc).collect();
    if iswcs != listed {
        // A retired work has no card, and so no button that would remove it.
        set_merge_list(&iswcs).await?;
    }
    let MergeQuery { survivor } = query()?;
    let mut comparison = Comparison {
        works,
        survivor,
        preview: None,
        form: form_state(),
    };
    if let Some(survivor) = survivor.filter(|_| comparison.form.refusal.is_none()) {
        match merge(Mode::DryRun, survivor, &iswcs).await {
            Ok(preview) => comparison.preview = Some(preview),
            Err(failure) => comparison.form = comparison.form.refused(failure)?,
        }
    }
    Ok(comparison)
}

#[component]
pub fn MergePage() -> impl IntoView {
    let comparison = page_resource(load_comparison);
    view! {
        <Loaded resource=comparison let:comparison>
            <ComparedWorks comparison />
        </Loaded>
    }
}

#[component]
fn ComparedWorks(comparison: Comparison) -> impl IntoView {
    let Comparison {
        works,
        survivor,
        preview,
        form,
    } = comparison;
    let iswcs: Vec<Iswc> = works.iter().map(|work| work.iswc).collect();
    let has_choice = works.len() > 1;
    let card = |work: IswcMetadata| {
        let stays = survivor == Some(work.iswc);
        view! { <WorkCard work stays has_choice /> }
    };
    view! {
        <WithFormState state=form>
            <PageHead title=t("merge-list") lede=t("merge-intro")>
                <a class="button secondary" href="/search">
                    {t("find-more-works")}
                </a>
            </PageHead>
        </WithFormState>
        <div class="stack">
            {preview
                .zip(survivor)
                .map(|(preview, survivor)| view! { <Confirmation preview survivor iswcs /> })}
            <div class="compare">{works.into_iter().map(card).collect_view()}</div>
            {(!has_choice)
                .then(|| {
                    view! {
                        <Empty title=t("merge-list-empty") text=t("merge-list-empty-advice") />
                    }
                })}
        </div>
    }
}

#[component]
fn WorkCard(work: IswcMetadata, stays: bool, has_choice: bool) -> impl IntoView {
    let iswc = work.iswc;
    view! {
        <Card title=work.original_title.clone()>
            <WorkFacts work />
            <div class="actions">
                {stays.then(|| badge(Tone::Good, t("stays")))}
                {(has_choice && !stays)
                    .then(|| {
                        view! {
                            <a class="button small" href=format!("/merge?survivor={iswc}")>
                                {t("keep-this-one")}
                            </a>
                        }
                    })} <MergeListButton iswc is_listed=true back="/merge" />
            </div>
        </Card>
    }
}

#[component]
fn Confirmation(preview: Explanation, survivor: Iswc, iswcs: Vec<Iswc>) -> impl IntoView {
    let warnings = preview.warnings.iter().map(|warning| {
        view! {
            <p class="notice warning">
                {iswc_link(warning.iswc)} " " {label("mismatch", warning.reason)}
            </p>
        }
    });
    view! {
        <section class="card verdict" tabindex="-1" autofocus>
            <h2>{t("merge-target-intro")} " " {iswc_link(survivor)}</h2>
            {warnings.collect_view()}
            <p>{t("merge-iswcs-kept")} " " {approvers(&preview.tasks_for)}</p>
            <PostForm action=ConfirmMerge::url()>
                <Hidden name="survivor" value=survivor />
                {iswcs
                    .into_iter()
                    .map(|iswc| view! { <Hidden name="iswc" value=iswc /> })
                    .collect_view()}
                <button>{t("confirm-the-merge")}</button>
            </PostForm>
        </section>
    }
}
