-- From format 1 to format 2.

-- The time ranges that each source has delivered completely.
CREATE TABLE reception (
    list     TEXT NOT NULL,
    evidence TEXT NOT NULL,         -- whole, restated, taken over or first heard
    location TEXT NOT NULL,
    since    INTEGER NOT NULL,
    through  INTEGER NOT NULL,
    PRIMARY KEY (list, evidence, location, since)
) WITHOUT ROWID;
CREATE INDEX reception_by_end ON reception (list, evidence, through);

-- A plume report and the observation of its eruption are one row.
UPDATE OR IGNORE changes SET row_key = replace(row_key, '/VFVO60/', '/VFVO52/');

-- The outbox. Programs on one archive may have different channels, or none, so the program that diffs a
-- telegram records its changes in `news`. A program with a channel turns them into notifications, in `letters`.
CREATE TABLE news (seq INTEGER PRIMARY KEY AUTOINCREMENT, received INTEGER NOT NULL, zstd BLOB NOT NULL);

-- A channel with its places and thresholds, and the last entry of `news` that it has handled. Both names are hashes.
CREATE TABLE subscriptions (key TEXT PRIMARY KEY, channel TEXT NOT NULL, through INTEGER NOT NULL) WITHOUT ROWID;

CREATE TABLE letters (
    seq      INTEGER PRIMARY KEY,
    alarm    TEXT NOT NULL,
    channel  TEXT NOT NULL,
    owed     INTEGER NOT NULL,
    progress INTEGER NOT NULL,      -- only rises, so that a slower writer undoes nothing
    json     TEXT NOT NULL,
    changes  TEXT,                  -- while pending for a channel that takes JSON
    UNIQUE (alarm, channel)
);
CREATE INDEX letters_owed ON letters (channel, seq) WHERE owed;

CREATE TABLE leases (channel TEXT PRIMARY KEY, holder TEXT NOT NULL, until INTEGER NOT NULL) WITHOUT ROWID;

-- A summary that is not in `contents`, as a zstd patch on the original numbered `base`; and its extract likewise.
CREATE TABLE content_patches (seq INTEGER PRIMARY KEY, base INTEGER NOT NULL, zstd BLOB NOT NULL);
CREATE TABLE digest_patches (seq INTEGER PRIMARY KEY, base INTEGER NOT NULL, zstd BLOB NOT NULL);
-- Each six hours that may have a summary still to be patched.
CREATE TABLE loose_slots (start INTEGER PRIMARY KEY);

-- The extract version that made the row.
ALTER TABLE digests ADD COLUMN version INTEGER NOT NULL DEFAULT 0;
ALTER TABLE stream_entries ADD COLUMN version INTEGER NOT NULL DEFAULT 0;
