//! Freeing space.

use std::collections::HashMap;

use jiff::Timestamp;
use rusqlite::{Connection, params};

use super::compact::give_back;
use super::heads::Loader;
use super::shelf::make_whole;
use super::{Archive, Error, Seq, UNREADABLE, from_millis, millis};
use crate::hazards::Moment;

#[derive(Debug, PartialEq)]
pub struct Pruned {
    pub removed: usize,
    /// Older than the limit, but part of a board since.
    pub kept: usize,
}

impl Archive {
    /// Removes what is older than `before`, except what the board needs now or at any moment from
    /// `before` on. Only a whole index can tell that, so re-indexing is finished first.
    pub fn prune(&mut self, before: Timestamp, now: Timestamp) -> Result<Pruned, Error> {
        while self.catch_up()? {}
        self.transact(|db| remove(db, before.min(now)))
    }

    /// Gives all free space back to the disk.
    pub fn vacuum(&mut self) -> Result<(), Error> {
        self.transact(|db| give_back(db, 0))?;
        self.read(|db| db.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)"))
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

fn remove(db: &Connection, before: Timestamp) -> rusqlite::Result<Pruned> {
    db.execute_batch("CREATE TEMP TABLE doomed (seq INTEGER PRIMARY KEY)")?;
    let limit = [millis(before)];
    let old = db.execute("INSERT INTO doomed SELECT seq FROM telegrams WHERE time < ?1", limit)?;
    let mut kept = 0;
    for drill in [false, true] {
        // One step more than the board of then, since a later cancellation may uncover it.
        let nothing = HashMap::new();
        let mut loader = Loader::new(db, &nothing);
        loader.heads(Moment::past(before, drill), 1)?;
        for seq in loader.loaded.into_keys() {
            kept += db.prepare_cached("DELETE FROM doomed WHERE seq = ?1")?.execute([seq])?;
        }
    }
    // The last hole of each type keeps the rows from before it unconfirmed.
    kept += db.execute(
        "DELETE FROM doomed WHERE seq IN (SELECT seq FROM (
             SELECT seq, max(failures.received) FROM failures CROSS JOIN originals USING (id) CROSS JOIN digests USING (seq)
             WHERE seq IN doomed AND arrival != 'import' AND info_type != '' GROUP BY info_type))",
        [],
    )?;
    if old > kept {
        remove_doomed(db)?;
        let note = "INSERT INTO meta VALUES ('pruned_before', ?1) ON CONFLICT DO UPDATE SET value = max(value, ?1)";
        db.execute(note, limit)?;
    }
    db.execute_batch("DROP TABLE doomed")?;
    Ok(Pruned { removed: old - kept, kept })
}

fn remove_doomed(db: &Connection) -> rusqlite::Result<()> {
    let resting = "SELECT seq FROM content_patches WHERE base IN doomed AND seq NOT IN doomed";
    let resting: Vec<Seq> =
        db.prepare(resting)?.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
    resting.into_iter().try_for_each(|seq| make_whole(db, seq))?;
    // A digest without its base is made from its original when it is needed.
    db.execute_batch(
        "DELETE FROM digest_patches WHERE seq IN doomed OR base IN doomed;
         DELETE FROM failures WHERE id IN (SELECT id FROM originals WHERE seq IN doomed)",
    )?;
    for table in
        ["originals", "contents", "content_patches", "telegrams", "digests", "stream_entries"]
    {
        db.execute(&format!("DELETE FROM {table} WHERE seq IN doomed"), [])?;
    }
    db.execute("DELETE FROM place_sets WHERE id NOT IN (SELECT place_set FROM telegrams)", [])?;
    forget_empty_streams(db)
}

pub(super) fn forget_empty_streams(db: &Connection) -> rusqlite::Result<()> {
    let sql = "DELETE FROM streams WHERE NOT EXISTS (SELECT 1 FROM stream_entries WHERE stream = streams.id)";
    db.execute(sql, []).map(drop)
}
