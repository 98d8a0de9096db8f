//! One suggested pair, with what differs between its works marked.

use domain::api::views::IswcMetadata;
use itertools::Itertools;
use registry::works::duplicates::Suggestion;

use super::reasons_text;
use crate::components::differences::with_own_words_marked;
use crate::pages::prelude::*;

fn creators(work: &IswcMetadata) -> String {
    let creators = work
        .interested_parties
        .iter()
        .filter(|party| party.role.is_creator());
    creators.map(|creator| &creator.name).join(" · ")
}

/// `choice` is the radio button that makes this work the one that stays.
fn side(work: &IswcMetadata, other: &IswcMetadata, choice: Option<AnyView>) -> AnyView {
    let title = with_own_words_marked(&work.original_title, &other.original_title);
    let creators = with_own_words_marked(&creators(work), &creators(other));
    let holders = work
        .works
        .iter()
        .map(|submission| agency_name(submission.agency))
        .unique()
        .join(", ");
    view! {
        <div>
            <p>
                <a href=work_path(work.iswc)>{title}</a>
            </p>
            <p>{creators}</p>
            <p class="muted">{choice.unwrap_or_else(|| code(work.iswc.dotted()))} " " {holders}</p>
        </div>
    }
    .into_any()
}

#[component]
pub fn Pair(suggestion: Suggestion, may_review: bool) -> impl IntoView {
    let Suggestion {
        suggestion_id,
        score,
        reasons,
        older,
        newer,
    } = suggestion;
    let score = t_with("percent-alike", &[("percent", &(score * 100.0).round())]);
    let name = format!("{} / {}", older.original_title, newer.original_title);
    let tick = may_review.then(
        || view! { <input type="checkbox" name="pair" value=suggestion_id aria-label=name /> },
    );
    let choice = |age: &'static str, work: &IswcMetadata| {
        let is_default = age == "older";
        let iswc = code(work.iswc.dotted());
        let radio = view! {
            <label class="check">
                <input
                    type="radio"
                    name=format!("stays-{suggestion_id}")
                    value=age
                    checked=is_default
                />
                {t("keep")}
                " "
                {iswc}
            </label>
        };
        may_review.then(|| radio.into_any())
    };
    let sides = [
        side(&older, &newer, choice("older", &older)),
        side(&newer, &older, choice("newer", &newer)),
    ];
    view! {
        <li class="task pair">
            {tick} <div class="task-body">
                <div class="sides">{sides.into_iter().collect_view()}</div>
                <p>{badge(Tone::Info, score)} " " {reasons_text(&reasons)}</p>
            </div>
        </li>
    }
}
