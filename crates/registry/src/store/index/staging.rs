//! An import's index rows wait in temporary tables, and go into the index in its order at the end.
//!
//! That writes each page once and fills it, and puts one creator's keys side by side. The statements
//! name temporary tables, so they are not checked at compile time.

use sqlx::{Executor, PgConnection};

use super::packing::{CHANCE_OF_PACKING, STAGE, pack_staged};
use super::rows::IndexRows;
use crate::Result;

/// The connection must be in a transaction.
pub(crate) async fn begin_staging(connection: &mut PgConnection) -> Result<()> {
    connection.execute(STAGE).await?;
    connection
        .execute("CREATE TEMPORARY TABLE staged_keys (LIKE match_keys) ON COMMIT DROP")
        .await?;
    Ok(())
}

impl IndexRows {
    pub async fn stage(&self, connection: &mut PgConnection) -> Result<()> {
        if !self.removed_keys.iswc.is_empty() {
            // Any of them may still be waiting.
            store_staged_keys(connection).await?;
            self.removed_keys.delete(connection).await?;
        }
        self.added_keys
            .insert_into("staged_keys", connection)
            .await?;
        self.terms.stage(connection).await
    }
}

async fn store_staged_keys(connection: &mut PgConnection) -> Result<()> {
    let statements = "
        SET LOCAL enable_seqscan = on;
        SET LOCAL work_mem = '128MB';
        INSERT INTO match_keys SELECT * FROM staged_keys ORDER BY creators, forward;
        TRUNCATE staged_keys;
        SET LOCAL enable_seqscan = off";
    connection.execute(statements).await?;
    Ok(())
}

pub(crate) async fn end_staging(connection: &mut PgConnection) -> Result<()> {
    store_staged_keys(connection).await?;
    // In an empty index, each term's rows will be as full as they can be.
    let note = sqlx::query(
        "INSERT INTO terms_to_pack
         SELECT DISTINCT term
         FROM staged_terms, unnest(terms) AS term
         WHERE random() < $1 AND EXISTS (SELECT FROM search_terms)",
    );
    note.bind(CHANCE_OF_PACKING)
        .execute(&mut *connection)
        .await?;
    pack_staged(connection, "search_terms").await?;
    connection.execute("DROP TABLE staged_terms").await?;
    Ok(())
}
