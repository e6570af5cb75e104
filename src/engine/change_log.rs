//! Recent changes, and the marks of those not yet seen.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::archive::{self, Archive, BadRecord, SavedChange};
use crate::board::{Board, Change, ChangeKind};
use crate::hazards::{CategoryFlag, MergeCursor, Prominence, RowKey, Urgency, json_name};
use crate::json;

const RECENT: usize = 3_000;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct ChangeEntry {
    pub change: Change,
    /// When the telegram was issued, or when the row expired.
    pub time: Timestamp,
}

impl SavedChange for ChangeEntry {
    fn names(&self, drill: bool) -> (String, String) {
        let RowKey { category, subject, part } = self.change.row.key();
        let board = if drill { "drill" } else { "real" };
        (
            format!("{board}/{}/{subject}/{part}", json_name(category)),
            format!("{}/{}", json_name(self.change.kind), self.change.cause),
        )
    }

    fn to_json(&self) -> String {
        json::encode(self)
    }

    /// Changes that need no mark: a quiet expiry, the end of a mere possibility, or a minor row.
    fn is_routine(&self) -> bool {
        let Change { kind, row, ended, .. } = &self.change;
        (row.category().has(CategoryFlag::ExpiresQuietly) && *kind == ChangeKind::Expired)
            || (row.urgency() == Urgency::None && *ended)
            || row.data.get().prominence() == Prominence::Minor
    }
}

impl ChangeEntry {
    pub fn shares_cause(&self, other: &Self) -> bool {
        (self.time, &self.change.cause) == (other.time, &other.change.cause)
    }

    fn is_same(&self, other: &Self) -> bool {
        (self.change.kind, &self.change.cause) == (other.change.kind, &other.change.cause)
    }
}

#[derive(Clone, Debug, Default)]
pub struct ChangeLog {
    /// Oldest first.
    pub recent: VecDeque<Arc<ChangeEntry>>,
    /// The latest change of each row, while it is unseen.
    marks: BTreeMap<RowKey, Arc<ChangeEntry>>,
    /// The stored changes that could not be decoded.
    pub bad_records: Vec<BadRecord>,
}

impl ChangeLog {
    pub fn load(archive: &Archive, drill: bool) -> Result<Self, archive::Error> {
        let mut log = Self::default();
        archive.changes(drill, |record, seen| match record.decode() {
            Ok(entry) => log.push(Arc::new(entry), seen),
            Err(bad) => log.bad_records.push(bad),
        })?;
        Ok(log)
    }

    /// Returns the entry, unless the row only spread, or another program has recorded the change first.
    pub fn record(&mut self, change: &Change, time: Timestamp) -> Option<Arc<ChangeEntry>> {
        let entry = Arc::new(ChangeEntry { change: change.clone(), time });
        if change.only_spreads()
            || self.marks.get(&change.row.key()).is_some_and(|mark| mark.is_same(&entry))
        {
            return None;
        }
        self.push(entry.clone(), entry.is_routine());
        Some(entry)
    }

    fn push(&mut self, entry: Arc<ChangeEntry>, seen: bool) {
        let key = entry.change.row.key();
        if seen {
            self.marks.remove(&key);
        } else {
            self.marks.insert(key, entry.clone());
        }
        // Drop a telegram's entries together, so that its summary line stays true.
        if self.recent.back().is_some_and(|last| !last.shares_cause(&entry)) {
            while self.recent.len() > RECENT
                && let Some(oldest) = self.recent.pop_front()
            {
                let rest = self.recent.iter().take_while(|next| next.shares_cause(&oldest)).count();
                self.recent.drain(..rest);
            }
        }
        self.recent.push_back(entry);
    }

    /// A mark that has been replaced since the user looked stays.
    pub fn mark_seen(&mut self, changes: &[Arc<ChangeEntry>]) {
        for seen in changes {
            let key = seen.change.row.key();
            if self.marks.get(&key).is_some_and(|mark| mark.is_same(seen)) {
                self.marks.remove(&key);
            }
        }
    }

    /// Restores a mark only if the row has not changed again, since a row's mark is its latest change.
    pub fn mark_unseen(&mut self, changes: &[Arc<ChangeEntry>]) {
        let latest: BTreeMap<_, _> =
            self.recent.iter().map(|it| (it.change.row.key(), it)).collect();
        for unseen in changes {
            let key = unseen.change.row.key();
            if latest.get(&key).is_none_or(|latest| latest.is_same(unseen)) {
                self.marks.entry(key).or_insert_with(|| unseen.clone());
            }
        }
    }

    /// The unseen changes that still describe the board.
    pub fn marks<'a>(
        &'a self,
        board: &'a Board,
    ) -> impl Iterator<Item = (&'a RowKey, &'a Arc<ChangeEntry>)> {
        let mut rows = MergeCursor::new(board.rows.iter());
        self.marks.iter().filter(move |(key, mark)| match rows.find(key) {
            Some(row) => {
                !mark.change.ended
                    && (Arc::ptr_eq(row, &mark.change.row)
                        || row.sort_key() == mark.change.row.sort_key())
            }
            None => mark.change.ended,
        })
    }
}

pub(super) fn time_of(change: &Change, board: &Board) -> Timestamp {
    let cause = || {
        board
            .inputs
            .iter()
            .rfind(|extract| extract.id == change.cause)
            .map(|extract| extract.report)
    };
    let ran_out = change.row.until().filter(|_| change.kind == ChangeKind::Expired);
    ran_out.or_else(cause).unwrap_or(board.moment.now)
}
