//! Reviewing suggested duplicates, side by side.

use domain::titles::resemblance::Reason;
use registry::works::duplicates::{Review, Suggestion, Verdict};

use super::prelude::*;
use crate::islands::select_all::SelectAll;

const SUGGESTIONS: u32 = 20;

pub fn routes() -> Router {
    Router::new().route("/duplicates", get(list).post(review))
}

fn reason(reason: &Reason) -> String {
    let (kind, value) = match reason {
        Reason::RareWords(words) => ("rare-words", words.join(", ")),
        Reason::CommonWords(words) => ("words", words.join(", ")),
        Reason::CatalogueNumber(number) => ("catalogue", number.clone()),
        Reason::Number(number) => ("number", number.clone()),
        Reason::Key(key) => ("key", key.clone()),
    };
    t_with(&format!("shares-{kind}"), &[("value", &value)])
}

fn pair(suggestion: Suggestion, may_review: bool) -> AnyView {
    let Suggestion { suggestion_id: id, score, reasons, older, newer } = suggestion;
    let heading = format!("pair-{id}");
    let tick =
        may_review.then(|| view! { <input type="checkbox" name="pair" value=id aria-labelledby=heading.clone() /> });
    let side = |work: &domain::api::views::IswcMetadata, role: AnyView| view! { <div class="card"><h3>{work.original_title.clone()} " " {role}</h3>{work_facts(work)}</div> };
    view! {
        <li class="task">
            {tick}
            <div class="task-body">
                <h2 id=heading>{older.original_title.clone()} " " {badge("info", t_with("percent-alike", &[("percent", &(score * 100.0).round())]))}</h2>
                <p>{reasons.iter().map(reason).collect::<Vec<_>>().join(" · ")}</p>
                <div class="compare">{side(&older, badge("good", t("stays")))}{side(&newer, badge("", t("is-merged")))}</div>
            </div>
        </li>
    }
    .into_any()
}

async fn list(visit: Visit) -> Reply {
    let mut suggestions = visit
        .registry
        .suggestions(&visit.actor, visit.agency(UserRole::Viewer)?, visit.paging(SUGGESTIONS), identity)
        .await?;
    visit.page(t("duplicates"), |visit| {
        let (pages, may_review) = (pager(&mut suggestions, SUGGESTIONS), visit.has_role(UserRole::Editor));
        let bar = may_review.then(|| {
            view! {
                <div class="bulk-bar">
                    <SelectAll name="pair".into() label=t("select-all") />
                    <button name="verdict" value="Confirm">{t("merge-selected")}</button>
                    <button class="secondary" name="verdict" value="Dismiss">{t("dismiss-selected-for-good")}</button>
                </div>
            }
        });
        let content = match suggestions.is_empty() {
            true => view! { <Empty title=t("no-suggestions") text=t("the-registry-looks-for-likely") /> }.into_any(),
            false => {
                let items = suggestions.into_iter().map(|suggestion| pair(suggestion, may_review)).collect_view();
                view! { <Post action="/duplicates"><ul class="tasks">{items}</ul>{bar}</Post> }.into_any()
            }
        };
        view! { <Head title=t("duplicates") lede=t("these-works-may-be-the") /> {content} {pages} }
    })
}

async fn review(visit: Visit) -> Reply {
    let agency = visit.agency(UserRole::Editor)?;
    let verdict: Verdict = visit.form.required("verdict")?;
    let reviews: Vec<_> =
        visit.form.all("pair").filter_map(|id| Some(Review { suggestion_id: id.parse().ok()?, verdict })).collect();
    let results = visit.registry.review_suggestions(&visit.actor, agency, &reviews).await?;
    let notice = t_with(&format!("pairs-{verdict}"), &[("count", &results.iter().flatten().count())]);
    let mut warnings = Vec::new();
    if let Some(Err(Error::Rejected(rejection))) = results.iter().find(|result| result.is_err()) {
        warnings.push(explain(rejection));
    }
    visit.redirect_with_warnings("/duplicates", notice, warnings).await
}
