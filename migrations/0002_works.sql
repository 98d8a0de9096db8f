-- Every ISWC ever allocated, imported or archived. Its key is what keeps one from being issued twice.
CREATE TABLE iswcs (
    iswc bigint CONSTRAINT one_row_per_iswc PRIMARY KEY
);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON iswcs EXECUTE FUNCTION refuse_change();

CREATE SEQUENCE iswc_numbers MINVALUE 0 START 500000000;

-- A row holds its submissions, so that one read answers a lookup. `json` is stored and sent as it is; `jsonb` is not.
CREATE TABLE works (
    iswc bigint PRIMARY KEY,
    parent bigint REFERENCES works CHECK (parent <> iswc),
    -- The top of the merge chain, so that one lookup loads a whole tree.
    top bigint CHECK ((top IS NULL) = (parent IS NULL)),
    created_at timestamptz NOT NULL,
    modified_at timestamptz NOT NULL,
    version integer NOT NULL,
    agency smallint NOT NULL,
    retired boolean NOT NULL,
    modified_by smallint NOT NULL,
    has_children boolean NOT NULL,
    -- False saves a look at publisher_work_codes. Once true, it stays so.
    has_publisher_codes boolean NOT NULL DEFAULT false,
    core json NOT NULL,
    submissions json NOT NULL,
    -- The keys of the work's rows in search_terms and match_keys.
    terms bigint[] NOT NULL,
    creator_keys bigint[] NOT NULL
);
CREATE INDEX ON works (top) WHERE top IS NOT NULL;

CREATE SEQUENCE submission_ids;

-- What submissions are found by, written with their work's row. `iswc check` does a foreign key's job, off the hot path.
CREATE TABLE submissions (
    id bigint PRIMARY KEY,
    iswc bigint NOT NULL,
    matched_iswc bigint,
    archived_iswc bigint,
    modified_at timestamptz NOT NULL,
    agency smallint NOT NULL,
    eligible boolean NOT NULL,
    state text NOT NULL CHECK (state IN ('live', 'deleting', 'deleted')),
    workcode text COLLATE "C" NOT NULL,
    -- An array, the original title first.
    titles json NOT NULL
);
CREATE UNIQUE INDEX one_submission_per_work_code ON submissions (agency, workcode) WHERE state <> 'deleted';
CREATE INDEX ON submissions (agency, workcode) WHERE state = 'deleted';
CREATE INDEX ON submissions (iswc);
CREATE INDEX ON submissions (archived_iswc) WHERE archived_iswc IS NOT NULL;

CREATE TABLE publisher_work_codes (
    publisher bigint,
    workcode text COLLATE "C",
    iswc bigint NOT NULL REFERENCES works,
    isrcs text[] NOT NULL,
    PRIMARY KEY (publisher, workcode)
);
CREATE INDEX ON publisher_work_codes (iswc);

-- A function, since a subquery costs its statement time even when it is not run.
CREATE FUNCTION publisher_codes_of(work bigint) RETURNS json STABLE LANGUAGE plpgsql AS $$
BEGIN
    RETURN (SELECT json_agg(json_build_object('nameNumber', publisher, 'workCode', workcode, 'isrcs', isrcs))
            FROM publisher_work_codes WHERE iswc = work);
END $$;

-- The two tables below are derived from works, and can be rebuilt from them.

CREATE TABLE match_keys (
    creators bigint NOT NULL,
    iswc bigint NOT NULL,
    forward text COLLATE "C" NOT NULL,
    backward text COLLATE "C" NOT NULL,
    standard text COLLATE "C" NOT NULL
);
CREATE INDEX ON match_keys (creators, forward);
CREATE INDEX ON match_keys (creators, backward);

CREATE TABLE search_terms (
    term bigint NOT NULL,
    iswc bigint NOT NULL,
    bloom bigint NOT NULL,
    size smallint NOT NULL
);
-- This is the order of results, so a first page reads only its own rows.
CREATE INDEX ON search_terms (term, size, iswc) INCLUDE (bloom);
