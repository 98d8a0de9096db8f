//! Verifies the stored invariants that no constraint can express.

use std::sync::Arc;

use domain::ids::Iswc;
use sqlx::{Executor, PgConnection};

use crate::db::session::{allow_long_statements, allow_table_scans};
use crate::reference::Reference;
use crate::reference::ranges::ranges_within;
use crate::store::index::IndexRows;
use crate::store::{Portions, Seeds, View, WORKS_AT_A_TIME};
use crate::{Actor, Registry, Result};

/// Enough to show what is wrong, in a report that still fits in memory.
const MOST_OF_A_KIND: usize = 100;

/// Each claim, and a query for the ISWCs that break it.
const INVARIANTS: &[(&str, &str)] = &[
    ("is missing from the list of issued ISWCs", "
        SELECT iswc FROM works EXCEPT SELECT iswc FROM iswcs
        UNION (SELECT archived_iswc FROM submissions WHERE archived_iswc IS NOT NULL EXCEPT SELECT iswc FROM iswcs)"),
    ("has no live, eligible submission, and is not retired", "
        SELECT iswc FROM works WHERE NOT retired AND NOT provisional
        EXCEPT SELECT iswc FROM submissions WHERE eligible AND state = 'live'"),
    ("is retired or unknown, and has a live submission", "
        SELECT iswc FROM submissions WHERE state = 'live' EXCEPT SELECT iswc FROM works WHERE NOT retired"),
    ("has a work code that another live submission has too", "
        SELECT unnest(array_agg(iswc)) FROM submissions WHERE state <> 'deleted' GROUP BY agency, workcode HAVING count(*) > 1"),
    ("is in a merge link with a retired or unknown work", "
        SELECT child.iswc FROM works child LEFT JOIN works parent ON parent.iswc = child.parent
        WHERE child.parent IS NOT NULL AND (child.retired OR parent.retired IS NOT false)"),
    ("is in a merge cycle", "
        WITH RECURSIVE above AS (
            SELECT iswc, parent FROM works WHERE parent IS NOT NULL
            UNION SELECT above.iswc, works.parent FROM above JOIN works ON works.iswc = above.parent
        ) SELECT iswc FROM above WHERE iswc = parent"),
    ("records the wrong top for its merge chain", "
        SELECT child.iswc FROM works child JOIN works parent ON parent.iswc = child.parent
        WHERE child.top IS DISTINCT FROM coalesce(parent.top, parent.iswc)"),
    ("has a submission that was led there from a work not merged into it", "
        WITH RECURSIVE led AS (SELECT iswc, matched_iswc FROM submissions WHERE matched_iswc IS NOT NULL AND state = 'live'),
        above AS (
            SELECT iswc AS start, parent FROM works WHERE iswc IN (SELECT matched_iswc FROM led)
            UNION SELECT start, works.parent FROM above JOIN works ON works.iswc = above.parent
        ) SELECT iswc FROM led WHERE NOT EXISTS (SELECT FROM above WHERE (start, parent) = (led.matched_iswc, led.iswc))"),
    ("holds submissions that differ from their rows in the submissions table", "
        SELECT coalesce(held.iswc, listed.iswc) FROM (
            SELECT iswc, s.* FROM works, submissions_in(submissions) s
        ) held FULL JOIN submissions listed USING (id)
        WHERE (held.iswc, held.agency, held.workcode, held.state, held.eligible, held.archived_iswc,
               held.matched_iswc, record ->> 'originalTitle')
            IS DISTINCT FROM (listed.iswc, listed.agency, listed.workcode, listed.state, listed.eligible,
               listed.archived_iswc, listed.matched_iswc, titles ->> 0)"),
    ("records wrongly whether anything is merged into it", "
        SELECT iswc FROM works LEFT JOIN (SELECT DISTINCT parent AS iswc, true AS is_parent FROM works) parents USING (iswc)
        WHERE has_children <> coalesce(is_parent, false)"),
    ("hides its publishers' work codes", "
        SELECT iswc FROM publisher_work_codes EXCEPT SELECT iswc FROM works WHERE has_publisher_codes"),
    ("hides its labels' recordings", "
        SELECT iswc FROM label_records EXCEPT SELECT iswc FROM works WHERE has_label_records"),
    ("is provisional, and yet retired, merged into, submitted or sent by no label", "
        SELECT iswc FROM works WHERE provisional AND (
            retired OR has_children OR iswc IN (SELECT iswc FROM submissions) OR NOT has_label_records)"),
    ("has no history", "SELECT iswc FROM works EXCEPT SELECT iswc FROM history"),
    ("has lost the first records that its history refers to", "
        SELECT DISTINCT iswc FROM works JOIN history USING (iswc)
        WHERE version > 0 AND NOT EXISTS (SELECT FROM first_submissions WHERE iswc = works.iswc)
            AND change #> '{after,submission}' IS NOT NULL AND change #> '{after,submission,record}' IS NULL"),
    ("has a workflow whose status does not follow from its tasks", "
        SELECT w.iswc FROM workflows w LEFT JOIN tasks t ON t.workflow_id = w.id GROUP BY w.id
        HAVING count(t.id) = 0 OR (w.status = 'Outstanding') <> bool_or(t.status = 'Outstanding')
            OR (w.status = 'Rejected')::integer <> count(*) FILTER (WHERE t.status = 'Rejected')"),
    ("has a deletion and a workflow that do not await each other", "
        SELECT coalesce(s.iswc, w.iswc) FROM (SELECT * FROM submissions WHERE state = 'deleting') s
        FULL JOIN (SELECT * FROM workflows WHERE status = 'Outstanding' AND change ->> 'kind' = 'Deleted') w
            ON w.submission_id = s.id
        WHERE s.id IS NULL OR w.id IS NULL"),
];

const UNSOUND_FILES: &str = "
    SELECT id FROM files f WHERE purpose = 'process' AND (
        (state IN ('done', 'rejected')) <> EXISTS (SELECT FROM files WHERE reply_to = f.id)
        OR processed <> (SELECT count(*) FROM file_outcomes WHERE file_id = f.id) OR state = 'done' AND processed <> total
    )";

/// A sum that any missing, extra or altered index row changes.
const STORED_DIGEST: &str = "
    SELECT coalesce(sum(digest), 0)::text FROM (
        SELECT hashtextextended(concat_ws(' ', iswc, creators, forward, backward, standard), 0) AS digest FROM match_keys
        WHERE rehearsed_by IS NULL
        UNION ALL SELECT sign * hashtextextended(concat_ws(' ', term, entry), 0)::numeric
        FROM search_terms, entries_in(first_entry, entries) AS entry
        WHERE entry BETWEEN first_entry AND last_entry
    ) rows";

const EXPECTED_DIGEST: &str = "
    SELECT coalesce(sum(digest), 0)::text FROM (
        SELECT hashtextextended(concat_ws(' ', i, c, f, b, s), 0) AS digest
        FROM unnest($1::bigint[], $2::bigint[], $3::text[], $4::text[], $5::text[]) keys (c, i, f, b, s)
        UNION ALL SELECT hashtextextended(concat_ws(' ', term, entry), 0)
        FROM unnest($6::bigint[], $7::bigint[]) terms (term, entry)
    ) rows";

impl Registry {
    /// What is broken, if anything. It reads one snapshot, so it may run beside a busy server.
    pub async fn check(&self, actor: &Actor) -> Result<Vec<String>> {
        let mut transaction = self.begin_admin(actor).await?;
        transaction
            .execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            .await?;
        allow_long_statements(&mut transaction).await?;
        // Before the snapshot is taken, since a rebuild's tables would look empty in an older one.
        transaction
            .execute("LOCK TABLE match_keys, search_terms IN ACCESS SHARE MODE")
            .await?;
        let expected = expected_index(&mut transaction).await;
        allow_table_scans(&mut transaction).await?;
        let mut faults = Vec::new();
        for (claim, query) in INVARIANTS {
            let describe = |digits| format!("{} {claim}", Iswc::from_digits(digits));
            faults.extend(first_faults(&mut transaction, query, describe).await?);
        }
        let describe =
            |id| format!("file {id} lacks its acknowledgement, or an outcome for each transaction");
        faults.extend(first_faults(&mut transaction, UNSOUND_FILES, describe).await?);
        let block = Reference::load(&mut transaction)
            .await?
            .rules
            .settings
            .allocation_block
            .clone();
        let overlapping = ranges_within(&mut transaction, &block).await?.into_iter();
        faults.extend(
            overlapping.map(|range| format!("the range {range} overlaps the registry's block")),
        );
        match expected {
            Ok(expected) => {
                let stored: String = sqlx::query_scalar(STORED_DIGEST)
                    .fetch_one(&mut *transaction)
                    .await?;
                if stored != expected.to_string() {
                    faults.push("the match and search index differs from the works: `iswc reindex` rebuilds it".into());
                }
            }
            Err(error) if error.is_unavailable() => return Err(error),
            Err(error) => faults.push(format!("a work cannot be read: {error}")),
        }
        Ok(faults)
    }
}

/// Describes the first rows of a query, and counts the rest.
async fn first_faults(
    connection: &mut PgConnection,
    query: &str,
    describe: impl Fn(i64) -> String,
) -> Result<Vec<String>> {
    let limited =
        format!("SELECT *, count(*) OVER () FROM ({query}) broken LIMIT {MOST_OF_A_KIND}");
    let rows: Vec<(i64, i64)> = sqlx::query_as(sqlx::AssertSqlSafe(limited))
        .fetch_all(connection)
        .await?;
    let more = rows
        .first()
        .map_or(0, |(_, total)| *total as usize - rows.len());
    let described = rows.into_iter().map(|(id, _)| describe(id));
    Ok(described
        .chain((more > 0).then(|| format!("and {more} more with that fault")))
        .collect())
}

async fn expected_index(connection: &mut PgConnection) -> Result<i128> {
    let mut view = View::new(Arc::new(Reference::load(connection).await?));
    let mut digest = 0;
    let mut last = None;
    loop {
        let iswcs = crate::store::works_after(connection, last).await?;
        let Some(end) = iswcs.last() else {
            return Ok(digest);
        };
        last = Some(*end);
        let mut portions = Portions::new(&iswcs, WORKS_AT_A_TIME);
        while let Some(portion) = view
            .load_next(connection, &mut portions, Seeds::add_iswc)
            .await?
        {
            let works = portion.iter().filter_map(|iswc| view.catalogue.get(*iswc));
            let rows = IndexRows::of_works(works, &view);
            let query = sqlx::query_scalar(EXPECTED_DIGEST)
                .bind(rows.added_keys.creators)
                .bind(rows.added_keys.iswc)
                .bind(rows.added_keys.forward)
                .bind(rows.added_keys.backward)
                .bind(rows.added_keys.standard)
                .bind(rows.terms.term)
                .bind(rows.terms.entry);
            let part: String = query.fetch_one(&mut *connection).await?;
            digest += part
                .parse::<i128>()
                .map_err(|error| crate::Error::Internal(error.to_string()))?;
        }
    }
}
