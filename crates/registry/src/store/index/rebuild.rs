//! Building a new index beside the one in use, and switching to it.
//!
//! Writers go on meanwhile, and list the works that they change. The rebuild catches up with those,
//! and stops the writers only for the last few. Its tables exist only while it runs, so their
//! statements are not checked at compile time.

use std::sync::Arc;
use std::time::Duration;

use domain::ids::Iswc;
use domain::matching::keys;
use domain::settings::Values;
use sqlx::{AssertSqlSafe, Connection, Executor, PgConnection};

use super::IndexRows;
use super::packing::{STAGE, pack_staged};
use crate::db::audit::{self, Topic};
use crate::db::locks::{self, Class};
use crate::reference::Reference;
use crate::reference::parties::refold_names;
use crate::store::columns::add_creator_keys;
use crate::store::{Portions, Seeds, View, WORKS_AT_A_TIME, works_after};
use crate::{Actor, Error, Registry, Result};

/// Each is built as `next_` and its name, and so are its indexes.
const TABLES: [&str; 2] = ["match_keys", "search_terms"];
/// Catching up with this many takes a small part of a second.
const MOST_WORKS_WHILE_WRITERS_WAIT: i64 = 500;
/// Each attempt at switching holds others up for a moment, and a backup can foil it for an hour.
const LONGEST_PAUSE_BETWEEN_SWITCHES: Duration = Duration::from_secs(120);

/// The one rebuild that may run. Dropping it closes its connection, which frees its turn and rolls
/// back a switch that was not committed.
pub(crate) struct Rebuild {
    pub connection: PgConnection,
}

impl Rebuild {
    async fn connect(registry: &Registry) -> Result<Self> {
        let mut connection = registry.pool.acquire().await?.detach();
        connection.execute("SET statement_timeout = 0").await?;
        Ok(Self { connection })
    }

    /// Waits for any other to end.
    pub async fn begin(registry: &Registry) -> Result<Self> {
        let mut rebuild = Self::connect(registry).await?;
        let wait = sqlx::query!("SELECT FROM pg_advisory_lock($1, 0)", Class::Rebuild as i32);
        wait.execute(&mut rebuild.connection).await?;
        Ok(rebuild)
    }

    /// Clears up after one that was interrupted.
    pub async fn discard_if_abandoned(registry: &Registry) -> Result<()> {
        let mut rebuild = Self::connect(registry).await?;
        let is_abandoned = sqlx::query_scalar!(
            r#"SELECT is_rebuilding AND pg_try_advisory_lock($1, 0) AS "is_abandoned!" FROM registry_state"#,
            Class::Rebuild as i32
        );
        if is_abandoned.fetch_one(&mut rebuild.connection).await? {
            rebuild.discard().await?;
        }
        Ok(rebuild.connection.close().await?)
    }

    async fn run(&mut self, statements: impl Into<String>) -> Result<()> {
        self.connection
            .execute(AssertSqlSafe(statements.into()))
            .await?;
        Ok(())
    }

    async fn discard(&mut self) -> Result<()> {
        self.run(
            "DROP TABLE IF EXISTS next_match_keys, next_search_terms;
             UPDATE registry_state SET is_rebuilding = false;
             DELETE FROM works_to_reindex",
        )
        .await
    }

    /// Builds the index for these settings, and switches to it. It returns while the writers wait,
    /// in a transaction that [`Self::commit`] ends.
    pub async fn build_and_switch(&mut self, settings: &Values) -> Result<()> {
        self.discard().await?;
        self.start_listing_changes().await?;
        self.fill(settings).await?;
        self.create_indexes().await?;
        let mut pause = Duration::from_secs(1);
        loop {
            while self.works_behind().await? > MOST_WORKS_WHILE_WRITERS_WAIT / 2 {
                self.catch_up(settings).await?;
            }
            self.run("BEGIN").await?;
            match self.switch(settings).await {
                Ok(true) => return Ok(()),
                Ok(false) => {}
                Err(error) if error.is_lock_timeout() || error.is_race() => {}
                Err(error) => return Err(error),
            }
            self.run("ROLLBACK").await?;
            tokio::time::sleep(pause).await;
            pause = LONGEST_PAUSE_BETWEEN_SWITCHES.min(pause * 2);
        }
    }

    pub async fn commit(mut self) -> Result<()> {
        self.run("COMMIT").await?;
        Ok(self.connection.close().await?)
    }

    /// Returns once the changes that began earlier, and may list nothing, have ended.
    async fn start_listing_changes(&mut self) -> Result<()> {
        self.run("UPDATE registry_state SET is_rebuilding = true")
            .await?;
        let mut barrier = self.connection.begin().await?;
        locks::stop_writers(&mut barrier).await?;
        Ok(barrier.commit().await?)
    }

    /// With no names cached, so that it shows the register as it is now.
    async fn fresh_view(&mut self, settings: &Values) -> Result<View> {
        let reference = Reference::load(&mut self.connection).await?;
        Ok(View::new(Arc::new(reference.with_settings(settings)?)))
    }

    async fn fill(&mut self, settings: &Values) -> Result<()> {
        for table in TABLES {
            self.run(format!("CREATE TABLE next_{table} (LIKE {table})"))
                .await?;
            self.copy_grants(table).await?;
        }
        self.run(STAGE).await?;
        let mut view = self.fresh_view(settings).await?;
        let is_upgrade = view.reference.index_version != keys::VERSION;
        let mut iswcs = works_after(&mut self.connection, None).await?;
        while !iswcs.is_empty() {
            self.add_works(&mut view, &iswcs).await?;
            // Another release may also judge duplicates differently.
            if is_upgrade {
                let digits = Vec::from_iter(iswcs.iter().map(|iswc| iswc.digits()));
                let note = sqlx::query!("INSERT INTO works_to_compare VALUES ($1)", &digits);
                note.execute(&mut self.connection).await?;
            }
            iswcs = works_after(&mut self.connection, iswcs.last().copied()).await?;
        }
        let mut transaction = self.connection.begin().await?;
        pack_staged(&mut transaction, "next_search_terms").await?;
        Ok(transaction.commit().await?)
    }

    /// A replica may be read by a role of its own.
    async fn copy_grants(&mut self, table: &str) -> Result<()> {
        let grants = sqlx::query_scalar::<_, String>(
            "SELECT format('GRANT %s ON next_%s TO %s', privilege_type, relname,
                           CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
             FROM pg_class, aclexplode(relacl)
             WHERE oid = $1::regclass",
        );
        for grant in grants.bind(table).fetch_all(&mut self.connection).await? {
            self.run(grant).await?;
        }
        Ok(())
    }

    /// Writes the works' match keys, and stages their search terms.
    async fn add_works(&mut self, view: &mut View, iswcs: &[Iswc]) -> Result<()> {
        let connection = &mut self.connection;
        let mut portions = Portions::new(iswcs, WORKS_AT_A_TIME);
        while let Some(portion) = view
            .load_next(connection, &mut portions, Seeds::add_iswc)
            .await?
        {
            let works = Vec::from_iter(portion.iter().map(|iswc| &view.catalogue[*iswc]));
            let IndexRows {
                added_keys: keys,
                terms,
                ..
            } = IndexRows::of_works(works.iter().copied(), view);
            keys.insert_into("next_match_keys", connection).await?;
            terms.stage(connection).await?;
            add_creator_keys(connection, &works).await?;
        }
        Ok(())
    }

    /// Each index of a table: its name, and its definition from `USING` on.
    async fn indexes_of(&mut self, table: &str) -> Result<Vec<(String, String)>> {
        let query = sqlx::query_as(
            "SELECT indexrelid::regclass::text, substring(pg_get_indexdef(indexrelid) FROM 'USING .*')
             FROM pg_index
             WHERE indrelid = $1::regclass",
        );
        Ok(query.bind(table).fetch_all(&mut self.connection).await?)
    }

    /// Those that the tables in use have, and two by which catching up finds a work's rows.
    async fn create_indexes(&mut self) -> Result<()> {
        self.run("SET maintenance_work_mem = '256MB'").await?;
        for table in TABLES {
            for (name, definition) in self.indexes_of(table).await? {
                self.run(format!(
                    "CREATE INDEX next_{name} ON next_{table} {definition}"
                ))
                .await?;
            }
            self.run(format!("VACUUM (ANALYZE) next_{table}")).await?;
        }
        self.run(
            "CREATE INDEX next_keys_by_work ON next_match_keys (iswc);
             CREATE INDEX ON staged_terms (iswc)",
        )
        .await
    }

    async fn works_behind(&mut self) -> Result<i64> {
        let query = sqlx::query_scalar!(
            r#"SELECT coalesce(sum(cardinality(works)), 0) AS "works!" FROM works_to_reindex"#
        );
        Ok(query.fetch_one(&mut self.connection).await?)
    }

    /// Indexes again the works that have been listed, up to a few thousand lists at a time.
    async fn catch_up(&mut self, settings: &Values) -> Result<()> {
        let listed = sqlx::query_scalar!(
            r#"WITH taken AS (
                   DELETE FROM works_to_reindex
                   WHERE ctid = ANY(ARRAY(SELECT ctid FROM works_to_reindex LIMIT 2000))
                   RETURNING works
               )
               SELECT DISTINCT unnest(works) AS "iswc!" FROM taken ORDER BY 1"#
        );
        let listed = listed.fetch_all(&mut self.connection).await?;
        let mut view = self.fresh_view(settings).await?;
        for works in listed.chunks(WORKS_AT_A_TIME) {
            // The old entries stay staged until the new ones are, with the opposite sign.
            let remove = sqlx::query(
                "WITH old_keys AS (DELETE FROM next_match_keys WHERE iswc = ANY($1))
                 UPDATE staged_terms SET sign = -1 WHERE iswc = ANY($1)",
            );
            remove.bind(works).execute(&mut self.connection).await?;
            let iswcs = Vec::from_iter(works.iter().copied().map(Iswc::from_digits));
            self.add_works(&mut view, &iswcs).await?;
            let store_difference = sqlx::query(
                "WITH old_terms AS (DELETE FROM staged_terms WHERE iswc = ANY($1) AND sign < 0)
                 INSERT INTO next_search_terms (term, first_entry, last_entry, sign)
                 SELECT term, entry, entry, sum(sign)
                 FROM staged_terms, unnest(terms, entries) AS staged (term, entry)
                 WHERE iswc = ANY($1)
                 GROUP BY term, entry
                 HAVING sum(sign) <> 0",
            );
            store_difference
                .bind(works)
                .execute(&mut self.connection)
                .await?;
        }
        Ok(())
    }

    /// Gives up, rather than keep writers or readers waiting: with false if it has fallen behind,
    /// and with an error if a lock is not free soon.
    async fn switch(&mut self, settings: &Values) -> Result<bool> {
        // An import of parties and a change of setting take these two in the same order.
        self.run("SELECT FROM registry_state FOR UPDATE; SET LOCAL lock_timeout = '300ms'")
            .await?;
        locks::take(&mut self.connection, Class::Index, 0).await?;
        if self.works_behind().await? > MOST_WORKS_WHILE_WRITERS_WAIT {
            return Ok(false);
        }
        self.catch_up(settings).await?;
        self.run(
            "LOCK TABLE match_keys, search_terms, next_match_keys, next_search_terms;
             DROP INDEX next_keys_by_work;
             INSERT INTO next_match_keys SELECT * FROM match_keys WHERE rehearsed_by IS NOT NULL",
        )
        .await?;
        for table in TABLES {
            let indexes = self.indexes_of(table).await?;
            self.run(format!(
                "DROP TABLE {table}; ALTER TABLE next_{table} RENAME TO {table}"
            ))
            .await?;
            for (name, _) in indexes {
                self.run(format!("ALTER INDEX next_{name} RENAME TO {name}"))
                    .await?;
            }
        }
        let finish = sqlx::query!(
            "UPDATE registry_state SET (is_rebuilding, index_version, generation) = (false, $1, generation + 1)",
            keys::VERSION
        );
        finish.execute(&mut self.connection).await?;
        Ok(true)
    }
}

/// Whether the index was built by a program with the same keys. With no works there is none to
/// build. An older program must not undo an upgrade, so a newer index is an error.
async fn is_current(connection: &mut PgConnection) -> Result<bool> {
    let query = sqlx::query_scalar!(
        r#"WITH empty AS (
               UPDATE registry_state SET index_version = $1
               WHERE index_version < $1
                 AND NOT EXISTS (SELECT FROM works)
                 AND NOT EXISTS (SELECT FROM party_names)
               RETURNING index_version
           )
           SELECT coalesce((SELECT index_version FROM empty), index_version) AS "version!" FROM registry_state"#,
        keys::VERSION
    );
    match query.fetch_one(connection).await? {
        version if version > keys::VERSION => Err(Error::Superseded),
        version => Ok(version == keys::VERSION),
    }
}

impl Registry {
    /// Rebuilds the match and search index from the works.
    pub async fn reindex(&self, actor: &Actor) -> Result<()> {
        actor.administer()?;
        let mut rebuild = Rebuild::begin(self).await?;
        let settings = Reference::load(&mut rebuild.connection).await?.values;
        rebuild.build_and_switch(&settings).await?;
        audit::log(
            &mut rebuild.connection,
            &actor.name,
            Topic::Data,
            "rebuilt the index",
        )
        .await?;
        rebuild.commit().await
    }

    pub(crate) async fn upgrade_index(&self) -> Result<()> {
        if is_current(&mut *self.pool.acquire().await?).await? {
            return Ok(());
        }
        let mut rebuild = Rebuild::begin(self).await?;
        if is_current(&mut rebuild.connection).await? {
            return Ok(());
        }
        tracing::warn!(
            "building the index for this release, which takes a few minutes for each million works"
        );
        refold_names(&mut rebuild.connection).await?;
        let settings = Reference::load(&mut rebuild.connection).await?.values;
        rebuild.build_and_switch(&settings).await?;
        rebuild.commit().await
    }
}
