-- Host keys beside the Ed25519 one, for clients that lack it. Each is in OpenSSH's format.
CREATE TABLE other_host_keys (
    algorithm text PRIMARY KEY,
    private_key text NOT NULL
);

-- Such an account's uploads wait, whatever their names, until they are renamed.
ALTER TABLE file_accounts ADD requires_rename boolean NOT NULL DEFAULT false;

-- An import of parties raises the generation as its last step. These triggers locked that row from its first.
DROP TRIGGER cached ON parties;
DROP TRIGGER cached ON party_names;

-- The parties that one has replaced, whose names lead to it.
CREATE INDEX ON parties (current_base) WHERE current_base <> base_number;

-- A work's core is null while it equals its first submission's.
CREATE FUNCTION title_of(core json, submissions json) RETURNS text IMMUTABLE LANGUAGE sql
RETURN coalesce(core ->> 'originalTitle', submissions #>> '{0,record,originalTitle}');

CREATE FUNCTION creators_of(core json, submissions json) RETURNS SETOF json IMMUTABLE LANGUAGE sql AS $$
    SELECT credit FROM json_array_elements(coalesce(core -> 'creators', submissions #> '{0,record,parties}')) credit
    WHERE credit ->> 'role' <> 'E'
$$;

-- A party's names, and those of the parties that it has replaced.
CREATE FUNCTION names_leading_to(party bigint) RETURNS SETOF party_names STABLE LANGUAGE sql AS $$
    SELECT * FROM party_names WHERE base_number = ANY(
        party || ARRAY(SELECT base_number FROM parties WHERE current_base = party AND current_base <> base_number))
$$;
