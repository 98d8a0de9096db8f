//! Storing what a unit changed, with a few statements however many works there are.

use std::collections::{BTreeMap, BTreeSet};

use domain::ids::{Iswc, NameNumber};
use domain::work::catalogue::Catalogue;
use domain::work::{Submission, Work};
use sqlx::PgConnection;
use sqlx::types::Json;

use super::columns::{HistoryColumns, NewRows, WorkColumns};
use super::follow_ups::FollowUps;
use super::index::IndexRows;
use super::steps::Pending;
use super::{Mode, Unit, View, save_label_records};
use crate::{Error, Result};

impl Unit<'_> {
    /// Writes the kept steps and forgets the loaded works. Fails with a conflict if what they rest
    /// on has changed.
    pub async fn save(&mut self) -> Result<()> {
        if self.mode == Mode::DryRun {
            return Ok(());
        }
        let mut pending = std::mem::take(&mut self.pending);
        let history = std::mem::take(&mut pending.history);
        if !self.view.catalogue.changes().is_empty() {
            self.require_current_rules().await?;
        }
        let history_rows = |catalogue: &Catalogue| {
            let history = HistoryColumns::of(history, catalogue, self.now, self.actor)?;
            let archived = pending.archived.iter().map(|iswc| iswc.digits()).collect();
            Ok(NewRows {
                history,
                archived,
                ..NewRows::default()
            })
        };
        save_works(
            &mut self.transaction,
            &mut self.view,
            self.indexing,
            history_rows,
        )
        .await?;
        self.save_notifications(&pending).await?;
        self.save_publisher_requests(&pending.publisher_requests)
            .await?;
        save_label_records(&mut self.transaction, pending.label_records.values()).await?;
        self.save_refusals(&pending).await?;
        let changed = self.view.works_to_rescore();
        self.view.clear();
        self.view
            .rescore_suggestions(&mut self.transaction, &changed)
            .await
    }

    /// Each goes to its agency and, if the submission came through a hub that is paired with it, to
    /// that hub too.
    async fn save_notifications(&mut self, pending: &Pending) -> Result<()> {
        if pending.notifications.is_empty() {
            return Ok(());
        }
        let insert = sqlx::query!(
            "INSERT INTO notifications (agency, body)
             SELECT recipient, body
             FROM jsonb_array_elements($1) AS body
             CROSS JOIN LATERAL (
                 SELECT (body ->> 'agency')::smallint AS recipient
                 UNION
                 SELECT hub
                 FROM hub_pairs
                 WHERE agency = (body ->> 'agency')::smallint
                   AND hub = (body ->> 'sourcedb')::smallint
             ) AS agency_and_its_hub",
            Json(&pending.notifications) as _
        );
        insert.execute(&mut *self.transaction).await?;
        Ok(())
    }

    async fn save_refusals(&mut self, pending: &Pending) -> Result<()> {
        if pending.refusals.is_empty() {
            return Ok(());
        }
        let insert = sqlx::query!(
            "INSERT INTO refusals (agency, is_technical, workcode, title, rejection, at, channel, actor)
             SELECT agency, is_technical, workcode, title, rejection, $2, $3, $4
             FROM jsonb_populate_recordset(NULL::refusals, $1)",
            Json(&pending.refusals) as _,
            self.now,
            self.actor.channel.code(),
            &self.actor.name
        );
        insert.execute(&mut *self.transaction).await?;
        Ok(())
    }
}

/// What becomes of the match keys and search terms when works are saved.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Indexing {
    /// They are changed along with the works.
    Follows,
    /// The same, but they wait in temporary tables for the end of an import.
    Staged,
    LeftToTheCaller,
}

/// Writes the changed works and submissions, together with the rows that `history_rows` makes.
pub(super) async fn save_works(
    connection: &mut PgConnection,
    view: &mut View,
    indexing: Indexing,
    history_rows: impl FnOnce(&Catalogue) -> Result<NewRows>,
) -> Result<()> {
    view.load_names(connection, names_to_index(&view.catalogue))
        .await?;
    let view = &*view;
    let works = works_to_write(view);
    lock_unless_changed(connection, &works).await?;

    let store_index = async {
        match indexing {
            Indexing::Follows => index_changes(view).store(connection).await,
            Indexing::Staged => index_changes(view).stage(connection).await,
            Indexing::LeftToTheCaller => Ok(()),
        }
    };
    // The index takes PostgreSQL longest, so the other rows are prepared meanwhile.
    let prepare =
        async { TableChanges::of(&view.catalogue, &works, history_rows(&view.catalogue)?) };
    let (indexed, prepared) = futures::join!(store_index, prepare);
    indexed?;
    prepared?.store(connection).await
}

/// The names that the changed works had and have, since their words are search terms.
fn names_to_index(catalogue: &Catalogue) -> Vec<NameNumber> {
    let changes = catalogue.changes();
    let works = changes
        .values()
        .flatten()
        .chain(changes.keys().map(|iswc| &catalogue[*iswc]));
    works.flat_map(Work::name_numbers).collect()
}

struct WorkToWrite<'a> {
    work: &'a Work,
    /// Whether it has a row already.
    is_stored: bool,
}

/// The works whose rows must be written, in the order of their ISWCs.
fn works_to_write(view: &View) -> Vec<WorkToWrite<'_>> {
    let catalogue = &view.catalogue;
    let changed = catalogue.changes().keys();
    // The top's version stands for its whole tree, so any two changes to one tree conflict.
    let their_tops = changed
        .clone()
        .filter_map(|iswc| view.stored_tops.get(iswc));
    // Each row names its top, which a merge or a demerge further up the chain alters.
    let under_a_new_top = view
        .stored_tops
        .iter()
        .filter(|(iswc, top)| catalogue.top(**iswc) != **top)
        .map(|(iswc, _)| iswc);
    let iswcs: BTreeSet<Iswc> = changed
        .chain(their_tops)
        .chain(under_a_new_top)
        .copied()
        .collect();
    iswcs
        .into_iter()
        .map(|iswc| {
            let work = &catalogue[iswc];
            WorkToWrite {
                work,
                is_stored: view.stored_tops.contains_key(&iswc),
            }
        })
        .collect()
}

/// Locks the stored works' rows, and fails with a conflict if any has been written since it was
/// loaded. Locking in the order of the ISWCs keeps opposite changes from deadlocking.
async fn lock_unless_changed(
    connection: &mut PgConnection,
    works: &[WorkToWrite<'_>],
) -> Result<()> {
    let mut iswcs = Vec::new();
    let mut loaded_versions = Vec::new();
    for WorkToWrite { work, is_stored } in works {
        if *is_stored {
            iswcs.push(work.iswc.digits());
            loaded_versions.push(work.version);
        }
    }
    if iswcs.is_empty() {
        return Ok(());
    }
    let lock = sqlx::query_scalar!(
        "SELECT version FROM works WHERE iswc = ANY($1) ORDER BY iswc FOR NO KEY UPDATE",
        &iswcs
    );
    let stored_versions = lock.fetch_all(connection).await?;
    if stored_versions == loaded_versions {
        Ok(())
    } else {
        Err(Error::Conflict)
    }
}

fn index_changes(view: &View) -> IndexRows {
    let mut rows = IndexRows::default();
    for (iswc, before) in view.catalogue.changes() {
        let before = before.as_ref().map(|work| (work, view));
        rows.replace(before, (&view.catalogue[*iswc], view));
    }
    rows
}

/// What to delete, insert and update in the tables other than the index. A changed submission is
/// deleted and inserted again, so that a work code can pass from one submission to another at once.
struct TableChanges {
    outdated_submissions: Vec<i64>,
    new_rows: NewRows,
    updated_works: WorkColumns,
    follow_ups: FollowUps,
}

impl TableChanges {
    fn of(catalogue: &Catalogue, works: &[WorkToWrite<'_>], mut new_rows: NewRows) -> Result<Self> {
        let mut updated_works = WorkColumns::default();
        let parents: BTreeSet<Iswc> = catalogue.works().filter_map(|work| work.parent).collect();
        for WorkToWrite { work, is_stored } in works {
            let columns = if *is_stored {
                &mut updated_works
            } else {
                &mut new_rows.works
            };
            columns.push(work, catalogue.top(work.iswc), parents.contains(&work.iswc))?;
        }

        let changes = catalogue.changes();
        let before = submissions_by_id(changes.values().flatten());
        let after = submissions_by_id(changes.keys().map(|iswc| &catalogue[*iswc]));
        let is_changed = |id: &i64| before.get(id) != after.get(id);
        for (id, (iswc, submission)) in &after {
            if is_changed(id) {
                new_rows.submissions.push(*iswc, submission)?;
            }
        }
        let outdated_submissions = before.keys().copied().filter(is_changed).collect();
        Ok(Self {
            outdated_submissions,
            new_rows,
            updated_works,
            follow_ups: FollowUps::of(catalogue),
        })
    }

    async fn store(self, connection: &mut PgConnection) -> Result<()> {
        if !self.outdated_submissions.is_empty() {
            let delete = sqlx::query!(
                "DELETE FROM submissions WHERE id = ANY($1)",
                &self.outdated_submissions
            );
            delete.execute(&mut *connection).await?;
        }
        self.new_rows.insert(connection).await?;
        self.updated_works.update(connection).await?;
        self.follow_ups
            .store(connection, &self.new_rows.history)
            .await
    }
}

/// Each submission of these works, with the ISWC of the one that it is on.
fn submissions_by_id<'a>(
    works: impl Iterator<Item = &'a Work>,
) -> BTreeMap<i64, (Iswc, &'a Submission)> {
    works
        .flat_map(|work| {
            work.submissions
                .iter()
                .map(|held| (held.id, (work.iswc, held)))
        })
        .collect()
}
