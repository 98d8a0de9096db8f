-- Reports that are too long to wait for. A server writes each in the background.
CREATE TABLE prepared_reports (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    -- The agency whose staff asked for it. Null for CISAC's admins.
    owner smallint,
    request jsonb NOT NULL,
    state text NOT NULL DEFAULT 'waiting' CHECK (state IN ('waiting', 'ready', 'failed')),
    created_at timestamptz NOT NULL DEFAULT now(),
    -- A server keeps this in the future while it writes the report.
    leased_until timestamptz,
    attempts integer NOT NULL DEFAULT 0,
    rows_written bigint NOT NULL DEFAULT 0
);
CREATE INDEX ON prepared_reports (id) WHERE state = 'waiting';

CREATE TABLE prepared_report_blocks (
    report_id bigint REFERENCES prepared_reports ON DELETE CASCADE,
    number integer,
    data bytea NOT NULL,
    PRIMARY KEY (report_id, number)
);
