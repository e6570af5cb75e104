//! Writing to the archive. Every write is safe to repeat, so a batch that fails is simply tried again.

use std::sync::Arc;

use rusqlite::{Connection, OptionalExtension, params};

use super::blob_store::store_original;
use super::index::index;
use super::marks::MarkWriter;
use super::{
    Archive, CompleteRange, Error, OutboxBatch, OutboxWrite, Prepared, Provenance, Refusal,
    SavedChange, SavedHealth, Seq, UNREADABLE, millis, outbox, reception, row_changes, state,
};
use crate::hazards::Id;
use crate::sources::Checkpoint;
use crate::telegram;

/// Statements for [`on_failures`]. A detached failure has a name that no file has, so no later reading clears it.
const FORGET: &str = "DELETE FROM failures WHERE true";
const FORGET_IMPORTED: &str =
    "DELETE FROM failures WHERE (SELECT arrival FROM originals WHERE id = failures.id) = 'import'";
const DETACH: &str = "UPDATE OR REPLACE failures SET origin = id || ' ' || origin WHERE true";

pub enum Write {
    Document(Box<Prepared>),
    /// A file has come again: forget that it, or anything in it, failed.
    Retried {
        origin: String,
    },
    /// Other content has taken a file's name: keep the old content's failures for good.
    Replaced {
        origin: String,
    },
    Checkpoint(Checkpoint),
    Health(Box<SavedHealth>),
    Reception(CompleteRange),
    /// The changes found on one board, and their entries for the outbox.
    Changes {
        drill: bool,
        changes: Vec<Arc<dyn SavedChange>>,
        outbox_batch: Option<OutboxBatch>,
    },
    Outbox(OutboxWrite),
    /// The row keys and identities of changes that were seen, and whether the user has seen the whole board.
    Seen {
        changes: Vec<(String, String)>,
        all: bool,
    },
    Unseen(Vec<(String, String)>),
}

impl Archive {
    /// Writes in one transaction. Returns the ids of the documents that are new.
    pub fn write<'a>(
        &mut self,
        writes: impl IntoIterator<Item = &'a Write>,
    ) -> Result<Vec<Id>, Error> {
        let writer = self.writer;
        self.transact(|db| {
            let mut added = Vec::new();
            for write in writes {
                match write {
                    Write::Document(document) => added.extend(store(db, document)?),
                    Write::Retried { origin } => on_failures(db, FORGET, origin)?,
                    Write::Replaced { origin } => on_failures(db, DETACH, origin)?,
                    Write::Checkpoint(checkpoint) => state::save_checkpoint(db, checkpoint)?,
                    Write::Health(health) => state::health(db, health)?,
                    Write::Reception(range) => reception::store(db, range)?,
                    Write::Changes { drill, changes, outbox_batch } => {
                        if !changes.is_empty() {
                            MarkWriter::new(db, writer)?.add(*drill, changes)?;
                        }
                        outbox_batch
                            .iter()
                            .try_for_each(|it| state::append_to_outbox(db, *drill, it))?
                    }
                    Write::Outbox(write) => outbox::store(db, write)?,
                    Write::Seen { changes, all } => {
                        MarkWriter::new(db, writer)?.set_seen(changes, *all)?
                    }
                    Write::Unseen(changes) => MarkWriter::new(db, writer)?.set_unseen(changes)?,
                }
            }
            Ok(added)
        })
    }
}

fn store(db: &Connection, document: &Prepared) -> rusqlite::Result<Option<Id>> {
    let origin = &document.provenance.origin;
    // Under a name that can be reused, only the drop folder knows whether this is the file that failed.
    let forget = if telegram::names_one_telegram(origin) { FORGET } else { FORGET_IMPORTED };
    on_failures(db, forget, origin)?;
    if document.reading.as_ref().is_err_and(Refusal::is_loss) {
        db.prepare_cached(&format!("{DETACH} AND origin = ?1 AND id != ?2"))?
            .execute(params![origin, document.id])?;
        record_failure(db, &document.id, &document.provenance)?;
    }
    Ok(store_document(db, None, document)?.then(|| document.id.clone()))
}

/// Stores a document under `seq`, or else the next number. Returns false if it was already stored.
pub(super) fn store_document(
    db: &Connection,
    seq: Option<Seq>,
    document: &Prepared,
) -> rusqlite::Result<bool> {
    let Prepared { id, provenance, content, reading } = document;
    let existing = db
        .prepare_cached(
            "SELECT seq, type = ?2 FROM originals LEFT JOIN telegrams USING (seq) WHERE id = ?1",
        )?
        .query_row(params![id, UNREADABLE], |row| Ok((row.get(0)?, row.get(1)?)))
        .optional()?;
    let seq = match existing {
        // The same bytes were indexed as unreadable but now parse, so the stored copy is damaged. Replace it.
        Some((seq, Some(true))) if reading.is_ok() => {
            db.execute("DELETE FROM failures WHERE id = ?1", [id])?;
            seq
        }
        Some(_) => return Ok(false),
        None => insert_record(db, seq, document)?,
    };
    if let Some((size, packed)) = content {
        store_original(db, seq, *size, packed)?;
    }
    if let Some(extract) = reading.iter().map(|it| &it.extract).find(|it| it.sets_rows()) {
        row_changes::outdate(db, extract.is_drill(), extract.press..row_changes::always().end)?;
    }
    index(db, seq, reading, provenance).map(|()| true)
}

fn insert_record(db: &Connection, seq: Option<Seq>, document: &Prepared) -> rusqlite::Result<Seq> {
    let Prepared { id, provenance, content, reading } = document;
    let Provenance { source, origin, received, arrival } = provenance;
    let refusal = reading.as_ref().err().filter(|_| content.is_none()).map(|it| it.cause.stored());
    db.prepare_cached("INSERT INTO originals VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)")?.insert(params![
        seq,
        id,
        millis(*received),
        source,
        origin,
        arrival.name(),
        refusal
    ])
}

pub(super) fn record_failure(
    db: &Connection,
    id: &Id,
    provenance: &Provenance,
) -> rusqlite::Result<()> {
    db.prepare_cached("REPLACE INTO failures VALUES (?1, ?2, ?3)")?
        .execute(params![provenance.origin, id, millis(provenance.received)])
        .map(drop)
}

/// Runs a statement on the failures of a file and of its parts, which are named `file/member` or `file:line`.
fn on_failures(db: &Connection, statement: &str, origin: &str) -> rusqlite::Result<()> {
    let sql = format!(
        "{statement} AND origin >= ?1 AND origin < ?1 || ';'
         AND substr(origin, length(?1) + 1, 1) IN ('', '/', ':')"
    );
    db.prepare_cached(&sql)?.execute([origin]).map(drop)
}
