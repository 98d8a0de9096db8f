-- Agency codes are stored as numbers, and ISWCs and base numbers as their ten digits.

-- One row. Servers cache the tables that raise `generation`, and drop the cache when it moves.
CREATE TABLE registry_state (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    generation bigint NOT NULL DEFAULT 0,
    index_version integer NOT NULL DEFAULT 0,
    is_demo boolean NOT NULL DEFAULT false,
    -- Set by a restore: ISWC numbers and feed positions that may have been given out after its backup was taken.
    lost_numbers int8multirange NOT NULL DEFAULT '{}',
    feed_floor bigint NOT NULL DEFAULT 0
);
INSERT INTO registry_state DEFAULT VALUES;

CREATE FUNCTION raise_generation() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE registry_state SET generation = generation + 1;
    RETURN NULL;
END $$;

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END $$;

CREATE TABLE agencies (
    code smallint PRIMARY KEY CHECK (code BETWEEN 0 AND 999),
    name text NOT NULL,
    country text NOT NULL
);

CREATE TABLE instruments (
    code text PRIMARY KEY,
    name text NOT NULL
);

CREATE TABLE hub_pairs (
    agency smallint REFERENCES agencies,
    hub smallint REFERENCES agencies,
    PRIMARY KEY (agency, hub)
);

-- Only values that differ from what they would inherit. A null source is the global value.
CREATE TABLE settings (
    name text NOT NULL,
    source text,
    value text NOT NULL,
    UNIQUE NULLS NOT DISTINCT (name, source)
);
INSERT INTO settings VALUES
    ('ContributorMatchingAlgorithm', 'non-eligible', 'NumberAndText'),
    ('ContributorMatchingAlgorithm', 'search', 'NumberAndText'),
    ('ContributorMatchingAlgorithm', 'publisher', 'NumberAndText'),
    ('WorkTypeMustMatch', 'publisher', 'true');

CREATE TABLE parties (
    base_number bigint PRIMARY KEY,
    entity_type text NOT NULL CHECK (entity_type IN ('N', 'L')),
    status smallint NOT NULL CHECK (status BETWEEN 1 AND 4),
    forwards_to bigint CHECK ((forwards_to IS NOT NULL) = (status = 3)),
    -- The valid party at the end of the chain of replacements, if there is one.
    current_base bigint,
    death_year integer,
    agencies smallint[] NOT NULL,
    former_agencies smallint[] NOT NULL
);
CREATE INDEX ON parties (forwards_to) WHERE forwards_to IS NOT NULL;

CREATE TABLE party_names (
    name_number bigint,
    base_number bigint REFERENCES parties,
    name_type text NOT NULL,
    last_name text NOT NULL,
    first_name text NOT NULL,
    -- The name's words, last name first, with case and accents folded.
    words text[] NOT NULL,
    sort_name text COLLATE "C" NOT NULL,
    PRIMARY KEY (name_number, base_number)
);
CREATE INDEX ON party_names (base_number);
CREATE INDEX ON party_names (sort_name);
CREATE INDEX ON party_names USING gin (words) WITH (fastupdate = off);

CREATE TABLE publishers (
    code text PRIMARY KEY,
    name_number bigint NOT NULL CONSTRAINT one_code_per_publisher UNIQUE
);

CREATE TRIGGER cached AFTER INSERT OR UPDATE OR DELETE ON agencies EXECUTE FUNCTION raise_generation();
CREATE TRIGGER cached AFTER INSERT OR UPDATE OR DELETE ON instruments EXECUTE FUNCTION raise_generation();
CREATE TRIGGER cached AFTER INSERT OR UPDATE OR DELETE ON hub_pairs EXECUTE FUNCTION raise_generation();
CREATE TRIGGER cached AFTER INSERT OR UPDATE OR DELETE ON settings EXECUTE FUNCTION raise_generation();
CREATE TRIGGER cached AFTER INSERT OR UPDATE OR DELETE ON parties EXECUTE FUNCTION raise_generation();
CREATE TRIGGER cached AFTER INSERT OR UPDATE OR DELETE ON party_names EXECUTE FUNCTION raise_generation();
CREATE TRIGGER cached AFTER INSERT OR UPDATE OR DELETE ON publishers EXECUTE FUNCTION raise_generation();
