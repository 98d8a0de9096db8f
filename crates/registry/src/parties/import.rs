use domain::codes::EntityType;
use domain::ids::{AgencyCode, BaseNumber, NameNumber};
use domain::titles::name_words;
use serde_json::json;
use sqlx::{Executor, Postgres, Transaction};

use crate::audit::Topic;
use crate::connection::allow_table_scans;
use crate::import::BadLine;
use crate::locks::{self, Class};
use crate::store::refresh_works;
use crate::{Actor, Registry, Result};

/// One name of one party.
#[derive(Clone, Debug)]
pub struct PartyRow {
    pub line: u64,
    pub name_number: NameNumber,
    pub base_number: BaseNumber,
    pub last_name: String,
    pub first_name: String,
    pub name_type: String,
    pub entity_type: EntityType,
    pub status: i16,
    pub forwards_to: Option<BaseNumber>,
    pub death_year: Option<i32>,
    pub agencies: Vec<AgencyCode>,
    pub former_agencies: Vec<AgencyCode>,
}

/// Gathers rows in a temporary table, and stores all or none of them.
pub struct PartyImport<'a> {
    registry: &'a Registry,
    actor: &'a Actor,
    transaction: Transaction<'static, Postgres>,
    rows: usize,
}

// These statements name temporary tables, so they cannot be checked at compile time.

const STAGE: &str = "CREATE TEMPORARY TABLE incoming (
    line bigint, name_number bigint, base_number bigint, last_name text, first_name text, name_type text, words text[],
    entity_type text, status smallint, forwards_to bigint, death_year integer, agencies smallint[], former_agencies smallint[]
) ON COMMIT DROP";

const CONTRADICTIONS: &str = "
    SELECT line, format('name number %s has another base number on line %s, and is not a group pseudonym (PG)', name_number, first)
    FROM (SELECT *, first_value(line) OVER same AS first, first_value(base_number) OVER same AS first_base,
                 first_value(name_type) OVER same AS first_type
          FROM incoming WINDOW same AS (PARTITION BY name_number ORDER BY line)) named
    WHERE base_number <> first_base AND (name_type, first_type) <> ('PG', 'PG')
    UNION ALL
    SELECT line, 'forwards_to is in neither the register nor this file' FROM incoming i
    WHERE forwards_to IS NOT NULL AND NOT EXISTS (SELECT FROM incoming WHERE base_number = i.forwards_to)
        AND NOT EXISTS (SELECT FROM parties WHERE base_number = i.forwards_to)
    ORDER BY 1 LIMIT 1000";

/// A party's own name (PA) speaks for it. Its other names do only while it has none.
const STORE: &str = "
    CREATE TEMPORARY TABLE moved (base_number bigint) ON COMMIT DROP;

    INSERT INTO parties (base_number, entity_type, status, forwards_to, current_base, death_year, agencies, former_agencies)
    SELECT DISTINCT ON (base_number) base_number, entity_type, status, forwards_to,
           CASE WHEN status < 3 THEN base_number END, death_year, agencies, former_agencies
    FROM incoming i
    WHERE name_type = 'PA' OR NOT EXISTS (
        SELECT FROM party_names WHERE base_number = i.base_number AND name_type = 'PA' AND name_number <> i.name_number)
    ORDER BY base_number, name_type <> 'PA', line DESC
    ON CONFLICT (base_number) DO UPDATE SET (entity_type, status, forwards_to, death_year, agencies, former_agencies) = (
        excluded.entity_type, excluded.status, excluded.forwards_to, excluded.death_year, excluded.agencies, excluded.former_agencies);

    WITH gone AS (
        DELETE FROM party_names n
        WHERE EXISTS (SELECT FROM incoming WHERE name_number = n.name_number AND (name_type, n.name_type) <> ('PG', 'PG'))
            AND NOT EXISTS (SELECT FROM incoming WHERE (name_number, base_number) = (n.name_number, n.base_number))
        RETURNING base_number
    )
    INSERT INTO moved SELECT coalesce(current_base, base_number) FROM gone JOIN parties USING (base_number);

    INSERT INTO party_names
    SELECT DISTINCT ON (name_number, base_number) name_number, base_number, name_type, last_name, first_name, words,
           array_to_string(words, ' ')
    FROM incoming ORDER BY name_number, base_number, line DESC
    ON CONFLICT (name_number, base_number) DO UPDATE SET (name_type, last_name, first_name, words, sort_name) = (
        excluded.name_type, excluded.last_name, excluded.first_name, excluded.words, excluded.sort_name)
    WHERE (party_names.name_type, party_names.last_name, party_names.first_name)
        <> (excluded.name_type, excluded.last_name, excluded.first_name);

    WITH RECURSIVE chain AS (
        SELECT base_number AS start, base_number, status, forwards_to FROM parties
        WHERE forwards_to IS NOT NULL OR base_number IN (SELECT base_number FROM incoming)
        UNION SELECT start, p.base_number, p.status, p.forwards_to FROM chain JOIN parties p ON p.base_number = chain.forwards_to
    ), ends AS (
        SELECT start, max(base_number) FILTER (WHERE status < 3) AS current_base FROM chain GROUP BY start
    ), changed AS (
        UPDATE parties SET current_base = ends.current_base FROM ends, parties old
        WHERE parties.base_number = ends.start AND old.base_number = ends.start
            AND old.current_base IS DISTINCT FROM ends.current_base
        RETURNING coalesce(old.current_base, old.base_number) AS base_number
    )
    INSERT INTO moved SELECT base_number FROM changed;

    ANALYZE parties, party_names";

impl Registry {
    pub async fn import_parties<'a>(&'a self, actor: &'a Actor) -> Result<PartyImport<'a>> {
        let mut transaction = self.begin_admin(actor).await?;
        allow_table_scans(&mut transaction).await?;
        transaction.execute(STAGE).await?;
        Ok(PartyImport { registry: self, actor, transaction, rows: 0 })
    }
}

impl PartyImport<'_> {
    pub async fn add(&mut self, rows: &[PartyRow]) -> Result<()> {
        let numbers = |codes: &[AgencyCode]| codes.iter().map(|code| code.number()).collect::<Vec<_>>();
        let staged = rows.iter().map(|row| {
            json!({
                "line": row.line, "name_number": row.name_number, "base_number": row.base_number.digits(),
                "last_name": row.last_name, "first_name": row.first_name, "name_type": row.name_type,
                "words": name_words(&format!("{} {}", row.last_name, row.first_name)), "entity_type": row.entity_type,
                "status": row.status, "forwards_to": row.forwards_to.map(BaseNumber::digits), "death_year": row.death_year,
                "agencies": numbers(&row.agencies), "former_agencies": numbers(&row.former_agencies),
            })
        });
        sqlx::query("INSERT INTO incoming SELECT * FROM jsonb_populate_recordset(NULL::incoming, $1)")
            .bind(staged.collect::<serde_json::Value>())
            .execute(&mut *self.transaction)
            .await?;
        self.rows += rows.len();
        Ok(())
    }

    /// The rows that contradict one another or the register.
    pub async fn bad_lines(&mut self) -> Result<Vec<BadLine>> {
        self.transaction.execute("ANALYZE incoming").await?;
        let rows: Vec<(i64, String)> = sqlx::query_as(CONTRADICTIONS).fetch_all(&mut *self.transaction).await?;
        Ok(rows.into_iter().map(|(line, cause)| BadLine { line: line as u64, cause }).collect())
    }

    /// Stores the rows, and brings the works of replaced parties up to date.
    pub async fn commit(mut self) -> Result<()> {
        self.transaction.execute(STORE).await?;
        // Once the writers under the old register have finished, no work can be missed.
        locks::take(&mut self.transaction, Class::Index, 0).await?;
        let affected = "SELECT DISTINCT iswc FROM search_terms WHERE term = ANY(ARRAY(SELECT base_number FROM moved))";
        let works: Vec<i64> = sqlx::query_scalar(affected).fetch_all(&mut *self.transaction).await?;
        refresh_works(&mut self.transaction, Some(&works)).await?;
        let event = format!("imported {} rows of the IPI register", self.rows);
        self.registry.commit_audited(self.transaction, self.actor, Topic::Data, event).await
    }
}
