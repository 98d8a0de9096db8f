-- The language in which a user last used the portal, and so gets mail.
ALTER TABLE users ADD COLUMN language text;

-- A key also ends a week after it was replaced.
ALTER TABLE api_keys ADD COLUMN revoked boolean NOT NULL DEFAULT false;
UPDATE api_keys SET revoked = true
WHERE 'revoked key ' || id IN (SELECT event FROM audit_log WHERE topic = 'key');
