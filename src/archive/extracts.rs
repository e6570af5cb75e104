//! Extracts as they are stored, or from their originals where they are old or damaged.

use std::sync::Arc;

use rusqlite::Connection;

use super::blob_store::{BlobStore, Bytes, Unpacker};
use super::error::damaged;
use super::original::Record;
use super::{Archive, Error, Seq};
use crate::hazards::Extract;

/// So many are decoded ahead.
const AHEAD: usize = 64;

pub(super) struct Extracts<'a> {
    db: &'a Connection,
    stored: Unpacker<'a>,
}

impl<'a> Extracts<'a> {
    pub fn new(db: &'a Connection) -> Self {
        Self { db, stored: Unpacker::new(db, BlobStore::Extracts) }
    }

    /// `None` if it is gone, or this version refuses what an earlier one read.
    pub fn get(&mut self, seq: Seq) -> rusqlite::Result<Option<Arc<Extract>>> {
        if let Some(extract) = decoded(self.encoded(seq)) {
            return Ok(Some(extract));
        }
        let Some(record) = Record::read(self.db, seq)? else { return Ok(None) };
        let bytes = Unpacker::new(self.db, BlobStore::Originals).get(seq)?.ok_or_else(damaged)?;
        #[expect(clippy::disallowed_methods, reason = "re-indexing records the refusal")]
        let reading = record.reading(Some(&bytes)).ok();
        Ok(reading.map(|reading| reading.extract))
    }

    #[expect(clippy::disallowed_methods, reason = "the digest is then made from its original")]
    fn encoded(&mut self, seq: Seq) -> Option<Bytes> {
        self.stored.get(seq).ok().flatten()
    }
}

#[expect(clippy::disallowed_methods, reason = "the digest is then made from its original")]
fn decoded(bytes: Option<Bytes>) -> Option<Arc<Extract>> {
    postcard::from_bytes(&bytes?).ok().map(Arc::new)
}

impl Archive {
    /// Visits what `sift` leaves of each, in order. Another core decodes and sifts the next ones meanwhile.
    pub(super) fn each_extract(
        &self,
        seqs: &[Seq],
        sift: impl Fn(Arc<Extract>) -> Option<Arc<Extract>> + Sync,
        mut visit: impl FnMut(Arc<Extract>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut extracts, mut ready) = (Extracts::new(&self.db), Vec::new());
        for part in seqs.chunks(AHEAD).chain([&[][..]]) {
            let encoded: Vec<_> = part.iter().map(|seq| (*seq, extracts.encoded(*seq))).collect();
            let current = std::mem::take(&mut ready);
            rayon::in_place_scope(|scope| {
                let sifted =
                    encoded.into_iter().map(|(seq, bytes)| (seq, decoded(bytes).map(&sift)));
                scope.spawn(|_| ready.extend(sifted));
                current.into_iter().try_for_each(|(seq, sifted)| {
                    let extract = match sifted {
                        Some(sifted) => sifted,
                        None => self.read(|_| extracts.get(seq))?.and_then(&sift),
                    };
                    extract.map_or(Ok(()), &mut visit)
                })
            })?;
        }
        Ok(())
    }
}
