//! Walking the search index in the order of rank, until enough works have all that was asked for.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use domain::ids::Iswc;
use domain::search::terms::creator_term;

use super::criteria::CreatorCriteria;
use super::group::Group;
use crate::Result;
use crate::store::Reader;

/// Counting this far is enough to tell a rare group from a common one.
const COMMON: i64 = 1000;
/// Checking the names of this many works costs about as much as listing the bearers of a common
/// name.
const DEARER_THAN_A_COMMON_NAME: i64 = 5000;
const LONGEST_STRIDE: usize = 20_000;

/// A work's place among results: the words in its title, and then its ISWC.
pub(super) type Ranked = (i16, Iswc);

/// A row of the index, from which a walk can go on.
#[derive(Clone, Copy)]
struct Step {
    term: i64,
    size: i16,
    iswc: i64,
}

/// A part of the index that one statement can read in order.
enum Path {
    Terms(Vec<i64>),
    Range(RangeInclusive<i64>),
}

/// What a work on the path must have besides.
struct Others {
    groups: Vec<String>,
    /// The filter in the index rules most works out unread.
    bloom: i64,
}

impl Reader {
    /// The first `most` works that have these creators and a term of each group of `words`. They
    /// are in the order of rank, but for those found through an unfinished word, which follow in
    /// the order of what it became.
    pub(super) async fn works_with(
        &mut self,
        words: &[Group],
        creators: &CreatorCriteria,
        most: usize,
    ) -> Result<Vec<Ranked>> {
        let mut groups = [words, &creators.groups].concat();
        if groups.iter().any(Group::is_empty) {
            return Ok(Vec::new());
        }
        let walked = self.take_cheapest_group(&mut groups, creators).await?;
        let others = Others {
            groups: groups.iter().map(Group::literal).collect(),
            bloom: groups.iter().fold(0, |bloom, group| bloom | group.bloom()),
        };
        let ranges = walked.ranges.into_iter().map(Path::Range);
        let mut found = Vec::new();
        let mut seen = HashSet::new();
        for path in [Path::Terms(walked.terms)].into_iter().chain(ranges) {
            let mut last = None;
            // Where a check will drop some, reading a few more saves a second stride.
            let mut stride = most.saturating_add(if creators.names_to_check.is_empty() {
                0
            } else {
                most.min(50)
            });
            while found.len() < most {
                stride = stride.min(LONGEST_STRIDE);
                let steps = match &path {
                    Path::Terms(terms) => self.stride_by_rank(terms, &others, last, stride).await?,
                    Path::Range(range) => self.stride_by_term(range, &others, last, stride).await?,
                };
                last = steps.last().copied();
                let works = steps
                    .iter()
                    .map(|step| (step.size, Iswc::from_digits(step.iswc)));
                let works: Vec<Ranked> = works.filter(|(_, iswc)| seen.insert(*iswc)).collect();
                let named = self
                    .works_named(works.iter().map(|(_, iswc)| *iswc).collect(), creators)
                    .await?;
                found.extend(works.into_iter().filter(|(_, iswc)| named.contains(iswc)));
                if steps.len() < stride {
                    break;
                }
                // While a stride finds most of what is needed, a shorter one finds the rest.
                stride = if found.len() > most / 2 {
                    stride.min(most / 4 + 1)
                } else {
                    stride * 4
                };
            }
        }
        found.truncate(most);
        Ok(found)
    }

    /// The rarest group, which leaves the list, or else the bearers of a common name.
    async fn take_cheapest_group(
        &mut self,
        groups: &mut Vec<Group>,
        creators: &CreatorCriteria,
    ) -> Result<Group> {
        if groups.len() == 1 && creators.common_name.is_none() {
            return Ok(groups.remove(0));
        }
        // Among common groups the last is taken, and a whole word is likely to be the rarer.
        groups.sort_by_key(|group| group.ranges.is_empty());
        let counted_up_to = if creators.common_name.is_some() {
            DEARER_THAN_A_COMMON_NAME
        } else {
            COMMON
        };
        let rarest = sqlx::query!(
            r#"SELECT position AS "position!", (
                   SELECT count(*) FROM (
                       SELECT
                       FROM unnest(terms::int8multirange) AS span
                       CROSS JOIN LATERAL (
                           SELECT FROM search_terms WHERE term >= lower(span) AND term < upper(span) LIMIT $2
                       ) AS uses_of_span
                       LIMIT $2
                   ) AS uses
               ) AS "uses!"
               FROM unnest($1::text[]) WITH ORDINALITY AS wanted (terms, position)
               ORDER BY 2, position DESC
               LIMIT 1"#,
            &Vec::from_iter(groups.iter().map(Group::literal)),
            counted_up_to
        );
        let rarest = rarest.fetch_optional(&mut *self.connection).await?;
        let rarest =
            rarest.filter(|rarest| rarest.uses < counted_up_to || creators.common_name.is_none());
        Ok(match (rarest, &creators.common_name) {
            (Some(rarest), _) => groups.remove(rarest.position as usize - 1),
            (None, Some(name)) => name
                .bearers(&mut self.connection)
                .await?
                .into_iter()
                .map(creator_term)
                .collect(),
            (None, None) => Group::default(),
        })
    }

    /// The next works after `last` that have one of these terms.
    async fn stride_by_rank(
        &mut self,
        terms: &[i64],
        others: &Others,
        last: Option<Step>,
        most: usize,
    ) -> Result<Vec<Step>> {
        let (size, iswc) = last.map_or((-1, 0), |last| (last.size, last.iswc));
        let query = sqlx::query_as!(
            Step,
            r#"WITH others AS MATERIALIZED (SELECT terms::int8multirange FROM unnest($3::text[]) AS terms)
               SELECT min(walked) AS "term!", min(size) AS "size!", iswc
               FROM unnest($1::bigint[]) AS walked
               CROSS JOIN LATERAL (
                   SELECT size, iswc
                   FROM search_terms AS found
                   WHERE term = walked AND (size, iswc) > ($5, $6) AND bloom & $2 = $2
                     AND (cardinality($3) = 0 OR (
                         SELECT NOT EXISTS (SELECT FROM others WHERE NOT others.terms @> ANY(works.terms))
                         FROM works WHERE iswc = found.iswc))
                   ORDER BY size, iswc
                   LIMIT $4
               ) AS found
               GROUP BY iswc
               ORDER BY 2, 3
               LIMIT $4"#,
            terms,
            others.bloom,
            &others.groups,
            most as i64,
            size,
            iswc
        );
        Ok(query.fetch_all(&mut *self.connection).await?)
    }

    /// The next works after `last` that have a term in this range.
    async fn stride_by_term(
        &mut self,
        range: &RangeInclusive<i64>,
        others: &Others,
        last: Option<Step>,
        most: usize,
    ) -> Result<Vec<Step>> {
        let last = last.unwrap_or(Step {
            term: *range.start(),
            size: -1,
            iswc: 0,
        });
        let query = sqlx::query_as!(
            Step,
            "WITH others AS MATERIALIZED (SELECT terms::int8multirange FROM unnest($3::text[]) AS terms)
             SELECT term, size, iswc
             FROM search_terms AS found
             WHERE (term, size, iswc) > ($5, $6, $7) AND term <= $1 AND bloom & $2 = $2
               AND (cardinality($3) = 0 OR (
                   SELECT NOT EXISTS (SELECT FROM others WHERE NOT others.terms @> ANY(works.terms))
                   FROM works WHERE iswc = found.iswc))
             ORDER BY term, size, iswc
             LIMIT $4",
            range.end(),
            others.bloom,
            &others.groups,
            most as i64,
            last.term,
            last.size,
            last.iswc
        );
        Ok(query.fetch_all(&mut *self.connection).await?)
    }
}
