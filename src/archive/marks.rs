//! The changes that were news when they arrived, and whether each has been seen. All programs share them.

use std::sync::Arc;

use rusqlite::{Connection, params};

use super::{Archive, Error, Seq, StoredRecord, Table};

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

/// How far a program has read the marks.
#[derive(Clone, Copy)]
pub struct MarksRead {
    revision: i64,
    last: Seq,
    /// Whether another program marked the whole board seen, since the reading before.
    pub is_all_seen_by_other: bool,
}

#[derive(Clone, Copy)]
pub struct MarkState {
    pub is_seen: bool,
    /// False if only `is_seen` has changed since the last reading.
    pub is_new: bool,
}

/// One write to the marks, by the program numbered `writer`.
pub(super) struct MarkWriter<'a> {
    db: &'a Connection,
    revision: i64,
    writer: i64,
}

impl<'a> MarkWriter<'a> {
    pub fn new(db: &'a Connection, writer: i64) -> rusqlite::Result<Self> {
        let sql = "INSERT INTO meta VALUES ('changes_revision', 1) ON CONFLICT DO UPDATE SET value = value + 1
                   RETURNING value";
        Ok(Self { db, revision: db.prepare_cached(sql)?.query_row([], |row| row.get(0))?, writer })
    }

    pub fn add(&self, drill: bool, changes: &[Arc<dyn SavedChange>]) -> rusqlite::Result<()> {
        let Self { db, revision, writer } = self;
        let mut insert = db.prepare_cached(
            "INSERT OR IGNORE INTO changes VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7)",
        )?;
        // A row has one mark: its latest change. A reader of the new change drops the old mark by itself.
        let mut supersede = db.prepare_cached(
            "UPDATE changes SET seen = 1 WHERE row_key = ?1 AND identity != ?2 AND NOT seen",
        )?;
        for change in changes {
            let (row_key, identity) = change.names(drill);
            let (is_seen, json) = (change.is_routine(), change.to_json());
            if insert.execute(params![drill, row_key, identity, is_seen, json, revision, writer])?
                == 1
            {
                supersede.execute([row_key, identity])?;
            }
        }
        db.prepare_cached(FORGET)?.execute([CHANGES_KEPT]).map(drop)
    }

    pub fn set_seen(&self, changes: &[(String, String)], all: bool) -> rusqlite::Result<()> {
        if all {
            let sql = "REPLACE INTO meta VALUES ('all_seen_revision', ?1), ('all_seen_writer', ?2)";
            self.db.prepare_cached(sql)?.execute([self.revision, self.writer])?;
        }
        self.update("seen = 1", "NOT seen", changes)
    }

    /// Only where this program was the last to mark the change, and the row has no later change.
    pub fn set_unseen(&self, changes: &[(String, String)]) -> rusqlite::Result<()> {
        let is_undoable = "writer = ?4 AND seq = (SELECT max(seq) FROM changes WHERE row_key = ?1)";
        self.update("seen = 0", is_undoable, changes)
    }

    fn update(
        &self,
        set: &str,
        condition: &str,
        changes: &[(String, String)],
    ) -> rusqlite::Result<()> {
        let mut update = self.db.prepare_cached(&format!(
            "UPDATE changes SET {set}, revision = ?3, writer = ?4 WHERE row_key = ?1 AND identity = ?2 AND {condition}"
        ))?;
        changes.iter().try_for_each(|(row_key, identity)| {
            update.execute(params![row_key, identity, self.revision, self.writer]).map(drop)
        })
    }
}

/// The index keeps this from reading the unseen changes.
const FORGET: &str = "DELETE FROM changes INDEXED BY seen_changes WHERE seen AND seq <= (SELECT max(seq) FROM changes) - ?1";

impl Archive {
    /// Visits the changes that other programs have written since `last`, or else all, oldest first.
    pub fn marks_since(
        &self,
        last: Option<MarksRead>,
        drill: bool,
        mut visit: impl FnMut(StoredRecord, MarkState),
    ) -> Result<MarksRead, Error> {
        let source = match last {
            Some(_) => "INDEXED BY changes_by_revision WHERE revision > ?2 AND writer != ?3",
            None => "WHERE ?2 = ?2 AND ?3 = ?3",
        };
        let columns = Table::Changes.columns();
        let sql =
            format!("SELECT {columns}, seen, seq FROM changes {source} AND drill = ?1 ORDER BY 5");
        let (revision, last_seq) = last.map_or((i64::MAX, 0), |it| (it.revision, it.last));
        self.read(|db| {
            let _snapshot = db.unchecked_transaction()?;
            let mut statement = db.prepare_cached(&sql)?;
            let mut rows = statement.query(params![drill, revision, self.writer])?;
            while let Some(row) = rows.next()? {
                let state =
                    MarkState { is_seen: row.get(3)?, is_new: row.get::<_, Seq>(4)? > last_seq };
                visit(StoredRecord::read(Table::Changes, row)?, state);
            }
            let meta = |key| {
                format!("ifnull((SELECT CAST(value AS INTEGER) FROM meta WHERE key = '{key}'), 0)")
            };
            let sql = format!(
                "SELECT {}, ifnull((SELECT max(seq) FROM changes), 0), {} > ?1 AND {} != ?2",
                meta("changes_revision"),
                meta("all_seen_revision"),
                meta("all_seen_writer")
            );
            db.prepare_cached(&sql)?.query_row([revision, self.writer], |row| {
                Ok(MarksRead {
                    revision: row.get(0)?,
                    last: row.get(1)?,
                    is_all_seen_by_other: row.get(2)?,
                })
            })
        })
    }
}
