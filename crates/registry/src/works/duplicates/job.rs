//! The daily job. It compares the works of each creator of whom any work has changed.
//!
//! What it has yet to do is stored, so a run that is interrupted loses nothing.

use std::fmt;

use chrono::Utc;
use domain::ids::{BaseNumber, Iswc};
use domain::titles::resemblance::{Profile, likely_pairs};
use domain::work::parties::is_generic;

use super::{OpenSuggestion, PAIRS_AT_A_TIME, Pair};
use crate::store::{Reader, Seeds, View};
use crate::upkeep::Pace;
use crate::{Actor, Error, Registry, Result};

/// Each is of one transaction's works.
const LISTS_AT_A_TIME: i64 = 50;
const CREATORS_AT_A_TIME: i64 = 1000;
/// Creators are compared in groups with about this many works.
const WORKS_AT_A_TIME: i64 = 2000;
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

struct Creator {
    base_number: i64,
    works: i64,
}

/// Leaves out those who have nothing to compare.
fn in_groups(creators: &[Creator]) -> Vec<Vec<i64>> {
    let mut groups: Vec<Vec<i64>> = Vec::new();
    let mut room = 0;
    for Creator { base_number, works } in creators {
        if *works < 2 || is_generic(BaseNumber::from_digits(*base_number)) {
            continue;
        }
        match groups.last_mut() {
            Some(group) if *works <= room => group.push(*base_number),
            _ => {
                groups.push(vec![*base_number]);
                room = WORKS_AT_A_TIME;
            }
        }
        room -= works;
    }
    groups
}

impl Registry {
    /// Stores the likely duplicates among what has changed, and withdraws those that no longer hold.
    pub async fn suggest_duplicates(&self, actor: &Actor) -> Result<Suggested> {
        actor.operate()?;
        self.distrust_reference();
        let started = Utc::now();
        let mut pace = Pace::of(actor);
        let lists = sqlx::query_scalar!(r#"SELECT count(*) AS "lists!" FROM works_to_compare"#);
        // Changes that come meanwhile wait for the next run, or this one might never end.
        for _ in (0..lists.fetch_one(&self.pool).await?).step_by(LISTS_AT_A_TIME as usize) {
            self.turn_works_into_creators().await?;
            pace.give_way().await;
        }
        let mut suggested = Suggested::default();
        while self
            .compare_next_creators(actor, &mut pace, &mut suggested)
            .await?
        {}
        loop {
            pace.give_way().await;
            // The register, the settings and the year decide who may review a suggestion.
            let stale = sqlx::query_as!(
                OpenSuggestion,
                "SELECT id, older, newer
                 FROM duplicate_suggestions
                 WHERE status = 'open' AND found_at < (
                     SELECT least($1, greatest(rules_changed_at, date_trunc('year', now()))) FROM registry_state)
                 LIMIT $2",
                started,
                PAIRS_AT_A_TIME as i64
            );
            let Reader {
                mut connection,
                mut view,
            } = self.reader(actor).await?;
            let stale = stale.fetch_all(&mut *connection).await?;
            if stale.is_empty() {
                return Ok(suggested);
            }
            view.judge_again(&mut connection, &stale).await?;
        }
    }

    async fn turn_works_into_creators(&self) -> Result<()> {
        let mut view = View::new(self.reference().await?);
        let mut transaction = self.pool.begin().await?;
        let changed = sqlx::query_scalar!(
            r#"WITH taken AS (
                   DELETE FROM works_to_compare
                   WHERE ctid = ANY(ARRAY(SELECT ctid FROM works_to_compare LIMIT $1))
                   RETURNING works
               ), changed AS (
                   SELECT ARRAY(SELECT DISTINCT unnest(works) FROM taken) AS iswcs
               ), noted AS (
                   INSERT INTO creators_to_compare
                   SELECT DISTINCT translate(credit ->> 'baseNumber', 'I-', '')::bigint
                   FROM works, creators_of(core, submissions) AS credit
                   WHERE iswc = ANY((SELECT iswcs FROM changed)::bigint[])
                   ON CONFLICT DO NOTHING
               )
               SELECT iswcs AS "iswcs!" FROM changed"#,
            LISTS_AT_A_TIME
        );
        let changed = changed.fetch_one(&mut *transaction).await?;
        view.rescore_suggestions(&mut transaction, &changed).await?;
        Ok(transaction.commit().await?)
    }

    /// False when there were none left.
    async fn compare_next_creators(
        &self,
        actor: &Actor,
        pace: &mut Pace,
        suggested: &mut Suggested,
    ) -> Result<bool> {
        let next = sqlx::query_as!(
            Creator,
            r#"SELECT base_number, (SELECT count(*) FROM works_of_creator(base_number)) AS "works!"
               FROM creators_to_compare
               ORDER BY base_number
               LIMIT $1"#,
            CREATORS_AT_A_TIME
        );
        let creators = next.fetch_all(&self.pool).await?;
        for group in in_groups(&creators) {
            pace.give_way().await;
            for pairs in self.likely_pairs_of(&group).await?.chunks(PAIRS_AT_A_TIME) {
                suggested.new_pairs += self.store_suggestions(actor, pairs).await?;
                pace.give_way().await;
            }
        }
        let too_prolific = creators
            .iter()
            .filter(|creator| creator.works > MOST_WORKS_COMPARED);
        let too_prolific = too_prolific.map(|creator| BaseNumber::from_digits(creator.base_number));
        suggested
            .partly_compared
            .extend(too_prolific.filter(|creator| !is_generic(*creator)));
        let done = Vec::from_iter(creators.iter().map(|creator| creator.base_number));
        let cross_off = sqlx::query!(
            "DELETE FROM creators_to_compare WHERE base_number = ANY($1)",
            &done
        );
        cross_off.execute(&self.pool).await?;
        Ok(!done.is_empty())
    }

    /// The pairs whose titles resemble each other. Their creators are yet to be compared.
    async fn likely_pairs_of(&self, creators: &[i64]) -> Result<Vec<Pair>> {
        let rows = sqlx::query!(
            r#"SELECT creator AS "creator!", own.iswc AS "iswc!", titles AS "titles!"
               FROM unnest($1::bigint[]) AS creator
               CROSS JOIN LATERAL (
                   SELECT iswc FROM works_of_creator(creator) AS iswc ORDER BY iswc DESC LIMIT $2
               ) AS own
               CROSS JOIN LATERAL (
                   SELECT title_of(core, submissions) AS original
                   FROM works
                   WHERE iswc = own.iswc AND parent IS NULL
                   OFFSET 0
               ) AS work
               CROSS JOIN LATERAL (
                   SELECT original || ARRAY(
                       SELECT DISTINCT title
                       FROM submissions, json_array_elements_text(titles) AS title
                       WHERE iswc = own.iswc AND eligible AND state = 'live' AND title <> original
                   ) AS titles
                   OFFSET 0
               ) AS titled"#,
            creators,
            MOST_WORKS_COMPARED
        );
        let rows = rows.fetch_all(&self.pool).await?;
        let compare = move || {
            let of_each_creator = rows.chunk_by(|one, other| one.creator == other.creator);
            let pairs = of_each_creator.flat_map(|works| {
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
