-- From format 2 to format 3.

-- What the telegrams of one moment changed, for one list and region. Made from the extracts.
CREATE TABLE row_changes (
    drill   INTEGER NOT NULL,
    step    INTEGER NOT NULL,       -- the moment
    list    TEXT NOT NULL,
    region  TEXT NOT NULL,          -- a prefecture's or a volcano's code, or empty
    version INTEGER NOT NULL,       -- the extract version that made the row
    periods BLOB NOT NULL,          -- the rows that reached a level or ended
    changes BLOB NOT NULL
);
CREATE INDEX row_changes_by_step ON row_changes (drill, step);
CREATE INDEX row_changes_by_region ON row_changes (list, region, drill, step);

-- The times for which `row_changes` is missing or out of date. The spans may overlap, and exclude `until`.
CREATE TABLE outdated_spans (
    drill INTEGER NOT NULL,
    since INTEGER NOT NULL,
    until INTEGER NOT NULL,
    PRIMARY KEY (drill, until)
) WITHOUT ROWID;

-- When and by which program a mark was last written, so that each program reads only what the others changed.
ALTER TABLE changes ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;
ALTER TABLE changes ADD COLUMN writer INTEGER NOT NULL DEFAULT 0;
CREATE INDEX changes_by_revision ON changes (revision);
CREATE INDEX seen_changes ON changes (seq) WHERE seen;
