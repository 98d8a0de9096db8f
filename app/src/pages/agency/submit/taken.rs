//! A new work under a work code that another submission has. Saving it replaces that one.

use domain::api::requests::{PartyRequest, SubmissionRequest};
use domain::work::parties::Directory;

use crate::components::differences::{Difference, DifferenceRow};
use crate::pages::prelude::*;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Taken {
    pub stored: SubmissionRequest,
    pub sent: SubmissionRequest,
}

fn aspects(request: &SubmissionRequest, directory: &Directory) -> [(String, Vec<String>); 4] {
    let party = |party: &PartyRequest| {
        let number = party.name_number.as_ref()?.0.parse().ok()?;
        Some(format!(
            "{} {number}",
            credit(&directory.name(number)?.full_name(), party.role)
        ))
    };
    [
        (t("title"), vec![request.original_title.clone()]),
        (
            t("parties"),
            request
                .interested_parties
                .iter()
                .filter_map(party)
                .collect(),
        ),
        (
            t("other-titles"),
            request
                .other_titles
                .iter()
                .map(|other| other.title.clone())
                .collect(),
        ),
        (
            t("performers"),
            request.performers.iter().map(performer).collect(),
        ),
    ]
}

#[component]
pub fn TakenWarning(taken: Taken, directory: Directory) -> impl IntoView {
    let sides = aspects(&taken.stored, &directory)
        .into_iter()
        .zip(aspects(&taken.sent, &directory));
    let differences =
        sides.map(|((aspect, before), (_, after))| Difference::between(aspect, &before, &after));
    let rows = differences
        .filter(|difference| !difference.is_empty())
        .map(|difference| view! { <DifferenceRow difference /> })
        .collect_view();
    let heading = t_with(
        "work-code-taken",
        &[
            ("code", &taken.stored.workcode),
            ("title", &taken.stored.original_title),
        ],
    );
    view! {
        <div class="notice warning">
            <p>
                <strong>{heading}</strong>
                " "
                {t("work-code-taken-advice")}
            </p>
            <dl class="diff">{rows}</dl>
        </div>
    }
}
