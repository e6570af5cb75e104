//! Writing. Every write is safe to repeat, so a batch that fails is simply tried again.

use std::sync::Arc;

use rusqlite::{Connection, TransactionBehavior, params};

use super::error::Cause;
use super::index::{index, is_current};
use super::{
    Announcement, Archive, Error, OutboxWrite, Prepared, SavedChange, SavedHealth, Stretch,
    file_at, millis, outbox, reception, state,
};
use crate::hazards::Id;
use crate::sources::Note;

pub enum Write {
    Document(Box<Prepared>),
    /// A file has come again: forget that it, or anything in it, failed.
    Retried {
        origin: String,
    },
    Note(Note),
    Health(Box<SavedHealth>),
    Reception(Stretch),
    /// The changes found on one board, and their news for the outbox.
    Changes {
        drill: bool,
        changes: Vec<Arc<dyn SavedChange>>,
        announcement: Option<Announcement>,
    },
    Outbox(OutboxWrite),
    /// The row keys and identities of changes that were seen.
    Seen(Vec<(String, String)>),
    Unseen(Vec<(String, String)>),
}

impl Write {
    /// Whether it raises [`Archive::changes_revision`] by one.
    pub fn revises_changes(&self) -> bool {
        matches!(self, Self::Seen(_) | Self::Unseen(_))
            || matches!(self, Self::Changes { changes, .. } if !changes.is_empty())
    }
}

impl Archive {
    /// All or nothing. Returns the ids of the documents that were not there before.
    pub fn write<'a>(
        &mut self,
        writes: impl IntoIterator<Item = &'a Write>,
    ) -> Result<Vec<Id>, Error> {
        if file_at(&self.path) != self.file {
            return Err(Error::new(&self.path, Cause::Gone));
        }
        self.recover();
        if let Some(cause) = self.frozen_by.clone() {
            return Err(Error::new(&self.path, cause));
        }
        let attempt = |db: &mut Connection| {
            let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            if !is_current(&transaction)? {
                return Ok(None);
            }
            let mut added = Vec::new();
            for write in writes {
                match write {
                    Write::Document(document) => added.extend(store(&transaction, document)?),
                    Write::Retried { origin } => forget_failures(&transaction, origin)?,
                    Write::Note(note) => state::note(&transaction, note)?,
                    Write::Health(health) => state::health(&transaction, health)?,
                    Write::Reception(stretch) => reception::store(&transaction, stretch)?,
                    Write::Changes { drill, changes, announcement } => {
                        state::changes(&transaction, *drill, changes)?;
                        announcement
                            .iter()
                            .try_for_each(|it| state::announce(&transaction, *drill, it))?
                    }
                    Write::Outbox(write) => outbox::store(&transaction, write)?,
                    Write::Seen(changes) => state::seen(&transaction, changes)?,
                    Write::Unseen(changes) => state::unseen(&transaction, changes)?,
                }
            }
            transaction.commit().map(|()| Some(added))
        };
        let added =
            attempt(&mut self.db).map_err(|error| Error::from_sqlite(&self.path, &error))?;
        added.ok_or_else(|| Error::new(&self.path, Cause::Reindexed))
    }
}

fn store(db: &Connection, document: &Prepared) -> rusqlite::Result<Option<Id>> {
    let Prepared { id, provenance, content, reading } = document;
    let received = millis(provenance.received);
    if reading.is_err() {
        db.prepare_cached("INSERT OR REPLACE INTO failures VALUES (?1, ?2, ?3)")?
            .execute(params![provenance.origin, id, received])?;
    }
    if db.prepare_cached("SELECT 1 FROM originals WHERE id = ?1")?.exists([id])? {
        return Ok(None);
    }
    let refusal = reading.as_ref().err().filter(|_| content.is_none()).map(|it| it.cause.stored());
    let seq = db
        .prepare_cached("INSERT INTO originals VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6)")?
        .insert(params![
            id,
            received,
            provenance.source,
            provenance.origin,
            provenance.arrival.name(),
            refusal
        ])?;
    if let Some((size, packed)) = content {
        db.prepare_cached("INSERT INTO contents VALUES (?1, ?2, ?3)")?.execute(params![
            seq,
            *size as i64,
            packed
        ])?;
    }
    index(db, seq, reading, &provenance.origin, provenance.received)?;
    Ok(Some(id.clone()))
}

/// The members of a file are named `file/member` or `file:line`.
fn forget_failures(db: &Connection, origin: &str) -> rusqlite::Result<()> {
    let sql = "DELETE FROM failures WHERE origin >= ?1 AND origin < ?1 || ';'
               AND substr(origin, length(?1) + 1, 1) IN ('', '/', ':')";
    db.prepare_cached(sql)?.execute([origin]).map(drop)
}
