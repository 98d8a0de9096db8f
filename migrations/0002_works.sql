-- Every ISWC ever allocated, imported or archived. Its key is what keeps one from being issued twice.
CREATE TABLE iswcs (
    iswc bigint CONSTRAINT one_row_per_iswc PRIMARY KEY
);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON iswcs EXECUTE FUNCTION refuse_change();

CREATE SEQUENCE iswc_numbers MINVALUE 0 START 500000000;

CREATE TABLE works (
    iswc bigint PRIMARY KEY REFERENCES iswcs,
    parent bigint REFERENCES works CHECK (parent <> iswc),
    -- The top of the merge chain, so that one lookup loads a whole tree.
    top bigint CHECK ((top IS NULL) = (parent IS NULL)),
    created_at timestamptz NOT NULL,
    modified_at timestamptz NOT NULL,
    version integer NOT NULL,
    agency smallint NOT NULL,
    retired boolean NOT NULL,
    modified_by smallint NOT NULL,
    core jsonb NOT NULL,
    -- The keys of the work's rows in search_terms and match_keys.
    terms bigint[] NOT NULL,
    creator_keys bigint[] NOT NULL
);
CREATE INDEX ON works (top) WHERE top IS NOT NULL;

CREATE SEQUENCE submission_ids;

CREATE TABLE submissions (
    id bigint PRIMARY KEY,
    iswc bigint NOT NULL REFERENCES works,
    matched_iswc bigint,
    archived_iswc bigint,
    split_from bigint,
    created_at timestamptz NOT NULL,
    modified_at timestamptz NOT NULL,
    version integer NOT NULL,
    agency smallint NOT NULL,
    eligible boolean NOT NULL,
    state text NOT NULL CHECK (state IN ('live', 'deleting', 'deleted')),
    workcode text COLLATE "C" NOT NULL,
    modified_by smallint NOT NULL,
    record jsonb NOT NULL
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

-- The two tables below are derived from works and submissions, and can be rebuilt from them.

CREATE TABLE match_keys (
    creators bigint NOT NULL,
    iswc bigint NOT NULL,
    forward text COLLATE "C" NOT NULL,
    backward text COLLATE "C" NOT NULL,
    standard text COLLATE "C" NOT NULL
);
CREATE INDEX ON match_keys (creators, forward);
CREATE INDEX ON match_keys (creators, backward);

-- The key's order is the order of results, so a first page reads only its own rows.
CREATE TABLE search_terms (
    term bigint,
    iswc bigint,
    bloom bigint NOT NULL,
    size smallint,
    PRIMARY KEY (term, size, iswc) INCLUDE (bloom)
);
