-- The search index gets a new layout. The program fills it when it first opens this database.
DROP TABLE search_terms;
ALTER TABLE works DROP terms;

-- An entry is a work's place among a term's results: see `domain::search::entries`. A change adds a row for each entry
-- that comes (sign 1) or goes (sign -1), so writers never wait for each other here. Packing joins such rows into blocks.
CREATE TABLE search_terms (
    term bigint NOT NULL,
    first_entry bigint NOT NULL,
    last_entry bigint NOT NULL,
    sign smallint NOT NULL,
    -- In order, at eight bytes each, which travel several times faster than an array. Null when there is only one.
    entries bytea
);
CREATE INDEX search_terms_by_term ON search_terms (term, first_entry, last_entry);

-- A sample of the terms that have gained rows, so that the busiest are packed most often.
CREATE TABLE terms_to_pack (term bigint NOT NULL);

CREATE FUNCTION entries_in(first_entry bigint, entries bytea) RETURNS SETOF bigint STABLE LANGUAGE sql AS $$
    SELECT coalesce(('x' || encode(substr(entries, start, 8), 'hex'))::bit(64)::bigint, first_entry)
    FROM generate_series(1, coalesce(length(entries), 8), 8) AS start
$$;

CREATE FUNCTION work_of_entry(entry bigint) RETURNS bigint IMMUTABLE LANGUAGE sql
RETURN entry / 1000000 % 10000000000;

-- The bodies below are quoted, so that they name the table afresh after a rebuild has replaced it.
-- The planner expects a range of terms to hold a fixed share of the table, and would set up a hash table of that size
-- for each call. Most calls find a few works, so they sort instead.
CREATE FUNCTION works_under(low_term bigint, high_term bigint) RETURNS SETOF bigint
STABLE LANGUAGE sql ROWS 10 SET enable_hashagg = off AS $$
    SELECT work_of_entry(entry)
    FROM search_terms, entries_in(first_entry, entries) AS entry
    WHERE term BETWEEN low_term AND high_term
    GROUP BY 1
    HAVING sum(sign) > 0
$$;

CREATE FUNCTION works_of_creator(base_number bigint) RETURNS SETOF bigint STABLE LANGUAGE sql AS $$
    SELECT * FROM works_under(base_number * 100000000, base_number * 100000000 + 99999999)
$$;

-- Whether the party has another name, under which the index may have its works. Once true, it stays so.
ALTER TABLE party_names ADD is_one_of_several boolean NOT NULL DEFAULT false;
UPDATE party_names SET is_one_of_several = true
WHERE base_number IN (
    SELECT unnest(array_agg(base_number))
    FROM party_names JOIN parties USING (base_number)
    GROUP BY coalesce(current_base, base_number)
    HAVING count(*) > 1
);
CREATE INDEX ON party_names USING gin (words) WITH (fastupdate = off) WHERE is_one_of_several;
