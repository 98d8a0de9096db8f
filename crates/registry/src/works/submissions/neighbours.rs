//! Reading the stored titles that sort next to a title, under one set of creators.

use std::collections::BTreeSet;

use domain::ids::Iswc;
use domain::matching::keys::MatchKey;
use sqlx::PgConnection;

use crate::Result;

/// How many neighbours are read on each side of a title, in each of its two sort orders.
const WINDOW: usize = 10;
const SPELLINGS_AT_A_TIME: usize = 10_000;

pub(super) struct Probe<'a> {
    pub creators: i64,
    pub title: &'a MatchKey,
    /// The threshold in per cent, which decides whether a title with a slip could match.
    pub similarity: u8,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Neighbour {
    /// The position of the probe that found it.
    pub probe: usize,
    pub iswc: Iswc,
    pub standard: String,
}

struct WindowRow {
    /// The position of the probe, from 1.
    number: i64,
    is_backward: bool,
    is_below: bool,
    key: String,
    standard: String,
    iswc: i64,
}

/// What lies in each probe's windows, and what could match it beyond them.
pub(super) async fn neighbours(
    connection: &mut PgConnection,
    probes: &[Probe<'_>],
) -> Result<BTreeSet<Neighbour>> {
    let mut found = BTreeSet::new();
    if probes.is_empty() {
        return Ok(found);
    }
    let rows = read_windows(connection, probes).await?;
    let mut spellings = Vec::new();
    for rows in rows.chunk_by(|one, other| one.number == other.number) {
        let position = rows[0].number as usize - 1;
        spellings.extend(
            spellings_beyond(&probes[position], rows)
                .into_iter()
                .map(|spelling| (position, spelling)),
        );
        if spellings.len() >= SPELLINGS_AT_A_TIME {
            found
                .extend(read_spellings(connection, probes, &std::mem::take(&mut spellings)).await?);
        }
    }
    if !spellings.is_empty() {
        found.extend(read_spellings(connection, probes, &spellings).await?);
    }
    found.extend(rows.into_iter().map(|row| Neighbour {
        probe: row.number as usize - 1,
        iswc: Iswc::from_digits(row.iswc),
        standard: row.standard,
    }));
    Ok(found)
}

/// Most sets of creators have fewer titles than a window holds, and then one scan reads them all.
/// For the others there are four windows: above and below the title, sorted from its front and from
/// its back. A backward key starts with the title's numbers, and those windows stay among titles
/// with the same ones.
async fn read_windows(
    connection: &mut PgConnection,
    probes: &[Probe<'_>],
) -> Result<Vec<WindowRow>> {
    let (creators, forward, backward, numbers): (Vec<i64>, Vec<&str>, Vec<&str>, Vec<&str>) =
        probes
            .iter()
            .map(
                |Probe {
                     creators, title, ..
                 }| {
                    (
                        *creators,
                        &*title.forward,
                        &*title.backward,
                        title.numbers(),
                    )
                },
            )
            .collect();
    let query = sqlx::query_as!(
        WindowRow,
        r#"WITH probes AS (
               SELECT given.*, counted.titles
               FROM unnest($1::bigint[], $2::text[], $3::text[], $4::text[])
                   WITH ORDINALITY AS given (creators, forward, backward, numbers, number)
               -- How many titles these creators have, counting no further than one window.
               CROSS JOIN LATERAL (
                   SELECT count(*) AS titles
                   FROM (SELECT FROM match_keys WHERE creators = given.creators LIMIT $5) AS first_titles
               ) AS counted
           )
           SELECT probe.number AS "number!",
                  neighbour.is_backward AS "is_backward!",
                  neighbour.is_below AS "is_below!",
                  neighbour.key AS "key!",
                  neighbour.standard AS "standard!",
                  neighbour.iswc AS "iswc!"
           FROM probes AS probe
           CROSS JOIN LATERAL (
               -- Few titles: all of them.
               SELECT false AS is_backward, false AS is_below, forward AS key, standard, iswc
               FROM match_keys
               WHERE probe.titles BETWEEN 1 AND $5 - 1
                 AND creators = probe.creators
               UNION ALL
               -- Many titles: the four windows.
               SELECT *
               FROM (
                   -- Sorted from the front, the title itself and those after it.
                   (SELECT false AS is_backward, false AS is_below, forward AS key, standard, iswc
                    FROM match_keys
                    WHERE creators = probe.creators
                      AND forward >= probe.forward
                    ORDER BY forward
                    LIMIT $5)
                   UNION ALL
                   -- Sorted from the front, those before it.
                   (SELECT false AS is_backward, true AS is_below, forward AS key, standard, iswc
                    FROM match_keys
                    WHERE creators = probe.creators
                      AND forward < probe.forward
                    ORDER BY forward DESC
                    LIMIT $5)
                   UNION ALL
                   -- Sorted from the back, itself and those after it. No character sorts after chr(1114111).
                   (SELECT true AS is_backward, false AS is_below, backward AS key, standard, iswc
                    FROM match_keys
                    WHERE creators = probe.creators
                      AND backward >= probe.backward
                      AND backward < probe.numbers || chr(1114111)
                    ORDER BY backward
                    LIMIT $5)
                   UNION ALL
                   -- Sorted from the back, those before it.
                   (SELECT true AS is_backward, true AS is_below, backward AS key, standard, iswc
                    FROM match_keys
                    WHERE creators = probe.creators
                      AND backward < probe.backward
                      AND backward >= probe.numbers
                    ORDER BY backward DESC
                    LIMIT $5)
               ) AS windows
               WHERE probe.titles = $5
           ) AS neighbour"#,
        &creators,
        &forward as _,
        &backward as _,
        &numbers as _,
        WINDOW as i64
    );
    Ok(query.fetch_all(connection).await?)
}

/// The forward keys that could match a probe although its windows, whose rows these are, do not
/// reach them.
fn spellings_beyond(probe: &Probe<'_>, rows: &[WindowRow]) -> Vec<String> {
    let windows = || {
        rows.chunk_by(|one, other| {
            (one.is_backward, one.is_below) == (other.is_backward, other.is_below)
        })
    };
    let edges = |is_backward: bool| -> Vec<&str> {
        let ends_of_full_windows = windows().filter_map(|window| window.get(WINDOW - 1));
        ends_of_full_windows
            .filter(|row| row.is_backward == is_backward)
            .map(|row| row.key.as_str())
            .collect()
    };
    probe
        .title
        .beyond_windows(&edges(false), &edges(true), probe.similarity)
}

/// Each spelling comes with the position of its probe.
async fn read_spellings(
    connection: &mut PgConnection,
    probes: &[Probe<'_>],
    spellings: &[(usize, String)],
) -> Result<Vec<Neighbour>> {
    let (creators, forward): (Vec<i64>, Vec<&str>) = spellings
        .iter()
        .map(|(probe, spelling)| (probes[*probe].creators, spelling.as_str()))
        .unzip();
    let query = sqlx::query!(
        r#"SELECT wanted.number AS "number!", found.standard, found.iswc
           FROM unnest($1::bigint[], $2::text[]) WITH ORDINALITY AS wanted (creators, forward, number)
           CROSS JOIN LATERAL (
               SELECT standard, iswc
               FROM match_keys
               WHERE creators = wanted.creators
                 AND forward = wanted.forward
               -- Keeps this one index lookup for each spelling, where the planner might choose a join.
               OFFSET 0
           ) AS found"#,
        &creators,
        &forward as _
    );
    let found = query
        .fetch_all(connection)
        .await?
        .into_iter()
        .map(|row| Neighbour {
            probe: spellings[row.number as usize - 1].0,
            iswc: Iswc::from_digits(row.iswc),
            standard: row.standard,
        });
    Ok(found.collect())
}
