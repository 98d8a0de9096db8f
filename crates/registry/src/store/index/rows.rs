//! The rows of the match keys and search terms that a change to works adds and removes.

use std::collections::BTreeSet;

use domain::ids::Iswc;
use domain::matching::keys::MatchKey;
use domain::search::entries::{Posting, postings};
use domain::work::Work;
use sqlx::{AssertSqlSafe, PgConnection};

use super::packing::CHANCE_OF_PACKING;
use crate::Result;
use crate::store::View;

/// Rows of `match_keys`, as one array for each column.
#[derive(Default)]
pub(crate) struct MatchKeyColumns {
    pub creators: Vec<i64>,
    pub iswc: Vec<i64>,
    pub forward: Vec<String>,
    pub backward: Vec<String>,
    pub standard: Vec<String>,
}

impl MatchKeyColumns {
    fn push(&mut self, iswc: Iswc, key: &MatchKey) {
        self.creators.push(key.creators);
        self.iswc.push(iswc.digits());
        self.forward.push(key.forward.clone());
        self.backward.push(key.backward.clone());
        self.standard.push(key.standard.clone());
    }

    /// For a table that exists only during an import or a rebuild.
    pub(super) async fn insert_into(
        &self,
        table: &str,
        connection: &mut PgConnection,
    ) -> Result<()> {
        let insert = sqlx::query(AssertSqlSafe(format!(
            "INSERT INTO {table} (creators, iswc, forward, backward, standard)
             SELECT unnest($1::bigint[]), unnest($2::bigint[]), unnest($3::text[]), unnest($4::text[]),
                    unnest($5::text[])"
        )));
        let insert = insert
            .bind(&self.creators)
            .bind(&self.iswc)
            .bind(&self.forward)
            .bind(&self.backward)
            .bind(&self.standard);
        insert.execute(connection).await?;
        Ok(())
    }

    /// Looks each row up by itself and deletes it by its address, `ctid`. As a join, this could
    /// become a table scan.
    pub(super) async fn delete(&self, connection: &mut PgConnection) -> Result<()> {
        let delete = sqlx::query!(
            "DELETE FROM match_keys
             WHERE ctid = ANY(ARRAY(
                 SELECT stored.ctid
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
             ))",
            &self.creators,
            &self.iswc,
            &self.forward,
            &self.backward,
            &self.standard
        );
        delete.execute(connection).await?;
        Ok(())
    }
}

/// Entries that come (sign 1) or go (sign -1), as one array for each column.
#[derive(Default)]
pub(crate) struct TermColumns {
    pub term: Vec<i64>,
    pub entry: Vec<i64>,
    pub sign: Vec<i16>,
}

impl TermColumns {
    fn push(&mut self, (term, entry): Posting, sign: i16) {
        self.term.push(term);
        self.entry.push(entry);
        self.sign.push(sign);
    }
}

/// The rows that a change takes out of the index, and those that it puts in.
#[derive(Default)]
pub(crate) struct IndexRows {
    pub removed_keys: MatchKeyColumns,
    pub added_keys: MatchKeyColumns,
    pub terms: TermColumns,
}

/// All that the index holds of a work.
fn contents(work: &Work, view: &View) -> (BTreeSet<MatchKey>, BTreeSet<Posting>) {
    (
        MatchKey::of_work(work, &view.rules.settings),
        postings(work, &view.directory),
    )
}

impl IndexRows {
    /// Each state of the work comes with a view that has its names.
    pub fn replace(&mut self, before: Option<(&Work, &View)>, (after, view): (&Work, &View)) {
        let (old_keys, old_terms) = before
            .map(|(work, view)| contents(work, view))
            .unwrap_or_default();
        let (new_keys, new_terms) = contents(after, view);
        for key in old_keys.difference(&new_keys) {
            self.removed_keys.push(after.iswc, key);
        }
        for key in new_keys.difference(&old_keys) {
            self.added_keys.push(after.iswc, key);
        }
        for posting in old_terms.difference(&new_terms) {
            self.terms.push(*posting, -1);
        }
        for posting in new_terms.difference(&old_terms) {
            self.terms.push(*posting, 1);
        }
    }

    /// All the rows that these works should have.
    pub fn of_works<'a>(works: impl Iterator<Item = &'a Work>, view: &View) -> Self {
        let mut rows = Self::default();
        for work in works {
            rows.replace(None, (work, view));
        }
        rows
    }

    /// In the indexes' order, so that neighbours find their pages in the processor's cache.
    pub async fn store(&self, connection: &mut PgConnection) -> Result<()> {
        let Self {
            removed_keys,
            added_keys: keys,
            terms,
        } = self;
        if !removed_keys.iswc.is_empty() {
            removed_keys.delete(connection).await?;
        }
        if keys.iswc.is_empty() && terms.term.is_empty() {
            return Ok(());
        }
        let insert = sqlx::query!(
            "WITH inserted_keys AS (
                 INSERT INTO match_keys (creators, iswc, forward, backward, standard)
                 SELECT unnest($1::bigint[]) AS creators,
                        unnest($2::bigint[]) AS iswc,
                        unnest($3::text[]) AS forward,
                        unnest($4::text[]) AS backward,
                        unnest($5::text[]) AS standard
                 ORDER BY creators
             ), inserted_terms AS (
                 INSERT INTO search_terms (term, first_entry, last_entry, sign)
                 SELECT unnest($6::bigint[]) AS term, unnest($7::bigint[]), unnest($7), unnest($8::smallint[])
                 ORDER BY term
             )
             INSERT INTO terms_to_pack
             SELECT term FROM unnest($6) AS term WHERE random() < $9",
            &keys.creators,
            &keys.iswc,
            &keys.forward,
            &keys.backward,
            &keys.standard,
            &terms.term,
            &terms.entry,
            &terms.sign,
            CHANCE_OF_PACKING
        );
        insert.execute(connection).await?;
        Ok(())
    }
}

/// Tells a rebuild that is under way, if any, that it must read these works again.
pub(crate) async fn note_for_a_rebuild(connection: &mut PgConnection, works: &[i64]) -> Result<()> {
    let insert = sqlx::query!(
        "INSERT INTO works_to_reindex SELECT $1 FROM registry_state WHERE is_rebuilding",
        works
    );
    insert.execute(connection).await?;
    Ok(())
}
