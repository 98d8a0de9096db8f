-- The numbers from which an agency gives out ISWCs itself.
CREATE TABLE iswc_ranges (
    agency smallint NOT NULL REFERENCES agencies,
    numbers int8range NOT NULL CHECK (NOT isempty(numbers)),
    EXCLUDE USING gist (numbers WITH &&)
);

-- A provisional work has a core and no submission, until an agency registers it.
ALTER TABLE works ADD provisional boolean NOT NULL DEFAULT false;
-- False saves a look at label_records. Once true, it stays so.
ALTER TABLE works ADD has_label_records boolean NOT NULL DEFAULT false;

-- The recordings that a label has linked to a work, under its own code for that work.
CREATE TABLE label_records (
    label text COLLATE "C",
    workcode text COLLATE "C",
    iswc bigint NOT NULL REFERENCES works,
    isrcs text[] NOT NULL,
    PRIMARY KEY (label, workcode)
);
CREATE INDEX ON label_records (iswc);
CREATE INDEX ON label_records USING gin (isrcs) WITH (fastupdate = off);

CREATE FUNCTION label_records_of(work bigint) RETURNS json STABLE LANGUAGE plpgsql AS $$
BEGIN
    RETURN (SELECT json_agg(json_build_object('label', label, 'workcode', workcode, 'isrcs', isrcs)
                            ORDER BY label, workcode)
            FROM label_records WHERE iswc = work);
END $$;

-- Publishers' ISRCs are stored as they were sent.
CREATE FUNCTION in_capitals(codes text[]) RETURNS text[] IMMUTABLE LANGUAGE sql
RETURN ARRAY(SELECT upper(code COLLATE "C") COLLATE "default" FROM unnest(codes) AS code);
CREATE INDEX ON publisher_work_codes USING gin (in_capitals(isrcs)) WITH (fastupdate = off);

-- The works that a workflow is about.
CREATE FUNCTION works_of_change(subject bigint, change jsonb) RETURNS bigint[] IMMUTABLE LANGUAGE sql
RETURN subject || ARRAY(SELECT ltrim(related, 'T')::bigint FROM jsonb_array_elements_text(change -> 'related') AS related);

-- Where a feed starts for a reader who gives a date. The dates are text, in UTC.
CREATE INDEX ON notifications (agency, (body ->> 'createdDate') COLLATE "C");
