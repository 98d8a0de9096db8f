//! Suggesting pairs of works that matching kept apart, for agencies to merge or dismiss.

mod job;
mod review;

pub use job::Suggested;
pub use review::{Review, Suggestion, SuggestionFilter, Verdict};
use std::collections::BTreeSet;

use chrono::{Datelike, Utc};
use domain::ids::{AgencyCode, Iswc};
use domain::matching::near_misses::Likeness;
use domain::titles::resemblance::Resemblance;
use domain::work::Work;
use serde_json::json;
use sqlx::PgConnection;

use crate::Result;
use crate::store::{Seeds, View};

const PAIRS_AT_A_TIME: usize = 200;

type Pair = [Iswc; 2];

impl View {
    /// Whether both works stand alone or head a chain, and no one has said that they are different
    /// works.
    fn could_merge(&self, one: Iswc, other: Iswc) -> bool {
        let catalogue = &self.catalogue;
        let is_apart = |from: Iswc, to: Iswc| {
            let submissions = catalogue.tree(from).flat_map(|work| work.live());
            submissions
                .flat_map(|live| live.disambiguated_from())
                .any(|named| catalogue.is_under(named, to))
        };
        let is_top = |iswc| {
            catalogue
                .preferred(iswc)
                .is_some_and(|work| work.parent.is_none())
        };
        let one_is_preferred = || !(catalogue[one].provisional && catalogue[other].provisional);
        is_top(one)
            && is_top(other)
            && one_is_preferred()
            && !is_apart(one, other)
            && !is_apart(other, one)
    }

    /// Why two works should be suggested, if they should.
    fn judge(&self, [one, other]: Pair) -> Option<Resemblance> {
        let likeness = |iswc: Iswc| Likeness::of_work(&self.catalogue[iswc]);
        self.could_merge(one, other)
            .then(|| Likeness::judge(&likeness(one), &likeness(other)))?
    }

    /// Adds suggestions or brings the open ones up to date, and counts those that are new.
    async fn suggest(
        &self,
        connection: &mut PgConnection,
        judged: &[(Pair, Resemblance)],
    ) -> Result<usize> {
        let rows = judged.iter().map(|(pair, found)| {
            let mut works = *pair;
            // A provisional work can only be the one that is merged away.
            works.sort_by_key(|iswc| {
                let work = &self.catalogue[*iswc];
                (work.provisional, work.created_at, *iswc)
            });
            json!({
                "older": works[0].digits(),
                "newer": works[1].digits(),
                "score": found.score,
                "reasons": found.reasons,
                "agencies": self.reviewers(works),
            })
        });
        let now = Utc::now();
        let stored = sqlx::query_scalar!(
            r#"INSERT INTO duplicate_suggestions AS known (older, newer, score, reasons, agencies, found_at)
               SELECT DISTINCT ON (older, newer) older, newer, score, reasons, agencies, $2
               FROM jsonb_populate_recordset(NULL::duplicate_suggestions, $1) ORDER BY older, newer, score DESC
               ON CONFLICT (least(older, newer), greatest(older, newer)) DO UPDATE
               SET (older, newer, score, reasons, agencies, found_at) = (
                   excluded.older, excluded.newer, excluded.score, excluded.reasons, excluded.agencies, $2)
               WHERE known.status = 'open' RETURNING xmax = 0 AS "is_new!""#,
            serde_json::Value::from_iter(rows),
            now
        );
        Ok(stored
            .fetch_all(connection)
            .await?
            .into_iter()
            .filter(|is_new| *is_new)
            .count())
    }

    /// The stored works whose titles or creators the kept steps changed, other than by retiring.
    pub(crate) fn works_to_rescore(&self) -> Vec<i64> {
        let differs = |before: &&Work| {
            let after = &self.catalogue[before.iswc];
            !after.retired && Likeness::inputs_differ(before, after)
        };
        let stored = self.catalogue.changes().values().flatten();
        stored
            .filter(differs)
            .map(|work| work.iswc.digits())
            .collect()
    }

    /// `None` when every agency is eligible for both.
    fn reviewers(&self, works: [Iswc; 2]) -> Option<Vec<i16>> {
        let year = Utc::now().year();
        let is_eligible = |agency: AgencyCode| {
            works
                .iter()
                .all(|iswc| self.eligibility_for(agency, *iswc, year).is_some())
        };
        if is_eligible(AgencyCode::from_number(-1)) {
            return None;
        }
        let credits = works
            .iter()
            .flat_map(|iswc| self.catalogue[*iswc].parties());
        let parties = credits
            .filter_map(|credit| self.directory.party(credit.name_number, credit.base_number));
        let agencies: BTreeSet<AgencyCode> = parties
            .flat_map(|party| party.agencies.iter().chain(&party.former_agencies))
            .copied()
            .collect();
        Some(
            agencies
                .into_iter()
                .filter(|agency| is_eligible(*agency))
                .map(AgencyCode::number)
                .collect(),
        )
    }
}

struct OpenSuggestion {
    id: i64,
    older: i64,
    newer: i64,
}

impl View {
    /// Judges the open suggestions of these saved works again, and withdraws those that no longer
    /// hold. The view must have no changes.
    pub(crate) async fn rescore_suggestions(
        &mut self,
        connection: &mut PgConnection,
        changed: &[i64],
    ) -> Result<()> {
        if changed.is_empty() {
            return Ok(());
        }
        let open = sqlx::query_as!(
            OpenSuggestion,
            r#"SELECT id AS "id!", older AS "older!", newer AS "newer!"
               FROM duplicate_suggestions
               WHERE status = 'open' AND older = ANY($1)
               UNION
               SELECT id, older, newer
               FROM duplicate_suggestions
               WHERE status = 'open' AND newer = ANY($1)"#,
            changed
        );
        for rows in open
            .fetch_all(&mut *connection)
            .await?
            .chunks(PAIRS_AT_A_TIME)
        {
            self.judge_again(connection, rows).await?;
        }
        Ok(())
    }

    async fn judge_again(
        &mut self,
        connection: &mut PgConnection,
        rows: &[OpenSuggestion],
    ) -> Result<()> {
        let pairs: Vec<Pair> = rows
            .iter()
            .map(|row| [row.older, row.newer].map(Iswc::from_digits))
            .collect();
        self.load(connection, Seeds::iswcs(pairs.concat())).await?;
        let mut judged = Vec::new();
        let mut withdrawn = Vec::new();
        for (row, pair) in rows.iter().zip(pairs) {
            match self.judge(pair) {
                Some(found) => judged.push((pair, found)),
                None => withdrawn.push(row.id),
            }
        }
        self.suggest(connection, &judged).await?;
        let withdraw = sqlx::query!(
            "DELETE FROM duplicate_suggestions WHERE id = ANY($1) AND status = 'open'",
            &withdrawn
        );
        withdraw.execute(connection).await?;
        self.clear();
        Ok(())
    }
}
