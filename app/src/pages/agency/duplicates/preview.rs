//! What merging the selected pairs would do.

use std::convert::identity;

use domain::api::requests::MergeRequest;
use domain::api::views::IswcMetadata;
use domain::rejection::Rejection;
use registry::Mode;
use registry::works::duplicates::{Review, SuggestionFilter};
use registry::works::outcome::Explanation;

use super::ReviewDuplicates;
use crate::pages::prelude::*;

#[derive(Clone)]
struct PlannedMerge {
    review: Review,
    stays: IswcMetadata,
    leaves: IswcMetadata,
    outcome: Result<Explanation, Rejection>,
}

async fn plan(reviews: Vec<Review>) -> Result<Vec<PlannedMerge>, Failure> {
    let Caller { registry, actor } = caller();
    let agency = visitor().agency_as(UserRole::Editor)?;
    let ids = reviews.iter().map(|review| review.suggestion_id).collect();
    let filter = SuggestionFilter {
        only_held: false,
        ids: Some(ids),
    };
    let page = Page::first(reviews.len() as u32);
    let mut merges = Vec::new();
    for pair in registry
        .suggestions_where(&actor, agency, &filter, page, identity)
        .await?
    {
        let review = reviews
            .iter()
            .find(|review| review.suggestion_id == pair.suggestion_id);
        let review = *review.ok_or(Failure::Internal)?;
        let (stays, leaves) = if review.keep_newer {
            (pair.newer, pair.older)
        } else {
            (pair.older, pair.newer)
        };
        let request = MergeRequest {
            agency: agency.to_string(),
            preferred_iswc: stays.iswc.to_string(),
            iswcs: vec![leaves.iswc.to_string()],
            agency_works: Vec::new(),
        };
        let outcome = match api::merge_works(Mode::DryRun, request).await {
            Ok(explanation) => Ok(explanation),
            Err(failure) => Err(failure.into_rejection()?),
        };
        merges.push(PlannedMerge {
            review,
            stays,
            leaves,
            outcome,
        });
    }
    Ok(merges)
}

fn consequences(merge: &PlannedMerge, explanation: &Explanation) -> AnyView {
    let id = merge.review.suggestion_id;
    let stays = if merge.review.keep_newer {
        "newer"
    } else {
        "older"
    };
    // A demerge names one of the agency's own work codes.
    let can_demerge = merge
        .leaves
        .works
        .iter()
        .any(|held| Some(held.agency) == visitor().own_agency());
    let mismatches = explanation
        .warnings
        .iter()
        .map(|warning| label("mismatch", warning.reason));
    let warnings = mismatches.chain((!can_demerge).then(|| t("merge-cannot-be-taken-back")));
    let warnings = warnings
        .map(|text| view! { <p class="notice warning">{text}</p> })
        .collect_view();
    let approvers = approvers(&explanation.tasks_for);
    view! {
        <Hidden name="pair" value=id />
        <input type="hidden" name=format!("stays-{id}") value=stays />
        <p>{approvers}</p>
        {warnings}
    }
    .into_any()
}

fn planned(merge: &PlannedMerge) -> AnyView {
    let outcome = match &merge.outcome {
        Ok(explanation) => consequences(merge, explanation),
        Err(rejection) => view! { <p class="field-error">{explain(rejection)}</p> }.into_any(),
    };
    view! {
        <li class="task">
            <div class="task-body">
                <h2>{work_link(&merge.stays)} " " {badge(Tone::Good, t("stays"))}</h2>
                <p>{work_link(&merge.leaves)} " " {badge(Tone::Plain, t("is-merged"))}</p>
                {outcome}
            </div>
        </li>
    }
    .into_any()
}

#[component]
pub fn MergePreviewPage(reviews: Vec<Review>) -> impl IntoView {
    keep_for_back_button();
    let merges = page_resource(move || plan(reviews.clone()));
    view! {
        <Loaded resource=merges let:merges>
            <PageHead title=t("merge-pairs-question") lede=t("merge-iswcs-kept") />
            <PostForm action=ReviewDuplicates::url() class="stack">
                <Hidden name="confirmed" value="yes" />
                <ul class="tasks">{merges.iter().map(planned).collect_view()}</ul>
                <div class="actions">
                    <button name="verdict" value="Confirm">
                        {t("confirm-the-merge")}
                    </button>
                    <a class="button quiet" href="/duplicates">
                        {t("cancel")}
                    </a>
                </div>
            </PostForm>
        </Loaded>
    }
}
