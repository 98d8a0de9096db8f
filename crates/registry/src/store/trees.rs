//! The statements that read merge trees. Each reads whole trees, so what it returns is consistent.

use domain::ids::{AgencyCode, Iswc};
use domain::work::stored_submission::StoredSubmission;
use domain::work::{Stamp, Submission, Work, implied_core};
use futures::TryStreamExt;
use serde::de::DeserializeOwned;
use sqlx::postgres::{PgArguments, PgRow};
use sqlx::query::QueryAs;
use sqlx::{FromRow, PgConnection, Postgres, Row};

use crate::{Error, Result};

/// Among more, some work is likely to be in a merge.
const MOST_LONE_SEEDS: usize = 40;
/// Up to here, trying every agency with every code is cheaper than pairing them.
const MOST_CROSSED_CODES: usize = 3;

/// What to load trees for. An ISWC may be preferred or archived, and a submission live or deleted.
#[derive(Default)]
pub(crate) struct Seeds {
    pub iswcs: Vec<Iswc>,
    pub work_codes: Vec<(AgencyCode, String)>,
    /// Whether the works of deleted submissions with these codes may be left out.
    pub skips_deleted: bool,
    pub submission_ids: Vec<i64>,
}

impl Seeds {
    pub fn iswcs(iswcs: impl IntoIterator<Item = Iswc>) -> Self {
        Self {
            iswcs: iswcs.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn add_iswc(iswc: &Iswc, seeds: &mut Self) {
        seeds.iswcs.push(*iswc);
    }

    /// The ISWCs, then the work codes' agencies and codes.
    fn columns(&self) -> (Vec<i64>, Vec<i16>, Vec<&str>) {
        let (agencies, codes) = self
            .work_codes
            .iter()
            .map(|(agency, code)| (agency.number(), code.as_str()))
            .unzip();
        (
            self.iswcs.iter().map(|iswc| iswc.digits()).collect(),
            agencies,
            codes,
        )
    }
}

pub(super) struct StoredWork {
    pub work: Work,
    /// The top of its chain.
    pub top: Iswc,
    pub bytes: usize,
    has_children: bool,
}

macro_rules! select_rows {
    ($($rest:expr),*) => {
        sqlx::query_as::<_, StoredWork>(concat!(
            "SELECT iswc, parent, top, version, agency, retired, created_at, modified_at, modified_by, core, submissions,
                    has_children, CASE WHEN has_publisher_codes THEN publisher_codes_of(iswc) END AS codes,
                    provisional, CASE WHEN has_label_records THEN label_records_of(iswc) END AS label_records ",
            $($rest),*
        ))
    };
}

/// The works that have or had the work codes in `$2` and `$3`. Each state has an index of its own.
macro_rules! holders_of_codes {
    () => {
        "SELECT found.iswc FROM (SELECT unnest($2) AS agency, unnest($3) AS code) wanted, LATERAL (
             SELECT iswc FROM submissions WHERE agency = wanted.agency AND workcode = wanted.code AND state <> 'deleted'
             UNION ALL
             SELECT iswc FROM submissions WHERE agency = wanted.agency AND workcode = wanted.code AND state = 'deleted'
         ) found"
    };
}

/// Parsing it as text is faster than sqlx's way, which checks each string's encoding apart.
fn json<T: DeserializeOwned>(row: &PgRow, column: usize) -> sqlx::Result<Option<T>> {
    let text: Option<&str> = row.try_get_unchecked(column)?;
    text.map(serde_json::from_str)
        .transpose()
        .map_err(|error| sqlx::Error::Decode(error.into()))
}

/// By position in `select_rows`, which saves looking up each name.
impl FromRow<'_, PgRow> for StoredWork {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let stored: Vec<StoredSubmission> = json(row, 10)?.unwrap_or_default();
        let submissions: Vec<Submission> = stored.into_iter().map(Into::into).collect();
        let core = implied_core::from_stored(json(row, 9)?, submissions.first());
        let work = Work {
            iswc: Iswc::from_digits(row.try_get(0)?),
            parent: row.try_get::<Option<i64>, _>(1)?.map(Iswc::from_digits),
            version: row.try_get(3)?,
            agency: AgencyCode::from_number(row.try_get(4)?),
            retired: row.try_get(5)?,
            created_at: row.try_get(6)?,
            modified: Stamp {
                at: row.try_get(7)?,
                by: AgencyCode::from_number(row.try_get(8)?),
            },
            core: core.ok_or_else(|| {
                sqlx::Error::Decode("a work has neither a core nor a submission".into())
            })?,
            submissions,
            publisher_codes: json(row, 12)?.unwrap_or_default(),
            provisional: row.try_get(13)?,
            label_records: json(row, 14)?.unwrap_or_default(),
        };
        let top = row
            .try_get::<Option<i64>, _>(2)?
            .map_or(work.iswc, Iswc::from_digits);
        let bytes = row.try_get_unchecked::<&[u8], _>(10)?.len();
        Ok(Self {
            work,
            top,
            bytes,
            has_children: row.try_get(11)?,
        })
    }
}

/// Stops reading once the works, apart from the largest, take more than `room` bytes.
async fn read_within(
    room: usize,
    query: QueryAs<'_, Postgres, StoredWork, PgArguments>,
    connection: &mut PgConnection,
) -> Result<Vec<StoredWork>> {
    let (mut works, mut total, mut largest) = (Vec::new(), 0, 0);
    let mut rows = query.fetch(connection);
    while let Some(row) = rows.try_next().await? {
        (total, largest) = (total + row.bytes, largest.max(row.bytes));
        if total - largest > room {
            return Err(Error::TooMuchAtOnce);
        }
        works.push(row);
    }
    Ok(works)
}

/// The usual case, at a fraction of the cost: a few preferred ISWCs and work codes, and no work
/// that is in a merge.
pub(super) async fn read_lone_works(
    connection: &mut PgConnection,
    seeds: &Seeds,
    room: usize,
) -> Result<Option<Vec<StoredWork>>> {
    if !seeds.submission_ids.is_empty()
        || seeds.iswcs.len() + seeds.work_codes.len() > MOST_LONE_SEEDS
    {
        return Ok(None);
    }
    let (iswcs, agencies, codes) = seeds.columns();
    let query = if codes.is_empty() {
        select_rows!("FROM works WHERE iswc = ANY($1)").bind(&iswcs)
    } else if iswcs.is_empty() && seeds.skips_deleted && codes.len() <= MOST_CROSSED_CODES {
        select_rows!(
            "FROM works WHERE iswc = ANY(ARRAY(
                 SELECT iswc FROM submissions WHERE agency = ANY($1) AND workcode = ANY($2) AND state <> 'deleted'))"
        )
        .bind(agencies)
        .bind(codes)
    } else {
        select_rows!(
            "FROM works WHERE iswc = ANY($1 || ARRAY(",
            holders_of_codes!(),
            "))"
        )
        .bind(&iswcs)
        .bind(agencies)
        .bind(codes)
    };
    let rows = read_within(room, query, connection).await?;
    let are_alone = rows
        .iter()
        .all(|row| row.work.parent.is_none() && !row.has_children);
    let are_preferred = iswcs
        .iter()
        .all(|iswc| rows.iter().any(|row| row.work.iswc.digits() == *iswc));
    Ok((are_alone && are_preferred).then_some(rows))
}

pub(super) async fn read_trees(
    connection: &mut PgConnection,
    seeds: &Seeds,
    room: usize,
) -> Result<Vec<StoredWork>> {
    let (iswcs, agencies, codes) = seeds.columns();
    let query = select_rows!(
        "FROM (
             SELECT ARRAY(SELECT coalesce(top, iswc) FROM works WHERE iswc = ANY($1 || ARRAY(
                 SELECT iswc FROM submissions WHERE archived_iswc = ANY($1)
                 UNION ALL SELECT iswc FROM submissions WHERE id = ANY($4) UNION ALL ",
        holders_of_codes!(),
        "))) AS tops OFFSET 0
         ) seeded, LATERAL (
             SELECT * FROM works WHERE iswc = ANY(tops) UNION ALL SELECT * FROM works WHERE top = ANY(tops)
         ) tree"
    );
    read_within(
        room,
        query
            .bind(iswcs)
            .bind(agencies)
            .bind(codes)
            .bind(&seeds.submission_ids),
        connection,
    )
    .await
}
