-- REST replies for each agency and day, counted by their duration. Agency -1 is every other kind of key.
CREATE TABLE response_times (
    day date,
    agency smallint,
    milliseconds integer,
    requests bigint NOT NULL,
    PRIMARY KEY (day, agency, milliseconds)
);

CREATE TABLE duplicate_suggestions (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    older bigint NOT NULL REFERENCES works,
    newer bigint NOT NULL REFERENCES works,
    score double precision NOT NULL,
    reasons jsonb NOT NULL,
    found_at timestamptz NOT NULL,
    -- The agencies that are eligible for both works. Null when every agency is.
    agencies smallint[],
    status text NOT NULL DEFAULT 'open' CHECK (status IN ('open', 'confirmed', 'dismissed')),
    decided_by text
);
CREATE UNIQUE INDEX ON duplicate_suggestions (least(older, newer), greatest(older, newer));
CREATE INDEX ON duplicate_suggestions (score DESC, id) WHERE status = 'open';
