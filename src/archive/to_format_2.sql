-- From format 1 to format 2.

-- The stretches of time for which a source vouches.
CREATE TABLE reception (
    list     TEXT NOT NULL,
    evidence TEXT NOT NULL,         -- whole, restated or taken over
    location TEXT NOT NULL,
    since    INTEGER NOT NULL,
    through  INTEGER NOT NULL,
    PRIMARY KEY (list, evidence, location, since)
) WITHOUT ROWID;
CREATE INDEX reception_by_end ON reception (list, evidence, through);

-- A plume report and the observation of its eruption are one row.
UPDATE OR IGNORE changes SET row_key = replace(row_key, '/VFVO60/', '/VFVO52/');
