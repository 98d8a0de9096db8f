//! What saving a submission would do, and the works that resemble it.

use domain::ids::Iswc;
use domain::rules::eligibility::Eligibility;
use domain::work::parties::Directory;
use itertools::Itertools;
use registry::works::outcome::{Effect, PotentialMatch, Preview};

use crate::pages::agency::duplicates::reasons_text;
use crate::pages::prelude::*;

#[component]
pub fn PreviewCard(
    preview: Preview,
    /// The warning that saving replaces another submission.
    taken: Option<AnyView>,
    directory: Directory,
) -> impl IntoView {
    let save = match taken {
        Some(_) => view! {
            <button class="danger" name="save">
                {t("work-code-taken-replace")}
            </button>
        }
        .into_any(),
        None => view! { <button name="save">{t("save")}</button> }.into_any(),
    };
    let Preview {
        explanation,
        potential_matches,
    } = preview;
    let why_it_matches = explanation.matched.map(|found| {
        let key = if found.titles.exact {
            "because-same-title"
        } else {
            "because-close-title"
        };
        t_with(
            key,
            &[
                ("sent", &found.titles.submitted_title),
                ("stored", &found.titles.matched_title),
            ],
        )
    });
    let eligibility = explanation
        .eligibility
        .map(|eligibility| eligibility_text(eligibility, &directory));
    let joined = explanation
        .iswc
        .filter(|_| explanation.effect == Effect::Joined);
    view! {
        <section class="card verdict" id="verdict" tabindex="-1" autofocus>
            {taken}
            <h2>{label("effect", explanation.effect)} " " {explanation.iswc.map(iswc_link)}</h2>
            {why_it_matches.map(|text| view! { <p>{text}</p> })}
            <p>{eligibility} " " {approvers(&explanation.tasks_for)}</p>
            <SimilarWorks works=potential_matches />
            <div class="actions">
                {save} {joined.map(|iswc| view! { <DifferentWorkButton iswc /> })}
            </div>
        </section>
    }
}

fn eligibility_text(eligibility: Eligibility, directory: &Directory) -> String {
    match eligibility {
        Eligibility::Represents(number) => {
            let name = directory
                .name(number)
                .map_or_else(|| number.to_string(), |name| name.full_name());
            t_with("eligible-through-party", &[("name", &name)])
        }
        Eligibility::PublicDomain => t("eligible-public-domain"),
        Eligibility::Unaffiliated => t("eligible-no-affiliation"),
        Eligibility::NotEligible => t("not-eligible-explained"),
    }
}

#[component]
fn DifferentWorkButton(iswc: Iswc) -> impl IntoView {
    view! {
        <button class="secondary small" name="different" value=iswc.to_string()>
            {t("similar-work-different")}
        </button>
    }
}

#[component]
fn SimilarWorks(works: Vec<PotentialMatch>) -> impl IntoView {
    let row = |PotentialMatch { work, reasons, .. }: &PotentialMatch| {
        let creators = work
            .interested_parties
            .iter()
            .filter(|party| party.role.is_creator());
        let actions = view! {
            <div class="actions">
                <DifferentWorkButton iswc=work.iswc />
                <button class="quiet small" name="same" value=work.iswc.to_string()>
                    {t("similar-work-same")}
                </button>
            </div>
        };
        cells![
            work_link(work),
            creators.map(|creator| &creator.name).join(", "),
            reasons_text(reasons),
            actions
        ]
    };
    let headings = vec![
        t("work"),
        t("creators"),
        t("resembles-heading"),
        t("actions"),
    ];
    (!works.is_empty()).then(|| view! { <Table caption=t("similar-works-heading") headings rows=works.iter().map(row).collect() /> })
}
