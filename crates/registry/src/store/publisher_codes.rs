//! Storing publishers' own work codes, with the recordings that they named.

use std::collections::BTreeMap;

use domain::api::views::PublisherWorkCode;
use domain::ids::Iswc;
use itertools::Itertools;
use serde_json::{Value, json};
use sqlx::PgConnection;

use crate::Result;

/// What a request's ISRCs do to those that its work code has. A request without any leaves them
/// alone.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Isrcs {
    /// An allocation states the whole work.
    Replace,
    /// A resolution may be for one recording of many.
    Add,
}

/// A work code that comes twice is stored as if one request had followed the other.
pub(crate) async fn save_publisher_codes(
    connection: &mut PgConnection,
    codes: impl Iterator<Item = (Iswc, PublisherWorkCode)>,
    effect: Isrcs,
) -> Result<()> {
    let mut latest: BTreeMap<_, (Iswc, Vec<String>)> = BTreeMap::new();
    for (iswc, code) in codes {
        let (work, isrcs) = latest
            .entry((code.name_number, code.work_code))
            .or_insert((iswc, Vec::new()));
        if effect == Isrcs::Replace && !code.isrcs.is_empty() {
            isrcs.clear();
        }
        *work = iswc;
        isrcs.extend(code.isrcs);
    }
    if latest.is_empty() {
        return Ok(());
    }
    let rows = latest.into_iter().map(|((publisher, workcode), (iswc, isrcs))| {
        let isrcs = Vec::from_iter(isrcs.into_iter().unique());
        json!({ "publisher": publisher, "workcode": workcode, "iswc": iswc.digits(), "isrcs": isrcs })
    });
    sqlx::query!(
        "WITH stored AS (
             INSERT INTO publisher_work_codes AS known
             SELECT * FROM jsonb_populate_recordset(NULL::publisher_work_codes, $1)
             ON CONFLICT (publisher, workcode) DO UPDATE SET
                 iswc = excluded.iswc,
                 isrcs = CASE WHEN $2 AND excluded.isrcs <> '{}' THEN excluded.isrcs
                              ELSE known.isrcs || ARRAY(SELECT isrc FROM unnest(excluded.isrcs) isrc
                                                        WHERE isrc <> ALL(known.isrcs)) END
             RETURNING iswc
         )
         UPDATE works SET has_publisher_codes = true
         WHERE iswc = ANY(ARRAY(SELECT iswc FROM stored)) AND NOT has_publisher_codes",
        Value::from_iter(rows),
        effect == Isrcs::Replace
    )
    .execute(connection)
    .await?;
    Ok(())
}
