//! The state that programs share through the archive beside telegrams: changes, health and checkpoints.

use std::sync::{Arc, Mutex, PoisonError};

use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, params};

use super::records::lossy_text;
use super::{
    Archive, Arrival, BadRecord, Error, OutboxEntry, Seq, StoredRecord, Table, from_millis, millis,
    outbox,
};
use crate::json;
use crate::lang::Phrase;
use crate::sources::{Checkpoint, CheckpointStore, Health};

/// Seen changes older than this many are forgotten. History can still show what each telegram changed.
const CHANGES_KEPT: i64 = 5_000;

/// A change, whose content is opaque to the archive.
pub trait SavedChange: Send + Sync {
    /// The key of the change's row, and the change's own identity.
    fn names(&self, drill: bool) -> (String, String);
    /// Whether the change is stored as already seen.
    fn is_routine(&self) -> bool;
    fn to_json(&self) -> String;
}

/// The outbox entries for the originals after `from`, up to `through`.
pub struct OutboxBatch {
    pub from: Seq,
    pub through: Seq,
    pub entries: Vec<OutboxEntry>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SavedHealth {
    pub health: Health,
    /// When the source's program last showed that it was alive.
    pub heartbeat: Timestamp,
    pub running: bool,
}

pub(super) fn save_checkpoint(db: &Connection, checkpoint: &Checkpoint) -> rusqlite::Result<()> {
    match &checkpoint.value {
        Some(value) => db
            .prepare_cached("INSERT OR REPLACE INTO ledger VALUES (?1, ?2)")?
            .execute([&checkpoint.key, value]),
        None => db.prepare_cached("DELETE FROM ledger WHERE key = ?1")?.execute([&checkpoint.key]),
    }
    .map(drop)
}

pub(super) fn health(db: &Connection, saved: &SavedHealth) -> rusqlite::Result<()> {
    let json = json::encode(&saved.health);
    db.prepare_cached("INSERT OR REPLACE INTO health VALUES (?1, ?2, ?3, ?4)")?
        .execute(params![saved.health.location, millis(saved.heartbeat), saved.running, json])
        .map(drop)
}

pub(super) fn changes(
    db: &Connection,
    drill: bool,
    changes: &[Arc<dyn SavedChange>],
) -> rusqlite::Result<()> {
    let mut insert =
        db.prepare_cached("INSERT OR IGNORE INTO changes VALUES (NULL, ?1, ?2, ?3, ?4, ?5)")?;
    // A row has one mark: its latest change.
    let mut supersede = db.prepare_cached(
        "UPDATE changes SET seen = 1 WHERE row_key = ?1 AND identity != ?2 AND NOT seen",
    )?;
    for change in changes {
        let (row_key, identity) = change.names(drill);
        let values = params![drill, row_key, identity, change.is_routine(), change.to_json()];
        if insert.execute(values)? == 1 {
            supersede.execute([row_key, identity])?;
        }
    }
    if !changes.is_empty() {
        let forget =
            "DELETE FROM changes WHERE seen AND seq <= (SELECT max(seq) FROM changes) - ?1";
        db.prepare_cached(forget)?.execute([CHANGES_KEPT])?;
        count_revision(db)?;
    }
    Ok(())
}

/// Ignores the batch unless it starts where the last batch ended, so that no change is appended twice.
pub(super) fn append_to_outbox(
    db: &Connection,
    drill: bool,
    outbox_batch: &OutboxBatch,
) -> rusqlite::Result<()> {
    let OutboxBatch { from, through, entries } = outbox_batch;
    let sql = "INSERT OR REPLACE INTO meta SELECT ?1, ?3 WHERE ?2 = coalesce((SELECT value FROM meta WHERE key = ?1), 0)";
    if db.prepare_cached(sql)?.execute(params![diffed_key(drill), from, through])? == 0 {
        return Ok(());
    }
    entries.iter().try_for_each(|entry| outbox::append(db, entry))
}

pub(super) fn seen(db: &Connection, changes: &[(String, String)]) -> rusqlite::Result<()> {
    let mut update =
        db.prepare_cached("UPDATE changes SET seen = 1 WHERE row_key = ?1 AND identity = ?2")?;
    for (row_key, identity) in changes {
        update.execute([row_key, identity])?;
    }
    count_revision(db)
}

/// Marks changes as unseen again, except where the row has a later change.
pub(super) fn unseen(db: &Connection, changes: &[(String, String)]) -> rusqlite::Result<()> {
    let mut update = db.prepare_cached(
        "UPDATE changes SET seen = 0 WHERE row_key = ?1 AND identity = ?2
         AND seq = (SELECT max(seq) FROM changes WHERE row_key = ?1)",
    )?;
    for (row_key, identity) in changes {
        update.execute([row_key, identity])?;
    }
    count_revision(db)
}

fn count_revision(db: &Connection) -> rusqlite::Result<()> {
    let sql = "INSERT INTO meta VALUES ('changes_revision', 1) ON CONFLICT DO UPDATE SET value = value + 1";
    db.prepare_cached(sql)?.execute([]).map(drop)
}

fn diffed_key(drill: bool) -> &'static str {
    if drill { "drill_judged_through" } else { "judged_through" }
}

impl Archive {
    /// Changes whenever another connection has written.
    pub fn data_version(&self) -> Result<i64, Error> {
        self.number("PRAGMA data_version", [])
    }

    /// Rises whenever a change is added or seen.
    pub fn changes_revision(&self) -> Result<i64, Error> {
        self.number("SELECT value FROM meta WHERE key = 'changes_revision'", [])
    }

    /// In bytes.
    pub fn size(&self) -> Result<i64, Error> {
        self.number("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size", [])
    }

    /// The free space on the archive's disk, if the system reports it.
    #[expect(clippy::disallowed_methods, reason = "some file systems do not tell")]
    pub fn free_bytes(&self) -> Option<u64> {
        self.file.as_ref().and_then(|_| fs4::available_space(&self.path).ok())
    }

    pub fn last_seq(&self) -> Result<Seq, Error> {
        self.number("SELECT max(seq) FROM originals", [])
    }

    /// The last original whose changes have been recorded.
    pub fn diffed_through(&self, drill: bool) -> Result<Seq, Error> {
        self.number("SELECT value FROM meta WHERE key = ?1", [diffed_key(drill)])
    }

    /// The first original after `seq` that came live; 0 if none did.
    pub fn first_live_after(&self, seq: Seq) -> Result<Seq, Error> {
        self.number(
            "SELECT seq FROM originals WHERE seq > ?1 AND arrival = 'live' ORDER BY seq LIMIT 1",
            [seq],
        )
    }

    /// How many files failed since `since`, and have not come again.
    pub fn failures(&self, since: Timestamp) -> Result<usize, Error> {
        self.number("SELECT count(*) FROM failures WHERE received >= ?1", [millis(since)])
            .map(|count| count as usize)
    }

    pub fn arrival(&self, id: &str) -> Result<Option<Arrival>, Error> {
        let name = |row: &rusqlite::Row<'_>| Ok(Arrival::named(row.get_ref(0)?.as_str()?));
        self.read(|db| {
            db.prepare_cached("SELECT arrival FROM originals WHERE id = ?1")?
                .query_row([id], name)
                .optional()
        })
    }

    /// Visits each change and whether it was seen, oldest first.
    pub fn changes(
        &self,
        drill: bool,
        mut visit: impl FnMut(StoredRecord, bool),
    ) -> Result<(), Error> {
        let columns = Table::Changes.columns();
        let sql = format!("SELECT {columns}, seen FROM changes WHERE drill = ?1 ORDER BY seq");
        self.read(|db| {
            let mut statement = db.prepare_cached(&sql)?;
            let mut rows = statement.query([drill])?;
            while let Some(row) = rows.next()? {
                visit(StoredRecord::read(Table::Changes, row)?, row.get(3)?);
            }
            Ok(())
        })
    }

    /// The key and value of every checkpoint whose key starts with `prefix`.
    pub fn checkpoints(&self, prefix: &str) -> Result<Vec<(String, String)>, Error> {
        self.scan_checkpoints(prefix, |row| Ok((lossy_text(row, 0)?, lossy_text(row, 1)?)))
    }

    /// The same checkpoints, as records that can be checked for damage.
    pub fn checkpoint_records(&self, prefix: &str) -> Result<Vec<StoredRecord>, Error> {
        self.scan_checkpoints(prefix, |row| StoredRecord::read(Table::Ledger, row))
    }

    fn scan_checkpoints<T>(
        &self,
        prefix: &str,
        read: impl FnMut(&rusqlite::Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>, Error> {
        let columns = Table::Ledger.columns();
        let sql =
            format!("SELECT {columns} FROM ledger WHERE key >= ?1 AND key < ?1 || char(1114111)");
        self.read(|db| db.prepare_cached(&sql)?.query_map([prefix], read)?.collect())
    }

    pub fn health(&self) -> Result<Vec<Result<SavedHealth, BadRecord>>, Error> {
        let sql = format!("SELECT {}, heartbeat, running FROM health", Table::Health.columns());
        let saved = |row: &rusqlite::Row<'_>| {
            Ok(match StoredRecord::read(Table::Health, row)?.decode() {
                Ok(health) => Ok(SavedHealth {
                    health,
                    heartbeat: from_millis(row.get(3)?),
                    running: row.get(4)?,
                }),
                Err(bad) => Err(bad),
            })
        };
        self.read(|db| db.prepare_cached(&sql)?.query_map([], saved)?.collect())
    }
}

/// The sources' view of the archive, on a connection of its own.
pub struct SharedCheckpointStore(Mutex<Archive>);

impl SharedCheckpointStore {
    pub fn new(archive: Archive) -> Self {
        Self(Mutex::new(archive))
    }

    /// Reopens a restored archive, so that the deleted file's disk space is freed.
    pub fn recover(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).recover();
    }
}

impl CheckpointStore for SharedCheckpointStore {
    fn scan(&self, prefix: &str) -> Result<Vec<(String, String)>, Phrase> {
        let mut archive = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        archive.recover();
        archive.checkpoints(prefix).map_err(|error| error.phrase())
    }
}
