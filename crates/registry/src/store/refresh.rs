//! Bringing works and their index up to date with the settings, the register and the program.

use std::sync::Arc;

use domain::ids::Iswc;
use domain::matching::keys;
use domain::rules::eligibility::brought_up_to_date;
use domain::search::terms::SearchTerms;
use sqlx::PgConnection;

use super::columns::{KeyColumns, NewRows};
use super::load::WORKS_AT_A_TIME;
use super::save::{Index, save_works};
use super::{IndexRows, Portions, Seeds, Unit, View, works_after};
use crate::db::audit::Topic;
use crate::db::locks;
use crate::db::session::allow_long_statements;
use crate::reference::Reference;
use crate::reference::parties::refold_names;
use crate::{Actor, Registry, Result};

impl View {
    fn refresh(&mut self, iswc: Iswc) {
        let mut work = self.catalogue[iswc].clone();
        let lists = work
            .submissions
            .iter_mut()
            .map(|submission| &mut submission.record.parties);
        for credits in lists.chain([&mut work.core.creators]) {
            *credits = brought_up_to_date(credits, &self.directory, &self.rules.settings);
        }
        if work != self.catalogue[iswc] {
            *self.catalogue.edit(iswc) = work;
        }
    }
}

impl Unit<'_> {
    /// Brings the works of the current step up to date with the register.
    pub async fn refresh_step(&mut self) -> Result<()> {
        let iswcs: Vec<Iswc> = self.view.catalogue.step().keys().copied().collect();
        self.load_names(
            iswcs
                .iter()
                .flat_map(|iswc| self.view.catalogue[*iswc].name_numbers())
                .collect(),
        )
        .await?;
        iswcs.into_iter().for_each(|iswc| self.view.refresh(iswc));
        Ok(())
    }
}

/// Brings works up to date with the settings and register as this transaction sees them, while
/// other writers wait. With `None` it takes every work, and builds the index afresh.
pub(crate) async fn refresh_works(
    connection: &mut PgConnection,
    only: Option<&[i64]>,
) -> Result<()> {
    locks::stop_writers(connection).await?;
    let mut view = View::new(Arc::new(Reference::load(connection).await?));
    if only.is_none() {
        sqlx::query!("WITH keys AS (DELETE FROM match_keys WHERE rehearsed_by IS NULL) DELETE FROM search_terms")
            .execute(&mut *connection)
            .await?;
    }
    let mut chunks = only.map(|iswcs| iswcs.chunks(WORKS_AT_A_TIME));
    let mut last = None;
    loop {
        let iswcs: Vec<Iswc> = match &mut chunks {
            Some(chunks) => chunks
                .next()
                .unwrap_or_default()
                .iter()
                .copied()
                .map(Iswc::from_digits)
                .collect(),
            None => works_after(connection, last).await?,
        };
        let Some(end) = iswcs.last() else {
            return Ok(());
        };
        last = Some(*end);
        let mut portions = Portions::new(&iswcs, WORKS_AT_A_TIME);
        while let Some(portion) = view
            .load_next(connection, &mut portions, Seeds::add_iswc)
            .await?
        {
            if only.is_some() {
                IndexRows::remove_all(connection, &view, portion).await?;
            }
            refresh_loaded(connection, &mut view, portion).await?;
        }
    }
}

/// These works must have no rows in the index.
async fn refresh_loaded(
    connection: &mut PgConnection,
    view: &mut View,
    iswcs: &[Iswc],
) -> Result<()> {
    iswcs.iter().for_each(|iswc| view.refresh(*iswc));
    view.catalogue.keep_step();
    save_works(connection, view, Index::BeingRebuilt, || {
        Ok(NewRows::default())
    })
    .await?;
    let mut rows = IndexRows::default();
    let mut keys = KeyColumns::default();
    for work in iswcs.iter().map(|iswc| &view.catalogue[*iswc]) {
        let terms = SearchTerms::of_work(work, &view.directory);
        rows.replace(None, work, &terms, view);
        keys.push(work, &terms)?;
    }
    keys.update(connection, iswcs).await?;
    rows.store(connection).await
}

impl Registry {
    /// Rebuilds the match and search index from the works, while changes wait.
    pub async fn reindex(&self, actor: &Actor) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        allow_long_statements(&mut transaction).await?;
        refresh_works(&mut transaction, None).await?;
        self.commit_audited(transaction, actor, Topic::Data, "rebuilt the index".into())
            .await
    }

    pub(crate) async fn upgrade_index(&self) -> Result<()> {
        let stored = sqlx::query_scalar!("SELECT index_version FROM registry_state")
            .fetch_one(&self.pool)
            .await?;
        if stored == keys::VERSION {
            return Ok(());
        }
        let mut transaction = self.pool.begin().await?;
        allow_long_statements(&mut transaction).await?;
        let claimed = sqlx::query!(
            "UPDATE registry_state SET index_version = $1, generation = generation + 1 WHERE index_version <> $1",
            keys::VERSION
        );
        if claimed.execute(&mut *transaction).await?.rows_affected() > 0 {
            refold_names(&mut transaction).await?;
            refresh_works(&mut transaction, None).await?;
        }
        Ok(transaction.commit().await?)
    }
}
