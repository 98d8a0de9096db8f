-- Null when the core is the first submission's title and creators, as it is for most works.
ALTER TABLE works ALTER core DROP NOT NULL;
