//! Joining a term's rows into blocks, which take a tenth of the room and are read far faster.
//!
//! The statements name temporary tables, or share their text, so they are not checked at compile
//! time.

use domain::search::entries::ENTRIES_OF_A_SIZE;
use sqlx::{AssertSqlSafe, Executor, PgConnection};

use super::rows::TermColumns;
use crate::db::locks::{self, Class};
use crate::db::session::allow_table_scans;
use crate::{Actor, Registry, Result};

/// How likely a new row is to have its term packed. Nothing needs counting, and yet a term is
/// packed about whenever it has gained 64 rows.
pub(super) const CHANCE_OF_PACKING: f64 = 1.0 / 64.0;
/// So many stay in their row, uncompressed.
const ENTRIES_IN_A_BLOCK: i64 = 200;
/// A row with fewer entries is packed again with its term's new ones.
const FULL_ENOUGH: i64 = ENTRIES_IN_A_BLOCK / 2;
const TERMS_AT_A_TIME: usize = 200;

/// A statement that writes the entries of `loose (term, entry, sign)` to a table as blocks. An
/// entry and its removal cancel out.
///
/// A common term's blocks each keep to one size of title, so that a first page reads only a few.
fn pack_into(table: &str, with_loose: &str) -> String {
    format!(
        "WITH {with_loose},
         remaining AS (
             SELECT term, entry, sign(sum(sign))::smallint AS sign
             FROM loose
             GROUP BY term, entry
             HAVING sum(sign) <> 0
         ), numbered AS (
             SELECT term, entry, sign,
                    (row_number() OVER in_order - 1) / {ENTRIES_IN_A_BLOCK} AS block,
                    CASE WHEN count(*) OVER in_order >= {FULL_ENOUGH} THEN entry / {ENTRIES_OF_A_SIZE} END AS size
             FROM remaining
             WINDOW in_order AS (
                 PARTITION BY term ORDER BY entry ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)
         )
         INSERT INTO {table} (term, first_entry, last_entry, sign, entries)
         SELECT term, min(entry), max(entry), sign,
                CASE WHEN count(*) > 1 THEN string_agg(int8send(entry), '' ORDER BY entry) END
         FROM numbered
         GROUP BY term, block, size, sign"
    )
}

/// Makes the table in which an import or a rebuild gathers its entries, to pack them at its end.
pub(super) const STAGE: &str = "
    DROP TABLE IF EXISTS pg_temp.staged_terms;
    CREATE TEMPORARY TABLE staged_terms (iswc bigint, sign smallint, terms bigint[], entries bigint[])";

impl TermColumns {
    pub async fn stage(&self, connection: &mut PgConnection) -> Result<()> {
        let insert = sqlx::query(
            "INSERT INTO staged_terms
             SELECT work_of_entry(entry), sign, array_agg(term), array_agg(entry)
             FROM unnest($1::bigint[], $2::bigint[], $3::smallint[]) AS changed (term, entry, sign)
             GROUP BY 1, 2",
        );
        let insert = insert.bind(&self.term).bind(&self.entry).bind(&self.sign);
        insert.execute(connection).await?;
        Ok(())
    }
}

/// The connection must be in a transaction.
pub(super) async fn pack_staged(connection: &mut PgConnection, table: &str) -> Result<()> {
    allow_table_scans(connection).await?;
    // One sort serves all three steps, where hashing would spill as much and then sort anyway.
    connection
        .execute("SET LOCAL work_mem = '128MB'; SET LOCAL enable_hashagg = off")
        .await?;
    let loose =
        "loose AS (SELECT unnest(terms) AS term, unnest(entries) AS entry, sign FROM staged_terms)";
    connection
        .execute(AssertSqlSafe(pack_into(table, loose)))
        .await?;
    Ok(())
}

/// Takes a term's small rows, and the blocks from which anything has been removed.
async fn pack(connection: &mut PgConnection, terms: &[i64]) -> Result<()> {
    let with_loose = format!(
        "wanted AS MATERIALIZED (
             SELECT wanted_term, ARRAY(
                 SELECT entry
                 FROM search_terms, entries_in(first_entry, entries) AS entry
                 WHERE term = wanted_term AND sign < 0
                 ORDER BY 1
             ) AS removed
             FROM unnest($1::bigint[]) AS wanted_term
         ), taken AS (
             DELETE FROM search_terms
             WHERE ctid = ANY(ARRAY(
                 SELECT unpacked.ctid
                 FROM wanted
                 CROSS JOIN LATERAL (
                     SELECT ctid
                     FROM search_terms
                     WHERE term = wanted_term
                       AND (coalesce(length(entries) / 8, 1) < {FULL_ENOUGH}
                            OR width_bucket(last_entry, removed) > width_bucket(first_entry - 1, removed))
                     OFFSET 0
                 ) AS unpacked
             ))
             RETURNING *
         ), loose AS (
             SELECT term, entry, sign FROM taken, entries_in(first_entry, entries) AS entry
         )"
    );
    let statement = sqlx::query(AssertSqlSafe(pack_into("search_terms", &with_loose)));
    statement.bind(terms).execute(connection).await?;
    Ok(())
}

impl Registry {
    /// Packs the terms that have grown since the last time. It changes no answer, so terms that
    /// miss their turn through a crash simply wait for their next.
    pub async fn pack_search_terms(&self, actor: &Actor) -> Result<()> {
        actor.operate()?;
        let grown = sqlx::query_scalar!(
            r#"WITH taken AS (DELETE FROM terms_to_pack RETURNING term)
               SELECT DISTINCT term AS "term!" FROM taken ORDER BY 1"#
        );
        for terms in grown.fetch_all(&self.pool).await?.chunks(TERMS_AT_A_TIME) {
            let mut transaction = self.pool.begin().await?;
            locks::take(&mut transaction, Class::Packing, 0).await?;
            pack(&mut transaction, terms).await?;
            transaction.commit().await?;
        }
        Ok(())
    }
}
