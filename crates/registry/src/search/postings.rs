//! Reading a group's entries from the search index.
//!
//! Each statement reads all that one window of entries holds, so packing, which moves entries
//! between rows, never hides one.

use domain::search::entries::{NAME_POSITIONS, Rank};

use super::blocks::{self, Row, Window};
use super::group::Group;
use crate::Result;
use crate::store::Reader;

/// Counting this many rows is enough to tell a rare group from a common one.
const ROWS_OF_A_COMMON_GROUP: i64 = 300;

/// Among more, nearly every row holds one, so naming them would save nothing.
const MOST_WORKS_NAMED: usize = 2000;

impl Reader {
    /// For each group, how many rows of the index it has, if it is not common.
    pub(super) async fn rows_of(&mut self, groups: &[&Group]) -> Result<Vec<i64>> {
        let (low, high): (Vec<i64>, Vec<i64>) =
            groups.iter().flat_map(|group| group.ends()).unzip();
        let query = sqlx::query_scalar!(
            r#"SELECT (
                   SELECT count(*)
                   FROM (SELECT FROM search_terms WHERE term BETWEEN low AND high LIMIT $3) AS first_rows
               ) AS "rows!"
               FROM unnest($1::bigint[], $2::bigint[]) WITH ORDINALITY AS span (low, high, position)
               ORDER BY position"#,
            &low,
            &high,
            ROWS_OF_A_COMMON_GROUP
        );
        let mut of_spans = query.fetch_all(&mut *self.connection).await?.into_iter();
        let of_group = |group: &&Group| of_spans.by_ref().take(group.spans.len()).sum();
        Ok(groups.iter().map(of_group).collect())
    }

    /// The window from `start` on in which about so many of the group's rows begin, and the group's
    /// entries in it. A window ends between two works.
    pub(super) async fn next_entries(
        &mut self,
        group: &Group,
        start: i64,
        rows: i64,
    ) -> Result<(Window, Vec<i64>)> {
        let (low, high): (Vec<i64>, Vec<i64>) = group.ends().unzip();
        // Only for a single term can the index give rows in order, and stop at the window's end.
        let query = sqlx::query!(
            r#"WITH spans AS (
                   SELECT * FROM unnest($1::bigint[], $2::bigint[]) AS span (low, high)
               ), edge AS MATERIALIZED (
                   SELECT coalesce((
                       SELECT first_entry - first_entry % $5 + $5
                       FROM spans
                       CROSS JOIN LATERAL (
                           (SELECT first_entry FROM search_terms
                            WHERE low = high AND term = low AND first_entry >= $3
                            ORDER BY first_entry LIMIT $4::bigint + 1)
                           UNION ALL
                           (SELECT first_entry FROM search_terms
                            WHERE low < high AND term BETWEEN low AND high AND first_entry >= $3 OFFSET 0)
                       ) AS later
                       ORDER BY first_entry
                       OFFSET $4 LIMIT 1
                   ), $6) AS window_end
               )
               SELECT window_end AS "window_end!", first_entry AS "first_entry!", sign AS "sign!", entries
               FROM edge, spans
               CROSS JOIN LATERAL (
                   (SELECT first_entry, sign, entries FROM search_terms
                    WHERE low = high AND term = low AND first_entry < window_end AND last_entry >= $3 OFFSET 0)
                   UNION ALL
                   (SELECT first_entry, sign, entries FROM search_terms
                    WHERE low < high AND term BETWEEN low AND high AND first_entry < window_end AND last_entry >= $3
                    OFFSET 0)
               ) AS overlapping"#,
            &low,
            &high,
            start,
            rows,
            NAME_POSITIONS,
            i64::MAX
        );
        let found = query.fetch_all(&mut *self.connection).await?;
        let window = start..found.first().map_or(i64::MAX, |row| row.window_end);
        let rows = found.into_iter().map(|row| Row {
            first_entry: row.first_entry,
            sign: row.sign,
            entries: row.entries,
        });
        let entries = blocks::within(rows, &window);
        Ok((window, entries))
    }

    /// The group's entries for these works, which must be in order.
    pub(super) async fn entries_among(
        &mut self,
        group: &Group,
        works: &[Rank],
    ) -> Result<Vec<i64>> {
        let (Some(first), Some(last)) = (works.first(), works.last()) else {
            return Ok(Vec::new());
        };
        let window = first.first_entry()..last.first_entry() + NAME_POSITIONS;
        let few_works = Some(works).filter(|works| works.len() <= MOST_WORKS_NAMED);
        let rows = self.rows_in(group, &window, few_works).await?;
        Ok(blocks::among(rows, works))
    }

    pub(super) async fn entries_within(
        &mut self,
        group: &Group,
        window: &Window,
    ) -> Result<Vec<i64>> {
        let rows = self.rows_in(group, window, None).await?;
        Ok(blocks::within(rows, window))
    }

    /// With `works`, only the rows that could hold one of them.
    async fn rows_in(
        &mut self,
        group: &Group,
        window: &Window,
        works: Option<&[Rank]>,
    ) -> Result<Vec<Row>> {
        if group.is_empty() {
            return Ok(Vec::new());
        }
        let (low, high): (Vec<i64>, Vec<i64>) = group.ends().unzip();
        let starts = works.map(|works| Vec::from_iter(works.iter().map(|rank| rank.first_entry())));
        // `width_bucket` counts the works up to an entry, so the last condition asks for one in the row.
        let query = sqlx::query_as!(
            Row,
            "SELECT first_entry, sign, entries
             FROM unnest($1::bigint[], $2::bigint[]) AS span (low, high)
             CROSS JOIN LATERAL (
                 SELECT first_entry, sign, entries
                 FROM search_terms
                 WHERE term BETWEEN low AND high
                   AND last_entry >= $3
                   AND first_entry < $4
                   AND ($5::bigint[] IS NULL OR width_bucket(last_entry, $5) > width_bucket(first_entry - $6, $5))
                 OFFSET 0
             ) AS overlapping",
            &low,
            &high,
            window.start,
            window.end,
            starts.as_deref(),
            NAME_POSITIONS
        );
        Ok(query.fetch_all(&mut *self.connection).await?)
    }
}
