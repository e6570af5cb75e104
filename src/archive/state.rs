//! The state that programs share through the archive beside telegrams: health, checkpoints and progress.

use std::sync::{Mutex, PoisonError};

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

fn diffed_key(drill: bool) -> &'static str {
    if drill { "drill_judged_through" } else { "judged_through" }
}

impl Archive {
    /// Changes whenever another connection has written.
    pub fn data_version(&self) -> Result<i64, Error> {
        self.number("PRAGMA data_version", [])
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
