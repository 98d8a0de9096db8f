//! Storing the recordings that labels have linked to works.

use domain::ids::Iswc;
use domain::work::LabelRecord;
use serde_json::{Value, json};
use sqlx::PgConnection;

use crate::{Error, Result};

/// No work code may come twice. It is a conflict if one is on another work, unless that is retired.
pub(crate) async fn save_label_records(
    connection: &mut PgConnection,
    records: impl Iterator<Item = &(Iswc, LabelRecord)>,
) -> Result<()> {
    let rows = Vec::from_iter(records.map(|(iswc, record)| {
        json!({ "label": record.label, "workcode": record.workcode, "iswc": iswc.digits(), "isrcs": record.isrcs })
    }));
    let count = rows.len() as i64;
    if count == 0 {
        return Ok(());
    }
    let stored = sqlx::query_scalar!(
        r#"WITH stored AS (
               INSERT INTO label_records AS known
               SELECT * FROM jsonb_populate_recordset(NULL::label_records, $1)
               ON CONFLICT (label, workcode) DO UPDATE SET (iswc, isrcs) = (excluded.iswc, excluded.isrcs)
               WHERE known.iswc = excluded.iswc OR (SELECT retired FROM works WHERE iswc = known.iswc)
               RETURNING iswc
           ), flagged AS (
               UPDATE works SET has_label_records = true
               WHERE iswc = ANY(ARRAY(SELECT iswc FROM stored)) AND NOT has_label_records
           )
           SELECT count(*) AS "count!" FROM stored"#,
        Value::Array(rows)
    );
    match stored.fetch_one(connection).await? == count {
        true => Ok(()),
        false => Err(Error::Conflict),
    }
}
