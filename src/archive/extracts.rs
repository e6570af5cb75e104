//! Loading extracts. An extract that is old or damaged is rebuilt from its original.

use std::sync::Arc;

use rusqlite::Connection;

use super::Seq;
use super::blob_store::{BlobStore, Bytes, Unpacker};
use super::error::damaged;
use super::original::OriginalRow;
use crate::hazards::Extract;

pub(super) struct Extracts<'a> {
    db: &'a Connection,
    stored: Unpacker<'a>,
}

impl<'a> Extracts<'a> {
    pub fn new(db: &'a Connection) -> Self {
        Self { db, stored: Unpacker::new(db, BlobStore::Extracts) }
    }

    /// `None` if the telegram was pruned, or this version cannot read it.
    pub fn get(&mut self, seq: Seq) -> rusqlite::Result<Option<Arc<Extract>>> {
        if let Some(extract) = decoded(self.encoded(seq)) {
            return Ok(Some(extract));
        }
        let Some(record) = OriginalRow::read(self.db, seq)? else { return Ok(None) };
        let bytes = Unpacker::new(self.db, BlobStore::Originals).get(seq)?.ok_or_else(damaged)?;
        #[expect(clippy::disallowed_methods, reason = "re-indexing records the refusal")]
        let reading = record.reading(Some(&bytes)).ok();
        Ok(reading.map(|reading| reading.extract))
    }

    #[expect(clippy::disallowed_methods, reason = "the extract is then made from its original")]
    fn encoded(&mut self, seq: Seq) -> Option<Bytes> {
        self.stored.get(seq).ok().flatten()
    }
}

#[expect(clippy::disallowed_methods, reason = "the extract is then made from its original")]
fn decoded(bytes: Option<Bytes>) -> Option<Arc<Extract>> {
    postcard::from_bytes(&bytes?).ok().map(Arc::new)
}
