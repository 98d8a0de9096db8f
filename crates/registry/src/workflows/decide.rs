use chrono::{DateTime, TimeDelta, Utc};
use domain::api::requests::TaskDecision;
use domain::codes::{ChangeKind, TaskStatus};
use domain::ids::{AgencyCode, Iswc};
use domain::limits;
use domain::rejection::{ErrorCode, Rejection};
use domain::text::filled;
use domain::undo::reversal::{Reversal, undo_update};
use domain::undo::strangers::UndoneUpdate;
use domain::work::SubmissionState;
use domain::work::changes::{Change, Decision};
use sqlx::types::Json;

use crate::db::locks::Keys;
use crate::error::stored;
use crate::store::{Attempt, Mode, Seeds, Step, Unit};
use crate::upkeep::Pace;
use crate::{Actor, Error, ItemResult, Registry, Result, UserRole};

struct Workflow {
    id: i64,
    author: AgencyCode,
    iswc: Iswc,
    submission_id: Option<i64>,
    created_at: DateTime<Utc>,
    change: Change,
    reversal: Reversal,
}

impl Workflow {
    fn deleted_submission(&self) -> Option<i64> {
        self.submission_id
            .filter(|_| self.change.kind == ChangeKind::Deleted)
    }
}

impl Registry {
    /// One result for each decision, in order. Each commits by itself.
    pub async fn decide(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        decisions: &[TaskDecision],
    ) -> Result<Vec<ItemResult<()>>> {
        actor.act_for(agency, UserRole::Approver)?;
        limits::check_count("batch", decisions.len(), limits::BATCH_ITEMS)?;
        let agency = &agency.to_string();
        let mut results = Vec::new();
        for decision in decisions {
            results.push(
                self.transact(actor, Mode::Commit, |unit| {
                    Box::pin(unit.decide(agency, decision))
                })
                .await?
                .map(drop),
            );
        }
        Ok(results)
    }

    /// Approves the tasks that by `now` have been outstanding for too long, and returns how many.
    pub async fn approve_overdue(&self, actor: &Actor, now: DateTime<Utc>) -> Result<usize> {
        actor.operate()?;
        let days = self.rules().await?.settings.auto_approve_days;
        let (mut approved, mut last) = (0, 0);
        let mut pace = Pace::of(actor);
        loop {
            let overdue = sqlx::query!(
                "SELECT id, agency FROM tasks WHERE status = 'Outstanding' AND created_at < $1 AND id > $2
                 ORDER BY id LIMIT 1000",
                now - TimeDelta::days(days.into()),
                last
            )
            .fetch_all(&self.pool)
            .await?;
            if overdue.is_empty() {
                return Ok(approved);
            }
            for task in overdue {
                let decision = TaskDecision {
                    task_id: task.id,
                    workflow_type: None,
                    status: TaskStatus::Approved,
                    workflow_message: Some(format!("No answer within {days} days")),
                };
                // A refusal means that a person has just decided it.
                let results = self
                    .decide(actor, AgencyCode::from_number(task.agency), &[decision])
                    .await?;
                approved += results.iter().flatten().count();
                last = task.id;
                pace.give_way().await;
            }
        }
    }
}

impl Unit<'_> {
    /// Returns the work that the task is about.
    pub(crate) async fn decide(
        &mut self,
        agency: &str,
        decision: &TaskDecision,
    ) -> Result<ItemResult<Iswc>> {
        // An undo reads history, which must hold this unit's earlier steps.
        self.save().await?;
        let result = self.try_decide(agency, decision).await;
        if self.actor.channel == domain::codes::Channel::Job
            && matches!(result, Err(Error::Rejected(_)))
        {
            return Ok(result);
        }
        let title = &format!("Task {}", decision.task_id);
        self.isolate_refusal(
            Attempt {
                agency,
                workcode: "",
                title,
            },
            result,
        )
    }

    /// An agency with an interest in a work may approve or reject a change to it (PV/11).
    async fn try_decide(&mut self, agency: &str, request: &TaskDecision) -> Result<Iswc> {
        let agency = self.authorize(agency, UserRole::Approver)?;
        let message = filled(request.workflow_message.as_deref());
        limits::check_text(
            "workflowMessage",
            message.unwrap_or_default(),
            limits::MESSAGE_CHARACTERS,
        )?;
        if request.status == TaskStatus::Outstanding {
            return Err(
                Rejection::generic("A decision is Approved, Rejected or Cancelled")
                    .at("status")
                    .into(),
            );
        }
        self.lock(Keys::default()).await?;
        // The workflow's row lock puts all decisions on its tasks in order.
        let row = sqlx::query!(
            r#"SELECT id, kind, agency, iswc, submission_id, created_at, change AS "change: Json<Change>", reversal AS "reversal: Json<Reversal>"
               FROM workflows WHERE id = (SELECT workflow_id FROM tasks WHERE id = $1 AND agency = $2)
                   AND ($3::text IS NULL OR kind = $3) FOR NO KEY UPDATE"#,
            request.task_id,
            agency.number(),
            request.workflow_type.map(|kind| kind.code())
        )
        .fetch_optional(&mut *self.transaction)
        .await?
        .ok_or(ErrorCode::TaskUnknown)?;
        let decided = sqlx::query!(
            "UPDATE tasks SET (status, message, decided_by, decided_at) = ($2::text, $3, $4, $5)
             WHERE id = $1 AND status = 'Outstanding'",
            request.task_id,
            request.status.code(),
            message,
            self.actor.name,
            self.now
        );
        if decided
            .execute(&mut *self.transaction)
            .await?
            .rows_affected()
            == 0
        {
            return Err(Rejection::from(ErrorCode::TaskUnknown)
                .because("the task is no longer outstanding")
                .into());
        }
        let iswc = Iswc::from_digits(row.iswc);
        let workflow = Workflow {
            id: row.id,
            author: AgencyCode::from_number(row.agency),
            iswc,
            submission_id: row.submission_id,
            created_at: row.created_at,
            change: row.change.0,
            reversal: row.reversal.0,
        };
        let decision = Decision {
            workflow_task_id: request.task_id,
            workflow_type: stored(&row.kind)?,
            status: request.status,
        };
        let remark = Change {
            decision: Some(decision),
            note: message.map(Into::into),
            ..Change::of_kind(ChangeKind::Decided)
        };
        self.remark(agency, iswc, remark.clone());
        if request.status == TaskStatus::Rejected {
            self.close(&[workflow.id], TaskStatus::Rejected).await?;
            self.undo(
                agency,
                &workflow,
                Change {
                    kind: ChangeKind::Undone,
                    ..remark
                },
            )
            .await?;
        } else {
            self.close_if_answered(&workflow).await?;
        }
        Ok(iswc)
    }

    /// Ends workflows, and cancels their outstanding tasks.
    async fn close(&mut self, workflows: &[i64], status: TaskStatus) -> Result<()> {
        sqlx::query!(
            "WITH closed AS (UPDATE workflows SET status = $2::text WHERE id = ANY($1))
             UPDATE tasks SET (status, decided_at) = ('Cancelled', $3)
             WHERE workflow_id = ANY($1) AND status = 'Outstanding'",
            workflows,
            status.code(),
            self.now
        )
        .execute(&mut *self.transaction)
        .await?;
        Ok(())
    }

    async fn close_if_answered(&mut self, workflow: &Workflow) -> Result<()> {
        let tasks = sqlx::query!(
            r#"SELECT bool_or(status = 'Outstanding') AS "any_outstanding!", bool_or(status = 'Approved') AS "any_approved!"
               FROM tasks WHERE workflow_id = $1"#,
            workflow.id
        );
        let tasks = tasks.fetch_one(&mut *self.transaction).await?;
        if tasks.any_outstanding {
            return Ok(());
        }
        self.close(
            &[workflow.id],
            if tasks.any_approved {
                TaskStatus::Approved
            } else {
                TaskStatus::Cancelled
            },
        )
        .await?;
        self.free_work_code(workflow).await
    }

    /// Completes a deletion that stands.
    async fn free_work_code(&mut self, workflow: &Workflow) -> Result<()> {
        let Some(id) = workflow.deleted_submission() else {
            return Ok(());
        };
        self.load(Seeds::iswcs([workflow.iswc])).await?;
        self.view.catalogue.edit_submission(workflow.iswc, id).state = SubmissionState::Deleted;
        self.view.catalogue.keep_step();
        Ok(())
    }

    async fn undo(
        &mut self,
        agency: AgencyCode,
        workflow: &Workflow,
        mut change: Change,
    ) -> Result<()> {
        let Workflow {
            iswc,
            submission_id,
            reversal,
            ..
        } = workflow;
        let mut seeds = Seeds::iswcs(reversal.iswcs().chain([*iswc]));
        seeds.submission_ids.extend(
            reversal
                .submissions()
                .map(|displaced| displaced.id)
                .chain(*submission_id),
        );
        seeds.work_codes.extend(
            reversal
                .submissions()
                .map(|displaced| (displaced.agency, displaced.workcode.clone())),
        );
        // A restored submission may belong on the work that it matched, or find its archived ISWC
        // on another.
        seeds.iswcs.extend(
            reversal
                .submissions()
                .flat_map(|held| [held.matched_iswc, held.archived_iswc])
                .flatten(),
        );
        self.load(seeds).await?;
        let updated = submission_id
            .zip(workflow.change.version())
            .filter(|_| workflow.change.kind == ChangeKind::Updated);
        let mut history = Vec::new();
        let undone = match updated {
            Some((id, version)) => {
                history = self.submission_history(*iswc, id).await?;
                undo_update(&mut self.view.catalogue, id, version, &history)
                    .map(|versions| change.undone_versions = versions)
            }
            None => reversal.apply(&mut self.view.catalogue, workflow.deleted_submission()),
        };
        if let Err(obstacle) = undone {
            self.view.catalogue.discard_step();
            self.refer_to_admins(workflow, &obstacle.to_string())
                .await?;
            return self.free_work_code(workflow).await;
        }
        if !change.undone_versions.is_empty() {
            let overtaken = sqlx::query_scalar!(
                "SELECT id FROM workflows WHERE submission_id = $1 AND status = 'Outstanding' AND change ->> 'kind' = 'Updated'
                     AND (change #>> '{after,submission,version}')::integer = ANY($2) FOR NO KEY UPDATE",
                *submission_id,
                &change.undone_versions
            );
            let overtaken = overtaken.fetch_all(&mut *self.transaction).await?;
            self.close(&overtaken, TaskStatus::Cancelled).await?;
        }
        // What is restored was stored under the register of its day.
        self.refresh_step().await?;
        let rules = self.view.rules.clone();
        self.view.catalogue.retire_abandoned();
        // If nothing has happened since, the old core comes back exactly as it was.
        if self.has_later_changes(workflow).await? {
            self.view.catalogue.settle(&rules.settings);
            self.view.catalogue.reconcile_cores(&rules.settings);
        }
        if let Some(strangers) = self.strangers_left(workflow, &history, &change.undone_versions) {
            let why = format!(
                "the change was undone, but these submissions joined only through it: {strangers}"
            );
            self.refer_to_admins(workflow, &why).await?;
        }
        let author = Some((
            workflow.author,
            workflow.change.workcode.clone().unwrap_or_default(),
        ));
        self.record_step(Step {
            change,
            author,
            ..Step::new(ChangeKind::Undone, agency, *iswc, *submission_id)
        })
        .await
        .map(drop)
    }

    /// Whether a work that the undo touches has been changed since the workflow's own change.
    async fn has_later_changes(&mut self, workflow: &Workflow) -> Result<bool> {
        let touched = self.view.catalogue.step().keys();
        let touched = Vec::from_iter(touched.map(|iswc| iswc.digits()));
        let query = sqlx::query_scalar!(
            r#"SELECT EXISTS (
                   SELECT FROM unnest($1::bigint[]) touched (iswc)
                   WHERE $2 <> (SELECT at FROM history
                                WHERE history.iswc = touched.iswc AND change ->> 'kind' <> 'Decided'
                                ORDER BY id DESC LIMIT 1)
               ) AS "overtaken!""#,
            &touched,
            workflow.created_at
        );
        Ok(query.fetch_one(&mut *self.transaction).await?)
    }

    async fn refer_to_admins(&mut self, workflow: &Workflow, why: &str) -> Result<()> {
        let query = sqlx::query!(
            "UPDATE workflows SET undo_obstacle = $2 WHERE id = $1",
            workflow.id,
            why
        );
        Ok(query.execute(&mut *self.transaction).await.map(drop)?)
    }

    /// The agencies and work codes of the submissions that joined only through the undone versions,
    /// if any did.
    fn strangers_left(
        &self,
        workflow: &Workflow,
        history: &[(Iswc, Change)],
        undone: &[i32],
    ) -> Option<String> {
        let versions = history
            .iter()
            .filter_map(|(_, change)| change.after.as_ref()?.submission.as_ref());
        let records = versions
            .filter(|after| undone.contains(&after.version))
            .map(|after| &after.record)
            .collect();
        let update = UndoneUpdate {
            iswc: workflow.iswc,
            made_at: workflow.created_at,
            records,
        };
        let view = &self.view;
        let mut strangers = update.strangers(
            &view.catalogue,
            &view.rules.settings,
            &view.directory,
            view.year(),
        );
        strangers.retain(|held| Some(held.id) != workflow.submission_id);
        let named = Vec::from_iter(
            strangers
                .iter()
                .map(|held| format!("{} {}", held.agency, held.workcode)),
        );
        (!named.is_empty()).then(|| named.join(", "))
    }

    /// A submission's changes on the work where it was and the one where it is, oldest first.
    async fn submission_history(&mut self, iswc: Iswc, id: i64) -> Result<Vec<(Iswc, Change)>> {
        let home = self
            .view
            .catalogue
            .by_id(id)
            .map_or(iswc, |(work, _)| work.iswc);
        let rows = sqlx::query!(
            r#"SELECT iswc, whole_change(history) AS "change!: Json<Change>" FROM history
               WHERE iswc = ANY($1) AND submission_id = $2 ORDER BY id"#,
            &[iswc.digits(), home.digits()],
            id
        );
        let rows = rows.fetch_all(&mut *self.transaction).await?;
        Ok(rows
            .into_iter()
            .map(|row| (Iswc::from_digits(row.iswc), row.change.0))
            .collect())
    }
}
