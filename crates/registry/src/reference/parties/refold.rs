//! Bringing the stored words of names up to date with the program's way of folding letters.

use domain::titles::name_words;
use sqlx::PgConnection;

use crate::Result;

/// Only names with more than ASCII can be read differently by another release.
pub(crate) async fn refold_names(connection: &mut PgConnection) -> Result<()> {
    let mut last = -1;
    loop {
        let names = sqlx::query!(
            "SELECT name_number, last_name, first_name, words
             FROM party_names
             WHERE name_number > $1 AND octet_length(last_name || first_name) > length(last_name || first_name)
             ORDER BY name_number
             LIMIT 5000",
            last
        );
        let names = names.fetch_all(&mut *connection).await?;
        let Some(end) = names.last() else {
            return Ok(());
        };
        last = end.name_number;
        for name in names {
            let words = name_words(&format!("{} {}", name.last_name, name.first_name));
            if words != name.words {
                let update = sqlx::query!(
                    "UPDATE party_names SET words = $2, sort_name = array_to_string($2::text[], ' ')
                     WHERE name_number = $1",
                    name.name_number,
                    &words
                );
                update.execute(&mut *connection).await?;
            }
        }
    }
}
