//! Reading one stored original: its record and its bytes.

use std::sync::Arc;

use rusqlite::{Connection, OptionalExtension};

use super::blob_store::{BlobStore, Unpacker};
use super::error::damaged;
use super::prepare::{Reading, Refusal};
use super::{Archive, Arrival, Entry, Error, Provenance, Seq, from_millis};
use crate::hazards::Id;
use crate::lang::Phrase;
use crate::telegram;

pub(super) struct OriginalRow {
    pub seq: Seq,
    pub id: Id,
    pub provenance: Provenance,
    /// Why the original has no bytes, if it never had any.
    pub refusal: Option<Phrase>,
}

impl OriginalRow {
    pub fn read(db: &Connection, seq: Seq) -> rusqlite::Result<Option<Self>> {
        let sql =
            "SELECT id, source, origin, received, arrival, refusal FROM originals WHERE seq = ?1";
        let record = |row: &rusqlite::Row<'_>| {
            let provenance = Provenance {
                source: row.get(1)?,
                origin: row.get(2)?,
                received: from_millis(row.get(3)?),
                arrival: Arrival::named(row.get_ref(4)?.as_str()?),
            };
            let refusal = row.get_ref(5)?.as_str_or_null()?.map(Phrase::from_stored);
            Ok(Self { seq, id: row.get(0)?, provenance, refusal })
        };
        db.prepare_cached(sql)?.query_row([seq], record).optional()
    }

    /// Parses the original. Bytes that do not match the id count as missing.
    pub fn reading(&self, bytes: Option<&[u8]>) -> Result<Reading, Refusal> {
        let bytes = bytes.filter(|bytes| telegram::id(bytes) == *self.id);
        let reading = match bytes {
            Some(bytes) => Reading::of(bytes, &self.id, &self.provenance),
            None => Err(self.refusal.clone().unwrap_or_else(|| {
                Phrase::new("保存してある写しが壊れています", "its stored copy is damaged")
            })),
        };
        reading.map_err(|it| Refusal::new(it, bytes, &self.provenance.origin))
    }
}

impl Archive {
    /// The bytes as they came, checked against the id. `None` for a file that could not be read at all.
    pub fn original(&self, entry: &Entry) -> Result<Option<Vec<u8>>, Error> {
        self.read(|db| {
            let bytes = Unpacker::new(db, BlobStore::Originals).get(entry.seq)?;
            match bytes {
                Some(bytes) if telegram::id(&bytes) != *entry.id => Err(damaged()),
                bytes => Ok(bytes.map(Arc::unwrap_or_clone)),
            }
        })
    }
}
