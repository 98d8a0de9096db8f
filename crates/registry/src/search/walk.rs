//! Walking the search index in the order of rank, until enough works have all that was asked for.

use std::collections::{HashMap, HashSet};

use domain::ids::Iswc;
use domain::matching::search_terms::{bloom_bits, creator_term};

use super::criteria::{CreatorCriteria, Group, RequiredName};
use super::question::Asker;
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

/// `unnest` flattens an array of arrays, so each inner one travels as text.
fn literals(groups: &[Group]) -> Vec<String> {
    let literal = |group: &Group| {
        format!(
            "{{{}}}",
            Vec::from_iter(group.iter().map(i64::to_string)).join(",")
        )
    };
    groups.iter().map(literal).collect()
}

struct CreatorName {
    iswc: i64,
    name_number: i64,
    words: Vec<String>,
}

impl Reader {
    /// The first `most` works that have these creators and a term of each group of `words`.
    pub(super) async fn works_with(
        &mut self,
        words: &[Group],
        creators: &CreatorCriteria,
        most: usize,
    ) -> Result<Vec<Ranked>> {
        let mut groups = [words, &creators.groups].concat();
        if groups.iter().any(Vec::is_empty) {
            return Ok(Vec::new());
        }
        let walked = self.take_cheapest_group(&mut groups, creators).await?;
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        let mut last = (-1, Iswc::from_digits(0));
        // Where a check will drop some, reading more at once saves a second stride.
        let mut stride = most.saturating_mul(if creators.names_to_check.is_empty() {
            1
        } else {
            2
        });
        while found.len() < most {
            stride = stride.min(LONGEST_STRIDE);
            let mut works = self.stride(&walked, &groups, last, stride).await?;
            let is_the_end = works.len() < stride;
            last = works.last().copied().unwrap_or(last);
            works.retain(|(_, iswc)| seen.insert(*iswc));
            let named = self
                .works_named(works.iter().map(|(_, iswc)| *iswc).collect(), creators)
                .await?;
            found.extend(works.into_iter().filter(|(_, iswc)| named.contains(iswc)));
            if is_the_end {
                break;
            }
            stride *= 4;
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
        let counted_up_to = if creators.common_name.is_some() {
            DEARER_THAN_A_COMMON_NAME
        } else {
            COMMON
        };
        let rarest = sqlx::query!(
            r#"SELECT position AS "position!", (
                   SELECT count(*) FROM (SELECT FROM search_terms WHERE term = ANY(terms::bigint[]) LIMIT $2) uses
               ) AS "uses!"
               FROM unnest($1::text[]) WITH ORDINALITY wanted (terms, position)
               ORDER BY 2, position DESC LIMIT 1"#,
            &literals(groups),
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
            (None, None) => Group::new(),
        })
    }

    /// The next works after `last` that have a term of `walked` and of each other group. The Bloom
    /// filter in the index rules most works out unread.
    async fn stride(
        &mut self,
        walked: &Group,
        others: &[Group],
        last: Ranked,
        most: usize,
    ) -> Result<Vec<Ranked>> {
        let bloom = others
            .iter()
            .filter(|group| group.len() == 1)
            .fold(0, |bloom, group| bloom | bloom_bits(group[0]));
        let rows = sqlx::query!(
            r#"WITH others AS MATERIALIZED (SELECT terms::bigint[] FROM unnest($3::text[]) terms)
               SELECT min(size) AS "size!", iswc
               FROM unnest($1::bigint[]) walked, LATERAL (
                   SELECT size, iswc FROM search_terms found
                   WHERE term = walked AND (size, iswc) > ($5, $6) AND bloom & $2 = $2 AND (cardinality($3) = 0 OR (
                       SELECT NOT EXISTS (SELECT FROM others WHERE NOT works.terms && others.terms)
                       FROM works WHERE iswc = found.iswc))
                   ORDER BY size, iswc LIMIT $4
               ) found
               GROUP BY iswc ORDER BY 1, 2 LIMIT $4"#,
            walked,
            bloom,
            &literals(others),
            most as i64,
            last.0,
            last.1.digits()
        );
        let rows = rows.fetch_all(&mut *self.connection).await?;
        Ok(rows
            .into_iter()
            .map(|row| (row.size, Iswc::from_digits(row.iswc)))
            .collect())
    }

    /// Those of these works whose creators have the names that the index cannot vouch for.
    pub(super) async fn works_named(
        &mut self,
        works: Vec<Iswc>,
        creators: &CreatorCriteria,
    ) -> Result<HashSet<Iswc>> {
        if creators.names_to_check.is_empty() || works.is_empty() {
            return Ok(works.into_iter().collect());
        }
        let digits: Vec<i64> = works.iter().map(|iswc| iswc.digits()).collect();
        let names = match creators.asker {
            Asker::Public => self.names_shown(&digits).await?,
            Asker::Agency | Asker::ThirdParty => self.names_borne(&digits).await?,
        };
        let mut by_work: HashMap<i64, Vec<CreatorName>> = HashMap::new();
        names
            .into_iter()
            .for_each(|name| by_work.entry(name.iswc).or_default().push(name));
        let is_among = |required: &RequiredName, names: &[CreatorName]| match required {
            RequiredName::Number(number) => {
                names.iter().any(|name| name.name_number == number.digits())
            }
            RequiredName::Words(pattern) => names.iter().any(|name| pattern.fits(&name.words)),
        };
        by_work.retain(|_, names| {
            creators
                .names_to_check
                .iter()
                .all(|required| is_among(required, names))
        });
        Ok(by_work.into_keys().map(Iswc::from_digits).collect())
    }

    /// The names on each work's public page.
    async fn names_shown(&mut self, works: &[i64]) -> Result<Vec<CreatorName>> {
        let query = sqlx::query_as!(
            CreatorName,
            r#"SELECT iswc, name_number, words
               FROM works, creators_of(core, submissions) credit, LATERAL (
                   SELECT name_number, words FROM party_names WHERE name_number = (credit ->> 'nameNumber')::bigint LIMIT 1
               ) name
               WHERE iswc = ANY($1)"#,
            works
        );
        Ok(query.fetch_all(&mut *self.connection).await?)
    }

    /// Every name of each work's creators. Their terms are the positive ones.
    async fn names_borne(&mut self, works: &[i64]) -> Result<Vec<CreatorName>> {
        let query = sqlx::query_as!(
            CreatorName,
            r#"SELECT iswc, name_number AS "name_number!", words AS "words!"
               FROM works, unnest(terms) term, LATERAL (SELECT * FROM names_leading_to(term) OFFSET 0) name
               WHERE iswc = ANY($1) AND term > 0"#,
            works
        );
        Ok(query.fetch_all(&mut *self.connection).await?)
    }
}
