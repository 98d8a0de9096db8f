//! Deleting a submission, which retires its work if it was the last eligible one (AS/09).

use domain::api::requests::DeletionRequest;
use domain::codes::{ChangeKind, WorkflowType};
use domain::limits;
use domain::rejection::ErrorCode;
use domain::rules::validation::work_code;
use domain::text::filled;
use domain::work::SubmissionState;

use super::outcome::{Effect, Explanation};
use crate::store::{Attempt, Mode, Seeds, Step, Unit};
use crate::{Actor, ItemResult, Registry, Result, UserRole};

impl Registry {
    pub async fn delete(
        &self,
        actor: &Actor,
        mode: Mode,
        request: &DeletionRequest,
    ) -> Result<Explanation> {
        self.transact(actor, mode, |unit| Box::pin(unit.delete(request)))
            .await?
    }
}

impl Unit<'_> {
    pub(crate) async fn delete(
        &mut self,
        request: &DeletionRequest,
    ) -> Result<ItemResult<Explanation>> {
        let result = self.try_delete(request).await;
        self.isolate_refusal(
            Attempt {
                agency: &request.agency,
                workcode: &request.workcode,
                title: "",
            },
            result,
        )
    }

    /// A deletion gives a reason (PV/13) and names a live submission (PV/01) with its right source
    /// and ISWC (PV/25). Deleting an eligible one asks the work's other agencies for approval
    /// (PV/14).
    async fn try_delete(&mut self, request: &DeletionRequest) -> Result<Explanation> {
        let agency = self.authorize(&request.agency, UserRole::Editor)?;
        let rules = self.view.rules.clone();
        let source = rules.source(agency, &request.sourcedb)?;
        let workcode = &work_code(&request.workcode)?;
        let named = rules.preferred_iswc(&request.preferred_iswc)?;
        let reason = filled(Some(&request.reason_code))
            .ok_or_else(|| ErrorCode::DeletionReasonRequired.at("reasonCode"))?;
        limits::check_text("reasonCode", reason, limits::MESSAGE_CHARACTERS)?;

        self.load(Seeds {
            work_codes: vec![(agency, workcode.into())],
            ..Seeds::default()
        })
        .await?;
        let catalogue = &self.view.catalogue;
        let (work, submission) = catalogue
            .live_by_work_code(agency, workcode)
            .ok_or(ErrorCode::WorkCodeUnknown)?;
        if submission.record.sourcedb != source {
            return Err(ErrorCode::SubmissionNotFromSource.at("sourceDb").into());
        }
        self.authorize_source(agency, &request.sourcedb)?;
        if !catalogue.answers_to(work, submission, named) {
            let detail = format!("work code {workcode} is on {}", work.iswc);
            return Err(ErrorCode::PreferredIswcUnknown
                .at("preferredIswc")
                .because(detail)
                .into());
        }

        let (iswc, id) = (work.iswc, submission.id);
        let mut step = Step::new(ChangeKind::Deleted, agency, iswc, Some(id));
        step.change.note = Some(reason.into());
        if submission.eligible {
            step = step.asking(WorkflowType::Update, self.approvers(agency, &[iswc]));
            let state = if step.approval.is_some() {
                SubmissionState::Deleting
            } else {
                SubmissionState::Deleted
            };
            self.view.catalogue.edit_submission(iswc, id).state = state;
        } else {
            self.view.catalogue.take_submission(iswc, id);
        }
        self.view.catalogue.settle(&rules.settings);
        let effect = if self.view.catalogue[iswc].retired {
            Effect::Retired
        } else {
            Effect::Deleted
        };
        Ok(Explanation {
            tasks_for: self.record_step(step).await?,
            ..Explanation::new(effect, iswc)
        })
    }
}
