//! After a prune: removing the place sets and streams that no telegram uses any more.
//! No index leads from a place set to its telegrams, so the telegrams are read in steps.

use std::collections::HashSet;

use rusqlite::params;

use super::prune::{forget_empty_streams, json_list, numbers};
use super::{Archive, Error, Seq};

/// About this many rows can be read in the time that removing one telegram takes.
const ROWS_PER_TELEGRAM: usize = 64;

pub struct Sweep {
    /// The place sets that none of the telegrams up to `through` uses.
    unused: HashSet<i64>,
    through: Seq,
    /// The unreadable telegrams seen so far. Such a telegram gets a place set if it is repaired during the sweep.
    unreadable: Vec<Seq>,
}

impl Sweep {
    pub fn new(archive: &Archive) -> Result<Self, Error> {
        let all = archive.read(|db| numbers(db, "SELECT id FROM place_sets", []))?;
        Ok(Self { unused: all.into_iter().collect(), through: 0, unreadable: Vec::new() })
    }

    /// Takes about as long as the removal of `size` telegrams. False if the sweep is finished.
    pub fn step(&mut self, archive: &mut Archive, size: usize) -> Result<bool, Error> {
        let limit = size * ROWS_PER_TELEGRAM;
        let rows: Vec<(Seq, i64)> = archive.read(|db| {
            db.prepare_cached(
                "SELECT seq, place_set FROM telegrams WHERE seq > ?1 ORDER BY seq LIMIT ?2",
            )?
            .query_map([self.through, limit as i64], |row| Ok((row.get(0)?, row.get(1)?)))?
            .collect()
        })?;
        for &(seq, place_set) in &rows {
            self.unused.remove(&place_set);
            self.unreadable.extend((place_set == 0).then_some(seq));
            self.through = seq;
        }
        if rows.len() == limit {
            return Ok(true);
        }
        let removed = archive.with_space(size, |archive, size| {
            let batch = Vec::from_iter(self.unused.iter().copied().take(size));
            let sql = "DELETE FROM place_sets WHERE id IN (SELECT value FROM json_each(?1)) AND id NOT IN (
                SELECT place_set FROM telegrams WHERE seq > ?2
                UNION SELECT place_set FROM telegrams WHERE seq IN (SELECT value FROM json_each(?3)))";
            let (sets, unreadable) = (json_list(batch.clone()), json_list(self.unreadable.clone()));
            archive.transact(|db| match batch.is_empty() {
                true => forget_empty_streams(db),
                false => db.execute(sql, params![sets, self.through, unreadable]).map(drop),
            })?;
            Ok(batch)
        })?;
        self.unused.retain(|set| !removed.contains(set));
        Ok(!removed.is_empty())
    }
}
