//! Suggesting pairs of works that matching kept apart, for agencies to merge or dismiss.

mod review;

pub use review::{Review, Suggestion, SuggestionFilter, Verdict};
use std::collections::BTreeSet;
use std::fmt;

use chrono::{Datelike, Utc};
use domain::ids::{AgencyCode, BaseNumber, Iswc};
use domain::matching::near_misses::Likeness;
use domain::titles::resemblance::{Profile, Resemblance, likely_pairs};
use domain::work::Work;
use serde_json::json;
use sqlx::PgConnection;

use crate::store::{Seeds, Unit, View};
use crate::{Actor, Error, Registry, Result};

const PAIRS_AT_A_TIME: usize = 200;
const CREATORS_AT_A_TIME: i64 = 200;
/// A creator with more works than this is taken alone.
const PROLIFIC: i64 = 500;
/// All of a creator's titles are in memory at once.
const MOST_WORKS_COMPARED: i64 = 50_000;

/// What a run of the job did.
#[derive(Debug, Default)]
pub struct Suggested {
    pub new_pairs: usize,
    /// The creators who have too many works to compare them all.
    pub partly_compared: Vec<BaseNumber>,
}

impl fmt::Display for Suggested {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "New suggestions: {}", self.new_pairs)?;
        self.partly_compared.iter().try_for_each(|creator| {
            write!(
                formatter,
                ". Only {MOST_WORKS_COMPARED} works of {creator} were compared"
            )
        })
    }
}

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
        is_top(one) && is_top(other) && !is_apart(one, other) && !is_apart(other, one)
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
            works.sort_by_key(|iswc| (self.catalogue[*iswc].created_at, *iswc));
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
               SET (score, reasons, agencies, found_at) = (excluded.score, excluded.reasons, excluded.agencies, $2)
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

impl Registry {
    /// Compares each creator's works with one another, and stores the likely duplicates.
    pub async fn suggest_duplicates(&self, actor: &Actor) -> Result<Suggested> {
        actor.operate()?;
        let (started, mut last, mut suggested) = (Utc::now(), 0, Suggested::default());
        loop {
            let creators = sqlx::query!(
                r#"SELECT term, count(*) AS "works!" FROM search_terms WHERE term > $1 GROUP BY term ORDER BY term LIMIT $2"#,
                last,
                CREATORS_AT_A_TIME
            );
            let creators = creators.fetch_all(&self.pool).await?;
            let Some(end) = creators.last() else { break };
            last = end.term;
            let compared = creators.iter().filter(|creator| {
                creator.works > 1
                    && !domain::work::parties::is_generic(BaseNumber::from_digits(creator.term))
            });
            let (alone, together): (Vec<_>, Vec<_>) =
                compared.partition(|creator| creator.works > PROLIFIC);
            let too_prolific = alone
                .iter()
                .filter(|creator| creator.works > MOST_WORKS_COMPARED);
            suggested
                .partly_compared
                .extend(too_prolific.map(|creator| BaseNumber::from_digits(creator.term)));
            let groups = alone
                .chunks(1)
                .chain(together.chunks(40))
                .map(|group| Vec::from_iter(group.iter().map(|creator| creator.term)));
            for group in groups.collect::<Vec<_>>() {
                for pairs in self.likely_pairs_of(&group).await?.chunks(PAIRS_AT_A_TIME) {
                    suggested.new_pairs += self.store_suggestions(actor, pairs).await?;
                }
            }
        }
        // What this run did not find again has been merged, retired or retitled.
        sqlx::query!(
            "DELETE FROM duplicate_suggestions WHERE status = 'open' AND found_at < $1",
            started
        )
        .execute(&self.pool)
        .await?;
        Ok(suggested)
    }

    /// The pairs whose titles resemble each other. Their creators are yet to be compared.
    async fn likely_pairs_of(&self, creators: &[i64]) -> Result<Vec<Pair>> {
        let rows = sqlx::query!(
            r#"SELECT creator AS "creator!", own.iswc, titles AS "titles!" FROM unnest($1::bigint[]) creator,
               LATERAL (SELECT iswc FROM search_terms WHERE term = creator LIMIT $2) own,
               LATERAL (SELECT original || ARRAY(
                            SELECT DISTINCT title FROM submissions, json_array_elements_text(titles) title
                            WHERE iswc = own.iswc AND eligible AND state = 'live' AND title <> original) AS titles
                        FROM (SELECT title_of(core, submissions) AS original
                              FROM works WHERE iswc = own.iswc AND parent IS NULL OFFSET 0) own_title OFFSET 0) work"#,
            creators,
            MOST_WORKS_COMPARED
        );
        let rows = rows.fetch_all(&self.pool).await?;
        let compare = move || {
            let pairs = rows
                .chunk_by(|one, other| one.creator == other.creator)
                .flat_map(|works| {
                    let profiles: Vec<Profile> = works
                        .iter()
                        .map(|work| Profile::of(work.titles.iter().map(String::as_str)))
                        .collect();
                    let iswc = |index: usize| Iswc::from_digits(works[index].iswc);
                    likely_pairs(&profiles)
                        .into_iter()
                        .map(move |(one, other, _)| [iswc(one), iswc(other)])
                });
            pairs.collect()
        };
        tokio::task::spawn_blocking(compare)
            .await
            .map_err(|error| Error::Internal(error.to_string()))
    }

    async fn store_suggestions(&self, actor: &Actor, pairs: &[Pair]) -> Result<usize> {
        let mut reader = self.reader(actor).await?;
        reader.load(Seeds::iswcs(pairs.concat())).await?;
        let judged = pairs
            .iter()
            .filter_map(|pair| Some((*pair, reader.view.judge(*pair)?)));
        let judged: Vec<_> = judged.collect();
        reader.view.suggest(&mut reader.connection, &judged).await
    }
}

impl Unit<'_> {
    /// Judges the open suggestions of these saved works again, and withdraws those that no longer
    /// hold.
    pub(crate) async fn rescore_suggestions(&mut self, changed: &[i64]) -> Result<()> {
        if changed.is_empty() {
            return Ok(());
        }
        let open = sqlx::query!(
            r#"SELECT id AS "id!", older AS "older!", newer AS "newer!"
               FROM duplicate_suggestions
               WHERE status = 'open' AND older = ANY($1)
               UNION
               SELECT id, older, newer
               FROM duplicate_suggestions
               WHERE status = 'open' AND newer = ANY($1)"#,
            changed
        );
        let open = open.fetch_all(&mut *self.transaction).await?;
        for rows in open.chunks(PAIRS_AT_A_TIME) {
            let pairs: Vec<Pair> = rows
                .iter()
                .map(|row| [row.older, row.newer].map(Iswc::from_digits))
                .collect();
            self.load(Seeds::iswcs(pairs.concat())).await?;
            let mut judged = Vec::new();
            let mut withdrawn = Vec::new();
            for (row, pair) in rows.iter().zip(pairs) {
                match self.view.judge(pair) {
                    Some(found) => judged.push((pair, found)),
                    None => withdrawn.push(row.id),
                }
            }
            self.view.suggest(&mut self.transaction, &judged).await?;
            sqlx::query!(
                "DELETE FROM duplicate_suggestions WHERE id = ANY($1) AND status = 'open'",
                &withdrawn
            )
            .execute(&mut *self.transaction)
            .await?;
            self.view.clear();
        }
        Ok(())
    }
}
