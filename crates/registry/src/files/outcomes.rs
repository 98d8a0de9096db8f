//! What became of each of a file's transactions.

use chrono::{DateTime, Utc};
use domain::api::rows::Remarks;
use domain::api::views::IswcMetadata;
use domain::ids::Iswc;
use domain::rejection::Rejection;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sqlx::PgConnection;
use sqlx::types::Json;

use super::drafts::draft_of;
use super::entry::{Entry, Outcome};
use super::{Claimed, FileWorker};
use crate::store::{Portions, Reader, Seeds, excerpt, storable};
use crate::{Actor, Error, Result};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refusal {
    pub line: u64,
    pub workcode: String,
    pub title: String,
    pub rejection: Rejection,
}

struct OutcomeRow {
    iswcs: Vec<i64>,
    refusal: Option<Json<Refusal>>,
    placement: Option<String>,
    similar_iswcs: Option<Vec<i64>>,
}

pub(super) fn remarks(placement: Option<&str>, similar: Option<&[i64]>) -> Remarks {
    let similar = similar.unwrap_or_default().iter().copied();
    Remarks {
        placement: placement.and_then(|code| code.parse().ok()),
        similar: similar.map(Iswc::from_digits).collect(),
    }
}

fn row(position: i64, entry: &Entry, outcome: &Outcome) -> Value {
    let digits = |iswcs: &[Iswc]| Vec::from_iter(iswcs.iter().map(|iswc| iswc.digits()));
    let workcode = excerpt(&entry.workcode, 40);
    let title = excerpt(&entry.title, 200);
    match outcome {
        Ok(applied) => json!({
            "position": position,
            "subject": entry.subject(),
            "iswcs": digits(&applied.iswcs),
            "line": entry.line,
            "workcode": workcode,
            "title": title,
            "placement": applied.remarks.placement,
            "similar_iswcs": Some(digits(&applied.remarks.similar)).filter(|all| !all.is_empty()),
        }),
        Err(rejection) => json!({
            "position": position,
            "subject": entry.subject(),
            "iswcs": [],
            "refusal": Refusal { line: entry.line, workcode, title, rejection: storable(rejection) },
            "draft": draft_of(entry),
        }),
    }
}

/// Stores the outcomes of the file's next entries and moves its progress on, unless another worker
/// already has.
pub(super) async fn save_outcomes(
    connection: &mut PgConnection,
    claimed: &Claimed,
    entries: &[Entry],
    outcomes: &[Outcome],
    ran_at: DateTime<Utc>,
) -> Result<()> {
    let file = &claimed.file;
    let rows = (file.processed..).zip(entries).zip(outcomes);
    let stored = sqlx::query!(
        "WITH advanced AS (
             UPDATE files SET processed = processed + $3, rejected = rejected + $4
             WHERE id = $1 AND processed = $2 AND state = 'queued'
             RETURNING id
         )
         INSERT INTO file_outcomes (file_id, position, iswcs, refusal, subject, ran_at,
                                    line, workcode, title, placement, similar_iswcs, draft)
         SELECT advanced.id, position, iswcs, refusal, subject, $6,
                line, workcode, title, placement, similar_iswcs, draft
         FROM advanced, jsonb_populate_recordset(NULL::file_outcomes, $5)",
        file.id,
        file.processed,
        entries.len() as i64,
        outcomes.iter().filter(|outcome| outcome.is_err()).count() as i64,
        Value::from_iter(rows.map(|((position, entry), outcome)| row(position, entry, outcome))),
        ran_at
    );
    match stored.execute(connection).await?.rows_affected() {
        0 => Err(Error::Overtaken),
        _ => Ok(()),
    }
}

impl FileWorker {
    /// The outcomes from a position on, with their works as they are now. Fewer may come than
    /// `most`.
    pub async fn file_outcomes(
        &self,
        claimed: &Claimed,
        from: i64,
        most: i64,
    ) -> Result<Vec<Result<(Vec<IswcMetadata>, Remarks), Rejection>>> {
        let mut reader = self.registry.reader(&Actor::operator()).await?;
        let rows = sqlx::query_as!(
            OutcomeRow,
            r#"SELECT iswcs, refusal AS "refusal: Json<Refusal>", placement, similar_iswcs
               FROM file_outcomes
               WHERE file_id = $1 AND position >= $2 ORDER BY position LIMIT $3"#,
            claimed.file.id,
            from,
            most
        );
        let rows = rows.fetch_all(&mut *reader.connection).await?;
        let mut portions = Portions::by_effort(&rows, rows.len(), |row| row.iswcs.len());
        let add_seeds = |row: &OutcomeRow, seeds: &mut Seeds| {
            seeds
                .iswcs
                .extend(row.iswcs.iter().copied().map(Iswc::from_digits))
        };
        let Reader { connection, view } = &mut reader;
        let loaded = view
            .load_next(connection, &mut portions, add_seeds)
            .await?
            .unwrap_or_default();
        let answer = |row: &OutcomeRow| match &row.refusal {
            Some(refusal) => Err(refusal.rejection.clone()),
            None => {
                let works = row
                    .iswcs
                    .iter()
                    .map(|digits| view.metadata(Iswc::from_digits(*digits)));
                Ok((
                    works.collect(),
                    remarks(row.placement.as_deref(), row.similar_iswcs.as_deref()),
                ))
            }
        };
        Ok(loaded
            .iter()
            .take_while(|_| view.shown_bytes() <= view.room)
            .map(answer)
            .collect())
    }
}
