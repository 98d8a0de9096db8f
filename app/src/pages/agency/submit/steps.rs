//! What each of the submission form's buttons does.

use std::hash::{DefaultHasher, Hash, Hasher};

use domain::api::requests::{SubmissionRequest, WorkReference};
use domain::codes::DisambiguationReason;
use domain::ids::NameNumber;
use domain::rejection::{ErrorCode, Rejection};
use registry::works::outcome::Preview;
use registry::works::submissions::Intent;

use super::blank_rows::BlankRows;
use super::names::{Namesakes, resolve_names};
use super::taken::Taken;
use crate::context::session::Notice;
use crate::forms::Fields;
use crate::pages::prelude::*;

/// The form between two steps.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Draft {
    pub values: Fields,
    pub preview: Option<Preview>,
    pub taken: Option<Taken>,
    /// The fingerprint of what was previewed.
    pub checked: String,
    pub further_refusals: Vec<Rejection>,
    pub namesakes: Vec<Namesakes>,
}

impl Draft {
    pub fn unchecked(values: Fields) -> Self {
        Self {
            values,
            ..Self::default()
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
    /// A row of the parties, and the name number chosen for it, such as `0:123`.
    pick: Option<String>,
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
    let namesakes = resolve_names(&mut request, pressed.pick.as_deref()).await?;
    let blank_rows = BlankRows::take_from(&mut request);
    let confirmed = pressed.save.then_some(checked);
    match preview_or_save(request.clone(), confirmed, &blank_rows).await {
        Ok(next) => Ok(next),
        Err(failure) => refuse(request, failure.into_rejection()?, blank_rows, namesakes).await,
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

fn fingerprint(request: &SubmissionRequest, taken: Option<&Taken>) -> String {
    let mut hasher = DefaultHasher::new();
    serde_json::json!([request, taken])
        .to_string()
        .hash(&mut hasher);
    hasher.finish().to_string()
}

fn intent(request: &SubmissionRequest) -> Intent {
    if request.expected_version.is_some() {
        Intent::Update
    } else {
        Intent::Add
    }
}

async fn stored_under_its_code(
    request: &SubmissionRequest,
) -> Result<Option<SubmissionRequest>, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry
        .stored_request(&actor, request.agency.parse()?, &request.workcode)
        .await?)
}

/// Saving is for what was previewed. Anything changed since is previewed first.
async fn preview_or_save(
    request: SubmissionRequest,
    confirmed: Option<String>,
    blank_rows: &BlankRows,
) -> Result<Next<Draft>, Failure> {
    let mut taken = None;
    if intent(&request) == Intent::Add {
        taken = stored_under_its_code(&request).await?.map(|stored| Taken {
            stored,
            sent: request.clone(),
        });
    }
    let checked = fingerprint(&request, taken.as_ref());
    if confirmed.as_ref() == Some(&checked) {
        return save(request).await;
    }
    let preview = Some(api::preview_submission(intent(&request), request).await?);
    Ok(Next::Show(Draft {
        preview,
        taken,
        checked,
        ..Draft::unchecked(blank_rows.form.clone())
    }))
}

async fn save(request: SubmissionRequest) -> Result<Next<Draft>, Failure> {
    let saved = match intent(&request) {
        Intent::Add => api::add_submission(request).await?,
        Intent::Update => api::update_submission(request).await?,
    };
    let saved = saved.verified_submission;
    let notice = Notice {
        text: t_with("submission-saved", &[("iswc", &saved.iswc.dotted())]),
        is_warning: false,
        link: Some((
            link("/submit", [("like", saved.workcode)]),
            t("submit-another"),
        )),
    };
    Ok(Next::Redirect {
        to: work_path(saved.iswc),
        notice: Some(notice),
    })
}

/// The registry names one fault, and the form shows them all.
async fn refuse(
    request: SubmissionRequest,
    rejection: Rejection,
    blank_rows: BlankRows,
    namesakes: Vec<Namesakes>,
) -> Result<Next<Draft>, Failure> {
    let Caller { registry, actor } = caller();
    let directory = registry
        .directory(&actor, name_numbers(&request).collect())
        .await?;
    let others = rules()
        .faults(&request, &directory)
        .into_iter()
        .filter(|fault| fault.field != rejection.field);
    let further_refusals = others.map(|fault| blank_rows.place(fault)).collect();
    let rejection = blank_rows.place(rejection);
    let mut values = blank_rows.form;
    if rejection.code == ErrorCode::ConcurrentChange {
        // Having been told, the user may go on to save their version over the other.
        let latest = stored_under_its_code(&request)
            .await?
            .and_then(|latest| latest.expected_version);
        values.set(
            "expectedVersion",
            latest
                .map(|version| version.to_string())
                .unwrap_or_default(),
        );
    }
    Ok(Next::Refuse(
        Draft {
            further_refusals,
            namesakes,
            ..Draft::unchecked(values)
        },
        rejection,
    ))
}

pub fn name_numbers(request: &SubmissionRequest) -> impl Iterator<Item = NameNumber> {
    request
        .interested_parties
        .iter()
        .filter_map(|party| party.name_number.as_ref()?.0.parse().ok())
}
