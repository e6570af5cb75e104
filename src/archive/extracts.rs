//! Loading extracts. An extract that is old or damaged is rebuilt from its original.

use std::sync::Arc;

use rusqlite::Connection;

use super::blob_store::{BlobStore, Bytes, Unpacker};
use super::error::damaged;
use super::original::OriginalRow;
use super::{Archive, Error, Seq};
use crate::hazards::Extract;

/// This many extracts are decoded ahead.
const AHEAD: usize = 64;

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

impl Archive {
    /// Visits the extracts in order, after passing each through `filter`. Another core decodes and filters ahead.
    pub(super) fn each_extract(
        &self,
        seqs: &[Seq],
        filter: impl Fn(Arc<Extract>) -> Option<Arc<Extract>> + Sync,
        mut visit: impl FnMut(Arc<Extract>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut extracts, mut ready) = (Extracts::new(&self.db), Vec::new());
        for part in seqs.chunks(AHEAD).chain([&[][..]]) {
            let encoded: Vec<_> = part.iter().map(|seq| (*seq, extracts.encoded(*seq))).collect();
            let current = std::mem::take(&mut ready);
            rayon::in_place_scope(|scope| {
                let filtered =
                    encoded.into_iter().map(|(seq, bytes)| (seq, decoded(bytes).map(&filter)));
                scope.spawn(|_| ready.extend(filtered));
                current.into_iter().try_for_each(|(seq, filtered)| {
                    let extract = match filtered {
                        Some(filtered) => filtered,
                        None => self.read(|_| extracts.get(seq))?.and_then(&filter),
                    };
                    extract.map_or(Ok(()), &mut visit)
                })
            })?;
        }
        Ok(())
    }
}
