//! Reviewing suggested duplicates, side by side.

use std::convert::identity;

use domain::api::views::IswcMetadata;
use domain::titles::resemblance::Reason;
use itertools::Itertools;
use registry::works::duplicates::{Review, Suggestion, Verdict};

use crate::islands::select_all::SelectAll;
use crate::pages::prelude::*;

const SUGGESTIONS_ON_A_PAGE: u32 = 20;

#[server(protocol = HtmlForm, prefix = "", endpoint = "duplicates")]
async fn review_duplicates(pair: Vec<i64>, verdict: Verdict) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    let agency = visitor().agency_as(UserRole::Editor)?;
    let reviews: Vec<_> = pair
        .into_iter()
        .map(|suggestion_id| Review {
            suggestion_id,
            verdict,
        })
        .collect();
    let outcomes = registry
        .review_suggestions(&actor, agency, &reviews)
        .await?;
    let done = t_with(
        &format!("pairs-{verdict}"),
        &[("count", &outcomes.iter().flatten().count())],
    );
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

async fn load_suggestions() -> Result<Paged<Suggestion>, Failure> {
    let Caller { registry, actor } = caller();
    let agency = visitor().agency_as(UserRole::Viewer)?;
    Ok(Paged::load(SUGGESTIONS_ON_A_PAGE, |page| {
        registry.suggestions(&actor, agency, page, identity)
    })
    .await?)
}

#[component]
pub fn DuplicatesPage() -> impl IntoView {
    let suggestions = page_resource(load_suggestions);
    view! {
        <Loaded resource=suggestions let:suggestions>
            <PageHead title=t("duplicates") lede=t("duplicates-intro") />
            <ReviewForm suggestions=suggestions.items />
            <Pager has_more=suggestions.has_more />
        </Loaded>
    }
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

/// Why two works are thought to be one, on a line.
pub fn reasons_text(reasons: &[Reason]) -> String {
    reasons.iter().map(reason_text).join(" · ")
}

fn reason_text(reason: &Reason) -> String {
    let with = |key, value: &str| t_with(key, &[("value", &value)]);
    match reason {
        Reason::Matches => t("resembles-match"),
        Reason::Version(words) => with("resembles-version", &words.join(", ")),
        Reason::SameTitle => t("resembles-title"),
        Reason::SameOtherTitle => t("resembles-other-title"),
        Reason::Article => t("resembles-article"),
        Reason::OtherScript => t("resembles-script"),
        Reason::SameMainTitle => t("resembles-main-title"),
        Reason::SameBeginning => t("resembles-beginning"),
        Reason::SameEnding => t("resembles-ending"),
        Reason::SimilarSpelling => t("resembles-spelling"),
        Reason::CreatorsOverlap => t("resembles-creators"),
        Reason::RareWords(words) => with("shares-rare-words", &words.join(", ")),
        Reason::CommonWords(words) => with("shares-words", &words.join(", ")),
        Reason::CatalogueNumber(number) => with("shares-catalogue", number),
        Reason::Number(number) => with("shares-number", number),
        Reason::Key(key) => with("shares-key", key),
    }
}

#[component]
fn Pair(suggestion: Suggestion, may_review: bool) -> impl IntoView {
    let Suggestion {
        suggestion_id,
        score,
        reasons,
        older,
        newer,
    } = suggestion;
    let heading_id = || format!("pair-{suggestion_id}");
    let score = badge(
        Tone::Info,
        t_with("percent-alike", &[("percent", &(score * 100.0).round())]),
    );
    view! {
        <li class="task">
            {may_review
                .then(|| {
                    view! {
                        <input
                            type="checkbox"
                            name="pair"
                            value=suggestion_id
                            aria-labelledby=heading_id()
                        />
                    }
                })} <div class="task-body">
                <h2 id=heading_id()>{older.original_title.clone()} " " {score}</h2>
                <p>{reasons_text(&reasons)}</p>
                <div class="compare">
                    <Side work=older fate=badge(Tone::Good, t("stays")) />
                    <Side work=newer fate=badge(Tone::Plain, t("is-merged")) />
                </div>
            </div>
        </li>
    }
}

#[component]
fn Side(work: IswcMetadata, fate: AnyView) -> impl IntoView {
    view! {
        <div class="card">
            <h3>{work.original_title.clone()} " " {fate}</h3>
            <WorkFacts work />
        </div>
    }
}
