//! Keeping summaries small. Each is nearly the same as the next, so only the last of each six hours
//! stays whole, and the others become patches on their successors.
//!
//! So the newest summary, which the live board needs, is always whole, and no patch depends on the oldest, which
//! pruning removes first.

use jiff::{SignedDuration, Timestamp};
use rayon::prelude::*;
use rusqlite::{Connection, ErrorCode, params};

use super::blob_store::{BlobStore, Bytes, Unpacker};
use super::pack::{fill_page, patch};
use super::{Archive, Error, Seq, millis};
use crate::hazards::SUMMARY;

/// The length of a chain of patches, and so the most that damage to one summary can destroy.
pub(super) const SLOT: i64 = SignedDuration::from_hours(6).as_millis() as i64;
/// The time from one summary to the next.
const SUMMARY_GAP: i64 = SignedDuration::from_mins(10).as_millis() as i64;
/// This many free pages stay in the file, for the next telegrams.
const SPARE_PAGES: i64 = 1024;

/// Records that the slot of this time has a summary that may need patching.
pub(super) fn mark_for_compaction(db: &Connection, time: Timestamp) -> rusqlite::Result<()> {
    db.prepare_cached("INSERT OR IGNORE INTO loose_slots VALUES (?1)")?
        .execute([millis(time).div_euclid(SLOT) * SLOT])
        .map(drop)
}

impl Archive {
    /// Patches up to `most` summaries. False if there was nothing left to do.
    pub fn compact(&mut self, most: usize) -> Result<bool, Error> {
        let newest = "SELECT max(start) FROM loose_slots";
        let Some(slot) = self.optional_number(newest, [])? else { return Ok(false) };
        let (summaries, patches, is_all) = self.read(|db| {
            let _snapshot = db.unchecked_transaction()?;
            let summaries = summaries_in(db, slot)?;
            let (mut patches, mut is_all) = (Vec::new(), true);
            for blob_store in [BlobStore::Originals, BlobStore::Extracts] {
                let (made, is_done) = patches_for(db, blob_store, &summaries, most)?;
                patches.extend(made.into_iter().map(|patch| (blob_store, patch)));
                is_all &= is_done;
            }
            Ok((summaries, patches, is_all))
        })?;
        self.transact(|db| {
            let opening = summaries.first().filter(|(_, time)| time - slot < SUMMARY_GAP);
            for (blob_store, Patch { seq, base, mut zstd }) in patches {
                // Padding keeps this slot's patches off the previous slot's pages.
                if matches!(blob_store, BlobStore::Originals)
                    && opening.is_some_and(|(first, _)| *first == seq)
                {
                    fill_page(&mut zstd);
                }
                blob_store.replace(db, seq, base, &zstd)?;
            }
            if is_all && summaries_in(db, slot)? == summaries {
                db.execute("DELETE FROM loose_slots WHERE start = ?1", [slot])?;
            }
            Ok(true)
        })
    }

    pub fn compact_all(&mut self) -> Result<(), Error> {
        while self.compact(2 * rayon::current_num_threads())? {}
        Ok(())
    }

    /// Gives some free pages back to the disk. False if there are too few to bother.
    pub fn shrink(&mut self) -> Result<bool, Error> {
        let free = |archive: &Self| archive.number("PRAGMA freelist_count", []);
        let before = free(self)?;
        if before > 2 * SPARE_PAGES {
            self.transact(|db| free_pages(db, SPARE_PAGES))?;
            return Ok(free(self)? < before);
        }
        Ok(false)
    }
}

pub(super) fn free_pages(db: &Connection, pages: i64) -> rusqlite::Result<()> {
    // The pragma frees one page each time it is stepped.
    let mut vacuum = db.prepare(&format!("PRAGMA incremental_vacuum({pages})"))?;
    let mut steps = vacuum.query([])?;
    while steps.next()?.is_some() {}
    Ok(())
}

struct Patch {
    seq: Seq,
    base: Seq,
    zstd: Vec<u8>,
}

/// The slot's summaries with their times, oldest first.
fn summaries_in(db: &Connection, slot: i64) -> rusqlite::Result<Vec<(Seq, i64)>> {
    db.prepare_cached(
        "SELECT seq, time FROM telegrams WHERE time >= ?1 AND time < ?1 + ?2 AND type = ?3 ORDER BY time, seq",
    )?
    .query_map(params![slot, SLOT, SUMMARY], |row| Ok((row.get(0)?, row.get(1)?)))?
    .collect()
}

/// Makes up to `most` patches, and says whether none is left to make. A summary stays whole if it or its successor is
/// damaged.
fn patches_for(
    db: &Connection,
    blob_store: BlobStore,
    summaries: &[(Seq, i64)],
    most: usize,
) -> rusqlite::Result<(Vec<Patch>, bool)> {
    let (mut unpacker, mut pairs, mut last, mut is_all) =
        (Unpacker::new(db, blob_store), Vec::new(), None, true);
    for &[(seq, _), (base, _)] in summaries.array_windows() {
        if !blob_store.is_whole(db, seq)? {
            continue;
        }
        if pairs.len() == most {
            is_all = false;
            break;
        }
        let mut get = |seq| match unpacker.get(seq) {
            Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseCorrupt) => Ok(None),
            result => result,
        };
        let cached = last.take().filter(|(cached, _)| *cached == seq).map(|(_, bytes)| bytes);
        let bytes = if cached.is_some() { cached } else { get(seq)? };
        if let Some((bytes, of_base)) = bytes.zip(get(base)?) {
            last = Some((base, of_base.clone()));
            pairs.push((seq, bytes, base, of_base));
        }
    }
    let make = |(seq, bytes, base, of_base): &(Seq, Bytes, Seq, Bytes)| {
        patch(of_base, bytes).map(|zstd| Patch { seq: *seq, base: *base, zstd })
    };
    let patches: Vec<Patch> = match &pairs[..] {
        [one] => vec![make(one)?],
        many => many.par_iter().map(make).collect::<Result<_, _>>()?,
    };
    Ok((patches, is_all))
}
