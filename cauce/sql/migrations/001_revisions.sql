-- Format 1. The other tables of `history` follow from their declarations: a new table or column is added
-- when the warehouse is opened, and needs no migration. Renaming or reshaping one does.
-- No table declares a key, since DuckDB 1.0 cannot read the index, and there is only ever one writer.
CREATE SCHEMA history;
CREATE TABLE history.format (version INTEGER NOT NULL);
INSERT INTO history.format VALUES (0);

CREATE TABLE history.revisions (
    month DATE,
    revision INTEGER,
    published_at TIMESTAMP,
    fingerprint VARCHAR,
    code_version VARCHAR,
    seed BIGINT,
    settings VARCHAR,
    previous_revision INTEGER,
    reason VARCHAR
);

CREATE TABLE history.closings (
    month DATE NOT NULL,
    revision INTEGER NOT NULL,
    closed_at TIMESTAMP NOT NULL
);
