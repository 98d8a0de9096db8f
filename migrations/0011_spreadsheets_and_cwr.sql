-- `outline` is what a person may be asked about a spreadsheet, and `choices` holds their answers. `confirms` is the
-- checked file of which this one is the real run.
ALTER TABLE files
    ADD outline jsonb,
    ADD choices jsonb,
    ADD confirms bigint REFERENCES files ON DELETE SET NULL;
CREATE UNIQUE INDEX one_confirmation_per_check ON files (confirms) WHERE confirms IS NOT NULL;

-- What a file's page shows of an accepted transaction, and a rejected one's work, for the submission form. Null in rows
-- that were stored before this migration.
ALTER TABLE file_outcomes
    ADD line bigint,
    ADD workcode text,
    ADD title text,
    ADD placement text,
    ADD similar_iswcs bigint[],
    ADD draft jsonb;
