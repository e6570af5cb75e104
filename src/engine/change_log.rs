//! Recent changes, and the marks of those not yet seen.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::marks::Marks;
use crate::archive::{MarkState, SavedChange};
use crate::board::{Board, Change, ChangeKind};
use crate::hazards::{
    CategoryFlag, Id, InfoType, MergeCursor, Prominence, RowKey, Urgency, json_name,
};
use crate::json;
use crate::places::Places;
use crate::time::shifted;

const RECENT: usize = 3_000;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct ChangeEntry {
    pub change: Change,
    /// When the telegram was issued, when a correction or cancellation was sent, or when the row expired.
    pub time: Timestamp,
    /// When the change was found. Older archives lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub found: Option<Timestamp>,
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

    fn identity(&self) -> (RowKey, ChangeKind, Id) {
        (self.change.row.key(), self.change.kind, self.change.cause.clone())
    }

    fn is_same(&self, other: &Self) -> bool {
        (self.change.kind, &self.change.cause) == (other.change.kind, &other.change.cause)
    }
}

#[derive(Clone, Debug, Default)]
pub struct ChangeLog {
    /// Oldest first.
    pub recent: VecDeque<Arc<ChangeEntry>>,
    marks: Marks,
    /// An older change is history, and gets no mark.
    max_age: Option<SignedDuration>,
}

impl ChangeLog {
    /// With 0 hours, no change is too old for a mark.
    pub fn new(max_age_hours: u32) -> Self {
        let max_age = (max_age_hours > 0).then(|| SignedDuration::from_hours(max_age_hours.into()));
        Self { max_age, ..Self::default() }
    }

    pub fn emptied(&self) -> Self {
        Self { max_age: self.max_age, ..Self::default() }
    }

    fn history_limit(&self, now: Timestamp) -> Timestamp {
        self.max_age.map_or(Timestamp::MIN, |age| shifted(now, -age))
    }

    /// The marks that are history. Their age counts from the newest change, in case the clock has jumped ahead.
    pub fn old_marks(&self, now: Timestamp) -> Vec<Arc<ChangeEntry>> {
        let limit = self.history_limit(self.recent.back().map_or(now, |it| it.time.min(now)));
        self.marks.iter().filter(|(_, it)| it.time < limit).map(|(_, it)| it.clone()).collect()
    }

    /// Records one telegram's changes, and returns the new entries. It leaves out a row that only spread,
    /// a change that is history, and a change that another program has recorded first.
    pub fn record(
        &mut self,
        changes: &[Change],
        time: Timestamp,
        mine: &Places,
        now: Timestamp,
    ) -> Vec<Arc<ChangeEntry>> {
        let (limit, known) = (self.history_limit(now), self.known(|it| it.time == time));
        // Only a river's own row tells a user who watches the river, though its towns have been told.
        let is_listed = |it: &Change| !it.only_spreads() || (it.is_repeat && it.is_news_for(mine));
        let news = changes.iter().filter(|it| is_listed(it) && it.issued(time) >= limit);
        let mut entries: Vec<_> = news
            .map(|it| Arc::new(ChangeEntry { change: it.clone(), time, found: Some(now) }))
            .collect();
        entries.retain(|entry| {
            let identity = entry.identity();
            !known.contains(&identity)
                && self.marks.get(&identity.0).is_none_or(|it| !it.is_same(entry))
        });
        entries.iter().for_each(|entry| self.push(entry.clone(), entry.is_routine()));
        entries
    }

    /// Takes in changes as the archive has them, oldest first.
    pub fn apply(&mut self, stored: Vec<(Arc<ChangeEntry>, MarkState)>) {
        let times: HashSet<Timestamp> = stored.iter().map(|(it, _)| it.time).collect();
        let known = self.known(|it| times.contains(&it.time));
        for (entry, MarkState { is_seen, is_new }) in stored {
            match entry.identity() {
                identity if is_new && !known.contains(&identity) => self.push(entry, is_seen),
                _ if is_seen => self.mark_seen(&[entry]),
                (key, ..) => self.marks.insert(key, entry),
            }
        }
    }

    fn known(&self, is_wanted: impl Fn(&ChangeEntry) -> bool) -> HashSet<(RowKey, ChangeKind, Id)> {
        self.recent.iter().filter(|it| is_wanted(it)).map(|it| it.identity()).collect()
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
            if self.marks.get(&key).is_none()
                && latest.get(&key).is_none_or(|it| it.is_same(unseen))
            {
                self.marks.insert(key, unseen.clone());
            }
        }
    }

    /// The unseen changes that still describe the board.
    pub fn marks<'a>(
        &'a self,
        board: &'a Board,
    ) -> impl Iterator<Item = (&'a RowKey, &'a Arc<ChangeEntry>)> {
        let mut rows = MergeCursor::new(board.rows.iter());
        let limit = self.history_limit(board.moment.now);
        self.marks.iter().filter(move |(key, mark)| match rows.find(key) {
            _ if mark.time < limit => false,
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
            .map(|it| if it.info_type == InfoType::Issue { it.report } else { it.press })
    };
    let ran_out = change.row.until().filter(|_| change.kind == ChangeKind::Expired);
    ran_out.or_else(cause).unwrap_or(board.moment.now)
}
