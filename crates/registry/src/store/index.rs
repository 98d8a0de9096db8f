//! The rows of the match keys and search terms that a change to works adds and removes.

use domain::ids::Iswc;
use domain::matching::keys::MatchKey;
use domain::search::terms::SearchTerms;
use domain::work::Work;
use sqlx::PgConnection;

use super::View;
use crate::Result;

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
    /// `terms` are those of `after`.
    pub fn replace(
        &mut self,
        before: Option<&Work>,
        after: &Work,
        terms: &SearchTerms,
        view: &View,
    ) {
        let settings = &view.rules.settings;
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
        let old_terms = before
            .map(|work| SearchTerms::of_work(work, &view.directory))
            .unwrap_or_default()
            .rows();
        let new_terms = terms.rows();
        old_terms
            .difference(&new_terms)
            .for_each(|term| self.removed.add_term(after.iswc, *term));
        new_terms
            .difference(&old_terms)
            .for_each(|term| self.added.add_term(after.iswc, *term));
    }

    /// All the rows that these works should have.
    pub fn of_works<'a>(works: impl Iterator<Item = &'a Work>, view: &View) -> Self {
        let mut rows = Self::default();
        for work in works {
            rows.replace(
                None,
                work,
                &SearchTerms::of_work(work, &view.directory),
                view,
            );
        }
        rows
    }

    /// Takes out all the rows that these loaded works were stored with.
    pub async fn remove_all(
        connection: &mut PgConnection,
        view: &View,
        works: &[Iswc],
    ) -> Result<()> {
        let digits = Vec::from_iter(works.iter().map(|iswc| iswc.digits()));
        let stored = sqlx::query!(
            "SELECT iswc, terms FROM works WHERE iswc = ANY($1)",
            &digits
        );
        let mut rows = Columns::default();
        for stored in stored.fetch_all(&mut *connection).await? {
            let work = &view.catalogue[Iswc::from_digits(stored.iswc)];
            for key in MatchKey::of_work(work, &view.rules.settings) {
                rows.add_key(work.iswc, &key);
            }
            for term in SearchTerms::as_stored(work, &stored.terms).rows() {
                rows.add_term(work.iswc, term);
            }
        }
        rows.delete(connection).await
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
