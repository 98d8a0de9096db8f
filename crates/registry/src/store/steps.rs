//! Ending one operation: its history, workflow and notifications, or the record of its refusal.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use domain::api::views::Notification;
use domain::codes::{ChangeKind, TaskStatus, WorkflowType};
use domain::ids::{AgencyCode, Iswc};
use domain::rejection::Rejection;
use domain::undo::reversal::Reversal;
use domain::work::catalogue::Catalogue;
use domain::work::changes::{Change, Snapshot};
use domain::work::{LabelRecord, Stamp, Submission, Work};
use serde::Serialize;

use super::{Mode, Unit};
use crate::{Error, ItemResult, Result};

pub(super) struct HistoryRow {
    pub iswc: i64,
    pub submission_id: Option<i64>,
    pub agency: i16,
    pub is_subject: bool,
    pub change: Change,
}

#[derive(Serialize)]
pub(super) struct RefusalRow {
    agency: i16,
    is_technical: bool,
    workcode: String,
    title: String,
    rejection: Rejection,
}

/// Rows that wait to be stored with the works.
#[derive(Default)]
pub(crate) struct Pending {
    pub archived: Vec<Iswc>,
    pub publisher_requests: Vec<crate::works::publishers::RequestRow>,
    /// By their work codes. A unit serves one label.
    pub label_records: BTreeMap<String, (Iswc, LabelRecord)>,
    pub(super) history: Vec<HistoryRow>,
    pub(super) refusals: Vec<RefusalRow>,
    pub(super) notifications: Vec<Notification>,
}

impl Pending {
    /// Roughly what they take. Only notifications can far outnumber the requests.
    pub(super) fn bytes(&self) -> usize {
        self.notifications.len() * 300
    }
}

/// An operation that has changed the catalogue.
pub(crate) struct Step {
    pub agency: AgencyCode,
    pub subject: Iswc,
    pub submission_id: Option<i64>,
    pub change: Change,
    /// The workflow to start, if there is anyone to ask.
    pub approval: Option<(WorkflowType, BTreeSet<AgencyCode>)>,
    /// For an undo, the agency whose change it was, and the work code of that change if it had one.
    pub author: Option<(AgencyCode, String)>,
    /// For an export's line, which says when and by whom its work was last changed.
    pub keeps_dates: bool,
}

impl Step {
    pub fn new(
        kind: ChangeKind,
        agency: AgencyCode,
        subject: Iswc,
        submission_id: Option<i64>,
    ) -> Self {
        let change = Change::of_kind(kind);
        Self {
            agency,
            subject,
            submission_id,
            change,
            approval: None,
            author: None,
            keeps_dates: false,
        }
    }

    pub fn asking(self, kind: WorkflowType, approvers: BTreeSet<AgencyCode>) -> Self {
        Self {
            approval: (!approvers.is_empty()).then_some((kind, approvers)),
            ..self
        }
    }
}

/// A request, as the list of refusals describes it.
pub(crate) struct Attempt<'a> {
    pub agency: &'a str,
    pub workcode: &'a str,
    pub title: &'a str,
}

pub(crate) fn excerpt(text: &str, most: usize) -> String {
    text.chars()
        .take(most)
        .filter(|character| *character != '\0')
        .collect()
}

/// A rejection may quote its input, which can be long or hold a NUL.
pub(crate) fn storable(rejection: &Rejection) -> Rejection {
    let tidy = |text: &str| excerpt(text, 1500);
    let (field, detail) = (
        rejection.field.as_deref().map(tidy),
        rejection.detail.as_deref().map(tidy),
    );
    Rejection {
        code: rejection.code,
        message: tidy(&rejection.message),
        field,
        detail,
    }
}

impl Unit<'_> {
    /// The other agencies that hold an eligible submission in the trees of these works.
    pub fn approvers(&self, acting: AgencyCode, works: &[Iswc]) -> BTreeSet<AgencyCode> {
        let holders = works
            .iter()
            .flat_map(|iswc| self.view.catalogue.tree(*iswc))
            .flat_map(Work::holders);
        holders
            .map(|holder| holder.agency)
            .filter(|agency| *agency != acting)
            .collect()
    }

    /// Keeps what the operation did, and returns the agencies that were given a task.
    pub async fn record_step(&mut self, step: Step) -> Result<Vec<AgencyCode>> {
        if !step.keeps_dates {
            self.stamp_changes(step.agency);
        }
        let rows = history_rows(&self.view.catalogue, &step);
        let mut tasks = BTreeMap::new();
        if let Some((kind, approvers)) = &step.approval {
            let reversal = Reversal::of_step(&self.view.catalogue);
            tasks = self
                .start_workflow(*kind, &step, &rows[0].change, &reversal, approvers)
                .await?;
        }
        if step.change.kind != ChangeKind::Imported {
            self.notify(&step, &tasks);
        }
        self.pending.history.extend(rows);
        self.view.catalogue.keep_step();
        Ok(step
            .approval
            .map(|(_, approvers)| approvers.into_iter().collect())
            .unwrap_or_default())
    }

    /// Adds a line to a work's history that changes nothing in it.
    pub fn remark(&mut self, agency: AgencyCode, iswc: Iswc, change: Change) {
        let row = HistoryRow {
            iswc: iswc.digits(),
            submission_id: None,
            agency: agency.number(),
            is_subject: true,
            change,
        };
        self.pending.history.push(row);
    }

    /// Separates an item's refusal, which leaves no change behind and is logged, from a failure of
    /// the whole unit.
    pub fn isolate_refusal<T>(
        &mut self,
        attempt: Attempt<'_>,
        result: Result<T>,
    ) -> Result<ItemResult<T>> {
        match &result {
            Ok(_) | Err(Error::Forbidden(_)) => {}
            Err(Error::Rejected(rejection)) => self.log_refusal(attempt, rejection, false),
            Err(_) => return result.map(Ok),
        }
        self.view.catalogue.discard_step();
        self.require_room()?;
        Ok(result)
    }

    pub fn log_refusal(&mut self, attempt: Attempt<'_>, rejection: &Rejection, is_technical: bool) {
        // No one may add to the log of an agency for which they cannot act.
        let named = attempt
            .agency
            .parse()
            .ok()
            .filter(|agency| self.actor.may_act_for(*agency, crate::UserRole::Viewer));
        let Some(agency) = named.or(self.actor.grants().first().map(|grant| grant.agency)) else {
            return;
        };
        self.pending.refusals.push(RefusalRow {
            agency: agency.number(),
            is_technical,
            workcode: excerpt(attempt.workcode.trim(), 40),
            title: excerpt(attempt.title, 200),
            rejection: storable(rejection),
        });
    }

    fn stamp_changes(&mut self, agency: AgencyCode) {
        let stamp = Stamp {
            at: self.now,
            by: agency,
        };
        let catalogue = &mut self.view.catalogue;
        let earlier = catalogue
            .step()
            .values()
            .flatten()
            .flat_map(|work| &work.submissions);
        let earlier: HashMap<i64, &Submission> = earlier
            .map(|submission| (submission.id, submission))
            .collect();
        let iswcs: Vec<Iswc> = catalogue.step().keys().copied().collect();
        let mut changed = Vec::new();
        for iswc in &iswcs {
            let differs = |now: &&Submission| earlier.get(&now.id).is_some_and(|old| old != now);
            changed.extend(
                catalogue[*iswc]
                    .submissions
                    .iter()
                    .filter(differs)
                    .map(|now| (*iswc, now.id)),
            );
        }
        for (iswc, id) in changed {
            let submission = catalogue.edit_submission(iswc, id);
            submission.version += 1;
            submission.modified = stamp;
        }
        iswcs
            .into_iter()
            .for_each(|iswc| catalogue.edit(iswc).modified = stamp);
    }

    /// Returns each approver's task.
    async fn start_workflow(
        &mut self,
        kind: WorkflowType,
        step: &Step,
        change: &Change,
        reversal: &Reversal,
        approvers: &BTreeSet<AgencyCode>,
    ) -> Result<BTreeMap<AgencyCode, i64>> {
        if self.mode == Mode::DryRun {
            return Ok(BTreeMap::new());
        }
        let tasks = sqlx::query!(
            "WITH workflow AS (
                 INSERT INTO workflows (kind, agency, iswc, submission_id, created_at, change, reversal)
                 VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING id
             )
             INSERT INTO tasks (workflow_id, agency, originator, created_at)
             SELECT workflow.id, approver, $2, $5 FROM workflow, unnest($8::smallint[]) approver RETURNING id, agency",
            kind.code(),
            step.agency.number(),
            step.subject.digits(),
            step.submission_id,
            self.now,
            serde_json::to_value(change)?,
            serde_json::to_value(reversal)?,
            &approvers.iter().map(|agency| agency.number()).collect::<Vec<_>>()
        )
        .fetch_all(&mut *self.transaction)
        .await?;
        Ok(tasks
            .into_iter()
            .map(|task| (AgencyCode::from_number(task.agency), task.id))
            .collect())
    }

    /// Tells every other agency with a submission in the trees touched, before the change or after
    /// it.
    fn notify(&mut self, step: &Step, tasks: &BTreeMap<AgencyCode, i64>) {
        let catalogue = &self.view.catalogue;
        let before = catalogue.step().values().flatten();
        let after = catalogue
            .step()
            .keys()
            .flat_map(|iswc| catalogue.tree(*iswc));
        let held = before
            .chain(after)
            .flat_map(|work| work.live().map(move |live| (live.id, (work.iswc, live))));
        let decision = step.change.decision;
        let mut recipients: Vec<_> = held
            .collect::<BTreeMap<_, _>>()
            .into_values()
            .map(|(iswc, own)| {
                (
                    own.agency,
                    own.record.sourcedb,
                    &own.workcode,
                    own.archived_iswc,
                    iswc,
                    catalogue.top_before_step(iswc, own.id),
                )
            })
            .collect();
        // An agency can merge works on which it has no submission, and must still hear of the undo.
        let untold = step
            .author
            .as_ref()
            .filter(|(author, _)| recipients.iter().all(|(agency, ..)| agency != author));
        recipients.extend(untold.map(|(author, workcode)| {
            (
                *author,
                *author,
                workcode,
                None,
                step.subject,
                catalogue.top(step.subject),
            )
        }));
        for (agency, sourcedb, workcode, archived_iswc, iswc, earlier_top) in recipients {
            if agency == step.agency {
                continue;
            }
            let task = tasks.get(&agency).copied();
            self.pending.notifications.push(Notification {
                cursor: 0,
                created_date: self.now,
                change: step.change.kind,
                originating_agency: step.agency,
                agency,
                sourcedb: sourcedb.number(),
                workcode: workcode.clone(),
                preferred_iswc: catalogue.top(iswc),
                from_iswc: Some(earlier_top).filter(|earlier| *earlier != catalogue.top(iswc)),
                archived_iswc,
                original_title: catalogue[catalogue.top(iswc)].core.original_title.clone(),
                workflow_task_id: task.or(decision.map(|decision| decision.workflow_task_id)),
                workflow_type: task
                    .and(step.approval.as_ref().map(|(kind, _)| *kind))
                    .or(decision.map(|d| d.workflow_type)),
                workflow_status: task
                    .map(|_| TaskStatus::Outstanding)
                    .or(decision.map(|decision| decision.status)),
            });
        }
    }
}

/// A row for each work that the step changed, the subject's first.
fn history_rows(catalogue: &Catalogue, step: &Step) -> Vec<HistoryRow> {
    let journal = catalogue.step();
    let others = || journal.keys().copied().filter(|iswc| *iswc != step.subject);
    let earlier = |work: &'_ Work| {
        journal
            .get(&work.iswc)
            .map_or(work.parent, |old| old.as_ref()?.parent)
    };
    let everywhere = journal
        .values()
        .flatten()
        .chain(journal.keys().map(|iswc| &catalogue[*iswc]));
    let workcode = everywhere
        .filter_map(|work| work.submission(step.submission_id?))
        .next()
        .map(|own| &own.workcode);
    let row = |iswc: Iswc| {
        let was_linked = || {
            catalogue
                .works()
                .filter(|work| earlier(work) == Some(iswc))
                .map(|work| work.iswc)
                .collect()
        };
        let before = journal
            .get(&iswc)
            .map_or(catalogue.get(iswc), Option::as_ref);
        let change = Change {
            workcode: workcode.cloned(),
            before: before.map(|work| Snapshot::of(work, was_linked(), step.submission_id)),
            after: Some(Snapshot::of(
                &catalogue[iswc],
                catalogue.children(iswc),
                step.submission_id,
            )),
            related: if iswc == step.subject {
                others().collect()
            } else {
                vec![step.subject]
            },
            ..step.change.clone()
        };
        let (submission_id, agency) = (step.submission_id, step.agency.number());
        HistoryRow {
            iswc: iswc.digits(),
            submission_id,
            agency,
            is_subject: iswc == step.subject,
            change,
        }
    };
    std::iter::once(step.subject)
        .chain(others())
        .map(row)
        .collect()
}
