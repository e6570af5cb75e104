//! Finds the changes between two boards, and the telegram that caused each.

use std::cmp::{Ordering, Reverse};
use std::collections::HashMap;
use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Board;
use crate::hazards::{
    Category, Extract, HAZARDS, Id, InfoType, MergeCursor, Row, RowSubject, Rows, Urgency,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ChangeKind {
    Raised,
    Issued,
    Lowered,
    Lifted,
    Cancelled,
    Expired,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change {
    pub kind: ChangeKind,
    /// The row after the change. If `ended`, the row as it last was.
    pub row: Arc<Row>,
    pub ended: bool,
    /// What `row` replaced.
    pub replaced: Option<Arc<Row>>,
    /// The telegram that caused the change.
    pub cause: Id,
    /// Whether other rows have already told the row's towns of it. It is then news only for its river.
    #[serde(default)]
    pub is_repeat: bool,
}

pub type Weight = (bool, Urgency, Reverse<ChangeKind>);

impl Change {
    /// Greater is graver: a new or raised row at warning level or above outweighs the rest, then urgency decides.
    pub fn weight(&self) -> Weight {
        let urgency = self.row.urgency();
        (
            self.kind <= ChangeKind::Issued && urgency >= Urgency::Warning,
            urgency,
            Reverse(self.kind),
        )
    }

    /// When JMA issued the change. In a summary or a list, a row's own time can be older than its telegram's.
    pub fn issued(&self, of_telegram: Timestamp) -> Timestamp {
        if self.cause == self.row.telegram && !self.ended { self.row.issued } else { of_telegram }
    }

    pub fn before(&self) -> Option<&Row> {
        if self.ended { Some(&self.row) } else { self.replaced.as_deref() }
    }

    pub fn after(&self) -> Option<&Row> {
        (!self.ended).then_some(&self.row)
    }

    /// True if JMA reports a rise, but the old row was already at that level or above: a telegram was missed.
    pub fn follows_a_missed_one(&self) -> bool {
        self.kind == ChangeKind::Raised
            && self.before().is_some_and(|old| old.sort_key() >= self.row.sort_key())
    }

    /// True if known news only reaches further places: a volcano's row gained towns through another telegram,
    /// or a flood that its towns were told of now has its river. It is news for those places, but is not listed.
    pub fn only_spreads(&self) -> bool {
        let is_same =
            |old: &Row| (&old.telegram, &old.kind) == (&self.row.telegram, &self.row.kind);
        let has_gained_places = self.kind == ChangeKind::Issued
            && self.row.category().info().subject == RowSubject::Volcano
            && self.before().is_some_and(is_same);
        has_gained_places || self.is_repeat
    }

    pub fn to_json(&self) -> serde_json::Value {
        json!({
            "change": self.kind,
            "list": self.row.category(),
            "before": self.before().map(Row::to_json),
            "after": self.after().map(Row::to_json),
            "telegram": self.cause,
            "missed": self.follows_a_missed_one(),
        })
    }
}

/// In the order of the rows' keys, the ended rows last.
pub fn changes(before: &Board, after: &Board) -> Vec<Change> {
    changes_except(before, after, |row| is_repeat(row, &before.rows, &after.rows))
}

/// Whether a new or raised row only repeats another row.
pub fn is_repeat(row: &Row, before: &Rows, after: &Rows) -> bool {
    HAZARDS.iter().any(|it| it.is_repeat(row, before, after))
}

/// For boards that hold only a part of the rows, where `is_repeat` has to look at other parts too.
pub fn changes_except(
    before: &Board,
    after: &Board,
    is_repeat: impl Fn(&Row) -> bool,
) -> Vec<Change> {
    let causes = Causes::new(before, after);
    let mut changes = Vec::new();
    let (mut old_rows, mut new_rows) =
        (MergeCursor::new(before.rows.iter()), MergeCursor::new(after.rows.iter()));
    for (key, row) in after.rows.iter() {
        let is_event = key.category.info().subject == RowSubject::Event;
        let predecessor = || {
            before
                .rows
                .of(key.category)
                .filter(|old| is_superseded_by(old, row))
                .max_by_key(|it| it.sort_key())
        };
        let old = old_rows.find(key).or_else(|| is_event.then(predecessor).flatten());
        if old.is_some_and(|old| Arc::ptr_eq(old, row)) {
            continue;
        }
        let is_correction =
            causes.arrival(&row.telegram).is_some_and(|it| it.info_type == InfoType::Correction);
        let Some(mut kind) =
            old.map_or(Some(ChangeKind::Issued), |old| change_kind(old, row, is_correction))
        else {
            continue;
        };
        let is_new_level = old.is_none_or(|old| row.sort_key() > old.sort_key());
        let is_repeat = is_new_level && is_repeat(row);
        // A river is a place too, and no other row concerns it.
        if is_repeat && key.category != Category::Rivers {
            continue;
        }
        let cause = causes.of_new(row, old.map(|old| &**old));
        if old.is_some() && cause.is_some_and(Extract::is_cancellation) {
            kind = ChangeKind::Cancelled;
        }
        let cause = cause.map_or(&row.telegram, |extract| &extract.id).clone();
        changes.push(Change {
            kind,
            row: row.clone(),
            ended: false,
            replaced: old.cloned(),
            cause,
            is_repeat,
        });
    }
    for (key, row) in before.rows.iter() {
        // A row that another row has replaced is not reported as ended.
        let is_replaced = || match key.category.info().subject {
            RowSubject::Event => after.rows.of(key.category).any(|it| is_superseded_by(row, it)),
            _ => after.rows.on(key.category, &key.subject).any(|it| is_superseded_by(row, it)),
        };
        if new_rows.find(key).is_some() || is_replaced() {
            continue;
        }
        let (kind, cause) = match causes.of_end(row) {
            _ if row.has_expired(after.moment.now) => (ChangeKind::Expired, &row.telegram),
            Some(extract) if extract.is_cancellation() => (ChangeKind::Cancelled, &extract.id),
            Some(extract) => (ChangeKind::Lifted, &extract.id),
            // Nothing lifted the row: its telegram is only too old to be read.
            None if causes.source(row).is_some_and(|it| !it.is_within_reach(after.moment.now)) => {
                (ChangeKind::Expired, &row.telegram)
            }
            None => (ChangeKind::Lifted, &row.telegram),
        };
        changes.push(Change {
            kind,
            row: row.clone(),
            ended: true,
            replaced: None,
            cause: cause.clone(),
            is_repeat: false,
        });
    }
    changes
}

fn is_superseded_by(row: &Row, other: &Row) -> bool {
    row.data.get().is_superseded_by(row, other)
}

/// How a row changed. `None` if `new` only repeats `old`, as from another type or source.
fn change_kind(old: &Row, new: &Row, is_correction: bool) -> Option<ChangeKind> {
    let difference = new.data.get().compare(new, old);
    let is_altered = is_correction
        && old.type_code == new.type_code
        && (&old.kind, &old.data) != (&new.kind, &new.data);
    match new.sort_key().cmp(&old.sort_key()) {
        _ if difference.is_new_event => Some(ChangeKind::Issued),
        _ if difference.has_risen => Some(ChangeKind::Raised),
        Ordering::Greater => Some(ChangeKind::Raised),
        Ordering::Less => Some(ChangeKind::Lowered),
        Ordering::Equal => (is_altered || difference.is_news).then_some(ChangeKind::Issued),
    }
}

/// Finds the telegram that caused a change.
struct Causes<'a> {
    /// The earlier board's inputs, by id.
    earlier: HashMap<&'a str, &'a Extract>,
    /// The inputs that only the later board has: newest first, and (in `arrived`) by id.
    arrivals: Vec<&'a Extract>,
    arrived: HashMap<&'a str, &'a Extract>,
    cancellations: Vec<&'a Extract>,
}

impl<'a> Causes<'a> {
    fn new(before: &'a Board, after: &'a Board) -> Self {
        let earlier: HashMap<_, _> = before.inputs.iter().map(|it| (&*it.id, &**it)).collect();
        let arrivals: Vec<&Extract> = after
            .inputs
            .iter()
            .rev()
            .map(|it| &**it)
            .filter(|it| !earlier.contains_key(&*it.id))
            .collect();
        let open_cancellations = after.context.cancellations().map(|it| &**it);
        let cancellations =
            open_cancellations.filter(|it| !earlier.contains_key(&*it.id)).collect();
        Self {
            earlier,
            arrived: arrivals.iter().map(|it| (&*it.id, *it)).collect(),
            arrivals,
            cancellations,
        }
    }

    fn arrival(&self, id: &str) -> Option<&'a Extract> {
        self.arrived.get(id).copied()
    }

    fn source(&self, row: &Row) -> Option<&'a Extract> {
        self.earlier.get(&*row.telegram).copied().or_else(|| self.arrival(&row.telegram))
    }

    /// A new cancellation in the stream of the row's telegram.
    fn cancellation(&self, row: &Row) -> Option<&'a Extract> {
        let source = self.source(row)?;
        self.cancellations.iter().copied().find(|it| it.shares_stream_with(source))
    }

    fn of_new(&self, row: &Row, old: Option<&Row>) -> Option<&'a Extract> {
        // A cancellation can bring back a row whose telegram was not among the earlier board's inputs.
        let is_restored = |by: &&Extract| self.source(row).is_some_and(|it| it.press <= by.press);
        let cancellation = old
            .and_then(|old| self.cancellation(old))
            .or_else(|| self.cancellation(row))
            .filter(is_restored);
        let of_category = || {
            let own =
                self.cancellations.iter().filter(|it| it.categories().contains(&row.category()));
            let had_ended_row = |by: &Extract| {
                let mut withdrawn = self.earlier.values().filter(|it| by.shares_stream_with(it));
                withdrawn.any(|it| row.data.get().can_be_ended_by(row, it))
            };
            own.copied().min_by_key(|it| !had_ended_row(it))
        };
        cancellation
            .or_else(|| self.arrival(&row.telegram))
            .or_else(|| old.map_or_else(of_category, |_| None))
            .or_else(|| self.of_end(old.unwrap_or(row)))
            .or_else(|| old.and(self.of_end(row)))
            .or_else(|| self.naming_its_volcano(row))
    }

    /// A new telegram about the row's volcano. Such a telegram can add towns to the row.
    fn naming_its_volcano(&self, row: &Row) -> Option<&'a Extract> {
        let volcano = row.volcano()?;
        self.arrivals
            .iter()
            .copied()
            .find(|it| it.places().iter().any(|it| it.code == volcano.code))
    }

    fn of_end(&self, row: &Row) -> Option<&'a Extract> {
        let source = self.source(row);
        let ends_row = |it: &&Extract| {
            !it.is_cancellation()
                && (row.data.get().can_be_ended_by(row, it)
                    || source.is_some_and(|source| it.shares_stream_with(source)))
        };
        self.cancellation(row).or_else(|| self.arrivals.iter().copied().find(ends_row))
    }
}
