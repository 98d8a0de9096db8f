//! Submitting and editing a work: fill in, see what would happen, then save.
//!
//! The form is REST's `SubmissionRequest`. Its inputs are named by that type's field paths, so a
//! rejection's path marks its input.

mod blank_rows;
mod fields;
mod names;
mod preview;
mod steps;
mod taken;

use std::sync::Arc;

use domain::api::requests::{Digits, PartyRequest, SubmissionRequest};
use domain::api::views::{InterestedParty, IswcMetadata};
use domain::ids::AgencyCode;
use domain::text::filled;
use domain::work::parties::Directory;

use self::fields::SubmissionFields;
use self::names::NamesakeChoice;
use self::preview::PreviewCard;
use self::steps::{Draft, SubmitStep, name_numbers};
use self::taken::TakenWarning;
use crate::forms::Fields;
use crate::pages::prelude::*;

/// The form as it was last posted, or else a stored submission to edit, or else a blank one.
async fn current_draft() -> Result<Draft, Failure> {
    let Caller { registry, actor } = caller();
    let agency = visitor().agency_as(UserRole::Editor)?;
    if let Some(draft) = shown_by::<SubmitStep, _>() {
        keep_for_back_button();
        return Ok(draft);
    }
    let form = form_state();
    if form.refusal.is_some() || form.is_restored {
        return Ok(Draft::unchecked(Fields::clone(&form.values)));
    }
    if let (Ok(file), Ok(position)) = (
        form.values.get("file").parse(),
        form.values.get("position").parse(),
    ) {
        let rejected = registry.rejected_submission(&actor, file, position).await?;
        return Ok(filled_in(rejected.ok_or(Failure::NotFound)?));
    }
    if let Ok(iswc) = form.values.get("provisional").parse() {
        let (work, _) = registry
            .work_with_tree(&actor, iswc)
            .await?
            .ok_or(Failure::NotFound)?;
        return Ok(filled_in(registration_of(work, agency)));
    }
    let workcode = form.values.get("workcode").trim();
    if workcode.is_empty() {
        let mut blank = SubmissionRequest {
            sourcedb: Digits::of(agency),
            ..Default::default()
        };
        if let Some(workcode) = filled(Some(form.values.get("like"))) {
            let model = registry.stored_request(&actor, agency, workcode).await?;
            blank.interested_parties = model.ok_or(Failure::NotFound)?.interested_parties;
        }
        let mut values = Fields::of(&blank);
        if blank.interested_parties.is_empty() {
            values.add_row("interestedParties");
        }
        return Ok(Draft::unchecked(values));
    }
    let stored = registry
        .stored_request(&actor, agency, workcode)
        .await?
        .ok_or(Failure::NotFound)?;
    Ok(filled_in(stored))
}

/// It names the work, so that it keeps its ISWC or is refused, and never gets a second one.
fn registration_of(work: IswcMetadata, agency: AgencyCode) -> SubmissionRequest {
    let party = |creator: &InterestedParty| PartyRequest {
        name_number: Some(Digits::of(creator.name_number)),
        role: creator.submitted_role,
    };
    SubmissionRequest {
        sourcedb: Digits::of(agency),
        preferred_iswc: Some(work.iswc.to_string()),
        interested_parties: work.interested_parties.iter().map(party).collect(),
        original_title: work.original_title,
        ..SubmissionRequest::default()
    }
}

fn filled_in(mut request: SubmissionRequest) -> Draft {
    // The choices of source database have their leading zeros.
    request.sourcedb = Digits(format!("{:0>3}", request.sourcedb.0));
    Draft::unchecked(Fields::of(&request))
}

/// The draft, and the names of its parties.
async fn load_draft() -> Result<(Draft, Directory), Failure> {
    let Caller { registry, actor } = caller();
    let draft = current_draft().await?;
    let numbers = draft
        .values
        .all("interestedParties[].nameNumber")
        .iter()
        .filter_map(|number| number.parse().ok());
    let replaced = draft
        .taken
        .iter()
        .flat_map(|taken| name_numbers(&taken.stored));
    let directory = registry
        .directory(&actor, numbers.chain(replaced).collect())
        .await?;
    Ok((draft, directory))
}

#[component]
pub fn SubmitPage() -> impl IntoView {
    let draft = page_resource(load_draft);
    view! {
        <Loaded resource=draft let:loaded>
            <SubmissionForm draft=loaded.0 directory=loaded.1 />
        </Loaded>
    }
}

#[component]
fn SubmissionForm(draft: Draft, directory: Directory) -> impl IntoView {
    let version = draft.values.get("expectedVersion").to_owned();
    let is_edit = !version.is_empty();
    let title = if is_edit {
        t("edit-a-submission")
    } else {
        t("submit-a-work")
    };
    let taken = draft
        .taken
        .map(|taken| view! { <TakenWarning taken directory=directory.clone() /> }.into_any());
    let preview = draft
        .preview
        .map(|preview| view! { <PreviewCard preview taken directory=directory.clone() /> });
    let choices = draft
        .namesakes
        .into_iter()
        .map(|namesakes| view! { <NamesakeChoice namesakes /> })
        .collect_view();
    let state = FormState {
        values: Arc::new(draft.values),
        further_refusals: draft.further_refusals,
        ..form_state()
    };
    view! {
        <WithFormState state>
            <PageHead title lede=t("submit-intro") />
            <PostForm action=SubmitStep::url() class="stack">
                // Enter presses a form's first button, which must not be one that removes a row.
                <button
                    class="visually-hidden"
                    tabindex="-1"
                    aria-hidden="true"
                    name="check"
                ></button>
                <Hidden name="checked" value=draft.checked />
                <Hidden name="expectedVersion" value=version />
                {preview}
                {choices}
                <SubmissionFields is_edit directory />
                <div class="actions">
                    <button name="check">{t("submit-preview")}</button>
                </div>
            </PostForm>
        </WithFormState>
    }
}
