//! Remembering what a file that is only being checked would change, so that its later transactions
//! see it.
//!
//! Each portion of such a file is rolled back. The merge trees that it changed are stored apart,
//! whole, and take the place of the real ones when the same file loads them again.

use std::collections::BTreeSet;

use domain::ids::{AgencyCode, Iswc};
use domain::matching::keys::MatchKey;
use domain::work::Work;
use serde_json::{Value, json};
use sqlx::PgConnection;
use sqlx::types::Json;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Seeds, View};
use crate::Result;

#[derive(Clone, Copy)]
pub(crate) struct Rehearsal {
    pub file_id: i64,
}

/// The rows for one portion's changes.
pub(crate) struct Rehearsed {
    works: Vec<Value>,
    match_keys: Vec<Value>,
}

impl Rehearsal {
    fn key(self, text: &str) -> i64 {
        xxh3_64_with_seed(text.as_bytes(), self.file_id.cast_unsigned()).cast_signed()
    }

    fn file_key(self) -> i64 {
        self.key("")
    }

    fn iswc_key(self, iswc: Iswc) -> i64 {
        self.key(&iswc.to_string())
    }

    fn work_code_key(self, agency: AgencyCode, workcode: &str) -> i64 {
        self.key(&format!("{agency} {workcode}"))
    }

    fn submission_key(self, id: i64) -> i64 {
        self.key(&format!("submission {id}"))
    }

    /// What the rehearsed titles of a set of creators are filed under.
    pub fn creators_key(self, creators: i64) -> i64 {
        creators ^ self.file_key()
    }

    fn keys_of(self, work: &Work) -> Vec<i64> {
        let mut keys = vec![self.file_key(), self.iswc_key(work.iswc)];
        for submission in &work.submissions {
            keys.push(self.submission_key(submission.id));
            keys.push(self.work_code_key(submission.agency, &submission.workcode));
            keys.extend(
                submission
                    .archived_iswc
                    .map(|archived| self.iswc_key(archived)),
            );
        }
        keys
    }

    /// The rehearsed trees that these seeds lead to, or that replace any of these stored works.
    pub(super) async fn load(
        self,
        connection: &mut PgConnection,
        seeds: &Seeds,
        stored: impl Iterator<Item = Iswc>,
    ) -> Result<Vec<Work>> {
        let mut keys = Vec::from_iter(
            seeds
                .iswcs
                .iter()
                .copied()
                .chain(stored)
                .map(|iswc| self.iswc_key(iswc)),
        );
        keys.extend(
            seeds
                .work_codes
                .iter()
                .map(|(agency, workcode)| self.work_code_key(*agency, workcode)),
        );
        keys.extend(
            seeds
                .submission_ids
                .iter()
                .map(|id| self.submission_key(*id)),
        );
        let works = sqlx::query_scalar!(
            r#"SELECT work AS "work: Json<Work>" FROM rehearsed_works
               WHERE top = ANY(ARRAY(SELECT top FROM rehearsed_works WHERE keys && $2)) AND file_id = $1"#,
            self.file_id,
            &keys
        );
        Ok(works
            .fetch_all(connection)
            .await?
            .into_iter()
            .map(|work| work.0)
            .collect())
    }

    pub fn changes_in(self, view: &View) -> Rehearsed {
        let catalogue = &view.catalogue;
        let tops: BTreeSet<Iswc> = catalogue
            .changes()
            .keys()
            .map(|iswc| catalogue.top(*iswc))
            .collect();
        let mut rehearsed = Rehearsed {
            works: Vec::new(),
            match_keys: Vec::new(),
        };
        for work in catalogue
            .works()
            .filter(|work| tops.contains(&catalogue.top(work.iswc)))
        {
            let (iswc, top) = (work.iswc.digits(), catalogue.top(work.iswc).digits());
            rehearsed.works.push(
                json!({ "iswc": iswc, "top": top, "keys": self.keys_of(work), "work": work }),
            );
            rehearsed.match_keys.extend(MatchKey::of_work(work, &view.rules.settings).into_iter().map(|key| {
                json!({
                    "iswc": iswc, "creators": self.creators_key(key.creators),
                    "forward": key.forward, "backward": key.backward, "standard": key.standard,
                })
            }));
        }
        rehearsed
    }

    pub async fn store(self, connection: &mut PgConnection, rehearsed: Rehearsed) -> Result<()> {
        sqlx::query!(
            "WITH works AS (
                 INSERT INTO rehearsed_works (file_id, iswc, top, keys, work)
                 SELECT $1, iswc, top, keys, work FROM jsonb_populate_recordset(NULL::rehearsed_works, $2)
                 ON CONFLICT (iswc, file_id) DO UPDATE SET (top, keys, work) = (excluded.top, excluded.keys, excluded.work)
                 RETURNING iswc
             ), outdated_keys AS (
                 DELETE FROM match_keys WHERE rehearsed_by = $1 AND iswc = ANY(ARRAY(SELECT iswc FROM works))
             )
             INSERT INTO match_keys (rehearsed_by, creators, iswc, forward, backward, standard)
             SELECT $1, creators, iswc, forward, backward, standard FROM jsonb_populate_recordset(NULL::match_keys, $3)",
            self.file_id,
            Value::Array(rehearsed.works),
            Value::Array(rehearsed.match_keys)
        )
        .execute(connection)
        .await?;
        Ok(())
    }

    pub async fn forget(self, connection: &mut PgConnection) -> Result<()> {
        sqlx::query!(
            "WITH works AS (DELETE FROM rehearsed_works WHERE keys && $2)
             DELETE FROM match_keys WHERE rehearsed_by = $1",
            self.file_id,
            &[self.file_key()]
        )
        .execute(connection)
        .await?;
        Ok(())
    }
}
