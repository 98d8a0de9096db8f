//! The statements that read merge trees. Each reads whole trees, so what it returns is consistent.

use chrono::{DateTime, Utc};
use domain::ids::{AgencyCode, Iswc};
use domain::record::Core;
use domain::views::PublisherWorkCode;
use domain::work::{Stamp, Submission, Work};
use sqlx::PgConnection;
use sqlx::types::Json;

use crate::Result;

/// What to load trees for. An ISWC may be preferred or archived, and a submission live or deleted.
#[derive(Default)]
pub(crate) struct Seeds {
    pub iswcs: Vec<Iswc>,
    pub work_codes: Vec<(AgencyCode, String)>,
    pub submission_ids: Vec<i64>,
}

impl Seeds {
    pub fn iswcs(iswcs: impl IntoIterator<Item = Iswc>) -> Self {
        Self { iswcs: iswcs.into_iter().collect(), ..Self::default() }
    }
}

/// A work, and the top of its chain.
pub(super) type StoredWork = (Work, Iswc);

#[derive(sqlx::FromRow)]
struct Row {
    iswc: i64,
    parent: Option<i64>,
    top: Option<i64>,
    version: i32,
    agency: i16,
    retired: bool,
    created_at: DateTime<Utc>,
    modified_at: DateTime<Utc>,
    modified_by: i16,
    core: Json<Core>,
    submissions: Json<Vec<Submission>>,
    codes: Option<Json<Vec<PublisherWorkCode>>>,
}

macro_rules! select_rows {
    ($rest:literal) => {
        sqlx::query_as::<_, Row>(concat!(
            "SELECT iswc, parent, top, version, agency, retired, created_at, modified_at, modified_by, core, submissions,
                    CASE WHEN has_publisher_codes THEN publisher_codes_of(iswc) END AS codes ",
            $rest
        ))
    };
}

impl From<Row> for StoredWork {
    fn from(row: Row) -> Self {
        let work = Work {
            iswc: Iswc::from_digits(row.iswc),
            version: row.version,
            agency: AgencyCode::from_number(row.agency),
            core: row.core.0,
            parent: row.parent.map(Iswc::from_digits),
            retired: row.retired,
            submissions: row.submissions.0,
            publisher_codes: row.codes.map(|codes| codes.0).unwrap_or_default(),
            created_at: row.created_at,
            modified: Stamp { at: row.modified_at, by: AgencyCode::from_number(row.modified_by) },
        };
        (work, Iswc::from_digits(row.top.unwrap_or(row.iswc)))
    }
}

/// The usual lookup, at a third of the cost: one preferred ISWC or one work code, and a work outside any merge.
pub(super) async fn read_lone_work(connection: &mut PgConnection, seeds: &Seeds) -> Result<Option<StoredWork>> {
    let query = match (&seeds.iswcs[..], &seeds.work_codes[..], &seeds.submission_ids[..]) {
        ([iswc], [], []) => {
            select_rows!("FROM works WHERE iswc = $1 AND parent IS NULL AND NOT has_children").bind(iswc.digits())
        }
        ([], [(agency, code)], []) => select_rows!(
            "FROM works WHERE parent IS NULL AND NOT has_children
                 AND iswc = (SELECT iswc FROM submissions WHERE agency = $1 AND workcode = $2 AND state <> 'deleted')"
        )
        .bind(agency.number())
        .bind(code),
        _ => return Ok(None),
    };
    Ok(query.fetch_optional(connection).await?.map(Into::into))
}

pub(super) async fn read_trees(connection: &mut PgConnection, seeds: Seeds) -> Result<Vec<StoredWork>> {
    let iswcs: Vec<i64> = seeds.iswcs.iter().map(|iswc| iswc.digits()).collect();
    let (agencies, codes): (Vec<i16>, Vec<String>) =
        seeds.work_codes.into_iter().map(|(agency, code)| (agency.number(), code)).unzip();
    let query = select_rows!(
        "FROM (
             SELECT ARRAY(SELECT coalesce(top, iswc) FROM works WHERE iswc = ANY($1 || ARRAY(
                 SELECT iswc FROM submissions WHERE archived_iswc = ANY($1)
                 UNION ALL SELECT iswc FROM submissions WHERE id = ANY($4)
                 UNION ALL SELECT found.iswc FROM unnest($2, $3) AS wanted (agency, code), LATERAL (
                     SELECT iswc FROM submissions
                     WHERE agency = wanted.agency AND workcode = wanted.code AND state <> 'deleted'
                     UNION ALL SELECT iswc FROM submissions
                     WHERE agency = wanted.agency AND workcode = wanted.code AND state = 'deleted'
                 ) found
             ))) AS tops OFFSET 0
         ) seeded, LATERAL (
             SELECT * FROM works WHERE iswc = ANY(tops) UNION ALL SELECT * FROM works WHERE top = ANY(tops)
         ) tree"
    );
    let rows = query.bind(iswcs).bind(agencies).bind(codes).bind(seeds.submission_ids).fetch_all(connection).await?;
    Ok(rows.into_iter().map(Into::into).collect())
}
