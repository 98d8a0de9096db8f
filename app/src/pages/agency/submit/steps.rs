//! What each of the submission form's buttons does.

use std::hash::{DefaultHasher, Hash, Hasher};

use domain::api::requests::{SubmissionRequest, WorkReference};
use domain::codes::DisambiguationReason;
use domain::ids::NameNumber;
use domain::rejection::{ErrorCode, Rejection};
use domain::text::trim;
use itertools::Itertools;
use registry::works::outcome::Preview;
use registry::works::submissions::Intent;

use crate::forms::Fields;
use crate::pages::prelude::*;

/// The form between two steps.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Draft {
    pub values: Fields,
    pub preview: Option<Preview>,
    /// The fingerprint of the request that was previewed.
    pub checked: String,
}

impl Draft {
    pub fn unchecked(values: Fields) -> Self {
        Self {
            values,
            preview: None,
            checked: String::new(),
        }
    }
}

/// At most one is set. With none, the form is checked.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Buttons {
    /// The list that gets another row. Where scripts run, an island does this and the next.
    add: Option<String>,
    /// A list and a position, such as `performers:2`.
    remove: Option<String>,
    /// A similar work that is not this one.
    different: Option<String>,
    /// A similar work that is this one.
    same: Option<String>,
    save: bool,
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "submit")]
pub async fn submit_step(
    request: SubmissionRequest,
    pressed: Buttons,
    checked: String,
) -> Result<Next<Draft>, Failure> {
    let agency = visitor().agency_as(UserRole::Editor)?.to_string();
    let mut request = SubmissionRequest { agency, ..request };
    if let Some(values) = pressed.edit_rows() {
        return Ok(Next::Show(Draft::unchecked(values)));
    }
    pressed.judge_similar_work(&mut request);
    drop_blank_rows(&mut request);
    // Saving is for what was previewed. Anything changed since is previewed first.
    let is_confirmed = pressed.save && checked == fingerprint(&request);
    let outcome = if is_confirmed {
        save(request.clone()).await
    } else {
        preview(request.clone()).await
    };
    match outcome {
        Ok(next) => Ok(next),
        Err(failure) => refuse_helpfully(request, failure.into_rejection()?).await,
    }
}

impl Buttons {
    /// The form as it was typed, with a row more or less, if that is what was asked for.
    fn edit_rows(&self) -> Option<Fields> {
        let mut values = Fields::clone(&form_state().values);
        if let Some(list) = &self.add {
            values.add_row(list);
        } else {
            let (list, position) = self.remove.as_ref()?.split_once(':')?;
            values.remove_row(list, position.parse().ok()?);
        }
        Some(values)
    }

    fn judge_similar_work(&self, request: &mut SubmissionRequest) {
        if self.different.is_some() {
            request.disambiguate_from.push(WorkReference {
                iswc: self.different.clone(),
                title: None,
            });
            request.disambiguation = true;
            request
                .disambiguation_reason
                .get_or_insert(DisambiguationReason::SameTitle);
        }
        if self.same.is_some() {
            request.preferred_iswc.clone_from(&self.same);
        }
    }
}

/// The form is then shown from the request, so an error's position is the same in both.
fn drop_blank_rows(request: &mut SubmissionRequest) {
    let is_filled = |text: &str| !trim(text).is_empty();
    request
        .interested_parties
        .retain(|party| party.name_number.is_some());
    request.other_titles.retain(|other| is_filled(&other.title));
    request
        .performers
        .retain(|performer| performer.first_name.is_some() || is_filled(&performer.last_name));
    request
        .instrumentation
        .retain(|instrument| is_filled(&instrument.code));
    request
        .derived_from_iswcs
        .retain(|source| *source != WorkReference::default());
    request
        .disambiguate_from
        .retain(|other| other.iswc.is_some());
}

fn fingerprint(request: &SubmissionRequest) -> String {
    let mut hasher = DefaultHasher::new();
    serde_json::json!(request).to_string().hash(&mut hasher);
    hasher.finish().to_string()
}

fn intent(request: &SubmissionRequest) -> Intent {
    if request.expected_version.is_some() {
        Intent::Update
    } else {
        Intent::Add
    }
}

async fn preview(request: SubmissionRequest) -> Result<Next<Draft>, Failure> {
    let values = Fields::of(&request);
    let checked = fingerprint(&request);
    let preview = api::preview_submission(intent(&request), request).await?;
    Ok(Next::Show(Draft {
        values,
        preview: Some(preview),
        checked,
    }))
}

async fn save(request: SubmissionRequest) -> Result<Next<Draft>, Failure> {
    let saved = match intent(&request) {
        Intent::Add => api::add_submission(request).await?,
        Intent::Update => api::update_submission(request).await?,
    };
    let iswc = saved.verified_submission.iswc;
    Ok(Next::done(
        work_path(iswc),
        t_with("submission-saved", &[("iswc", &iswc.dotted())]),
    ))
}

async fn refuse_helpfully(
    mut request: SubmissionRequest,
    mut rejection: Rejection,
) -> Result<Next<Draft>, Failure> {
    let Caller { registry, actor } = caller();
    if rejection.code == ErrorCode::ConcurrentChange {
        // Having been told, the user may go on to save their version over the other.
        let latest = registry
            .stored_request(&actor, request.agency.parse()?, &request.workcode)
            .await?;
        request.expected_version = latest.and_then(|latest| latest.expected_version);
    }
    let mut typed = request
        .interested_parties
        .iter()
        .flat_map(|party| &party.name_number);
    let name = typed
        .find(|typed| typed.0.parse::<NameNumber>().is_err())
        .cloned();
    if let Some(name) = name.filter(|_| rejection.code == ErrorCode::NameNumberNotNumeric) {
        // Without scripts there is no type-ahead, so a name gets its possible numbers here.
        let parties = api::suggest_parties(name.0).await?;
        let numbers = parties
            .iter()
            .map(|party| format!("{} {}", party.description, party.name_number))
            .join("; ");
        rejection.detail = Some(numbers).filter(|numbers| !numbers.is_empty());
    }
    Ok(Next::Refuse(
        Draft::unchecked(Fields::of(&request)),
        rejection,
    ))
}
