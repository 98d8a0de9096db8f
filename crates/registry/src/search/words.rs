//! The forgiving search. A query is groups of terms: a work must have one term of each group.

use std::collections::{BTreeSet, HashSet};

use domain::ids::{Iswc, NameNumber};
use domain::index_keys::{bloom_bits, creator_term, slips, word_term};
use domain::limits::{self, check_count, check_text};
use domain::requests::{PartyQuery, WorkQuery};
use domain::settings::Source;
use domain::titles::{is_small_word, name_words, search_words};
use domain::validation::filled;

use crate::parties::bases_named;
use crate::store::Reader;
use crate::{Error, Page, Result};

pub(super) type Group = Vec<i64>;

/// In a shorter word, one edit makes another word more often than a typo.
const TYPO_LENGTHS: std::ops::RangeInclusive<usize> = 4..=24;

/// Counting this far is enough to tell a rare group from a common one.
const COMMON: i64 = 1000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    Exact,
    WithTypos,
}

impl Spelling {
    fn variants(self, word: &str) -> BTreeSet<String> {
        let forgives = self == Self::WithTypos && TYPO_LENGTHS.contains(&word.chars().count());
        let mut variants = if forgives && word.chars().all(char::is_alphabetic) {
            slips(word, 0..=word.len())
        } else {
            BTreeSet::new()
        };
        variants.insert(word.to_owned());
        variants
    }
}

pub(super) fn check_query(query: &WorkQuery) -> Result<()> {
    check_count("titles", query.titles.len(), limits::QUERY_TERMS)?;
    check_count("interestedParties", query.interested_parties.len(), limits::LIST_ITEMS)?;
    let names = query.interested_parties.iter().flat_map(|party| party.name.iter().chain(&party.last_name));
    query.titles.iter().try_for_each(|title| check_text("title", &title.title, limits::TITLE_CHARACTERS))?;
    Ok(names.into_iter().try_for_each(|name| check_text("name", name, limits::TITLE_CHARACTERS))?)
}

pub(super) fn name_number_of(party: &PartyQuery) -> Result<Option<NameNumber>> {
    let digits = filled(party.name_number.as_ref().map(|digits| digits.0.as_str()));
    Ok(digits.map(str::parse::<NameNumber>).transpose()?.filter(|number| number.digits() != 0))
}

impl Reader {
    /// Exact words first. Typos are forgiven only when those find nothing.
    pub(super) async fn find_by_words(&mut self, query: &WorkQuery, page: Page) -> Result<Vec<Iswc>> {
        check_query(query)?;
        let depth = (page.offset() + page.limit()).min(self.view.rules.settings.matching(Source::Search).search_depth);
        let titles: Vec<&str> = query.titles.iter().filter_map(|title| filled(Some(&title.title))).collect();
        for spelling in [Spelling::Exact, Spelling::WithTypos] {
            let creators = self.creator_groups(&query.interested_parties, spelling).await?;
            let mut found = match (titles.is_empty(), creators.is_empty()) {
                (true, true) => return Err(Error::invalid("titles", "Give a title or a creator to search for")),
                (true, false) => self.works_with(creators.clone(), depth).await?,
                (false, _) => Vec::new(),
            };
            for title in &titles {
                let words = self.word_groups(title, spelling).await?;
                if !words.is_empty() {
                    found.extend(self.works_with([words, creators.clone()].concat(), depth).await?);
                }
            }
            if !found.is_empty() {
                found.sort_unstable();
                let mut seen = HashSet::new();
                let ranked = found.into_iter().map(|(_, iswc)| iswc).filter(|iswc| seen.insert(*iswc));
                return Ok(ranked.take(depth as usize).skip(page.start as usize).collect());
            }
        }
        Ok(Vec::new())
    }

    /// A group for each creator: the parties that the number or name could mean.
    pub(super) async fn creator_groups(&mut self, parties: &[PartyQuery], spelling: Spelling) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        for party in parties {
            let name = filled(party.last_name.as_deref()).into_iter().chain(filled(party.name.as_deref()));
            let words: BTreeSet<String> = name.flat_map(name_words).take(limits::QUERY_TERMS).collect();
            let bases = if let Some(number) = name_number_of(party)? {
                self.view.load_names(&mut self.connection, vec![number]).await?;
                let bearers = self.view.directory.name(number).into_iter().flat_map(|name| &name.bearers);
                bearers.map(|bearer| bearer.base_number).collect()
            } else if words.is_empty() {
                continue;
            } else {
                let words: Vec<Vec<String>> =
                    words.iter().map(|word| Vec::from_iter(spelling.variants(word))).collect();
                bases_named(&mut self.connection, &words).await?
            };
            groups.push(bases.into_iter().map(creator_term).collect::<BTreeSet<_>>().into_iter().collect::<Group>());
            if groups.last().is_some_and(Vec::is_empty) {
                break;
            }
        }
        Ok(groups)
    }

    /// A group for each word that matters: the word, and those of its variants that some title has.
    pub(super) async fn word_groups(&mut self, title: &str, spelling: Spelling) -> Result<Vec<Group>> {
        let mut words = search_words(title);
        if !words.iter().all(|word| is_small_word(word)) {
            words.retain(|word| !is_small_word(word));
        }
        let group = |word: &String| {
            let variants = spelling.variants(word).into_iter().filter(|variant| variant != word);
            let stems = variants.flat_map(|variant| search_words(&variant)).chain([word.clone()]);
            stems.map(|stem| word_term(&stem)).collect::<BTreeSet<_>>().into_iter().collect()
        };
        let mut groups: Vec<Group> = words.iter().take(limits::QUERY_TERMS).map(group).collect();
        if spelling == Spelling::WithTypos {
            let used = sqlx::query_scalar!(
                r#"SELECT wanted AS "term!" FROM unnest($1::bigint[]) wanted,
                   LATERAL (SELECT FROM search_terms WHERE term = wanted LIMIT 1) used"#,
                &groups.concat()
            );
            let used: HashSet<i64> = used.fetch_all(&mut *self.connection).await?.into_iter().collect();
            groups.iter_mut().for_each(|group| group.retain(|term| used.contains(term)));
        }
        Ok(groups)
    }

    /// Walks the rarest group in the order of rank, and stops after `most` works that have the other groups too.
    pub(super) async fn works_with(&mut self, mut groups: Vec<Group>, most: i64) -> Result<Vec<(i16, Iswc)>> {
        if groups.iter().any(Vec::is_empty) {
            return Ok(Vec::new());
        }
        let literal = |group: &Group| format!("{{{}}}", group.iter().map(i64::to_string).collect::<Vec<_>>().join(","));
        let mut rarest = 0;
        if groups.len() > 1 {
            let position = sqlx::query_scalar!(
                r#"SELECT position AS "position!" FROM unnest($1::text[]) WITH ORDINALITY wanted (terms, position)
                   ORDER BY (SELECT count(*) FROM (SELECT FROM search_terms WHERE term = ANY(terms::bigint[]) LIMIT $2) uses),
                       position DESC LIMIT 1"#,
                &groups.iter().map(literal).collect::<Vec<_>>(),
                COMMON
            );
            rarest = position.fetch_one(&mut *self.connection).await? as usize - 1;
        }
        let walked = groups.remove(rarest);
        let bloom = groups.iter().filter(|group| group.len() == 1).fold(0, |bloom, group| bloom | bloom_bits(group[0]));
        let rows = sqlx::query!(
            r#"WITH others AS MATERIALIZED (SELECT terms::bigint[] FROM unnest($3::text[]) terms)
               SELECT min(size) AS "size!", iswc FROM unnest($1::bigint[]) walked, LATERAL (
                   SELECT size, iswc FROM search_terms found
                   WHERE term = walked AND bloom & $2 = $2 AND (cardinality($3) = 0 OR (
                       SELECT NOT EXISTS (SELECT FROM others WHERE NOT works.terms && others.terms)
                       FROM works WHERE iswc = found.iswc))
                   ORDER BY size, iswc LIMIT $4
               ) found GROUP BY iswc ORDER BY 1, 2 LIMIT $4"#,
            &walked,
            bloom,
            &groups.iter().map(literal).collect::<Vec<_>>(),
            most
        );
        let rows = rows.fetch_all(&mut *self.connection).await?;
        Ok(rows.into_iter().map(|row| (row.size, Iswc::from_digits(row.iswc))).collect())
    }
}
