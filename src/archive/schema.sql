-- Format 1, from which the migrations beside this file lead on. These tables hold what cannot be made again.

CREATE TABLE meta (key TEXT PRIMARY KEY, value NOT NULL) WITHOUT ROWID;

CREATE TABLE originals (
    seq      INTEGER PRIMARY KEY AUTOINCREMENT,
    id       TEXT NOT NULL UNIQUE,  -- SHA-384 of the bytes, in hex
    received INTEGER NOT NULL,      -- Unix milliseconds, like every time here
    source   TEXT NOT NULL,
    origin   TEXT NOT NULL,
    arrival  TEXT NOT NULL,         -- live, backfill or import
    refusal  TEXT                   -- why there are no bytes
);

-- Apart from `originals`, so that listing the originals does not page through their bytes.
CREATE TABLE contents (seq INTEGER PRIMARY KEY, size INTEGER NOT NULL, zstd BLOB NOT NULL);

-- Files that could not be read. A row goes when the same file is finished or becomes readable.
CREATE TABLE failures (origin TEXT PRIMARY KEY, id TEXT NOT NULL, received INTEGER NOT NULL) WITHOUT ROWID;

CREATE TABLE changes (
    seq      INTEGER PRIMARY KEY AUTOINCREMENT,
    drill    INTEGER NOT NULL,
    row_key  TEXT NOT NULL,
    identity TEXT NOT NULL,         -- lets two writers record one change once
    seen     INTEGER NOT NULL,
    json     TEXT NOT NULL,
    UNIQUE (row_key, identity)
);

CREATE TABLE ledger (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

CREATE TABLE health (
    location  TEXT PRIMARY KEY,
    heartbeat INTEGER NOT NULL,
    running   INTEGER NOT NULL,
    json      TEXT NOT NULL
) WITHOUT ROWID;
