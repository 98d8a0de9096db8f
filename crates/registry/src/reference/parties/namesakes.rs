//! Finding the parties that a name could mean. A common one means tens of thousands.

use std::collections::BTreeSet;

use domain::ids::BaseNumber;
use domain::titles::name_words;
use sqlx::PgConnection;

use crate::Result;

/// For each word of a name, the spellings that will do. It has at least one word.
pub(crate) struct NamePattern(Vec<Vec<String>>);

struct NameRow {
    words: Vec<String>,
    bearer: i64,
}

impl NamePattern {
    pub fn new(name: &str, spellings_of: impl Fn(&str) -> BTreeSet<String>) -> Option<Self> {
        let words: Vec<_> = name_words(name)
            .iter()
            .map(|word| Vec::from_iter(spellings_of(word)))
            .collect();
        (!words.is_empty()).then_some(Self(words))
    }

    /// The index narrows by these, and [`Self::bearers_among`] checks the rest.
    fn three_words(&self) -> [&[String]; 3] {
        [0, 1, usize::MAX].map(|position| &*self.0[position.min(self.0.len() - 1)])
    }

    fn bearers_among(&self, names: Vec<NameRow>) -> BTreeSet<BaseNumber> {
        let fits = |name: &NameRow| {
            let has_one_of = |spellings: &Vec<String>| {
                name.words
                    .iter()
                    .any(|word| spellings.binary_search(word).is_ok())
            };
            self.0.iter().all(has_one_of)
        };
        let fitting = names.into_iter().filter(fits);
        fitting
            .map(|name| BaseNumber::from_digits(name.bearer))
            .collect()
    }

    /// Every party with such a name.
    async fn bearers(&self, connection: &mut PgConnection) -> Result<BTreeSet<BaseNumber>> {
        let [first, second, last] = self.three_words();
        let query = sqlx::query_as!(
            NameRow,
            r#"SELECT words, (
                   SELECT coalesce(current_base, base_number) FROM parties WHERE base_number = name.base_number
               ) AS "bearer!"
               FROM party_names AS name
               WHERE words && $1 AND words && $2 AND words && $3"#,
            first,
            second,
            last
        );
        Ok(self.bearers_among(query.fetch_all(connection).await?))
    }

    /// Those of them who have another name too.
    pub async fn bearers_of_several(
        &self,
        connection: &mut PgConnection,
    ) -> Result<BTreeSet<BaseNumber>> {
        let [first, second, last] = self.three_words();
        let query = sqlx::query_as!(
            NameRow,
            r#"SELECT words, (
                   SELECT coalesce(current_base, base_number) FROM parties WHERE base_number = name.base_number
               ) AS "bearer!"
               FROM party_names AS name
               WHERE is_one_of_several AND words && $1 AND words && $2 AND words && $3"#,
            first,
            second,
            last
        );
        Ok(self.bearers_among(query.fetch_all(connection).await?))
    }
}

pub(crate) async fn namesakes(
    connection: &mut PgConnection,
    last_name: &str,
) -> Result<BTreeSet<BaseNumber>> {
    match NamePattern::new(last_name, |word| [word.to_owned()].into()) {
        Some(pattern) => pattern.bearers(connection).await,
        None => Ok(BTreeSet::new()),
    }
}
