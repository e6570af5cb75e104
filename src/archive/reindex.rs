//! Making the index again for a new [`VERSION`], in place and a little at a time.
//!
//! Each row records the version that made it. An old row still places its telegram in time and in its streams, so it
//! stays until it is replaced, and its extract is rebuilt from the original on demand. An old index misses only the
//! telegrams whose types the old version could not read.

use jiff::{SignedDuration, Timestamp};
use rayon::prelude::*;
use rusqlite::{Connection, params};

use super::blob_store::{BlobStore, Bytes, Unpacker};
use super::error::damaged;
use super::index::{index, place_set_prefix};
use super::inputs::INPUTS;
use super::original::OriginalRow;
use super::prepare::{Reading, Refusal};
use super::row_changes::{always, outdate_both_boards};
use super::store::record_failure;
use super::{
    ANY_TYPE, Archive, Error, NO_TELEGRAM, Provenance, Seq, UNREADABLE, from_millis, millis,
};
use crate::hazards::{self, BackfillWindow, Extract, Moment, TelegramType, VERSION};
use crate::telegram::UNKNOWN_TYPE;
use crate::time::shifted;

/// This row exists only during re-indexing. Every telegram later than its time is done.
const PROGRESS: &str = "SELECT value FROM meta WHERE key = 'reindexed_since'";
/// This many bytes of originals are read at once.
const PART: usize = 4 << 20;
const WEEK: SignedDuration = SignedDuration::from_hours(7 * 24);

/// Whether the index belongs to this version, even if re-indexing is not finished.
pub(super) fn is_current(db: &Connection) -> rusqlite::Result<bool> {
    db.prepare_cached("SELECT 1 FROM meta WHERE key = 'digest_version' AND value = ?1")?
        .exists([VERSION.to_string()])
}

/// Marks the index as this version's. The number is stored as text, which is how every release reads it.
pub(super) fn claim(db: &Connection) -> rusqlite::Result<()> {
    db.execute("REPLACE INTO meta VALUES ('digest_version', ?1)", [VERSION.to_string()]).map(drop)
}

/// Claims the index, and re-indexes the telegrams that the live boards need.
pub(super) fn begin(db: &Connection, now: Timestamp) -> rusqlite::Result<()> {
    claim(db)?;
    let start = "REPLACE INTO meta SELECT 'reindexed_since', time FROM telegrams ORDER BY time DESC LIMIT 1";
    db.execute(start, [])?;
    let mut wanted = needed_at(db, now)?;
    wanted.sort_unstable_by(|a, b| b.cmp(a));
    wanted.dedup();
    let mut wanted = wanted.into_iter().peekable();
    while wanted.peek().is_some() {
        reread(db, &mut wanted, PART)?.iter().try_for_each(|it| it.store(db))?;
    }
    Ok(())
}

/// The board's inputs according to the old index, and the recent telegrams of types that it has no stream for.
fn needed_at(db: &Connection, now: Timestamp) -> rusqlite::Result<Vec<Seq>> {
    let since = |reach: SignedDuration| millis(shifted(now, -reach));
    let (cutoff, mut needed) = (millis(Moment::live(now, false).cutoff), Vec::new());
    for drill in [false, true] {
        let values = params![cutoff, Seq::MAX, drill, since(Extract::SHORT_LIVED_WINDOW)];
        for seq in db.prepare_cached(INPUTS)?.query_map(values, |row| row.get(1))? {
            needed.extend::<Option<Seq>>(seq?);
        }
    }
    let mut has_streams = db.prepare(
        "SELECT 1 FROM streams CROSS JOIN stream_entries ON stream = id WHERE key > ?1 || '|' AND key < ?1 || '}'",
    )?;

    let mut unread =
        [UNREADABLE, UNKNOWN_TYPE].map(|code| (code, since(Extract::SHORT_LIVED_WINDOW))).to_vec();
    for info in hazards::types() {
        if !has_streams.exists([info.code])? {
            unread.push((info.code, since(matters_for(info))));
        }
    }
    let earliest = unread.iter().map(|(_, since)| *since).min();
    let mut recent = db.prepare("SELECT seq, time, type FROM telegrams WHERE time >= ?1")?;
    let mut rows = recent.query([earliest])?;
    while let Some(row) = rows.next()? {
        let (time, code) = (row.get::<_, i64>(1)?, row.get_ref(2)?.as_str()?);
        if unread.iter().any(|(info, since)| code.starts_with(info) && time >= *since) {
            needed.push(row.get(0)?);
        }
    }
    Ok(needed)
}

/// How far back telegrams of this type are likely to matter to the live board.
fn matters_for(info: &TelegramType) -> SignedDuration {
    let least = if matches!(info.backfill, BackfillWindow::Lasting) {
        WEEK
    } else {
        Extract::SHORT_LIVED_WINDOW
    };
    info.categories.iter().map(|category| category.info().lasts).fold(least, Ord::max)
}

impl Archive {
    /// During re-indexing, the time after which the index is complete.
    pub fn reindexed_since(&self) -> Result<Option<Timestamp>, Error> {
        Ok(self.optional_number(PROGRESS, [])?.map(from_millis))
    }

    /// A step of re-indexing for a program that has nothing else to do. False if there was none left.
    pub fn catch_up(&mut self) -> Result<bool, Error> {
        let has_moved = self.reindex(4 * PART)?;
        if has_moved {
            self.compact_all()?;
        }
        Ok(has_moved)
    }

    /// Goes further back by about `bytes` of originals. False if there was nothing left to do.
    pub fn reindex(&mut self, bytes: usize) -> Result<bool, Error> {
        let Some(reach) = self.optional_number(PROGRESS, [])? else { return Ok(false) };
        let part = self.read(|db| {
            let _snapshot = db.unchecked_transaction()?;
            let mut old = db.prepare_cached(
                "SELECT seq FROM telegrams INDEXED BY telegrams_by_time CROSS JOIN digests USING (seq)
                 WHERE time <= ?1 AND version != ?2 ORDER BY time DESC LIMIT 256",
            )?;
            let old = old.query_map([reach, VERSION], |row| row.get(0))?;
            reread(db, &mut old.collect::<rusqlite::Result<Vec<_>>>()?.into_iter(), bytes)
        })?;
        self.transact(|db| {
            part.iter().try_for_each(|it| it.store(db))?;
            match part.last() {
                Some(last) => {
                    let sql =
                        "UPDATE meta SET value = min(value, ?1) WHERE key = 'reindexed_since'";
                    db.execute(sql, [last.old_time]).map(drop)
                }
                None => finish(db),
            }
        })?;
        Ok(true)
    }
}

fn finish(db: &Connection) -> rusqlite::Result<()> {
    db.execute("DELETE FROM stream_entries WHERE version != ?1", [VERSION])?;
    db.execute("DELETE FROM place_sets WHERE instr(hash, ?1) != 1", [place_set_prefix()])?;
    super::prune::forget_empty_streams(db)?;
    // The changes that were worked out meanwhile lack the telegrams that the old index had no stream for.
    outdate_both_boards(db, always())?;
    db.execute("DELETE FROM meta WHERE key = 'reindexed_since'", []).map(drop)
}

/// An original, read again.
struct Reread {
    record: OriginalRow,
    old_time: i64,
    was_readable: bool,
    reading: Result<Reading, Refusal>,
}

/// Takes from `seqs` until it has `bytes` of originals, and reads those on all cores.
#[expect(clippy::disallowed_methods, reason = "a lost original is indexed as unreadable")]
fn reread(
    db: &Connection,
    seqs: &mut impl Iterator<Item = Seq>,
    bytes: usize,
) -> rusqlite::Result<Vec<Reread>> {
    let (mut originals, mut taken, mut size) =
        (Unpacker::new(db, BlobStore::Originals), Vec::new(), 0);
    while size < bytes
        && let Some(seq) = seqs.next()
    {
        let content = originals.get(seq).ok().flatten();
        size += content.as_ref().map_or(0, |it| it.len());
        taken.push((
            OriginalRow::read(db, seq)?.ok_or_else(damaged)?,
            Indexed::read(db, seq)?,
            content,
        ));
    }
    let read = |(record, old, content): (OriginalRow, Indexed, Option<Bytes>)| {
        let reading = record
            .reading(content.as_deref().map(Vec::as_slice))
            .map_err(|it| Refusal { probable_type: old.type_code.or(it.probable_type), ..it });
        Reread { record, old_time: old.time, was_readable: old.is_readable, reading }
    };
    Ok(taken.into_par_iter().map(read).collect())
}

impl Reread {
    fn store(&self, db: &Connection) -> rusqlite::Result<()> {
        let OriginalRow { seq, id, provenance, .. } = &self.record;
        // Another program may have re-indexed or pruned the telegram.
        let is_old = "SELECT 1 FROM digests WHERE seq = ?1 AND version != ?2";
        if !db.prepare_cached(is_old)?.exists([*seq, VERSION])? {
            return Ok(());
        }
        db.prepare_cached("DELETE FROM digest_patches WHERE seq = ?1")?.execute([seq])?;
        match (self.was_readable, self.reading.is_ok()) {
            (false, true) => drop(db.execute("DELETE FROM failures WHERE id = ?1", [id])?),
            (true, false) => {
                db.execute("DELETE FROM stream_entries WHERE seq = ?1", [seq])?;
                // A failed import does not count as a hole, but this telegram was on the board, so it must count.
                db.execute("UPDATE originals SET arrival = 'backfill' WHERE seq = ?1 AND arrival = 'import'", [seq])?;
                let received = from_millis(self.old_time);
                record_failure(db, id, &Provenance { received, ..provenance.clone() })?;
            }
            _ => {}
        }
        index(db, *seq, &self.reading, provenance)
    }
}

/// What the index says of a telegram, whichever version made it.
pub(super) struct Indexed {
    pub time: i64,
    pub is_readable: bool,
    /// For an unreadable telegram, its probable type.
    pub type_code: Option<&'static str>,
}

impl Indexed {
    pub fn read(db: &Connection, seq: Seq) -> rusqlite::Result<Self> {
        let sql = "SELECT time, type != ?2, iif(type = ?2, (SELECT info_type FROM digests WHERE seq = ?1), type)
                   FROM telegrams WHERE seq = ?1";
        db.prepare_cached(sql)?.query_row(params![seq, UNREADABLE], |row| {
            let code = row.get_ref(2)?.as_str()?;
            let type_code = hazards::type_of(code)
                .map(|it| it.code)
                .or([ANY_TYPE, NO_TELEGRAM].into_iter().find(|it| *it == code));
            Ok(Self { time: row.get(0)?, is_readable: row.get(1)?, type_code })
        })
    }
}
