//! Submitting and editing a work: fill in, see the dry run, then save.

mod fields;
mod request;

use domain::api::requests::SubmissionRequest;
use domain::ids::AgencyCode;
use domain::rejection::ErrorCode;
use domain::rules::eligibility::Eligibility;
use domain::work::parties::Directory;
use registry::works::outcome::{Effect, Preview};
use registry::works::submissions::Intent;

use super::prelude::*;

pub fn routes() -> Router {
    Router::new().route("/submit", get(start).post(step))
}

async fn start(mut visit: Visit) -> Reply {
    let agency = visit.agency(UserRole::Editor)?;
    let stored = match visit.form.filled("workcode") {
        Some(code) => visit.registry.stored_request(&visit.actor, agency, code).await?.ok_or(PageError::NotFound)?,
        None => {
            SubmissionRequest { sourcedb: domain::api::requests::Digits::of(agency), ..SubmissionRequest::default() }
        }
    };
    *visit.edit_form() = request::to_form(&stored);
    if stored.interested_parties.is_empty() {
        request::add_row(visit.edit_form(), "interestedParties");
    }
    show(visit, agency, None).await
}

async fn step(mut visit: Visit) -> Reply {
    let agency = visit.agency(UserRole::Editor)?;
    if request::edit_rows(visit.edit_form()) {
        return show(visit, agency, None).await;
    }
    let read = request::from_form(&visit.form, agency);
    let Some(request) = visit.check(read)? else { return show(visit, agency, None).await };
    let intent = if request.expected_version.is_some() { Intent::Update } else { Intent::Add };
    // Saving is for what was previewed. Anything changed since is previewed first.
    let fingerprint = request::fingerprint(&request);
    if visit.form.has("save") && visit.form.get("checked") == fingerprint {
        let saved = visit.registry.submit(&visit.actor, intent, &request).await;
        if let Some(saved) = visit.check(saved)? {
            let iswc = saved.verified_submission.iswc;
            return visit
                .redirect(&work_path(iswc), t_with("saved-the-iswc-is-iswc", &[("iswc", &iswc.dotted())]))
                .await;
        }
    } else {
        let previewed = visit.registry.preview_submission(&visit.actor, intent, &request).await;
        if let Some(preview) = visit.check(previewed)? {
            visit.edit_form().set("checked", fingerprint);
            return show(visit, agency, Some(preview)).await;
        }
    }
    help_with_refusal(&mut visit, agency, &request).await?;
    show(visit, agency, None).await
}

async fn help_with_refusal(
    visit: &mut Visit,
    agency: AgencyCode,
    request: &SubmissionRequest,
) -> Result<(), PageError> {
    let Some(mut refusal) = visit.refusal.clone() else { return Ok(()) };
    if refusal.code == ErrorCode::ConcurrentChange {
        // Having been told, the user may go on to save their version over the other.
        let latest = visit.registry.stored_request(&visit.actor, agency, &request.workcode).await?;
        visit.edit_form().set(
            "expectedVersion",
            latest.and_then(|latest| latest.expected_version).map(|version| version.to_string()).unwrap_or_default(),
        );
    }
    // Without scripts there is no type-ahead, so a name gets its possible numbers here.
    let typed = visit
        .form
        .all("interestedParties[].nameNumber")
        .find(|text| text.parse::<domain::ids::NameNumber>().is_err())
        .map(str::to_owned);
    if let Some(name) = typed.filter(|_| refusal.code == ErrorCode::NameNumberNotNumeric) {
        let found: Vec<_> = visit
            .suggest_parties(&name)
            .await?
            .into_iter()
            .map(|one| format!("{} {}", one.description, one.name_number))
            .collect();
        refusal.detail = (!found.is_empty()).then(|| found.join("; "));
        visit.refusal = Some(refusal);
    }
    Ok(())
}

async fn show(visit: Visit, agency: AgencyCode, preview: Option<Preview>) -> Reply {
    let numbers = visit.form.all("interestedParties[].nameNumber").filter_map(|number| number.parse().ok()).collect();
    let directory = visit.registry.directory(&visit.actor, numbers).await?;
    let title =
        if visit.form.filled("expectedVersion").is_some() { t("edit-a-submission") } else { t("submit-a-work") };
    visit.page(title.clone(), |visit| {
        let kept = ["checked", "expectedVersion"].map(|name| hidden(name, visit.form.get(name)));
        let verdict = preview.map(|preview| dry_run(preview, &directory));
        let fields = fields::all(visit, agency, &directory);
        view! {
            <Head title lede=t("nothing-is-stored-until-you") />
            <Post action="/submit" class="stack">
                // Enter presses a form's first button, which must not be one that removes a row.
                <button class="visually-hidden" tabindex="-1" aria-hidden="true" name="check"></button>
                {kept} {verdict} {fields}
                <div class="actions"><button name="check">{t("check-what-will-happen")}</button></div>
            </Post>
        }
    })
}

fn dry_run(Preview { explanation, potential_matches }: Preview, directory: &Directory) -> AnyView {
    let different = |iswc: domain::ids::Iswc| view! { <button class="secondary small" name="different" value=iswc.to_string()>{t("this-is-a-different-work")}</button> };
    let because = explanation.matched.as_ref().map(|found| {
        let key = if found.titles.exact { "because-same-title" } else { "because-close-title" };
        view! { <p>{t_with(key, &[("sent", &found.titles.submitted_title), ("stored", &found.titles.matched_title)])}</p> }
    });
    let eligibility = explanation.eligibility.map(|eligibility| match eligibility {
        Eligibility::Represents(number) => {
            let name = directory.name(number).map_or_else(|| number.to_string(), |name| name.full_name());
            t_with("you-are-eligible-through-name", &[("name", &name)])
        }
        Eligibility::PublicDomain => t("any-agency-is-eligible-because"),
        Eligibility::Unaffiliated => t("any-agency-is-eligible-because-no"),
        Eligibility::NotEligible => t("you-are-not-eligible-for"),
    });
    let near = potential_matches.iter().map(|work| {
        let same = view! { <button class="quiet small" name="same" value=work.iswc.to_string()>{t("it-is-this-work")}</button> };
        cells![work_link(work), creator_names(work), view! { <div class="actions">{different(work.iswc)}{same}</div> }]
    });
    let rows: Vec<_> = near.collect();
    let near = (!rows.is_empty()).then(|| view! { <Table caption=t("similar-works-by-the-same") headings=vec![t("work"), t("creators"), t("actions")] rows /> });
    let iswc = explanation.iswc;
    view! {
        <section class="card verdict" id="verdict" tabindex="-1" autofocus>
            <h2>{label("effect", explanation.effect)} " " {iswc.map(iswc_link)}</h2>
            {because}
            <p>{eligibility} " " {approvers(&explanation.tasks_for)}</p>
            {near}
            <div class="actions">
                <button name="save">{t("save")}</button>
                {iswc.filter(|_| explanation.effect == Effect::Joined).map(different)}
            </div>
        </section>
    }
    .into_any()
}
