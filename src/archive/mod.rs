//! The archive: an SQLite file with every original telegram, byte for byte, and an index derived from them.

mod blob_store;
mod compact;
mod connect;
mod copies;
mod copy;
mod draft;
mod error;
mod extracts;
mod history;
mod index;
mod inputs;
mod inspection;
mod marks;
mod merge;
mod open;
mod original;
mod outbox;
mod pack;
mod permissions;
mod prepare;
mod prune;
mod reception;
mod records;
mod reindex;
mod rescue;
mod reserve;
mod rivers;
mod row_changes;
mod state;
mod store;
mod sweep;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, Params, TransactionBehavior};

use self::error::Cause;
use crate::file::OpenArchive;
use crate::hazards::Extract;

pub use rusqlite::InterruptHandle;

pub use draft::discard_drafts;
pub use error::Error;
pub use history::{ANY_TYPE, Entry, Filter, NO_TELEGRAM, UNREADABLE};
pub use inspection::{CheckResult, Inspection};
pub use marks::{MarkState, MarksRead, SavedChange};
pub use outbox::{LEASE, OutboxEntry, OutboxWrite, SavedNotification};
pub use prepare::{Arrival, Prepared, Provenance, Refusal};
pub use prune::{Pruned, Pruning};
pub use reception::{CompleteRange, Evidence};
pub use records::{BadRecord, StoredRecord, Table};
pub use rescue::Rescuer;
pub use row_changes::{StoredStep, always};
pub use state::{OutboxBatch, SavedHealth, SharedCheckpointStore};
pub use store::Write;

/// The order in which originals were stored. Never reused.
pub type Seq = i64;

pub struct Archive {
    db: Connection,
    path: PathBuf,
    /// The files behind `db`. `None` for an archive in memory and for a draft.
    file: Option<Arc<OpenArchive>>,
    /// Tells this program's writes to the marks from those of the others.
    writer: i64,
    /// How often the files were lost and opened again.
    reopenings: u32,
    /// Whether this connection has already tried to set up the reserve of disk space.
    has_reserve: bool,
    /// The extracts behind the last board, most of which the next one needs again.
    extracts: HashMap<Seq, Arc<Extract>>,
    /// Set while the archive is opened as immutable: why SQLite could not make its WAL files or upgrade it.
    why_immutable: Option<Cause>,
    /// The main file's modification time, from just before the file was opened.
    modified_at_open: Option<std::time::SystemTime>,
    /// Holds the upgraded copy of an old archive that cannot be written.
    scratch: Option<tempfile::TempDir>,
}

impl Archive {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Lets another thread break off the query that is running.
    pub fn interrupter(&self) -> InterruptHandle {
        self.db.get_interrupt_handle()
    }

    /// Runs queries, and adds the archive's path to any error.
    fn read<T>(
        &self,
        queries: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T, Error> {
        queries(&self.db).map_err(|error| match Error::from_sqlite(&self.path, &error) {
            // Pages from before and after a write do not fit together, but the file is intact.
            error if error.cause == Cause::Corrupt && self.has_changed_without_lock() => {
                Error::new(&self.path, Cause::ChangedWhileRead)
            }
            error => error,
        })
    }

    fn has_changed_without_lock(&self) -> bool {
        self.why_immutable.is_some() && self.modified_at_open != open::modified(&self.path)
    }

    /// Runs `writes` in one transaction. Fails if the files are lost or immutable, or another version has re-indexed.
    fn transact<T>(
        &mut self,
        writes: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T, Error> {
        self.recover();
        self.check_in_place()?;
        if let Some(cause) = self.why_immutable.clone() {
            return Err(Error::new(&self.path, cause));
        }
        let attempt = |db: &mut Connection| {
            let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            if !reindex::is_current(&transaction)? {
                return Ok(None);
            }
            let result = writes(&transaction)?;
            transaction.commit().map(|()| Some(result))
        };
        let result =
            attempt(&mut self.db).map_err(|error| Error::from_sqlite(&self.path, &error))?;
        // What went into a file that was lost meanwhile may be missing from the rescued archive.
        self.check_in_place()?;
        // A failure here is no reason to refuse the write. The next write tries again.
        self.has_reserve = self.has_reserve || self.keep_reserve().is_ok();
        result.ok_or_else(|| Error::new(&self.path, Cause::Reindexed))
    }

    fn check_in_place(&self) -> Result<(), Error> {
        if self.is_lost() { Err(Error::new(&self.path, Cause::Gone)) } else { Ok(()) }
    }

    fn optional_number(&self, sql: &str, values: impl Params) -> Result<Option<i64>, Error> {
        self.read(|db| db.prepare_cached(sql)?.query_row(values, |row| row.get(0)).optional())
            .map(Option::flatten)
    }

    /// As [`Self::optional_number`], with 0 for no row or NULL.
    fn number(&self, sql: &str, values: impl Params) -> Result<i64, Error> {
        self.optional_number(sql, values).map(Option::unwrap_or_default)
    }
}

fn millis(time: Timestamp) -> i64 {
    time.as_millisecond()
}

fn from_millis(millis: i64) -> Timestamp {
    Timestamp::from_millisecond(millis).unwrap_or(Timestamp::UNIX_EPOCH)
}

#[cfg(test)]
mod tests;
