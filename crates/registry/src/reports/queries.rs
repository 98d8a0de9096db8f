//! Each report's columns and SQL. The parameters are the agency, the first and last day, the
//! targets and a limit.

use super::Column;

domain::code_list! {
    Report {
        Interests = "interests",
        PublisherAllocations = "publisher-allocations",
        TechnicalRejections = "technical-rejections",
        BusinessRejections = "business-rejections",
        ServiceLevels = "service-levels",
        Allocations = "allocations",
        Resolutions = "resolutions",
    }
}

/// Each column's name, with `#` before a number's, and its expression; then the rest of the query.
type Definition = (&'static [(&'static str, &'static str)], &'static str);

/// Every work that an agency holds, or on which it represents a party, that was changed in the
/// period.
const INTERESTS: Definition = (
    &[
        ("iswc", "'T' || lpad(w.iswc::text, 10, '0')"),
        ("title", "title_of(core, w.submissions)"),
        ("creators", "(SELECT string_agg(concat_ws(' ', (SELECT concat_ws(' ', last_name, nullif(first_name, '')) FROM party_names
            WHERE name_number = (c ->> 'nameNumber')::bigint LIMIT 1), lpad(c ->> 'nameNumber', 11, '0'), c ->> 'submittedRole'), '; ')
            FROM creators_of(core, w.submissions) c)"),
        ("allocated-by", "lpad(w.agency::text, 3, '0')"),
        ("work-codes", "(SELECT string_agg(lpad(agency::text, 3, '0') || ' ' || workcode, '; ' ORDER BY id) FROM submissions
            WHERE iswc = w.iswc AND state = 'live')"),
        ("merged-into", "'T' || lpad(top::text, 10, '0')"),
        ("created", "created_at::date"),
        ("changed", "modified_at::date"),
    ],
    "FROM works w WHERE NOT retired AND NOT provisional AND (created_at::date BETWEEN $2 AND $3 OR modified_at::date BETWEEN $2 AND $3)
         AND ($1 IS NULL OR EXISTS (
             SELECT FROM submissions_in(w.submissions) s
             WHERE state = 'live' AND (s.agency = $1 OR eligible AND EXISTS (
                 SELECT FROM credits_in(record -> 'parties') credit
                 JOIN parties ON base_number = translate(credit ->> 'baseNumber', 'I-', '')::bigint WHERE $1 = ANY(agencies)))))
     ORDER BY w.iswc",
);

/// An allocation is confirmed by a live submission that an agency made under a work code of its
/// own.
const PUBLISHER_ALLOCATIONS: Definition = (
    &[
        ("month", "month"),
        ("publisher", "(SELECT code FROM publishers WHERE name_number = publisher)"),
        ("name-number", "lpad(publisher::text, 11, '0')"),
        ("#allocated", "count(*)"),
        ("#confirmed", "count(*) FILTER (WHERE confirmed)"),
        ("#confirmed-percent", "round(100.0 * count(*) FILTER (WHERE confirmed) / count(*), 1)"),
    ],
    "FROM (SELECT to_char(at, 'YYYY-MM') AS month, publisher, EXISTS (
               SELECT FROM submissions WHERE iswc IN (r.iswc, (SELECT top FROM works WHERE iswc = r.iswc))
                   AND state = 'live' AND workcode !~ '^AS[0-9A-F]{18}$') AS confirmed
           FROM publisher_requests r WHERE is_new_iswc AND ($1 IS NULL OR agency = $1) AND at >= $2 AND at < $3 + 1) allocated
     GROUP BY month, publisher ORDER BY month, publisher",
);

const TECHNICAL_REJECTIONS: Definition = (
    &[
        ("time", "to_char(at, 'YYYY-MM-DD HH24:MI:SS')"),
        ("agency", "lpad(agency::text, 3, '0')"),
        ("channel", "channel"),
        ("sender", "actor"),
        ("work-code", "workcode"),
        ("code", "rejection ->> 'code'"),
        (
            "message",
            "concat_ws(': ', rejection ->> 'message', rejection ->> 'detail')",
        ),
        (
            "#percent-of-requests",
            "round(100.0 * count(*) OVER () / (SELECT total FROM requests), 2)",
        ),
    ],
    "FROM refusals WHERE is_technical AND ($1 IS NULL OR agency = $1) AND at >= $2 AND at < $3 + 1 ORDER BY at, id",
);

const BUSINESS_REJECTIONS: Definition = (
    &[
        ("code", "rejection ->> 'code'"),
        ("message", "min(rejection ->> 'message')"),
        ("#rejected", "count(*)"),
        ("#work-codes-affected", "count(DISTINCT (agency, workcode))"),
        ("latest", "max(at)::date"),
        ("#percent-of-requests", "round(100.0 * count(*) / (SELECT total FROM requests), 2)"),
    ],
    "FROM refusals WHERE NOT is_technical AND ($1 IS NULL OR agency = $1) AND at >= $2 AND at < $3 + 1
     GROUP BY rejection ->> 'code' ORDER BY count(*) DESC, rejection ->> 'code'",
);

const SERVICE_LEVELS: Definition = (
    &[
        ("measure", "measure"),
        ("#target", "target"),
        ("#count", "coalesce(sum(weight), 0)"),
        (
            "#within-target-percent",
            "round(100.0 * coalesce(sum(weight) FILTER (WHERE value <= target), 0) / sum(weight), 1)",
        ),
        ("#mean", "round(sum(value * weight) / sum(weight), 1)"),
        ("#longest", "round(max(value), 1)"),
    ],
    "FROM unnest(ARRAY['REST reply (milliseconds)', 'File turnaround (minutes)', 'Task age (days)'], $4)
         WITH ORDINALITY targets (measure, target, position)
     LEFT JOIN (
         SELECT 1 AS position, milliseconds::numeric AS value, requests AS weight FROM response_times
         WHERE ($1 IS NULL OR agency = $1) AND day BETWEEN $2 AND $3
         UNION ALL SELECT 2, extract(epoch FROM coalesce(finished_at, now()) - created_at) / 60, 1 FROM files
         WHERE purpose = 'process' AND state <> 'held' AND ($1 IS NULL OR mailbox = 'agency ' || lpad($1::text, 3, '0'))
             AND created_at >= $2 AND created_at < $3 + 1
         UNION ALL SELECT 3, extract(epoch FROM coalesce(decided_at, now()) - created_at) / 86400, 1 FROM tasks
         WHERE ($1 IS NULL OR agency = $1) AND created_at >= $2 AND created_at < $3 + 1
     ) measured USING (position) GROUP BY position, measure, target ORDER BY position",
);

/// By day for up to 92 days, else by month, beside the period just before and the same one a year
/// earlier.
const ALLOCATIONS: Definition = (
    &[
        ("period", "to_char(day, CASE WHEN $3 - $2 < 92 THEN 'YYYY-MM-DD' ELSE 'YYYY-MM' END)"),
        ("#allocated", "coalesce(sum(now.works), 0)"),
        ("#previous-period", "coalesce(sum(previous.works), 0)"),
        ("#year-before", "coalesce(sum(last_year.works), 0)"),
    ],
    "FROM (SELECT $2 + number AS day FROM generate_series(0, $3 - $2) number) days
     LEFT JOIN allocated now ON now.date = day
     LEFT JOIN allocated previous ON previous.date = day - ($3 - $2 + 1)
     LEFT JOIN allocated last_year ON last_year.date = (day - interval '1 year')::date AND to_char(day, 'MMDD') <> '0229'
     GROUP BY to_char(day, CASE WHEN $3 - $2 < 92 THEN 'YYYY-MM-DD' ELSE 'YYYY-MM' END) ORDER BY min(day)",
);

/// Imported works were not allocated here.
const ALLOCATED: &str = "
    SELECT day AS date, sum(allocations) AS works FROM daily_counts
    WHERE ($1 IS NULL OR agency = $1) AND day BETWEEN least($2 - 366, $2 - ($3 - $2 + 1)) AND $3 GROUP BY day";

/// What a rejection's ratio is taken of: the changes and resolutions that were asked for, whether
/// made or refused.
const REQUESTS: &str = "
    SELECT (SELECT count(*) FROM refusals WHERE ($1 IS NULL OR agency = $1) AND at >= $2 AND at < $3 + 1)
         + (SELECT coalesce(sum(changes), 0) FROM daily_counts WHERE ($1 IS NULL OR agency = $1) AND day BETWEEN $2 AND $3)
                  + (SELECT count(*) FROM publisher_requests WHERE ($1 IS NULL OR agency = $1) AND at >= $2 AND at < $3 + 1
                AND is_resolution) AS total";

const RESOLUTIONS: Definition = (
    &[
        ("time", "to_char(at, 'YYYY-MM-DD HH24:MI:SS')"),
        ("publisher", "code"),
        ("name-number", "lpad(publisher::text, 11, '0')"),
        ("work-code", "workcode"),
        ("title", "title"),
        ("iswc", "'T' || lpad(iswc::text, 10, '0')"),
        ("code", "error_code"),
    ],
    "FROM publisher_requests JOIN publishers p ON name_number = publisher
     WHERE is_resolution AND at >= $2 AND at < $3 + 1 AND ($1 IS NULL OR publisher IN (
         SELECT name_number FROM publishers JOIN party_names USING (name_number) JOIN parties own USING (base_number)
         JOIN parties present ON present.base_number = own.current_base WHERE $1 = ANY(present.agencies)))
     ORDER BY at, id",
);

impl Report {
    fn definition(self) -> Definition {
        match self {
            Self::Interests => INTERESTS,
            Self::PublisherAllocations => PUBLISHER_ALLOCATIONS,
            Self::TechnicalRejections => TECHNICAL_REJECTIONS,
            Self::BusinessRejections => BUSINESS_REJECTIONS,
            Self::ServiceLevels => SERVICE_LEVELS,
            Self::Allocations => ALLOCATIONS,
            Self::Resolutions => RESOLUTIONS,
        }
    }

    pub fn columns(self) -> Vec<Column> {
        let column = |(name, _): &(&'static str, &str)| Column {
            name: name.trim_start_matches('#'),
            is_number: name.starts_with('#'),
        };
        self.definition().0.iter().map(column).collect()
    }

    pub(super) fn sql(self) -> String {
        let (columns, rest) = self.definition();
        let cells: Vec<String> = columns
            .iter()
            .map(|(_, expression)| format!("({expression})::text"))
            .collect();
        let cells = cells.join(", ");
        format!(
            "WITH allocated AS ({ALLOCATED}), requests AS ({REQUESTS}) SELECT ARRAY[{cells}] {rest} LIMIT $5"
        )
    }
}
