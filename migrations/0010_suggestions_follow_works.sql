-- A change to a work looks up its open suggestions, to score them again.
CREATE INDEX ON duplicate_suggestions (older) WHERE status = 'open';
CREATE INDEX ON duplicate_suggestions (newer) WHERE status = 'open';
