//! Keeping the match keys and search terms in step with works, settings and the register.

use std::sync::Arc;

use domain::ids::Iswc;
use domain::matching::keys;
use domain::matching::keys::MatchKey;
use domain::matching::search_terms::SearchTerms;
use domain::rules::eligibility::brought_up_to_date;
use domain::settings::Settings;
use domain::work::Work;
use sqlx::PgConnection;

use super::columns::{KeyColumns, NewRows};
use super::load::WORKS_AT_A_TIME;
use super::save::{Index, save_works};
use super::{Portions, Seeds, Unit, View, works_after};
use crate::db::audit::Topic;
use crate::db::locks;
use crate::db::session::allow_long_statements;
use crate::reference::Reference;
use crate::{Actor, Registry, Result};

/// Rows of `match_keys`, as one array for each column.
#[derive(Default)]
pub(crate) struct MatchKeyColumns {
    pub creators: Vec<i64>,
    pub iswc: Vec<i64>,
    pub forward: Vec<String>,
    pub backward: Vec<String>,
    pub standard: Vec<String>,
}

/// Rows of `search_terms`, as one array for each column.
#[derive(Default)]
pub(crate) struct SearchTermColumns {
    pub term: Vec<i64>,
    pub iswc: Vec<i64>,
    pub bloom: Vec<i64>,
    pub size: Vec<i16>,
}

#[derive(Default)]
pub(crate) struct Columns {
    pub keys: MatchKeyColumns,
    pub terms: SearchTermColumns,
}

impl Columns {
    fn add_key(&mut self, iswc: Iswc, key: &MatchKey) {
        self.keys.creators.push(key.creators);
        self.keys.iswc.push(iswc.digits());
        self.keys.forward.push(key.forward.clone());
        self.keys.backward.push(key.backward.clone());
        self.keys.standard.push(key.standard.clone());
    }

    fn add_term(&mut self, iswc: Iswc, (term, size, bloom): (i64, i16, i64)) {
        self.terms.term.push(term);
        self.terms.iswc.push(iswc.digits());
        self.terms.bloom.push(bloom);
        self.terms.size.push(size);
    }

    fn is_empty(&self) -> bool {
        self.keys.iswc.is_empty() && self.terms.iswc.is_empty()
    }

    /// Looks each row up by itself and deletes it by its address, `ctid`. As a join, this could
    /// become a table scan.
    async fn delete(&self, connection: &mut PgConnection) -> Result<()> {
        let Self { keys, terms } = self;
        let delete = sqlx::query!(
            "WITH old_keys AS (
                 SELECT stored.ctid AS address
                 FROM unnest($1::bigint[], $2::bigint[], $3::text[], $4::text[], $5::text[])
                     AS old_key (creators, iswc, forward, backward, standard)
                 CROSS JOIN LATERAL (
                     SELECT ctid
                     FROM match_keys
                     WHERE creators = old_key.creators
                       AND forward = old_key.forward
                       AND backward = old_key.backward
                       AND standard = old_key.standard
                       AND iswc = old_key.iswc
                     LIMIT 1
                 ) AS stored
             ),
             old_terms AS (
                 SELECT (
                     SELECT ctid
                     FROM search_terms
                     WHERE term = old_term.term
                       AND size = old_term.size
                       AND iswc = old_term.iswc
                 ) AS address
                 FROM unnest($6::bigint[], $7::bigint[], $8::smallint[]) AS old_term (term, iswc, size)
             ),
             deleted_keys AS (
                 DELETE FROM match_keys
                 WHERE ctid = ANY(ARRAY(SELECT address FROM old_keys))
             )
             DELETE FROM search_terms
             WHERE ctid = ANY(ARRAY(SELECT address FROM old_terms))",
            &keys.creators,
            &keys.iswc,
            &keys.forward,
            &keys.backward,
            &keys.standard,
            &terms.term,
            &terms.iswc,
            &terms.size
        );
        delete.execute(connection).await?;
        Ok(())
    }

    /// In the indexes' order, so that neighbours find their pages in the processor's cache.
    async fn insert(&self, connection: &mut PgConnection) -> Result<()> {
        let Self { keys, terms } = self;
        let insert = sqlx::query!(
            "WITH inserted_keys AS (
                 INSERT INTO match_keys (creators, iswc, forward, backward, standard)
                 SELECT unnest($1::bigint[]) AS creators,
                        unnest($2::bigint[]) AS iswc,
                        unnest($3::text[]) AS forward,
                        unnest($4::text[]) AS backward,
                        unnest($5::text[]) AS standard
                 ORDER BY creators
             )
             INSERT INTO search_terms (term, iswc, bloom, size)
             SELECT unnest($6::bigint[]) AS term,
                    unnest($7::bigint[]) AS iswc,
                    unnest($8::bigint[]) AS bloom,
                    unnest($9::smallint[]) AS size
             ORDER BY term",
            &keys.creators,
            &keys.iswc,
            &keys.forward,
            &keys.backward,
            &keys.standard,
            &terms.term,
            &terms.iswc,
            &terms.bloom,
            &terms.size
        );
        insert.execute(connection).await?;
        Ok(())
    }
}

/// The rows that a change takes out of the index, and those that it puts in.
#[derive(Default)]
pub(crate) struct IndexRows {
    removed: Columns,
    pub added: Columns,
}

impl IndexRows {
    pub fn replace(
        &mut self,
        before: Option<&Work>,
        after: &Work,
        terms: &SearchTerms,
        settings: &Settings,
    ) {
        let old_keys = before
            .map(|work| MatchKey::of_work(work, settings))
            .unwrap_or_default();
        let new_keys = MatchKey::of_work(after, settings);
        old_keys
            .difference(&new_keys)
            .for_each(|key| self.removed.add_key(after.iswc, key));
        new_keys
            .difference(&old_keys)
            .for_each(|key| self.added.add_key(after.iswc, key));
        let old_terms = before.map(SearchTerms::of_work).unwrap_or_default().rows();
        let new_terms = terms.rows();
        old_terms
            .difference(&new_terms)
            .for_each(|term| self.removed.add_term(after.iswc, *term));
        new_terms
            .difference(&old_terms)
            .for_each(|term| self.added.add_term(after.iswc, *term));
    }

    /// All the rows that these works should have.
    pub fn of_works<'a>(works: impl Iterator<Item = &'a Work>, settings: &Settings) -> Self {
        let mut rows = Self::default();
        works.for_each(|work| rows.replace(None, work, &SearchTerms::of_work(work), settings));
        rows
    }

    pub async fn store(&self, connection: &mut PgConnection) -> Result<()> {
        if !self.removed.is_empty() {
            self.removed.delete(connection).await?;
        }
        if !self.added.is_empty() {
            self.added.insert(connection).await?;
        }
        Ok(())
    }
}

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
            let index = if only.is_some() {
                Index::Follows
            } else {
                Index::BeingRebuilt
            };
            refresh_loaded(connection, &mut view, portion, index).await?;
        }
    }
}

async fn refresh_loaded(
    connection: &mut PgConnection,
    view: &mut View,
    iswcs: &[Iswc],
    index: Index,
) -> Result<()> {
    iswcs.iter().for_each(|iswc| view.refresh(*iswc));
    view.catalogue.keep_step();
    save_works(connection, view, index, || Ok(NewRows::default())).await?;
    if index == Index::BeingRebuilt {
        let mut rows = IndexRows::default();
        let mut keys = KeyColumns::default();
        for work in iswcs.iter().map(|iswc| &view.catalogue[*iswc]) {
            let terms = SearchTerms::of_work(work);
            rows.replace(None, work, &terms, &view.rules.settings);
            keys.push(work, &terms)?;
        }
        keys.update(connection, iswcs).await?;
        rows.store(connection).await?;
    }
    Ok(())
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
            refresh_works(&mut transaction, None).await?;
        }
        Ok(transaction.commit().await?)
    }
}
