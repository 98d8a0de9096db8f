use std::collections::BTreeSet;

use chrono::{DateTime, TimeDelta, Utc};
use domain::codes::{TaskStatus, WorkflowType};
use domain::ids::{AgencyCode, Iswc};
use domain::text::filled;
use domain::work::changes::{Change, WorkflowTask};
use sqlx::types::Json;

use crate::db::audit;
use crate::db::audit::Topic;
use crate::error::stored;
use crate::store::{Seeds, View};
use crate::{Actor, Page, Registry, Result, UserRole};

domain::code_list! {
    #[derive(Default)]
    Side { #[default] Assigned = "AssignedToMe", Created = "CreatedByMe" }
}

#[derive(Clone, Debug)]
pub struct TaskFilter {
    pub agency: AgencyCode,
    pub side: Side,
    pub statuses: Vec<TaskStatus>,
    pub kind: Option<WorkflowType>,
    /// The agency on the other side.
    pub counterpart: Option<AgencyCode>,
    pub from: Option<DateTime<Utc>>,
    pub until: Option<DateTime<Utc>>,
    /// An ISWC, one of the agency's work codes, or a part of the title before or after the change.
    pub text: Option<String>,
    /// The agency that made the change.
    pub originator: Option<AgencyCode>,
    /// One of the works that were changed.
    pub iswc: Option<Iswc>,
    /// Of the agency's own. If there are any, one must be in the tree of a work that was changed.
    pub work_codes: Vec<String>,
}

impl TaskFilter {
    pub fn outstanding(agency: AgencyCode) -> Self {
        let statuses = vec![TaskStatus::Outstanding];
        Self {
            agency,
            side: Side::Assigned,
            statuses,
            kind: None,
            counterpart: None,
            from: None,
            until: None,
            text: None,
            originator: None,
            iswc: None,
            work_codes: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct TaskCounts {
    pub waiting: i64,
    /// Those that approve themselves within seven days.
    pub due_this_week: i64,
    pub awaiting_others: i64,
}

/// A rejected workflow whose change could not be undone.
#[derive(Clone, Debug)]
pub struct StuckWorkflow {
    pub id: i64,
    pub kind: WorkflowType,
    pub agency: AgencyCode,
    pub iswc: Iswc,
    pub created_at: DateTime<Utc>,
    pub obstacle: String,
}

/// Each holds a submission as it was before and after, and that can be large.
const TASKS_AT_A_TIME: usize = 50;

struct TaskRow {
    id: i64,
    agency: i16,
    originator: i16,
    status: String,
    created_at: DateTime<Utc>,
    message: Option<String>,
    decided_by: Option<String>,
    kind: String,
    iswc: i64,
    undo_obstacle: Option<String>,
    change: Json<Change>,
}

impl TaskRow {
    fn works(&self) -> impl Iterator<Item = Iswc> {
        [Iswc::from_digits(self.iswc)]
            .into_iter()
            .chain(self.change.related.iter().copied())
    }

    fn seen_by(&self, agency: AgencyCode, view: &View) -> Result<WorkflowTask> {
        let status = stored(&self.status)?;
        let patience = TimeDelta::days(view.rules.settings.auto_approve_days.into());
        // Another agency's users and keys are its own business.
        let may_be_named =
            |by: &String| self.agency == agency.number() || *by == Actor::job("workflows").name;
        Ok(WorkflowTask {
            workflow_task_id: self.id,
            workflow_type: stored(&self.kind)?,
            status,
            created_date: self.created_at,
            auto_approval_date: (status == TaskStatus::Outstanding)
                .then(|| self.created_at + patience),
            originating_society: AgencyCode::from_number(self.originator),
            assigned_society: AgencyCode::from_number(self.agency),
            workflow_message: self.message.clone(),
            decided_by: self.decided_by.clone().filter(may_be_named),
            undo_obstacle: self.undo_obstacle.clone(),
            iswc_metadata: self.works().map(|iswc| view.metadata(iswc)).collect(),
            change: self.change.0.clone(),
        })
    }
}

impl Registry {
    /// Oldest first.
    pub async fn tasks<T>(
        &self,
        actor: &Actor,
        filter: &TaskFilter,
        page: Page,
        show: impl FnMut(WorkflowTask) -> T,
    ) -> Result<Vec<T>> {
        let ids = self.task_ids(actor, filter, page).await?;
        self.tasks_by_id(actor, filter.agency, &ids, show).await
    }

    /// Oldest first.
    pub async fn task_ids(
        &self,
        actor: &Actor,
        filter: &TaskFilter,
        page: Page,
    ) -> Result<Vec<i64>> {
        actor.oversee(filter.agency, UserRole::Viewer)?;
        let statuses = TaskStatus::ALL
            .iter()
            .filter(|status| filter.statuses.contains(status));
        let text = filled(filter.text.as_deref());
        let query = sqlx::query_scalar!(
            r#"WITH trees_of_codes AS MATERIALIZED (
                   SELECT (SELECT coalesce(top, iswc) FROM works WHERE iswc = held.iswc) AS top
                   FROM (
                       SELECT iswc FROM submissions WHERE agency = $1 AND workcode = ANY($14) AND state <> 'deleted'
                       UNION ALL
                       SELECT iswc FROM submissions WHERE agency = $1 AND workcode = ANY($14) AND state = 'deleted'
                   ) AS held
               )
               SELECT found.id AS "id!"
               FROM unnest($3::text[]) AS wanted
               CROSS JOIN LATERAL (
                   SELECT id
                   FROM (
                       (SELECT id, workflow_id, created_at, originator, originator AS counterpart
                        FROM tasks WHERE $2 AND agency = $1 AND status = wanted ORDER BY id)
                       UNION ALL
                       (SELECT id, workflow_id, created_at, originator, agency
                        FROM tasks WHERE NOT $2 AND originator = $1 AND status = wanted ORDER BY id)
                   ) AS task
                   WHERE ($5::smallint IS NULL OR counterpart = $5)
                     AND created_at >= coalesce($6::timestamptz, '-infinity')
                     AND created_at < coalesce($7::timestamptz, 'infinity')
                     AND ($4::text IS NULL OR $4 = (SELECT kind FROM workflows WHERE id = task.workflow_id))
                     AND ($10::text IS NULL OR (
                         SELECT iswc = $11
                             OR iswc = (SELECT iswc FROM submissions
                                        WHERE agency = $1 AND workcode = $10 AND state <> 'deleted')
                             OR strpos(lower(change #>> '{before,core,originalTitle}'), lower($10)) > 0
                             OR strpos(lower(change #>> '{after,core,originalTitle}'), lower($10)) > 0
                         FROM workflows WHERE id = task.workflow_id))
                     AND ($12::smallint IS NULL OR originator = $12)
                     AND ($13::bigint IS NULL OR (
                         SELECT $13 = ANY(works_of_change(iswc, change)) FROM workflows WHERE id = task.workflow_id))
                     AND (cardinality($14::text[]) = 0 OR (
                         SELECT ARRAY(SELECT top FROM trees_of_codes) && ARRAY(
                             SELECT coalesce(top, iswc) FROM works WHERE iswc = ANY(works_of_change(workflows.iswc, change)))
                         FROM workflows WHERE id = task.workflow_id))
                   ORDER BY id
                   LIMIT $8::bigint + $9::bigint
               ) AS found
               ORDER BY found.id
               OFFSET $8 LIMIT $9"#,
            filter.agency.number(),
            filter.side == Side::Assigned,
            &statuses.map(ToString::to_string).collect::<Vec<_>>(),
            filter.kind.map(WorkflowType::code),
            filter.counterpart.map(AgencyCode::number),
            filter.from,
            filter.until,
            page.offset(),
            page.limit(),
            text,
            text.and_then(|text| text.parse().ok()).map(Iswc::digits),
            filter.originator.map(AgencyCode::number),
            filter.iswc.map(Iswc::digits),
            &filter.work_codes
        );
        Ok(query.fetch_all(&self.pool).await?)
    }

    /// Those of these tasks that the agency was given or caused, oldest first.
    pub async fn tasks_by_id<T>(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        ids: &[i64],
        mut show: impl FnMut(WorkflowTask) -> T,
    ) -> Result<Vec<T>> {
        actor.oversee(agency, UserRole::Viewer)?;
        let ids = Vec::from_iter(BTreeSet::from_iter(ids.iter().copied()));
        let (mut reader, mut tasks) = (self.reader(actor).await?, Vec::new());
        for ids in ids.chunks(TASKS_AT_A_TIME) {
            let rows = sqlx::query_as!(
                TaskRow,
                r#"SELECT t.id, t.agency, t.originator, t.status::text AS "status!", t.created_at, t.message, t.decided_by,
                          w.kind, w.iswc, w.undo_obstacle, w.change AS "change: Json<Change>"
                   FROM tasks t, LATERAL (SELECT * FROM workflows WHERE id = t.workflow_id OFFSET 0) w
                   WHERE t.id = ANY($1) AND $2 = ANY(ARRAY[t.agency, t.originator]) ORDER BY t.id"#,
                ids,
                agency.number()
            );
            let rows = rows.fetch_all(&mut *reader.connection).await?;
            let add_seeds = |row: &TaskRow, seeds: &mut Seeds| seeds.iswcs.extend(row.works());
            let add_task = |view: &View, row: &TaskRow| {
                row.seen_by(agency, view).map(|task| tasks.push(show(task)))
            };
            reader.visit_each(&rows, add_seeds, add_task).await?;
        }
        Ok(tasks)
    }

    pub async fn task_counts(&self, actor: &Actor, agency: AgencyCode) -> Result<TaskCounts> {
        actor.oversee(agency, UserRole::Viewer)?;
        let days = self.rules().await?.settings.auto_approve_days;
        let query = sqlx::query_as!(
            TaskCounts,
            r#"SELECT count(*) AS "waiting!",
                      count(*) FILTER (WHERE created_at < now() - make_interval(days => $2 - 7)) AS "due_this_week!",
                      (SELECT count(*) FROM tasks WHERE originator = $1 AND status = 'Outstanding') AS "awaiting_others!"
               FROM tasks WHERE agency = $1 AND status = 'Outstanding'"#,
            agency.number(),
            days
        );
        Ok(query.fetch_one(&self.pool).await?)
    }

    pub async fn stuck_workflows(&self, actor: &Actor) -> Result<Vec<StuckWorkflow>> {
        actor.administer()?;
        let rows = sqlx::query!(
            r#"SELECT id, kind, agency, iswc, created_at, undo_obstacle AS "obstacle!" FROM workflows
               WHERE undo_obstacle IS NOT NULL AND settled_by IS NULL ORDER BY id"#
        );
        let workflows = rows.fetch_all(&self.pool).await?.into_iter().map(|row| {
            Ok(StuckWorkflow {
                id: row.id,
                kind: stored(&row.kind)?,
                agency: AgencyCode::from_number(row.agency),
                iswc: Iswc::from_digits(row.iswc),
                created_at: row.created_at,
                obstacle: row.obstacle,
            })
        });
        workflows.collect()
    }

    /// Takes a workflow off that list, once an admin has sorted it out with the agencies.
    pub async fn settle_workflow(&self, actor: &Actor, id: i64) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        let query = sqlx::query!(
            "UPDATE workflows SET settled_by = $2 WHERE id = $1 AND undo_obstacle IS NOT NULL AND settled_by IS NULL",
            id,
            actor.name
        );
        audit::require_found(query.execute(&mut *transaction).await?, "workflow")?;
        self.commit_audited(
            transaction,
            actor,
            Topic::Data,
            format!("settled workflow {id}"),
        )
        .await
    }
}
