//! Listing suggested duplicates, and confirming or dismissing them.

use domain::api::requests::MergeRequest;
use domain::api::views::IswcMetadata;
use domain::ids::{AgencyCode, Iswc};
use domain::limits::{self, check_count};
use domain::rejection::Rejection;
use domain::titles::resemblance::Reason;
use serde::{Deserialize, Serialize};
use sqlx::types::Json;
use utoipa::ToSchema;

use super::Pair;
use crate::store::{Mode, Seeds, Unit};
use crate::{Actor, ItemResult, Page, Registry, Result, UserRole};

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Suggestion {
    pub suggestion_id: i64,
    /// From 0 to 1.
    pub score: f64,
    pub reasons: Vec<Reason>,
    /// Confirming merges the newer work into the older.
    pub older: IswcMetadata,
    pub newer: IswcMetadata,
}

domain::code_list! {
    Verdict { Confirm = "Confirm", Dismiss = "Dismiss" }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Review {
    pub suggestion_id: i64,
    pub verdict: Verdict,
    /// Merges the older work into the newer instead.
    #[serde(default)]
    pub keep_newer: bool,
}

#[derive(Clone, Debug, Default)]
pub struct SuggestionFilter {
    /// Only the pairs on which the agency has a submission.
    pub only_held: bool,
    pub ids: Option<Vec<i64>>,
}

struct SuggestionRow {
    id: i64,
    older: i64,
    newer: i64,
    score: f64,
    reasons: Json<Vec<Reason>>,
}

impl Registry {
    /// The open suggestions for which an agency is eligible, likeliest first.
    pub async fn suggestions<T>(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        page: Page,
        show: impl FnMut(Suggestion) -> T,
    ) -> Result<Vec<T>> {
        self.suggestions_where(actor, agency, &SuggestionFilter::default(), page, show)
            .await
    }

    pub async fn suggestions_where<T>(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        filter: &SuggestionFilter,
        page: Page,
        mut show: impl FnMut(Suggestion) -> T,
    ) -> Result<Vec<T>> {
        actor.oversee(agency, UserRole::Viewer)?;
        let mut reader = self.reader(actor).await?;
        let rows = sqlx::query_as!(
            SuggestionRow,
            r#"SELECT id, older, newer, score, reasons AS "reasons: Json<Vec<Reason>>" FROM duplicate_suggestions
               WHERE status = 'open' AND (agencies IS NULL OR $1 = ANY(agencies))
                   AND (SELECT bool_and(parent IS NULL AND NOT retired) FROM works WHERE iswc = ANY(ARRAY[older, newer]))
                   AND (NOT $4 OR (SELECT count(*) > 0 FROM submissions
                                   WHERE iswc = ANY(ARRAY[older, newer]) AND agency + 0 = $1 AND state = 'live'))
                   AND ($5::bigint[] IS NULL OR id = ANY($5))
               ORDER BY score DESC, id OFFSET $2 LIMIT $3"#,
            agency.number(),
            page.offset(),
            page.limit(),
            filter.only_held,
            filter.ids.as_deref()
        );
        let rows = rows.fetch_all(&mut *reader.connection).await?;
        let mut suggestions = Vec::new();
        let add_seeds = |row: &SuggestionRow, seeds: &mut Seeds| {
            seeds
                .iswcs
                .extend([row.older, row.newer].map(Iswc::from_digits))
        };
        let shown = reader.visit_each(&rows, add_seeds, |view, row| {
            suggestions.push(show(Suggestion {
                suggestion_id: row.id,
                score: row.score,
                reasons: row.reasons.0.clone(),
                older: view.metadata(Iswc::from_digits(row.older)),
                newer: view.metadata(Iswc::from_digits(row.newer)),
            }));
            Ok(())
        });
        shown.await.map(|()| suggestions)
    }

    /// One result for each review, in order. A confirmation is an ordinary merge, with its
    /// workflow.
    pub async fn review_suggestions(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        reviews: &[Review],
    ) -> Result<Vec<ItemResult<()>>> {
        actor.act_for(agency, UserRole::Editor)?;
        check_count("batch", reviews.len(), limits::BATCH_ITEMS)?;
        let mut results = Vec::new();
        for review in reviews {
            results.push(
                self.transact(actor, Mode::Commit, |unit| {
                    Box::pin(unit.review(agency, *review))
                })
                .await?,
            );
        }
        Ok(results)
    }
}

impl Unit<'_> {
    async fn review(&mut self, agency: AgencyCode, review: Review) -> Result<ItemResult<()>> {
        let id = review.suggestion_id;
        let open = sqlx::query!(
            "SELECT older, newer FROM duplicate_suggestions WHERE id = $1 AND status = 'open' FOR UPDATE",
            id
        );
        let works = open
            .fetch_optional(&mut *self.transaction)
            .await?
            .map(|row| [row.older, row.newer].map(Iswc::from_digits));
        self.load(Seeds::iswcs(works.into_iter().flatten())).await?;
        let is_ours = |works: &[Iswc; 2]| {
            works.iter().all(|iswc| {
                self.view
                    .eligibility_for(agency, *iswc, self.view.year())
                    .is_some()
            })
        };
        // The job may have stored the pair just as one of its works was changed.
        let holds =
            |works: &Pair| review.verdict == Verdict::Dismiss || self.view.judge(*works).is_some();
        let Some([older, newer]) = works.filter(is_ours).filter(holds) else {
            return Ok(Err(Rejection::generic(format!(
                "Suggestion {id} is not open for agency {agency}"
            ))
            .into()));
        };
        if review.verdict == Verdict::Confirm {
            let (stays, leaves) = if review.keep_newer {
                (newer, older)
            } else {
                (older, newer)
            };
            let request = MergeRequest {
                agency: agency.to_string(),
                preferred_iswc: stays.to_string(),
                iswcs: vec![leaves.to_string()],
                agency_works: Vec::new(),
            };
            if let Err(refusal) = self.merge(&request).await? {
                return Ok(Err(refusal));
            }
        }
        let status = if review.verdict == Verdict::Confirm {
            "confirmed"
        } else {
            "dismissed"
        };
        sqlx::query!(
            "UPDATE duplicate_suggestions SET status = $2, decided_by = $3 WHERE id = $1",
            id,
            status,
            self.actor.name
        )
        .execute(&mut *self.transaction)
        .await?;
        Ok(Ok(()))
    }
}
