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

-- A stored submission leaves out that it is live and eligible, as nearly all are.
CREATE FUNCTION submissions_in(stored json) RETURNS TABLE (
    id bigint, agency smallint, workcode text, state text, eligible boolean, archived_iswc bigint, matched_iswc bigint,
    record json
) STABLE LANGUAGE sql AS $$
    SELECT id, agency, workcode, coalesce(state, 'live'), coalesce(eligible, true),
           ltrim("archivedIswc", 'T')::bigint, ltrim("matchedIswc", 'T')::bigint, record
    FROM json_to_recordset(stored) AS held (
        id bigint, agency smallint, workcode text, state text, eligible boolean, "archivedIswc" text, "matchedIswc" text,
        record json)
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

-- A row's change, with the records that it left out: see `domain::work::stored_change`.
CREATE FUNCTION whole_change(entry history) RETURNS json STABLE LANGUAGE plpgsql AS $$
DECLARE
    first_stored jsonb;
    whole jsonb;
    side text;
BEGIN
    IF entry.change #> '{after,submission}' IS NULL OR entry.change #> '{after,submission,record}' IS NOT NULL THEN
        RETURN entry.change;
    END IF;
    first_stored := coalesce(
        (SELECT submissions FROM first_submissions WHERE iswc = entry.iswc),
        (SELECT submissions FROM works WHERE iswc = entry.iswc));
    whole := jsonb_set(entry.change::jsonb, '{after,submission,record}', (
        SELECT held -> 'record'
        FROM jsonb_array_elements(first_stored) AS held
        WHERE (held ->> 'id')::bigint = entry.submission_id
    ));
    FOREACH side IN ARRAY ARRAY['before', 'after'] LOOP
        IF whole -> side ? 'hasFirstCore' THEN
            whole := jsonb_set(whole, ARRAY[side, 'firstRecord'], first_stored #> '{0,record}');
        END IF;
    END LOOP;
    RETURN whole;
END $$;
