//! Finding the works that a submission resembles, by the keys that are kept for that purpose.

use domain::ids::Iswc;
use domain::titles::resemblance::{Lookup, WORKS_PER_LOOKUP};
use sqlx::PgConnection;

use super::Item;
use crate::Result;

const LOOKUPS_AT_A_TIME: usize = 2_000;

/// Offers each item what its lookups find in the stored index.
pub(super) async fn look_up(connection: &mut PgConnection, items: &mut [&mut Item]) -> Result<()> {
    let mut wanted = Vec::new();
    for (position, item) in items.iter().enumerate() {
        wanted.extend((0..item.candidates.lookups.len()).map(|lookup| (position, lookup)));
    }
    for wanted in wanted.chunks(LOOKUPS_AT_A_TIME) {
        let lookups = wanted
            .iter()
            .map(|&(item, lookup)| &items[item].candidates.lookups[lookup]);
        for row in read(connection, lookups.collect()).await? {
            let (item, lookup) = wanted[row.number as usize - 1];
            items[item].candidates.offer_resembling(
                lookup,
                &row.sound,
                Iswc::from_digits(row.iswc),
            );
        }
    }
    Ok(())
}

struct FoundRow {
    /// The position of the lookup, from 1.
    number: i64,
    sound: String,
    iswc: i64,
}

async fn read(
    connection: &mut PgConnection,
    lookups: Vec<&(i64, Lookup)>,
) -> Result<Vec<FoundRow>> {
    let (creators, by_consonants, first, last): (Vec<i64>, Vec<bool>, Vec<&str>, Vec<String>) =
        lookups
            .into_iter()
            .map(|(creators, lookup)| {
                let (first, last) = lookup.range();
                (
                    *creators,
                    matches!(lookup, Lookup::Consonants(_)),
                    first,
                    last,
                )
            })
            .collect();
    let query = sqlx::query_as!(
        FoundRow,
        r#"SELECT wanted.number AS "number!", found.forward AS "sound!", found.iswc AS "iswc!"
           FROM unnest($1::bigint[], $2::boolean[], $3::text[], $4::text[])
               WITH ORDINALITY AS wanted (creators, by_consonants, first_key, last_key, number)
           CROSS JOIN LATERAL (
               (SELECT forward, iswc
                FROM match_keys
                WHERE NOT wanted.by_consonants
                  AND creators = wanted.creators
                  AND forward BETWEEN wanted.first_key AND wanted.last_key
                ORDER BY forward
                LIMIT $5)
               UNION ALL
               (SELECT forward, iswc
                FROM match_keys
                WHERE wanted.by_consonants
                  AND creators = wanted.creators
                  AND backward BETWEEN wanted.first_key AND wanted.last_key
                ORDER BY backward
                LIMIT $5)
           ) AS found"#,
        &creators,
        &by_consonants,
        &first as _,
        &last,
        WORKS_PER_LOOKUP as i64
    );
    Ok(query.fetch_all(connection).await?)
}
