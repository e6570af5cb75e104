-- The index of format 1. Its rows are made from the originals, and made again for each digest version.

CREATE TABLE telegrams (
    seq       INTEGER PRIMARY KEY,
    time      INTEGER NOT NULL,     -- Control/DateTime; for what is unreadable, when it came
    type      TEXT NOT NULL,
    status    TEXT NOT NULL,
    passing   INTEGER NOT NULL,
    place_set INTEGER NOT NULL,
    search    TEXT NOT NULL         -- folded
);
CREATE INDEX telegrams_by_time ON telegrams (time);
CREATE INDEX passing_by_time ON telegrams (time) WHERE passing;

CREATE TABLE digests (
    seq       INTEGER PRIMARY KEY,
    title     TEXT NOT NULL,
    info_type TEXT NOT NULL,        -- for what is unreadable, the type that it seems to be
    headline  TEXT NOT NULL,        -- for what is unreadable, the cause
    digest    BLOB
);

-- Telegrams name the same few sets of places over and over, so a place is matched against the sets.
CREATE TABLE place_sets (id INTEGER PRIMARY KEY, hash TEXT NOT NULL UNIQUE, codes TEXT NOT NULL, names TEXT NOT NULL);

CREATE TABLE streams (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, drill INTEGER NOT NULL, lasting INTEGER NOT NULL);
CREATE INDEX lasting_streams ON streams (drill) WHERE lasting;

-- In the order that decides which telegram rules.
CREATE TABLE stream_entries (
    stream  INTEGER NOT NULL,
    time    INTEGER NOT NULL,
    act     INTEGER NOT NULL,
    id_head INTEGER NOT NULL,
    seq     INTEGER NOT NULL,
    PRIMARY KEY (stream, time, act, id_head, seq)
) WITHOUT ROWID;
