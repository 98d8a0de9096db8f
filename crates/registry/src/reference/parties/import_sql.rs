//! The statements of an import of parties. They name temporary tables, so they cannot be checked at
//! compile time.
//!
//! Each reaches the register by key, through a scalar subquery, `LATERAL ... OFFSET 0` or `ON
//! CONFLICT`. That leaves the planner no choice of join, so the cost follows the file, whatever the
//! register's size or `work_mem`.

pub const CREATE_TABLES: &str = "
    CREATE TEMPORARY TABLE incoming (
        line bigint, name_number bigint, base_number bigint, last_name text, first_name text, name_type text,
        words text[], entity_type text, status smallint, forwards_to bigint, death_year integer,
        agencies smallint[], former_agencies smallint[]
    ) ON COMMIT DROP;

    -- The parties whose status or replacement changes.
    CREATE TEMPORARY TABLE restated (base_number bigint) ON COMMIT DROP;

    -- The base numbers under which works are indexed that now belong under another, or other words.
    CREATE TEMPORARY TABLE moved (base_number bigint) ON COMMIT DROP;

    -- The parties whose agencies may change. Their provisional works are indexed under those.
    CREATE TEMPORARY TABLE reaffiliated (base_number bigint) ON COMMIT DROP";

pub const STAGE: &str =
    "INSERT INTO incoming SELECT * FROM jsonb_populate_recordset(NULL::incoming, $1)";

pub const INDEX_INCOMING: &str =
    "CREATE INDEX ON incoming (base_number); ANALYZE incoming (base_number)";

pub const CONTRADICTIONS: &str = "
    SELECT line, format(
        'name number %s has another base number on line %s, and is not a group pseudonym (PG)', name_number, first_line)
    FROM (
        SELECT line, name_number, base_number, name_type,
               first_value(line) OVER same_name AS first_line,
               first_value(base_number) OVER same_name AS first_base,
               first_value(name_type) OVER same_name AS first_type
        FROM incoming
        WINDOW same_name AS (PARTITION BY name_number ORDER BY line)
    ) named
    WHERE base_number <> first_base AND (name_type, first_type) <> ('PG', 'PG')
    UNION ALL
    SELECT * FROM (
        SELECT line, CASE
            WHEN forwards_to IS NULL THEN 'status 3 needs forwards_to'
            WHEN status <> 3 THEN 'forwards_to is only for status 3'
            WHEN forwards_to = base_number THEN 'forwards_to is the party itself'
            WHEN (SELECT true FROM parties WHERE base_number = sent.forwards_to) THEN NULL
            WHEN (SELECT true FROM incoming WHERE base_number = sent.forwards_to LIMIT 1) THEN NULL
            ELSE 'forwards_to is in neither the register nor this file'
        END AS cause
        FROM incoming sent
        WHERE status = 3 OR forwards_to IS NOT NULL
    ) replaced
    WHERE cause IS NOT NULL";

/// The first and last base number of each slice of about `$1` rows. The statements below take those
/// as `$1` and `$2`.
pub const SLICES: &str = "
    SELECT min(base_number), max(base_number)
    FROM (SELECT base_number, rank() OVER (ORDER BY base_number) / $1 AS slice FROM incoming) ranked
    GROUP BY slice
    ORDER BY slice";

pub const NOTE_REAFFILIATED: &str = "
    INSERT INTO reaffiliated
    SELECT base_number
    FROM incoming sent
    WHERE base_number BETWEEN $1 AND $2
        AND (SELECT agencies <> sent.agencies FROM parties WHERE base_number = sent.base_number)";

/// A party's own name (PA) speaks for it. Its other names do only while it has none.
pub const STORE_PARTIES: &str = "
    WITH speaking AS MATERIALIZED (
        SELECT DISTINCT ON (base_number) *
        FROM incoming sent
        WHERE base_number BETWEEN $1 AND $2 AND (name_type = 'PA' OR (
            SELECT true FROM party_names
            WHERE base_number = sent.base_number AND name_type = 'PA' AND name_number <> sent.name_number
            LIMIT 1
        ) IS NULL)
        ORDER BY base_number, name_type <> 'PA', line DESC
    ), noted AS (
        INSERT INTO restated
        SELECT base_number FROM speaking sent
        WHERE coalesce((
            SELECT (status, forwards_to) IS DISTINCT FROM (sent.status, sent.forwards_to)
            FROM parties WHERE base_number = sent.base_number
        ), status = 3)
    )
    INSERT INTO parties AS known
        (base_number, entity_type, status, forwards_to, current_base, death_year, agencies, former_agencies)
    SELECT base_number, entity_type, status, forwards_to, CASE WHEN status < 3 THEN base_number END,
           death_year, agencies, former_agencies
    FROM speaking
    ON CONFLICT (base_number) DO UPDATE
    SET (entity_type, status, forwards_to, death_year, agencies, former_agencies) = (
        excluded.entity_type, excluded.status, excluded.forwards_to, excluded.death_year, excluded.agencies,
        excluded.former_agencies)
    WHERE (known.entity_type, known.status, known.forwards_to, known.death_year, known.agencies, known.former_agencies)
        IS DISTINCT FROM (excluded.entity_type, excluded.status, excluded.forwards_to, excluded.death_year,
                          excluded.agencies, excluded.former_agencies)";

/// A name that the file gives to another party leaves its old one, unless it is and stays a
/// group's.
pub const REMOVE_MOVED_NAMES: &str = "
    WITH removed AS (
        DELETE FROM party_names WHERE ctid = ANY(ARRAY(
            SELECT known.ctid
            FROM incoming sent, LATERAL (
                SELECT ctid, base_number, name_type FROM party_names WHERE name_number = sent.name_number OFFSET 0
            ) known
            WHERE sent.base_number BETWEEN $1 AND $2
                AND known.base_number <> sent.base_number
                AND (sent.name_type, known.name_type) <> ('PG', 'PG')
                AND (SELECT true FROM incoming
                     WHERE base_number = known.base_number AND name_number = sent.name_number LIMIT 1) IS NULL
        ))
        RETURNING base_number
    )
    INSERT INTO moved
    SELECT (SELECT coalesce(current_base, base_number) FROM parties WHERE base_number = removed.base_number)
    FROM removed";

/// Works are indexed under the words of their creators' names. An export may even have brought a work
/// before its name, under the creator's first term or under that of the name.
pub const NOTE_RENAMED: &str = "
    INSERT INTO moved
    SELECT (SELECT coalesce(current_base, base_number) FROM parties WHERE base_number = sent.base_number)
    FROM incoming sent
    WHERE base_number BETWEEN $1 AND $2 AND coalesce(
        (SELECT (last_name, first_name) <> (sent.last_name, sent.first_name)
         FROM party_names WHERE name_number = sent.name_number LIMIT 1),
        (SELECT true FROM search_terms
         WHERE term = ANY(ARRAY[sent.base_number * 100000000, 2 + name_number % 99999989 + sent.base_number * 100000000])
         LIMIT 1)
    )";

pub const STORE_NAMES: &str = "
    INSERT INTO party_names AS known
    SELECT DISTINCT ON (name_number, base_number)
           name_number, base_number, name_type, last_name, first_name, words, array_to_string(words, ' ')
    FROM incoming
    WHERE base_number BETWEEN $1 AND $2
    ORDER BY name_number, base_number, line DESC
    ON CONFLICT (name_number, base_number) DO UPDATE
    SET (name_type, last_name, first_name, words, sort_name) = (
        excluded.name_type, excluded.last_name, excluded.first_name, excluded.words, excluded.sort_name)
    WHERE (known.name_type, known.last_name, known.first_name)
        <> (excluded.name_type, excluded.last_name, excluded.first_name)";

/// Search follows a party's other names only from those that are marked.
pub const MARK_SEVERAL_NAMES: &str = "
    UPDATE party_names SET is_one_of_several = true
    WHERE NOT is_one_of_several AND ctid = ANY(ARRAY(
        SELECT unnest(names)
        FROM (SELECT DISTINCT base_number FROM incoming WHERE base_number BETWEEN $1 AND $2) sent, LATERAL (
            SELECT array_agg(ctid) AS names FROM party_names WHERE base_number = sent.base_number
        ) own
        WHERE cardinality(names) > 1
    ))";

/// A party also has the names of those that it has replaced.
pub const MARK_NAMES_OF_REPLACED: &str = "
    UPDATE party_names SET is_one_of_several = true
    WHERE NOT is_one_of_several AND base_number = ANY(ARRAY(
        SELECT unnest(ARRAY[base_number, current_base]) FROM parties WHERE current_base <> base_number
    ))";

/// Works out anew the valid party at the end of each chain of replacements that runs through a
/// restated party. The `INSERT` always meets its conflict: it is an update by key.
pub const FOLLOW_REPLACEMENTS: &str = "
    WITH RECURSIVE affected AS (
        SELECT base_number FROM restated
        UNION
        SELECT earlier.base_number FROM affected, LATERAL (
            SELECT base_number FROM parties WHERE forwards_to = affected.base_number OFFSET 0
        ) earlier
    ), chain AS (
        SELECT base_number AS start, NULL::bigint AS valid_end, base_number AS next FROM affected
        UNION
        SELECT start, CASE WHEN status < 3 THEN base_number END, forwards_to FROM chain, LATERAL (
            SELECT base_number, status, forwards_to FROM parties WHERE base_number = chain.next OFFSET 0
        ) link
    ), changed AS MATERIALIZED (
        SELECT party.*, valid_end
        FROM (SELECT start, max(valid_end) AS valid_end FROM chain GROUP BY start) ends, LATERAL (
            SELECT * FROM parties WHERE base_number = ends.start OFFSET 0
        ) party
        WHERE party.current_base IS DISTINCT FROM valid_end
    ), updated AS (
        INSERT INTO parties (base_number, entity_type, status, forwards_to, current_base, agencies, former_agencies)
        SELECT base_number, entity_type, status, forwards_to, valid_end, agencies, former_agencies FROM changed
        ON CONFLICT (base_number) DO UPDATE SET current_base = excluded.current_base
    )
    INSERT INTO moved SELECT coalesce(current_base, base_number) FROM changed";

pub const ANY_MOVED: &str =
    "SELECT EXISTS (SELECT FROM moved) OR EXISTS (SELECT FROM reaffiliated)";

/// A creator's second term is that of their provisional works.
pub const WORKS_OF_MOVED: &str = "
    SELECT iswc FROM moved, works_of_creator(base_number) AS iswc
    UNION
    SELECT iswc FROM reaffiliated, works_under(base_number * 100000000 + 1, base_number * 100000000 + 1) AS iswc
    ORDER BY iswc";
