//! Reviewing suggested duplicates.

mod pair;
mod preview;
mod reasons;

use std::convert::identity;

use pair::Pair;
use preview::MergePreviewPage;
pub use reasons::reasons_text;
use registry::works::duplicates::{Review, Suggestion, SuggestionFilter, Verdict};

use crate::islands::select_all::SelectAll;
use crate::pages::prelude::*;

const SUGGESTIONS_ON_A_PAGE: u32 = 20;

/// Each pair's choice of survivor is in a field of its own, `stays-` and its id.
#[server(protocol = HtmlForm, prefix = "", endpoint = "duplicates")]
async fn review_duplicates(
    pair: Vec<i64>,
    verdict: Verdict,
    confirmed: bool,
) -> Result<Next<Vec<Review>>, Failure> {
    let Caller { registry, actor } = caller();
    let agency = visitor().agency_as(UserRole::Editor)?;
    domain::limits::check_count("pair", pair.len(), SUGGESTIONS_ON_A_PAGE as usize)?;
    let sent = form_state().values;
    let review = |suggestion_id| Review {
        suggestion_id,
        verdict,
        keep_newer: sent.get(&format!("stays-{suggestion_id}")) == "newer",
    };
    let reviews: Vec<_> = pair.into_iter().map(review).collect();
    if reviews.is_empty() {
        return Ok(Next::done("/duplicates", t("nothing-selected")));
    }
    if !confirmed {
        return Ok(match verdict {
            Verdict::Confirm => Next::Show(reviews),
            Verdict::Dismiss => Next::Ask(Question {
                heading: t_with("dismiss-question", &[("count", &reviews.len())]),
                consequence: t("dismiss-consequence"),
                yes: t("dismiss"),
            }),
        });
    }

    let outcomes = registry
        .review_suggestions(&actor, agency, &reviews)
        .await?;
    let count = outcomes.iter().flatten().count();
    let done = t_with(&format!("pairs-{verdict}"), &[("count", &count)]);
    let first_refusal = outcomes
        .into_iter()
        .find_map(Result::err)
        .map(registry::Error::into_rejection)
        .transpose()?;
    Ok(Next::done_but(
        "/duplicates",
        done,
        first_refusal.iter().map(explain).collect(),
    ))
}

#[derive(Deserialize)]
struct ListQuery {
    held: bool,
}

async fn load_suggestions() -> Result<Paged<Suggestion>, Failure> {
    let Caller { registry, actor } = caller();
    let agency = visitor().agency_as(UserRole::Viewer)?;
    let filter = SuggestionFilter {
        only_held: query::<ListQuery>()?.held,
        ids: None,
    };
    let read = |page| registry.suggestions_where(&actor, agency, &filter, page, identity);
    Ok(Paged::load(SUGGESTIONS_ON_A_PAGE, read).await?)
}

#[component]
pub fn DuplicatesPage() -> impl IntoView {
    if let Some(reviews) = shown_by::<ReviewDuplicates, _>() {
        return view! { <MergePreviewPage reviews /> }.into_any();
    }
    let suggestions = page_resource(load_suggestions);
    view! {
        <Loaded resource=suggestions let:suggestions>
            <PageHead title=t("duplicates") lede=t("duplicates-intro") />
            <Filters action="/duplicates">
                <Checkbox name="held" label=t("duplicates-only-held") />
            </Filters>
            <ReviewForm suggestions=suggestions.items />
            <Pager has_more=suggestions.has_more total=suggestions.total />
        </Loaded>
    }
    .into_any()
}

#[component]
fn ReviewForm(suggestions: Vec<Suggestion>) -> impl IntoView {
    if suggestions.is_empty() {
        return view! { <Empty title=t("no-suggestions") text=t("duplicates-empty-advice") /> }
            .into_any();
    }
    let may_review = visitor().has_role(UserRole::Editor);
    let bar = may_review.then(|| {
        view! {
            <div class="bulk-bar">
                <SelectAll name="pair".into() label=t("select-all") />
                <button name="verdict" value="Confirm">
                    {t("merge-selected")}
                </button>
                <button class="secondary" name="verdict" value="Dismiss">
                    {t("duplicates-dismiss")}
                </button>
            </div>
        }
    });
    view! {
        <PostForm action=ReviewDuplicates::url()>
            <ul class="tasks">
                {suggestions
                    .into_iter()
                    .map(|suggestion| view! { <Pair suggestion may_review /> })
                    .collect_view()}
            </ul>
            {bar}
        </PostForm>
    }
    .into_any()
}
