//! Reading and writing stored originals and extracts. Each is stored whole, or as a patch on a later one.

use std::collections::VecDeque;
use std::sync::Arc;

use rusqlite::{Connection, OptionalExtension, params};

use super::Seq;
use super::error::damaged;
use super::pack::{apply, pack, unpack};
use crate::hazards::VERSION;

/// Holds the extracts of six hours, or a few originals.
const CACHE_BYTES: usize = 6 << 20;

pub type Bytes = Arc<Vec<u8>>;

#[derive(Clone, Copy)]
pub enum BlobStore {
    Originals,
    /// Only the extracts of the current [`VERSION`] are found.
    Extracts,
}

impl BlobStore {
    fn patches(self) -> &'static str {
        match self {
            Self::Originals => "content_patches",
            Self::Extracts => "digest_patches",
        }
    }

    /// The query for a blob that is stored whole.
    fn select_whole(self) -> String {
        match self {
            Self::Originals => "SELECT zstd FROM contents WHERE seq = ?1".into(),
            Self::Extracts => format!(
                "SELECT digest FROM digests WHERE seq = ?1 AND version = {VERSION} AND digest NOT NULL"
            ),
        }
    }

    fn whole(self, db: &Connection, seq: Seq) -> rusqlite::Result<Option<Vec<u8>>> {
        let unpacked = |row: &rusqlite::Row<'_>| unpack(row.get_ref(0)?.as_blob()?);
        db.prepare_cached(&self.select_whole())?.query_row([seq], unpacked).optional()
    }

    fn patch(self, db: &Connection, seq: Seq) -> rusqlite::Result<Option<(Seq, Vec<u8>)>> {
        let sql = format!("SELECT base, zstd FROM {} WHERE seq = ?1", self.patches());
        db.prepare_cached(&sql)?.query_row([seq], |row| Ok((row.get(0)?, row.get(1)?))).optional()
    }

    /// The outer query keeps SQLite from loading the blob.
    pub fn is_whole(self, db: &Connection, seq: Seq) -> rusqlite::Result<bool> {
        db.prepare_cached(&format!("SELECT 1 FROM ({})", self.select_whole()))?.exists([seq])
    }

    /// Replaces a whole blob with a patch on `base`, unless another program has since changed either of them.
    pub fn replace(
        self,
        db: &Connection,
        seq: Seq,
        base: Seq,
        patch: &[u8],
    ) -> rusqlite::Result<()> {
        let mut last = base;
        while let Some((next, _)) = self.patch(db, last)?.filter(|(next, _)| *next != base) {
            last = next;
        }
        if last == seq || !self.is_whole(db, last)? || !self.is_whole(db, seq)? {
            return Ok(());
        }
        db.prepare_cached(&format!("INSERT INTO {} VALUES (?1, ?2, ?3)", self.patches()))?
            .execute(params![seq, base, patch])?;
        match self {
            Self::Originals => {
                db.prepare_cached("DELETE FROM contents WHERE seq = ?1")?.execute([seq])
            }
            // An UPDATE would leave the row's page nearly empty for good. After a DELETE, SQLite joins it to its neighbours.
            Self::Extracts => {
                let words: [String; 3] = db
                    .prepare_cached(
                        "DELETE FROM digests WHERE seq = ?1 RETURNING title, info_type, headline",
                    )?
                    .query_row([seq], |row| Ok([row.get(0)?, row.get(1)?, row.get(2)?]))?;
                db.prepare_cached("INSERT INTO digests VALUES (?1, ?2, ?3, ?4, NULL, ?5)")?
                    .execute(params![seq, words[0], words[1], words[2], VERSION])
            }
        }
        .map(drop)
    }
}

pub fn store_original(
    db: &Connection,
    seq: Seq,
    size: usize,
    packed: &[u8],
) -> rusqlite::Result<()> {
    db.prepare_cached("DELETE FROM content_patches WHERE seq = ?1")?.execute([seq])?;
    db.prepare_cached("REPLACE INTO contents VALUES (?1, ?2, ?3)")?
        .execute(params![seq, size as i64, packed])
        .map(drop)
}

/// Returns a patched original's size and its bytes packed whole, so that its base can be deleted.
pub fn packed_whole(db: &Connection, seq: Seq) -> rusqlite::Result<(usize, Vec<u8>)> {
    let bytes = Unpacker::new(db, BlobStore::Originals).get(seq)?.ok_or_else(damaged)?;
    Ok((bytes.len(), pack(&bytes).map_err(|_| damaged())?))
}

/// Reads from a blob store. The last few results of a chain of patches are cached, since their neighbours need them.
pub struct Unpacker<'a> {
    db: &'a Connection,
    blob_store: BlobStore,
    cache: VecDeque<(Seq, Bytes)>,
}

impl<'a> Unpacker<'a> {
    pub fn new(db: &'a Connection, blob_store: BlobStore) -> Self {
        Self { db, blob_store, cache: VecDeque::new() }
    }

    pub fn get(&mut self, seq: Seq) -> rusqlite::Result<Option<Bytes>> {
        if let Some(bytes) = self.start_of_chain(seq)? {
            return Ok(Some(bytes));
        }
        // Another program may be changing the chain meanwhile.
        let _snapshot =
            self.db.is_autocommit().then(|| self.db.unchecked_transaction()).transpose()?;
        let (mut chain, mut link) = (Vec::<(Seq, Vec<u8>)>::new(), seq);
        let mut bytes = loop {
            if let Some(bytes) = self.start_of_chain(link)? {
                break bytes;
            }
            let Some((base, patch)) = self.blob_store.patch(self.db, link)? else {
                return if chain.is_empty() { Ok(None) } else { Err(damaged()) };
            };
            if chain.iter().any(|(passed, _)| *passed == base) {
                return Err(damaged());
            }
            chain.push((std::mem::replace(&mut link, base), patch));
        };
        for (link, patch) in chain.into_iter().rev() {
            bytes = apply(&bytes, &patch)?.into();
            self.remember(link, &bytes);
        }
        Ok(Some(bytes))
    }

    fn start_of_chain(&self, seq: Seq) -> rusqlite::Result<Option<Bytes>> {
        match self.cache.iter().find(|(cached, _)| *cached == seq) {
            Some((_, bytes)) => Ok(Some(bytes.clone())),
            None => Ok(self.blob_store.whole(self.db, seq)?.map(Arc::new)),
        }
    }

    fn remember(&mut self, seq: Seq, bytes: &Bytes) {
        self.cache.truncate((CACHE_BYTES / bytes.len().max(1)).clamp(1, 64) - 1);
        self.cache.push_front((seq, bytes.clone()));
    }
}
