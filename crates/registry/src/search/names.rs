//! Checking works for the names that the index cannot vouch for.

use std::collections::{HashMap, HashSet};

use domain::ids::Iswc;
use domain::search::terms::words_of_a_name;

use super::criteria::{CreatorCriteria, RequiredName};
use super::question::Asker;
use crate::Result;
use crate::store::Reader;

struct CreatorName {
    iswc: i64,
    name_number: i64,
    words: Vec<String>,
}

impl RequiredName {
    fn fits(&self, name: &CreatorName) -> bool {
        match self {
            Self::Number(number) => name.name_number == number.digits(),
            Self::Words(pattern) => pattern.fits(&name.words),
            Self::Starts(starts) => starts
                .iter()
                .all(|start| name.words.iter().any(|word| word.starts_with(start))),
        }
    }
}

impl Reader {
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
        for mut name in names {
            if !name.words.iter().all(|word| word.is_ascii()) {
                name.words = words_of_a_name(&name.words.join(" "));
            }
            by_work.entry(name.iswc).or_default().push(name);
        }
        by_work.retain(|_, names| {
            let is_among_them =
                |required: &RequiredName| names.iter().any(|name| required.fits(name));
            creators.names_to_check.iter().all(is_among_them)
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
