//! Freeing space.

use std::collections::HashMap;

use jiff::Timestamp;
use rusqlite::{Connection, TransactionBehavior};

use super::heads::Loader;
use super::{Archive, Error, millis};
use crate::hazards::Moment;

#[derive(Debug, PartialEq)]
pub struct Pruned {
    pub removed: usize,
    /// Older than the limit, but part of a board since.
    pub kept: usize,
}

impl Archive {
    /// Removes what is older than `before`, except what the board needs now or at any moment from `before` on.
    pub fn prune(&mut self, before: Timestamp, now: Timestamp) -> Result<Pruned, Error> {
        let before = before.min(now);
        self.digests.clear();
        let pruned =
            remove(&mut self.db, before).map_err(|error| Error::from_sqlite(&self.path, &error))?;
        self.read(|db| {
            // It gives back one page for each step.
            let mut vacuum = db.prepare("PRAGMA incremental_vacuum")?;
            let mut steps = vacuum.query([])?;
            while steps.next()?.is_some() {}
            db.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)")
        })?;
        Ok(pruned)
    }
}

fn remove(db: &mut Connection, before: Timestamp) -> rusqlite::Result<Pruned> {
    let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
    transaction.execute_batch("CREATE TEMP TABLE doomed (seq INTEGER PRIMARY KEY)")?;
    let old = transaction.execute(
        "INSERT INTO doomed SELECT seq FROM telegrams WHERE time < ?1",
        [millis(before)],
    )?;
    let mut kept = 0;
    for drill in [false, true] {
        // One step more than the board of then, since a later cancellation may uncover it.
        let nothing = HashMap::new();
        let mut loader = Loader::new(&transaction, &nothing);
        loader.heads(Moment::past(before, drill), 1)?;
        for seq in loader.loaded.into_keys() {
            kept +=
                transaction.prepare_cached("DELETE FROM doomed WHERE seq = ?1")?.execute([seq])?;
        }
    }
    transaction.execute_batch(
        "DELETE FROM failures WHERE id IN (SELECT id FROM originals WHERE seq IN doomed)",
    )?;
    for table in ["originals", "contents", "telegrams", "digests", "stream_entries"] {
        transaction.execute(&format!("DELETE FROM {table} WHERE seq IN doomed"), [])?;
    }
    transaction.execute_batch(
        "DELETE FROM streams WHERE NOT EXISTS (SELECT 1 FROM stream_entries WHERE stream = streams.id);
         DELETE FROM place_sets WHERE id NOT IN (SELECT place_set FROM telegrams);
         DROP TABLE doomed",
    )?;
    if old > kept {
        let note = "INSERT INTO meta VALUES ('pruned_before', ?1) ON CONFLICT DO UPDATE SET value = max(value, ?1)";
        transaction.execute(note, [millis(before)])?;
    }
    transaction.commit()?;
    Ok(Pruned { removed: old - kept, kept })
}
