//! Removing old telegrams, in steps that each take little time and little disk space.

use std::collections::{HashMap, HashSet};

use jiff::Timestamp;
use rusqlite::{Connection, Params, params};

use super::blob_store::{packed_whole, store_original};
use super::compact::{SLOT, free_pages};
use super::inputs::Loader;
use super::sweep::Sweep;
use super::{Archive, Error, Seq, UNREADABLE, from_millis, millis, row_changes};
use crate::hazards::{Extract, Moment};
use crate::time::shifted;

/// How many telegrams a step removes when nothing else is waiting for the archive.
const LARGE_STEP: usize = 1024;
/// The pages that are given back to the disk for each telegram of a step.
const PAGES_PER_TELEGRAM: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pruned {
    pub removed: usize,
    /// Older than the limit, but needed by a later board.
    pub kept: usize,
}

/// A prune in progress. The archive is consistent after every step.
pub struct Pruning {
    pub before: Timestamp,
    pub pruned: Pruned,
    keep: Option<KeepSet>,
    /// The clean-up that runs once the telegrams are gone.
    sweep: Option<Sweep>,
}

#[derive(Clone)]
struct KeepSet {
    /// The old telegrams that stay.
    kept: HashSet<Seq>,
    /// The last original that the plan has taken into account.
    through: Seq,
}

impl Pruning {
    /// Prepares to remove what is older than `before`, except what a board needs at any moment from `before` on.
    /// Only a complete index can tell that, so finish re-indexing first.
    pub fn new(before: Timestamp, now: Timestamp) -> Self {
        Self { before: before.min(now), pruned: Pruned::default(), keep: None, sweep: None }
    }

    /// Removes up to `most` telegrams, oldest first. False if the prune is finished.
    pub fn step(&mut self, archive: &mut Archive, most: usize) -> Result<bool, Error> {
        if let Some(sweep) = &mut self.sweep {
            return sweep.step(archive, most);
        }
        let (keep, removed) = archive.with_space(most, |archive, size| {
            let frees_pages = archive.is_low_on_space();
            archive.transact(|db| {
                let keep = KeepSet::updated(self.keep.as_ref(), db, self.before)?;
                let removed = remove_oldest(db, &keep, self.before, size)?;
                if frees_pages {
                    free_pages(db, (size * PAGES_PER_TELEGRAM) as i64)?;
                }
                Ok((keep, removed))
            })
        })?;
        self.pruned = Pruned { removed: self.pruned.removed + removed, kept: keep.kept.len() };
        self.keep = Some(keep);
        if removed == 0 && self.pruned.removed > 0 {
            self.sweep = Some(Sweep::new(archive)?);
        }
        Ok(self.pruned.removed > 0)
    }
}

impl Archive {
    /// Finishes re-indexing, and then runs a whole [`Pruning`].
    pub fn prune(&mut self, before: Timestamp, now: Timestamp) -> Result<Pruned, Error> {
        let mut pruning = Pruning::new(before, now);
        self.finish_pruning(&mut pruning).map(|()| pruning.pruned)
    }

    /// After an error, `pruning` still tells how much it has removed.
    pub fn finish_pruning(&mut self, pruning: &mut Pruning) -> Result<(), Error> {
        while self.with_space(1, |archive, _| archive.catch_up())? {}
        while pruning.step(self, LARGE_STEP)? {}
        Ok(())
    }

    /// Gives all free space back to the disk.
    pub fn vacuum(&mut self) -> Result<(), Error> {
        let mut free = i64::MAX;
        while let left @ 1.. = self.number("PRAGMA freelist_count", [])?
            && left < std::mem::replace(&mut free, left)
        {
            self.with_space(LARGE_STEP * PAGES_PER_TELEGRAM, |archive, pages| {
                archive.transact(|db| free_pages(db, pages as i64))
            })?;
        }
        self.checkpoint("TRUNCATE")
    }

    /// The time of the newest telegram that could be read, up to `until`.
    pub fn newest_until(&self, until: Timestamp) -> Result<Option<Timestamp>, Error> {
        let sql =
            "SELECT time FROM telegrams WHERE time <= ?1 AND type != ?2 ORDER BY time DESC LIMIT 1";
        Ok(self.optional_number(sql, params![millis(until), UNREADABLE])?.map(from_millis))
    }

    /// The time of the first telegram from `from` on.
    pub fn first_from(&self, from: Timestamp) -> Result<Option<Timestamp>, Error> {
        let sql = "SELECT min(time) FROM telegrams WHERE time >= ?1";
        Ok(self.optional_number(sql, [millis(from)])?.map(from_millis))
    }
}

impl KeepSet {
    /// An old telegram that arrives between two steps can change what the boards need.
    fn updated(last: Option<&Self>, db: &Connection, before: Timestamp) -> rusqlite::Result<Self> {
        let through =
            db.query_row("SELECT ifnull(max(seq), 0) FROM originals", [], |row| row.get(0))?;
        let cutoff = millis(Moment::past(before, false).cutoff);
        let mut late =
            db.prepare_cached("SELECT 1 FROM telegrams WHERE seq > ?1 AND +time <= ?2")?;
        match last {
            Some(last) if !late.exists([last.through, cutoff])? => {
                Ok(Self { through, ..last.clone() })
            }
            _ => Ok(Self { through, kept: needed(db, before)? }),
        }
    }
}

/// The telegrams older than `before` that a later board needs.
fn needed(db: &Connection, before: Timestamp) -> rusqlite::Result<HashSet<Seq>> {
    let mut needed = HashSet::new();
    for drill in [false, true] {
        // One revision more than that board needs, since a later cancellation may put it back in force.
        let nothing = HashMap::new();
        let mut loader = Loader::new(db, &nothing);
        loader.inputs(Moment::past(before, drill), 1)?;
        let old = loader.loaded.into_iter().filter(|(_, it)| millis(it.press) < millis(before));
        needed.extend(old.map(|(seq, _)| seq));
    }
    // The last hole of each type keeps the rows from before it unconfirmed.
    let holes = "SELECT seq, max(failures.received)
         FROM failures CROSS JOIN originals USING (id) CROSS JOIN digests USING (seq) CROSS JOIN telegrams USING (seq)
         WHERE time < ?1 AND arrival != 'import' AND info_type != '' GROUP BY info_type";
    needed.extend(numbers(db, holes, [millis(before)])?);
    Ok(needed)
}

/// Returns how many telegrams were removed.
fn remove_oldest(
    db: &Connection,
    keep: &KeepSet,
    before: Timestamp,
    most: usize,
) -> rusqlite::Result<usize> {
    let oldest: Vec<(Seq, i64)> = db
        .prepare_cached("SELECT seq, time FROM telegrams WHERE time < ?1 ORDER BY time, seq")?
        .query_map([millis(before)], |row| Ok((row.get(0)?, row.get(1)?)))?
        .filter(|row| !matches!(row, Ok((seq, _)) if keep.kept.contains(seq)))
        .take(most)
        .collect::<Result<_, _>>()?;
    let (Some((_, first)), Some((_, last))) = (oldest.first(), oldest.last()) else { return Ok(0) };
    let batch = json_list(oldest.iter().map(|(seq, _)| *seq));
    // A patch is in the same six hours as its base.
    let dependants = |table: &str| {
        let sql = format!(
            "SELECT seq FROM telegrams CROSS JOIN {table} USING (seq) WHERE time BETWEEN ?2 AND ?3
             AND base IN (SELECT value FROM json_each(?1)) AND seq NOT IN (SELECT value FROM json_each(?1))"
        );
        numbers(db, &sql, params![batch, first - SLOT, last + SLOT])
    };
    let unpatched = |seq| Ok((seq, packed_whole(db, seq)?));
    let whole: Vec<_> = dependants("content_patches")?
        .into_iter()
        .map(unpatched)
        .collect::<rusqlite::Result<_>>()?;
    // An extract whose base is gone is rebuilt from its original on demand.
    for seq in dependants("digest_patches")? {
        db.execute("DELETE FROM digest_patches WHERE seq = ?1", [seq])?;
    }
    let in_batch = "seq IN (SELECT value FROM json_each(?1))";
    db.execute(
        &format!("DELETE FROM failures WHERE id IN (SELECT id FROM originals WHERE {in_batch})"),
        [&batch],
    )?;
    for table in
        ["originals", "contents", "content_patches", "digest_patches", "telegrams", "digests"]
    {
        db.execute(&format!("DELETE FROM {table} WHERE {in_batch}"), [&batch])?;
    }
    // Stream by stream, since the table has no index by number.
    let entries = format!(
        "DELETE FROM stream_entries WHERE stream IN (SELECT id FROM streams) AND time <= ?2 AND +{in_batch}"
    );
    db.execute(&entries, params![batch, last])?;
    // Stored last, so that these originals reuse the pages that have just been freed.
    for (seq, (size, packed)) in whole {
        store_original(db, seq, size, &packed)?;
    }
    row_changes::forget(db, from_millis(*last))?;
    let read_by = shifted(before, 2 * Extract::COUNTERPART_DELAY);
    row_changes::outdate_both_boards(db, row_changes::always().start..read_by)?;
    let sql = "INSERT INTO meta VALUES ('pruned_before', ?1) ON CONFLICT DO UPDATE SET value = max(value, ?1)";
    db.execute(sql, [millis(before)])?;
    Ok(oldest.len())
}

/// The first column of each row.
pub(super) fn numbers(
    db: &Connection,
    sql: &str,
    values: impl Params,
) -> rusqlite::Result<Vec<i64>> {
    db.prepare_cached(sql)?.query_map(values, |row| row.get(0))?.collect()
}

/// For SQLite's `json_each`.
pub(super) fn json_list(numbers: impl IntoIterator<Item = i64>) -> String {
    serde_json::Value::from_iter(numbers).to_string()
}

pub(super) fn forget_empty_streams(db: &Connection) -> rusqlite::Result<()> {
    let sql = "DELETE FROM streams WHERE NOT EXISTS (SELECT 1 FROM stream_entries WHERE stream = streams.id)";
    db.execute(sql, []).map(drop)
}
