-- While a new index is built beside the old one, each change lists its works for it.
ALTER TABLE registry_state ADD is_rebuilding boolean NOT NULL DEFAULT false;
CREATE TABLE works_to_reindex (works bigint[] NOT NULL);

-- What the duplicate job has yet to look at: the works that changed, and then their creators.
CREATE TABLE works_to_compare (works bigint[] NOT NULL);
CREATE TABLE creators_to_compare (base_number bigint PRIMARY KEY);

-- Who may review a suggestion depends on the register and the settings, so the job judges older ones again.
ALTER TABLE registry_state ADD rules_changed_at timestamptz NOT NULL DEFAULT now();
CREATE INDEX ON duplicate_suggestions (found_at) WHERE status = 'open';

-- What the reports count in the history. Each change adds a row, and the tidy job sums them into one for each day.
CREATE TABLE daily_counts (
    day date NOT NULL,
    agency smallint NOT NULL,
    allocations integer NOT NULL,
    changes integer NOT NULL
);
INSERT INTO daily_counts
SELECT at::date, agency,
       count(*) FILTER (WHERE kind IN ('Added', 'Split') AND change -> 'before' IS NULL),
       count(*) FILTER (WHERE is_subject AND channel <> 'Job' AND kind <> 'Undone')
FROM history, LATERAL (SELECT change ->> 'kind' AS kind OFFSET 0) AS parsed
WHERE kind <> 'Imported'
GROUP BY 1, 2;
