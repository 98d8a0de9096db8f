//! Finding the parties that a name could mean. A common one means tens of thousands.

use std::collections::BTreeSet;

use domain::ids::BaseNumber;
use domain::titles::name_words;
use futures::TryStreamExt;
use sqlx::PgConnection;

use crate::Result;

/// For each word of a name, the spellings that will do. It has at least one word.
#[derive(Clone)]
pub(crate) struct NamePattern(Vec<Vec<String>>);

impl NamePattern {
    pub fn new(name: &str, spellings_of: impl Fn(&str) -> BTreeSet<String>) -> Option<Self> {
        let words: Vec<_> = name_words(name)
            .iter()
            .map(|word| Vec::from_iter(spellings_of(word)))
            .collect();
        (!words.is_empty()).then_some(Self(words))
    }

    pub fn fits(&self, words: &[String]) -> bool {
        self.0.iter().all(|spellings| {
            words
                .iter()
                .any(|word| spellings.binary_search(word).is_ok())
        })
    }

    /// Every party with such a name.
    pub async fn bearers(&self, connection: &mut PgConnection) -> Result<BTreeSet<BaseNumber>> {
        Ok(self.read_bearers(connection, i64::MAX).await?.0)
    }

    /// The same, or `None` if that takes reading more than `most` names.
    pub async fn few_bearers(
        &self,
        connection: &mut PgConnection,
        most: i64,
    ) -> Result<Option<BTreeSet<BaseNumber>>> {
        let (bearers, names_read) = self.read_bearers(connection, most + 1).await?;
        Ok((names_read <= most).then_some(bearers))
    }

    /// The index narrows by three of the words, and the rest are checked here.
    async fn read_bearers(
        &self,
        connection: &mut PgConnection,
        most: i64,
    ) -> Result<(BTreeSet<BaseNumber>, i64)> {
        let word = |position: usize| &self.0[position.min(self.0.len() - 1)];
        let query = sqlx::query!(
            r#"SELECT words, (
                   SELECT coalesce(current_base, base_number) FROM parties WHERE base_number = name.base_number
               ) AS "bearer!"
               FROM party_names name WHERE words && $1 AND words && $2 AND words && $3 LIMIT $4"#,
            word(0),
            word(1),
            word(usize::MAX),
            most
        );
        let (mut names, mut bearers, mut names_read) =
            (query.fetch(connection), BTreeSet::new(), 0);
        while let Some(name) = names.try_next().await? {
            names_read += 1;
            if self.fits(&name.words) {
                bearers.insert(BaseNumber::from_digits(name.bearer));
            }
        }
        Ok((bearers, names_read))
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
