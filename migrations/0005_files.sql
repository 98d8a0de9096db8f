-- A mailbox is text: `agency 128`, `publisher 00012345678` or `third party PADPIDA...`.

CREATE TABLE file_accounts (
    username text PRIMARY KEY,
    mailbox text NOT NULL,
    password_hash text,
    public_key text,
    -- Tells an account from an earlier one of the same name.
    id bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
    CHECK ((password_hash IS NULL) <> (public_key IS NULL))
);

CREATE TABLE host_key (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    seed bytea NOT NULL
);

CREATE TABLE files (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    mailbox text NOT NULL,
    -- The SFTP folder, such as `in` or `SA/out`. Null for a file that SFTP does not show.
    folder text,
    name text NOT NULL,
    purpose text NOT NULL CHECK (purpose IN ('process', 'check', 'parties', 'reply')),
    state text NOT NULL CHECK (state IN ('held', 'queued', 'done', 'rejected')),
    size bigint NOT NULL,
    sha256 bytea NOT NULL,
    sender jsonb NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    finished_at timestamptz,
    -- A worker keeps this in the future while it has the file.
    leased_until timestamptz,
    failures integer NOT NULL DEFAULT 0,
    total bigint,
    processed bigint NOT NULL DEFAULT 0,
    rejected bigint NOT NULL DEFAULT 0,
    message text,
    reply_to bigint CONSTRAINT one_acknowledgement_per_file UNIQUE REFERENCES files
);
CREATE INDEX ON files (mailbox, id);
CREATE INDEX ON files (mailbox, folder, name) WHERE folder IS NOT NULL;
CREATE INDEX ON files (mailbox, sha256);
CREATE INDEX ON files (mailbox, id) WHERE state = 'queued';

CREATE TABLE file_blocks (
    file_id bigint REFERENCES files ON DELETE CASCADE,
    number integer,
    data bytea NOT NULL,
    PRIMARY KEY (file_id, number)
);

-- Written in the same transaction as the change, which is what applies each of a file's transactions once.
CREATE TABLE file_outcomes (
    file_id bigint,
    position bigint,
    iswcs bigint[] NOT NULL,
    refusal jsonb,
    PRIMARY KEY (file_id, position)
);
CREATE INDEX ON file_outcomes (file_id, position) WHERE refusal IS NOT NULL;

CREATE TABLE notification_files (
    agency smallint PRIMARY KEY REFERENCES agencies,
    -- Null when the agency wants no files.
    format text,
    delivered_up_to bigint NOT NULL DEFAULT 0
);

CREATE TABLE publisher_requests (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at timestamptz NOT NULL,
    publisher bigint NOT NULL,
    iswc bigint,
    agency smallint NOT NULL,
    is_resolution boolean NOT NULL,
    is_new_iswc boolean NOT NULL,
    error_code smallint,
    workcode text NOT NULL,
    title text NOT NULL
);
CREATE INDEX ON publisher_requests (at);
