CREATE TABLE history (
    id bigint GENERATED ALWAYS AS IDENTITY,
    iswc bigint NOT NULL,
    submission_id bigint,
    at timestamptz NOT NULL,
    agency smallint NOT NULL,
    -- False for the rows of other works that the same operation changed.
    is_subject boolean NOT NULL,
    channel text NOT NULL,
    actor text NOT NULL,
    change json NOT NULL,
    PRIMARY KEY (iswc, id)
);
CREATE INDEX ON history (agency, at, id) WHERE is_subject;
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON history EXECUTE FUNCTION refuse_change();

CREATE TABLE refusals (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at timestamptz NOT NULL,
    agency smallint NOT NULL,
    -- True when the request could not be read, and no business rule was reached.
    is_technical boolean NOT NULL,
    channel text NOT NULL,
    actor text NOT NULL,
    workcode text NOT NULL,
    title text NOT NULL,
    rejection jsonb NOT NULL
);
CREATE INDEX ON refusals (agency, at, id);

CREATE DOMAIN task_status AS text CHECK (VALUE IN ('Outstanding', 'Approved', 'Rejected', 'Cancelled'));

CREATE TABLE workflows (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    kind text NOT NULL,
    status task_status NOT NULL DEFAULT 'Outstanding',
    agency smallint NOT NULL,
    iswc bigint NOT NULL,
    submission_id bigint,
    created_at timestamptz NOT NULL,
    change jsonb NOT NULL,
    reversal jsonb NOT NULL,
    -- Why a rejection could not be undone, and the admin who has dealt with that.
    undo_obstacle text,
    settled_by text
);
CREATE INDEX ON workflows (submission_id) WHERE status = 'Outstanding';
CREATE INDEX ON workflows (id) WHERE undo_obstacle IS NOT NULL AND settled_by IS NULL;

CREATE TABLE tasks (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workflow_id bigint NOT NULL REFERENCES workflows,
    agency smallint NOT NULL,
    -- The workflow's agency, repeated so that "created by me" is one index scan.
    originator smallint NOT NULL CHECK (originator <> agency),
    status task_status NOT NULL DEFAULT 'Outstanding',
    created_at timestamptz NOT NULL,
    decided_at timestamptz CHECK ((decided_at IS NULL) = (status = 'Outstanding')),
    decided_by text,
    message text,
    UNIQUE (workflow_id, agency)
);
CREATE INDEX ON tasks (agency, status, id);
CREATE INDEX ON tasks (originator, status, id);
CREATE INDEX ON tasks (created_at) WHERE status = 'Outstanding';

-- Ids follow the order of writing, not of committing. So a reader gives committed rows their positions, one reader
-- at a time, and no row can later appear behind a cursor.
CREATE TABLE notifications (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    agency smallint NOT NULL,
    position bigint,
    body jsonb NOT NULL,
    UNIQUE (agency, position)
);

CREATE INDEX ON notifications (agency, id) WHERE position IS NULL;

CREATE TABLE job_runs (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    job text NOT NULL,
    started_at timestamptz NOT NULL,
    finished_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    succeeded boolean NOT NULL,
    summary text NOT NULL
);
CREATE INDEX ON job_runs (job, started_at);
