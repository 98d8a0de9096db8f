-- A submission's party is now stored as a list of its fields. Rows from before keep their objects.
CREATE FUNCTION credits_in(parties json) RETURNS SETOF json STABLE LANGUAGE sql AS $$
    SELECT CASE json_typeof(credit)
        WHEN 'object' THEN credit
        ELSE json_build_object(
            'nameNumber', credit -> 0, 'baseNumber', credit -> 1, 'role', credit -> 2, 'submittedRole', credit -> 3)
    END
    FROM json_array_elements(parties) AS credit
$$;

CREATE OR REPLACE FUNCTION creators_of(core json, submissions json) RETURNS SETOF json STABLE LANGUAGE sql AS $$
    SELECT credit FROM credits_in(coalesce(core -> 'creators', submissions #> '{0,record,parties}')) AS credit
    WHERE credit ->> 'role' <> 'E'
$$;

-- Most works never change. So the history of a new work leaves out the records that its row holds, and they are
-- copied here when that row is first rewritten.
CREATE TABLE first_submissions (
    iswc bigint PRIMARY KEY,
    submissions json NOT NULL
);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON first_submissions EXECUTE FUNCTION refuse_change();

CREATE FUNCTION keep_first_submissions() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO first_submissions VALUES (OLD.iswc, OLD.submissions) ON CONFLICT DO NOTHING;
    RETURN NULL;
END $$;
CREATE TRIGGER keep_first_submissions AFTER UPDATE OF submissions ON works
FOR EACH ROW WHEN (OLD.version = 0) EXECUTE FUNCTION keep_first_submissions();

-- A row's change, with the record that it left out.
CREATE FUNCTION whole_change(entry history) RETURNS json STABLE LANGUAGE plpgsql AS $$
BEGIN
    IF entry.change #> '{after,submission}' IS NULL OR entry.change #> '{after,submission,record}' IS NOT NULL THEN
        RETURN entry.change;
    END IF;
    RETURN jsonb_set(entry.change::jsonb, '{after,submission,record}', (
        SELECT (held -> 'record')::jsonb
        FROM json_array_elements(coalesce(
            (SELECT submissions FROM first_submissions WHERE iswc = entry.iswc),
            (SELECT submissions FROM works WHERE iswc = entry.iswc))) AS held
        WHERE (held ->> 'id')::bigint = entry.submission_id
    ));
END $$;
