//! Merging a lost archive into the archive that has replaced it. A merge is safe to repeat.

use std::sync::Arc;

use rusqlite::types::Value;
use rusqlite::{Connection, params, params_from_iter};

use super::blob_store::{BlobStore, Unpacker};
use super::error::damaged;
use super::original::OriginalRow;
use super::store::store_document;
use super::{Archive, Arrival, Error, Prepared, Seq};

/// This many originals go in one transaction.
const BATCH: usize = 32;

/// What to read from the lost archive, and how to store each row of it, in this order.
const TABLES: [(&str, &str); 9] = [
    ("SELECT * FROM failures", "INSERT OR IGNORE INTO failures VALUES (?1, ?2, ?3)"),
    ("SELECT * FROM ledger", "REPLACE INTO ledger VALUES (?1, ?2)"),
    ("SELECT * FROM health", "INSERT OR IGNORE INTO health VALUES (?1, ?2, ?3, ?4)"),
    (
        "SELECT * FROM reception",
        "INSERT INTO reception VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO UPDATE SET through = max(through, ?5)",
    ),
    (
        "SELECT drill, row_key, identity, seen, json FROM changes ORDER BY seq",
        "INSERT INTO changes VALUES (NULL, ?1, ?2, ?3, ?4, ?5,
         ifnull((SELECT value FROM meta WHERE key = 'changes_revision'), 0) + 1, 0)
         ON CONFLICT DO UPDATE SET seen = max(seen, ?4), revision = excluded.revision, writer = 0",
    ),
    (
        "SELECT key, value FROM meta WHERE key IN ('pruned_before', 'changes_revision')",
        "INSERT INTO meta VALUES (?1, ?2) ON CONFLICT DO UPDATE SET value = max(value, ?2) + (key = 'changes_revision')",
    ),
    (
        "SELECT alarm, channel, owed, progress, json, changes FROM letters ORDER BY seq",
        "INSERT INTO letters VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT DO UPDATE
         SET owed = ?3, progress = ?4, json = ?5, changes = ?6 WHERE progress < ?4",
    ),
    (
        "SELECT key, channel FROM subscriptions",
        "INSERT OR IGNORE INTO subscriptions VALUES (?1, ?2, ifnull((SELECT max(seq) FROM news), 0))",
    ),
    (
        "SELECT received, zstd FROM news ORDER BY seq",
        "INSERT INTO news SELECT NULL, ?1, ?2 WHERE NOT EXISTS (SELECT 1 FROM news WHERE received = ?1 AND zstd = ?2)",
    ),
];

impl Archive {
    pub(super) fn merge(&mut self, lost: &Archive) -> Result<(), Error> {
        // Running programs remember how far they have come, so no number of the lost archive may come again.
        let last_numbers = lost.read(|db| rows(db, "SELECT name, seq FROM sqlite_sequence"))?;
        self.transact(|db| last_numbers.iter().try_for_each(|row| skip_numbers(db, row)))?;
        let all: Vec<(Seq, String)> = lost.read(|db| {
            db.prepare("SELECT seq, id FROM originals ORDER BY seq DESC")?
                .query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?
                .collect()
        })?;
        // Newest first, because a summary is a patch on its successor.
        let mut originals = Unpacker::new(&lost.db, BlobStore::Originals);
        for batch in all.chunks(BATCH) {
            let mut documents = Vec::new();
            for (seq, id) in batch {
                if self.arrival(id)?.is_none() {
                    documents.push(lost.read(|db| document(db, &mut originals, *seq))?);
                }
            }
            if !documents.is_empty() {
                self.transact(|db| {
                    documents.iter().try_for_each(|it| store_document(db, None, it).map(drop))
                })?;
                self.compact_all()?;
            }
        }
        // The tables come last, so that no checkpoint covers a telegram that is not stored yet.
        for (select, insert) in TABLES {
            let rows = lost.read(|db| rows(db, select))?;
            self.transact(|db| {
                let mut insert = db.prepare(insert)?;
                rows.iter().try_for_each(|row| insert.execute(params_from_iter(row)).map(drop))
            })?;
        }
        Ok(())
    }
}

fn rows(db: &Connection, select: &str) -> rusqlite::Result<Vec<Vec<Value>>> {
    let mut select = db.prepare(select)?;
    let columns = 0..select.column_count();
    select.query_map([], |row| columns.clone().map(|it| row.get(it)).collect())?.collect()
}

fn skip_numbers(db: &Connection, table_and_last: &[Value]) -> rusqlite::Result<()> {
    let values = params![table_and_last[0], table_and_last[1]];
    if db.execute("UPDATE sqlite_sequence SET seq = max(seq, ?2) WHERE name = ?1", values)? == 0 {
        db.execute("INSERT INTO sqlite_sequence VALUES (?1, ?2)", values)?;
    }
    Ok(())
}

fn document(db: &Connection, originals: &mut Unpacker<'_>, seq: Seq) -> rusqlite::Result<Prepared> {
    let OriginalRow { mut provenance, refusal, .. } =
        OriginalRow::read(db, seq)?.ok_or_else(damaged)?;
    let bytes = originals.get(seq)?.map(Arc::unwrap_or_clone);
    // The telegram's alarm has already been raised, or is copied with the outbox.
    if provenance.arrival == Arrival::Live {
        provenance.arrival = Arrival::Backfill;
    }
    Ok(Prepared::new(bytes.map(Ok).or(refusal.map(Err)).ok_or_else(damaged)?, provenance))
}
