//! Since when the rows on the screen have been at their levels. The archive is asked only about those rows.

use std::collections::HashMap;

use jiff::Timestamp;

use crate::board::Board;
use crate::changes::{RowTimes, own_time};
use crate::hazards::{Row, RowKey, Urgency};

/// The revision of the stored changes, and the moment if the board is a past one.
pub type Stamp = (i64, Option<Timestamp>);

struct Known {
    level: (Urgency, u8),
    since: Timestamp,
    stamp: Stamp,
}

#[derive(Default)]
pub struct KnownTimes(HashMap<RowKey, Known>);

impl KnownTimes {
    /// Until the archive has answered, this is the time of the row's own telegram.
    pub fn of(&self, row: &Row) -> Timestamp {
        let own = own_time(row);
        self.0.get(&row.key()).map_or(own, |it| it.since.min(own))
    }

    pub fn is_current(&self, key: &RowKey, stamp: Stamp) -> bool {
        self.0.get(key).is_some_and(|it| it.stamp == stamp)
    }

    /// Takes in the times of `asked`'s rows. A row that the archive could not answer for keeps its own time.
    /// Returns whether any row now has another time.
    pub fn insert(
        &mut self,
        asked: &Board,
        keys: &[RowKey],
        times: &RowTimes,
        stamp: Stamp,
    ) -> bool {
        let mut has_changed = false;
        for (key, row) in keys.iter().filter_map(|key| Some((key, asked.rows.get(key)?))) {
            let since = times.get(key).copied().unwrap_or_else(|| own_time(row));
            has_changed |= self.of(row) != since;
            self.0.insert(key.clone(), Known { level: row.sort_key(), since, stamp });
        }
        has_changed
    }

    /// Forgets the rows that the board no longer has at the same level.
    pub fn keep_those_of(&mut self, board: &Board) {
        self.0.retain(|key, known| {
            board.rows.get(key).is_some_and(|row| row.sort_key() == known.level)
        });
    }
}
