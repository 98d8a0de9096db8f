-- When a transaction ran, and a hash of the work code or task that it is about. A file that is sent again uses both
-- to leave later changes alone. Null in rows that were stored before this migration.
ALTER TABLE file_outcomes ADD ran_at timestamptz, ADD subject bigint;
CREATE INDEX ON file_outcomes (file_id, subject) WHERE subject IS NOT NULL AND refusal IS NULL;

-- The merge trees that a file would change, kept while it is only being checked, so that its later transactions see
-- them. `keys` are hashes of the file's id, alone and with each thing that a work is found by.
CREATE TABLE rehearsed_works (
    iswc bigint,
    file_id bigint,
    top bigint NOT NULL,
    keys bigint[] NOT NULL,
    work json NOT NULL,
    PRIMARY KEY (iswc, file_id)
);
CREATE INDEX ON rehearsed_works (top, file_id);
CREATE INDEX ON rehearsed_works USING gin (keys) WITH (fastupdate = off);

-- The titles of those works. Their `creators` is mixed with the file's id, so nothing else finds them.
ALTER TABLE match_keys ADD rehearsed_by bigint;
CREATE INDEX ON match_keys (rehearsed_by, iswc) WHERE rehearsed_by IS NOT NULL;

-- A hub now has a feed. It starts with the tasks that are outstanding.
INSERT INTO notifications (agency, body)
SELECT hub_pairs.hub, notifications.body
FROM notifications
JOIN hub_pairs ON (hub_pairs.agency, hub_pairs.hub) = (notifications.agency, (body ->> 'sourcedb')::smallint)
JOIN tasks ON tasks.id = (body ->> 'workflowTaskId')::bigint
WHERE tasks.status = 'Outstanding' AND hub_pairs.hub <> hub_pairs.agency
ORDER BY notifications.id;

-- Work codes are now read without invisible characters, so stored ones lose theirs, unless that code is taken.
DO $$
DECLARE
    invisible CONSTANT text := '[\u00AD\u034F\u061C\u180E\u200B-\u200F\u202A-\u202E\u2060-\u2069\uFEFF]';
    no_break_space CONSTANT text := '[\u00A0\u2007\u202F]';
    stale record;
BEGIN
    FOR stale IN
        SELECT id, iswc, agency, state,
               btrim(regexp_replace(regexp_replace(workcode, invisible, '', 'g'), no_break_space, ' ', 'g')) AS seen
        FROM submissions
        WHERE workcode ~ invisible OR workcode ~ no_break_space
        ORDER BY id
    LOOP
        CONTINUE WHEN stale.seen = '' OR stale.state <> 'deleted' AND EXISTS (
            SELECT FROM submissions WHERE (agency, workcode) = (stale.agency, stale.seen) AND state <> 'deleted');
        UPDATE submissions SET workcode = stale.seen WHERE id = stale.id;
        UPDATE works SET submissions = (
            SELECT json_agg(
                CASE WHEN (held ->> 'id')::bigint = stale.id
                     THEN jsonb_set(held::jsonb, '{workcode}', to_jsonb(stale.seen))::json
                     ELSE held END
                ORDER BY position)
            FROM json_array_elements(works.submissions) WITH ORDINALITY listed (held, position))
        WHERE iswc = stale.iswc;
    END LOOP;
END $$;
