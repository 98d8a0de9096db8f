//! Keeping a rejected work, so that a person can finish it in the submission form.

use domain::api::requests::SubmissionRequest;
use domain::api::rows::SheetWork;
use domain::api::transactions::Request;
use domain::rejection::ErrorCode;
use domain::rules::validation::work_code;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sqlx::types::Json;

use super::{Entry, Refusal};
use crate::works::publishers::as_agency_submission;
use crate::{Actor, Registry, Result};

/// A larger one would be of no use in a form.
const MOST_BYTES: usize = 64 * 1024;

#[derive(Debug, Serialize, Deserialize)]
enum Draft {
    Submission(Box<SubmissionRequest>),
    Rows(Box<SheetWork>),
}

/// What to store of a rejected entry, if it is a work.
pub(super) fn draft_of(entry: &Entry) -> Option<Value> {
    let draft = match entry.request.as_ref().ok().or(entry.draft.as_deref())? {
        Request::Add(work) | Request::Update(work) => Draft::Submission(work.clone().into()),
        Request::Allocate(request) => Draft::Submission(
            as_agency_submission(request.publisher.0.parse().ok()?, request).into(),
        ),
        Request::Rows(rows) => Draft::Rows(rows.clone().into()),
        _ => return None,
    };
    let draft = serde_json::to_value(draft).ok()?;
    let text = draft.to_string();
    // PostgreSQL cannot store a NUL.
    (text.len() <= MOST_BYTES && !text.contains("\\u0000")).then_some(draft)
}

impl Registry {
    /// The work that a file's rejected transaction would have submitted.
    pub async fn rejected_submission(
        &self,
        actor: &Actor,
        id: i64,
        position: i64,
    ) -> Result<Option<SubmissionRequest>> {
        let found = sqlx::query!(
            r#"SELECT draft AS "draft!: Json<Draft>", refusal AS "refusal!: Json<Refusal>"
               FROM file_outcomes
               WHERE file_id = $1 AND position = $2 AND draft IS NOT NULL"#,
            self.file(actor, id).await?.id,
            position
        );
        let Some(found) = found.fetch_optional(&self.pool).await? else {
            return Ok(None);
        };
        let mut rows = match found.draft.0 {
            Draft::Submission(request) => return Ok(Some(*request)),
            Draft::Rows(rows) => rows,
        };
        // Saving under a code that is another work's would rename that work.
        if found.refusal.rejection.code == ErrorCode::AlreadySubmitted {
            rows.workcode.clear();
        }
        let stored = match work_code(&rows.workcode) {
            Ok(code) => {
                self.stored_request(actor, rows.agency.parse()?, &code)
                    .await?
            }
            Err(_) => None,
        };
        Ok(Some(rows.over(stored)))
    }
}
