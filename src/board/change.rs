//! The differences between two boards.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Board;
use crate::hazards::{Extract, HAZARDS, Id, InfoType, MergeCursor, Row, RowSubject};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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
    /// The row as it now stands, or as it last stood if `ended`.
    pub row: Arc<Row>,
    pub ended: bool,
    /// What `row` replaced.
    pub replaced: Option<Arc<Row>>,
    /// The telegram that brought it about.
    pub cause: Id,
}

impl Change {
    pub fn before(&self) -> Option<&Row> {
        if self.ended { Some(&self.row) } else { self.replaced.as_deref() }
    }

    pub fn after(&self) -> Option<&Row> {
        (!self.ended).then_some(&self.row)
    }

    /// Whether JMA says that it rose, though we had it at that level or above: a telegram was missed.
    pub fn follows_a_missed_one(&self) -> bool {
        self.kind == ChangeKind::Raised
            && self.before().is_some_and(|old| old.sort_key() >= self.row.sort_key())
    }

    /// Whether the row is as its telegram set it, and has only come to concern further places through
    /// another. That is news to them, and no change to show.
    pub fn only_spreads(&self) -> bool {
        let is_same =
            |old: &Row| (&old.telegram, &old.kind) == (&self.row.telegram, &self.row.kind);
        self.kind == ChangeKind::Issued
            && self.row.list().info().subject == RowSubject::Volcano
            && self.before().is_some_and(is_same)
    }

    pub fn to_json(&self) -> serde_json::Value {
        json!({
            "change": self.kind,
            "list": self.row.list(),
            "before": self.before().map(Row::to_json),
            "after": self.after().map(Row::to_json),
            "telegram": self.cause,
            "missed": self.follows_a_missed_one(),
        })
    }
}

pub fn changes(before: &Board, after: &Board) -> Vec<Change> {
    let causes = Causes::new(before, after);
    let mut changes = Vec::new();
    let (mut old_rows, mut new_rows) =
        (MergeCursor::new(before.rows.iter()), MergeCursor::new(after.rows.iter()));
    for (key, row) in after.rows.iter() {
        let is_event = key.list.info().subject == RowSubject::Event;
        let handed_over = || {
            before
                .rows
                .of(key.list)
                .filter(|old| is_superseded_by(old, row))
                .max_by_key(|it| it.sort_key())
        };
        let old = old_rows.find(key).or_else(|| is_event.then(handed_over).flatten());
        if old.is_some_and(|old| Arc::ptr_eq(old, row)) {
            continue;
        }
        let is_correction =
            causes.arrival(&row.telegram).is_some_and(|it| it.act == InfoType::Correction);
        let Some(mut kind) =
            old.map_or(Some(ChangeKind::Issued), |old| step(old, row, is_correction))
        else {
            continue;
        };
        let is_new_level = old.is_none_or(|old| row.sort_key() > old.sort_key());
        if is_new_level && HAZARDS.iter().any(|it| it.is_repeat(row, &before.rows, &after.rows)) {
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
        });
    }
    for (key, row) in before.rows.iter() {
        // Calling a row ended that was only handed over to another would mislead.
        let lives_on = || match key.list.info().subject {
            RowSubject::Event => after.rows.of(key.list).any(|it| is_superseded_by(row, it)),
            _ => after.rows.on(key.list, &key.subject).any(|it| is_superseded_by(row, it)),
        };
        if new_rows.find(key).is_some() || lives_on() {
            continue;
        }
        let (kind, cause) = match causes.of_end(row) {
            _ if row.has_run_out(after.moment.now) => (ChangeKind::Expired, &row.telegram),
            Some(extract) if extract.is_cancellation() => (ChangeKind::Cancelled, &extract.id),
            Some(extract) => (ChangeKind::Lifted, &extract.id),
            None => (ChangeKind::Lifted, &row.telegram),
        };
        changes.push(Change {
            kind,
            row: row.clone(),
            ended: true,
            replaced: None,
            cause: cause.clone(),
        });
    }
    changes
}

fn is_superseded_by(row: &Row, other: &Row) -> bool {
    row.detail.get().is_superseded_by(row, other)
}

/// The same news under another type, or from another source, is no step.
fn step(old: &Row, new: &Row, is_correction: bool) -> Option<ChangeKind> {
    let difference = new.detail.get().compare(new, old);
    let is_altered = is_correction
        && old.type_code == new.type_code
        && (&old.kind, &old.detail) != (&new.kind, &new.detail);
    match new.sort_key().cmp(&old.sort_key()) {
        _ if difference.is_new_event => Some(ChangeKind::Issued),
        _ if difference.has_risen => Some(ChangeKind::Raised),
        Ordering::Greater => Some(ChangeKind::Raised),
        Ordering::Less => Some(ChangeKind::Lowered),
        Ordering::Equal => (is_altered || difference.is_news).then_some(ChangeKind::Issued),
    }
}

/// Finds the telegram that brought a change about.
struct Causes<'a> {
    /// Those behind the earlier board.
    known: HashMap<&'a str, &'a Extract>,
    /// Those that only the later board has, newest first, and by id.
    arrivals: Vec<&'a Extract>,
    arrived: HashMap<&'a str, &'a Extract>,
    cancellations: Vec<&'a Extract>,
}

impl<'a> Causes<'a> {
    fn new(before: &'a Board, after: &'a Board) -> Self {
        let known: HashMap<_, _> = before.inputs.iter().map(|it| (&*it.id, &**it)).collect();
        let arrivals: Vec<&Extract> = after
            .inputs
            .iter()
            .rev()
            .map(|it| &**it)
            .filter(|it| !known.contains_key(&*it.id))
            .collect();
        let last_words = after.known.cancellations().map(|it| &**it);
        let cancellations = last_words.filter(|it| !known.contains_key(&*it.id)).collect();
        Self {
            known,
            arrived: arrivals.iter().map(|it| (&*it.id, *it)).collect(),
            arrivals,
            cancellations,
        }
    }

    fn arrival(&self, id: &str) -> Option<&'a Extract> {
        self.arrived.get(id).copied()
    }

    fn source(&self, row: &Row) -> Option<&'a Extract> {
        self.known.get(&*row.telegram).copied().or_else(|| self.arrival(&row.telegram))
    }

    /// The cancellation that has come for the stream of the row's telegram.
    fn cancellation(&self, row: &Row) -> Option<&'a Extract> {
        let source = self.source(row)?;
        self.cancellations.iter().copied().find(|it| shares_stream(it, source))
    }

    fn of_new(&self, row: &Row, old: Option<&Row>) -> Option<&'a Extract> {
        // A row that a cancellation uncovers can be from a telegram that the earlier board did not need.
        let is_uncovered = |by: &&Extract| self.source(row).is_some_and(|it| it.press <= by.press);
        let withdrawal = old
            .and_then(|old| self.cancellation(old))
            .or_else(|| self.cancellation(row))
            .filter(is_uncovered);
        let of_list =
            || self.cancellations.iter().copied().find(|it| it.lists().contains(&row.list()));
        withdrawal
            .or_else(|| self.arrival(&row.telegram))
            .or_else(|| old.map_or_else(of_list, |_| None))
            .or_else(|| self.of_end(old.unwrap_or(row)))
            .or_else(|| old.and(self.of_end(row)))
            .or_else(|| self.naming_its_volcano(row))
    }

    /// A volcano's row also has the towns that other telegrams name.
    fn naming_its_volcano(&self, row: &Row) -> Option<&'a Extract> {
        let volcano = row.volcano()?;
        self.arrivals
            .iter()
            .copied()
            .find(|it| it.places().iter().any(|it| it.code == volcano.code))
    }

    fn of_end(&self, row: &Row) -> Option<&'a Extract> {
        let source = self.source(row);
        let overrules = |it: &&Extract| {
            !it.is_cancellation()
                && (row.detail.get().can_be_ended_by(row, it)
                    || source.is_some_and(|source| shares_stream(it, source)))
        };
        self.cancellation(row).or_else(|| self.arrivals.iter().copied().find(overrules))
    }
}

fn shares_stream(extract: &Extract, source: &Extract) -> bool {
    extract.type_code == source.type_code && {
        let streams = extract.streams();
        streams.contains(&source.scope_stream())
            || source.streams().iter().any(|stream| streams.contains(stream))
    }
}
