-- Keys, tokens and recovery codes are random, and are stored as SHA-256 hashes. Passwords are stored as Argon2 hashes.

CREATE TABLE plans (
    name text PRIMARY KEY,
    per_minute integer NOT NULL CHECK (per_minute > 0),
    per_month bigint CHECK (per_month > 0)
);
INSERT INTO plans VALUES ('agency', 60000, NULL), ('high', 230, 10000000), ('medium', 115, 5000000);

CREATE TABLE api_keys (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    hash bytea NOT NULL UNIQUE,
    label text NOT NULL,
    holder jsonb NOT NULL,
    plan text NOT NULL REFERENCES plans,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz,
    -- The first key of a line of replacements, so that rotating a key does not renew its allowance.
    replaces bigint REFERENCES api_keys
);

CREATE TABLE key_usage (
    key_id bigint REFERENCES api_keys,
    month date,
    used bigint NOT NULL,
    PRIMARY KEY (key_id, month)
);

CREATE TRIGGER cached AFTER INSERT OR UPDATE OR DELETE ON plans EXECUTE FUNCTION raise_generation();
CREATE TRIGGER cached AFTER INSERT OR UPDATE OR DELETE ON api_keys EXECUTE FUNCTION raise_generation();

CREATE TABLE users (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    email text NOT NULL CONSTRAINT one_user_per_email UNIQUE CHECK (email = lower(email)),
    role text NOT NULL,
    agency smallint REFERENCES agencies,
    -- Null until an invitation is accepted.
    password_hash text,
    disabled boolean NOT NULL DEFAULT false,
    -- A session is valid only while it carries this number.
    session_epoch integer NOT NULL DEFAULT 0,
    totp_secret bytea,
    totp_last_step bigint NOT NULL DEFAULT 0,
    wants_digest boolean NOT NULL DEFAULT false,
    recovery_codes bytea[] NOT NULL DEFAULT '{}',
    created_at timestamptz NOT NULL DEFAULT now(),
    CHECK ((agency IS NOT NULL) = (role IN ('viewer', 'editor', 'approver', 'manager')))
);

-- Single-use links that set a password: one at a time for each user.
CREATE TABLE password_links (
    user_id bigint PRIMARY KEY REFERENCES users,
    hash bytea NOT NULL UNIQUE,
    expires_at timestamptz NOT NULL
);

-- Keyed by a hash of what was typed, so that unknown accounts are slowed exactly as real ones are.
CREATE TABLE sign_in_attempts (
    account bytea PRIMARY KEY,
    failures integer NOT NULL,
    allowed_at timestamptz NOT NULL
);

-- The layout that tower-sessions expects.
CREATE SCHEMA tower_sessions;
CREATE TABLE tower_sessions.session (
    id text PRIMARY KEY,
    data bytea NOT NULL,
    expiry_date timestamptz NOT NULL
);

CREATE TABLE subscriptions (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    user_id bigint NOT NULL REFERENCES users,
    organization text NOT NULL,
    holder jsonb NOT NULL,
    plan text NOT NULL REFERENCES plans,
    status text NOT NULL DEFAULT 'requested' CHECK (status IN ('requested', 'approved', 'declined')),
    message text NOT NULL DEFAULT '',
    -- Null until the subscriber collects the key.
    key_id bigint UNIQUE REFERENCES api_keys,
    created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE mail (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    recipient text NOT NULL,
    subject text NOT NULL,
    -- Emptied once sent, since it may hold a password link.
    body text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    attempts integer NOT NULL DEFAULT 0,
    next_attempt_at timestamptz NOT NULL DEFAULT now(),
    last_error text,
    sent_at timestamptz
);
CREATE INDEX ON mail (next_attempt_at) WHERE sent_at IS NULL;

CREATE TABLE audit_log (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at timestamptz NOT NULL DEFAULT now(),
    actor text NOT NULL,
    topic text NOT NULL,
    event text NOT NULL
);
CREATE INDEX ON audit_log (topic, id);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_log EXECUTE FUNCTION refuse_change();
