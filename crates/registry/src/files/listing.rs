//! A file's transactions as its page lists them.

use domain::api::rows::{Placement, Remarks};
use domain::ids::Iswc;
use domain::rejection::Rejection;
use sqlx::types::Json;

use super::Refusal;
use super::outcomes::remarks;
use crate::error::stored;
use crate::{Actor, Page, Registry, Result};

#[derive(Clone, Debug)]
pub struct ListedTransaction {
    /// Among the file's transactions, from 0.
    pub position: i64,
    /// Unknown for a transaction that an earlier release accepted.
    pub line: Option<u64>,
    pub workcode: String,
    pub title: String,
    /// In a check, a new work has none yet.
    pub iswcs: Vec<Iswc>,
    pub remarks: Remarks,
    pub rejection: Option<Rejection>,
    /// Whether [`Registry::rejected_submission`] has its work.
    pub has_draft: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Selection {
    pub only_rejected: bool,
    pub from_position: i64,
}

impl Registry {
    pub async fn file_transactions(
        &self,
        actor: &Actor,
        id: i64,
        selection: Selection,
        page: Page,
    ) -> Result<Vec<ListedTransaction>> {
        let file = self.file(actor, id).await?;
        let rows = sqlx::query!(
            r#"SELECT position, line, workcode, title, iswcs, placement, similar_iswcs,
                      refusal AS "refusal: Json<Refusal>", draft IS NOT NULL AS "has_draft!"
               FROM file_outcomes
               WHERE file_id = $1 AND position >= $2 AND (refusal IS NOT NULL OR NOT $3)
               ORDER BY position OFFSET $4 LIMIT $5"#,
            file.id,
            selection.from_position,
            selection.only_rejected,
            page.offset(),
            page.limit()
        );
        // A check's new works have placeholders, whose check digits are wrong.
        let is_real =
            |iswc: &Iswc| file.purpose != super::Purpose::Check || iswc.has_valid_check_digit();
        let mut listed = Vec::new();
        for row in rows.fetch_all(&self.pool).await? {
            let mut transaction = ListedTransaction {
                position: row.position,
                line: row.line.map(i64::cast_unsigned),
                workcode: row.workcode.unwrap_or_default(),
                title: row.title.unwrap_or_default(),
                iswcs: row
                    .iswcs
                    .into_iter()
                    .map(Iswc::from_digits)
                    .filter(is_real)
                    .collect(),
                remarks: remarks(row.placement.as_deref(), row.similar_iswcs.as_deref()),
                rejection: None,
                has_draft: row.has_draft,
            };
            transaction.remarks.similar.retain(is_real);
            if let Some(Json(refusal)) = row.refusal {
                transaction.line = Some(refusal.line);
                transaction.workcode = refusal.workcode;
                transaction.title = refusal.title;
                transaction.rejection = Some(refusal.rejection);
            }
            listed.push(transaction);
        }
        Ok(listed)
    }

    /// How many of a file's works are new, joined, updated and unchanged.
    pub async fn file_placements(&self, actor: &Actor, id: i64) -> Result<Vec<(Placement, i64)>> {
        let counts = sqlx::query!(
            r#"SELECT placement AS "placement!", count(*) AS "count!"
               FROM file_outcomes
               WHERE file_id = $1 AND placement IS NOT NULL
               GROUP BY placement"#,
            self.file(actor, id).await?.id
        );
        let mut placements = Vec::new();
        for row in counts.fetch_all(&self.pool).await? {
            placements.push((stored(&row.placement)?, row.count));
        }
        placements.sort();
        Ok(placements)
    }
}
