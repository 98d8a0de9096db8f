//! Importing the IPI register: rows gather in a temporary table, and all or none of them are
//! stored.

use std::collections::HashMap;

use domain::codes::EntityType;
use domain::ids::{AgencyCode, BaseNumber, Iswc, NameNumber};
use domain::titles::name_words;
use futures::TryStreamExt;
use serde_json::json;
use sqlx::{Executor, Postgres, Transaction};

use super::import_sql as sql;
use crate::db::audit::Topic;
use crate::db::locks;
use crate::db::locks::Class;
use crate::db::session::{allow_long_statements, allow_pauses};
use crate::error::stored;
use crate::store::index::refresh_works;
use crate::works::import::{BadLine, LONGEST_WAIT_FOR_INPUT};
use crate::{Actor, Registry, Result};

const ROWS_IN_A_SLICE: i64 = 5000;
/// Gathering statistics reads much of the register, which a few rows do not call for.
const ROWS_THAT_CHANGE_STATISTICS: usize = 10_000;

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

domain::code_list! {
    /// The columns that a file may lack.
    OptionalColumn {
        FirstName = "first_name",
        NameType = "name_type",
        EntityType = "entity_type",
        Status = "status",
        ForwardsTo = "forwards_to",
        DeathYear = "death_year",
        Agencies = "agencies",
        FormerAgencies = "former_agencies",
    }
}

pub struct PartyImport<'a> {
    registry: &'a Registry,
    actor: &'a Actor,
    transaction: Transaction<'static, Postgres>,
    rows: usize,
    /// For a party or name that is known, these keep their stored values.
    pub lacking: Vec<OptionalColumn>,
}

impl Registry {
    /// Waits for any other import of parties to end.
    pub async fn import_parties<'a>(&'a self, actor: &'a Actor) -> Result<PartyImport<'a>> {
        let mut transaction = self.begin_admin(actor).await?;
        allow_long_statements(&mut transaction).await?;
        allow_pauses(&mut transaction, LONGEST_WAIT_FOR_INPUT).await?;
        locks::take(&mut transaction, Class::Register, 0).await?;
        transaction.execute(sql::CREATE_TABLES).await?;
        Ok(PartyImport {
            registry: self,
            actor,
            transaction,
            rows: 0,
            lacking: Vec::new(),
        })
    }
}

impl PartyImport<'_> {
    pub async fn add(&mut self, rows: &[PartyRow]) -> Result<()> {
        let mut rows = rows.to_vec();
        if !self.lacking.is_empty() {
            self.keep_known_names(&mut rows).await?;
            self.keep_known_parties(&mut rows).await?;
        }
        let numbers =
            |codes: &[AgencyCode]| codes.iter().map(|code| code.number()).collect::<Vec<_>>();
        let staged = rows.iter().map(|row| {
            json!({
                "line": row.line, "name_number": row.name_number, "base_number": row.base_number.digits(),
                "last_name": row.last_name, "first_name": row.first_name, "name_type": row.name_type,
                "words": name_words(&format!("{} {}", row.last_name, row.first_name)), "entity_type": row.entity_type,
                "status": row.status, "forwards_to": row.forwards_to.map(BaseNumber::digits), "death_year": row.death_year,
                "agencies": numbers(&row.agencies), "former_agencies": numbers(&row.former_agencies),
            })
        });
        sqlx::query(sql::STAGE)
            .bind(staged.collect::<serde_json::Value>())
            .execute(&mut *self.transaction)
            .await?;
        self.rows += rows.len();
        Ok(())
    }

    async fn keep_known_names(&mut self, rows: &mut [PartyRow]) -> Result<()> {
        let known = sqlx::query!(
            "SELECT name_number, first_name, name_type FROM party_names WHERE name_number = ANY($1)",
            &Vec::from_iter(rows.iter().map(|row| row.name_number.digits()))
        );
        let known = known.fetch_all(&mut *self.transaction).await?;
        let known: HashMap<_, _> = known
            .into_iter()
            .map(|name| (name.name_number, name))
            .collect();
        for row in rows {
            let Some(name) = known.get(&row.name_number.digits()) else {
                continue;
            };
            if self.lacking.contains(&OptionalColumn::FirstName) {
                row.first_name.clone_from(&name.first_name);
            }
            if self.lacking.contains(&OptionalColumn::NameType) {
                row.name_type.clone_from(&name.name_type);
            }
        }
        Ok(())
    }

    async fn keep_known_parties(&mut self, rows: &mut [PartyRow]) -> Result<()> {
        let known = sqlx::query!(
            "SELECT base_number, entity_type, status, forwards_to, death_year, agencies, former_agencies
             FROM parties WHERE base_number = ANY($1)",
            &Vec::from_iter(rows.iter().map(|row| row.base_number.digits()))
        );
        let known = known.fetch_all(&mut *self.transaction).await?;
        let known: HashMap<_, _> = known
            .into_iter()
            .map(|party| (party.base_number, party))
            .collect();
        let codes = |numbers: &[i16]| {
            numbers
                .iter()
                .copied()
                .map(AgencyCode::from_number)
                .collect()
        };
        for row in rows {
            let Some(party) = known.get(&row.base_number.digits()) else {
                continue;
            };
            for column in &self.lacking {
                match column {
                    OptionalColumn::EntityType => row.entity_type = stored(&party.entity_type)?,
                    OptionalColumn::Status => row.status = party.status,
                    OptionalColumn::DeathYear => row.death_year = party.death_year,
                    OptionalColumn::Agencies => row.agencies = codes(&party.agencies),
                    OptionalColumn::FormerAgencies => {
                        row.former_agencies = codes(&party.former_agencies)
                    }
                    OptionalColumn::FirstName
                    | OptionalColumn::NameType
                    | OptionalColumn::ForwardsTo => {}
                }
            }
            if row.status == 3 && self.lacking.contains(&OptionalColumn::ForwardsTo) {
                row.forwards_to = party.forwards_to.map(BaseNumber::from_digits);
            }
        }
        Ok(())
    }

    /// Reports each row that contradicts itself, another or the register. To be called once, after
    /// the last row.
    pub async fn find_bad_lines(&mut self, mut report: impl FnMut(BadLine)) -> Result<()> {
        self.transaction.execute(sql::INDEX_INCOMING).await?;
        let mut rows =
            sqlx::query_as::<_, (i64, String)>(sql::CONTRADICTIONS).fetch(&mut *self.transaction);
        while let Some((line, cause)) = rows.try_next().await? {
            report(BadLine {
                line: line as u64,
                cause,
            });
        }
        Ok(())
    }

    /// Stores the rows, and brings the works of replaced and renamed parties up to date. `progress` is told how
    /// many rows' worth of the work is done.
    pub async fn commit(mut self, progress: impl Fn(u64)) -> Result<()> {
        let slices: Vec<(i64, i64)> = sqlx::query_as(sql::SLICES)
            .bind(ROWS_IN_A_SLICE)
            .fetch_all(&mut *self.transaction)
            .await?;
        // Each pass has its share of the progress, by the time that it takes.
        let passes = [
            (sql::NOTE_REAFFILIATED, 1),
            (sql::STORE_PARTIES, 2),
            (sql::REMOVE_MOVED_NAMES, 1),
            (sql::NOTE_RENAMED, 1),
            (sql::STORE_NAMES, 4),
            (sql::MARK_SEVERAL_NAMES, 1),
        ];
        let mut tenths_done = 0;
        for (statement, tenths) in passes {
            for (first, last) in &slices {
                sqlx::query(statement)
                    .bind(first)
                    .bind(last)
                    .execute(&mut *self.transaction)
                    .await?;
                tenths_done += tenths;
                progress((self.rows * tenths_done / (10 * slices.len())) as u64);
            }
        }
        self.transaction.execute(sql::FOLLOW_REPLACEMENTS).await?;
        self.transaction
            .execute(sql::MARK_NAMES_OF_REPLACED)
            .await?;
        if self.rows >= ROWS_THAT_CHANGE_STATISTICS {
            self.transaction
                .execute("ANALYZE parties, party_names")
                .await?;
        }
        // Before stopping the writers, as a change of setting does, so that the two cannot wait for
        // each other.
        sqlx::query!("UPDATE registry_state SET generation = generation + 1, rules_changed_at = clock_timestamp()")
            .execute(&mut *self.transaction)
            .await?;
        self.refresh_works_of_moved_parties().await?;
        let event = format!("rows imported into the IPI register: {}", self.rows);
        self.registry
            .commit_audited(self.transaction, self.actor, Topic::Data, event)
            .await
    }

    async fn refresh_works_of_moved_parties(&mut self) -> Result<()> {
        if !sqlx::query_scalar::<_, bool>(sql::ANY_MOVED)
            .fetch_one(&mut *self.transaction)
            .await?
        {
            return Ok(());
        }
        // Once the writers under the old register have finished, no work can be missed.
        locks::stop_writers(&mut self.transaction).await?;
        let works: Vec<i64> = sqlx::query_scalar(sql::WORKS_OF_MOVED)
            .fetch_all(&mut *self.transaction)
            .await?;
        let works = Vec::from_iter(works.into_iter().map(Iswc::from_digits));
        let mut outside = self.registry.own_connection().acquire().await?.detach();
        refresh_works(&mut self.transaction, &mut outside, &works).await
    }
}
