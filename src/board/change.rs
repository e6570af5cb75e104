//! The differences between two boards.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Board, Walk};
use crate::hazards::{Digest, Id, Row};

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

    pub fn to_json(&self) -> serde_json::Value {
        json!({
            "change": self.kind,
            "list": self.row.list(),
            "before": self.before().map(Row::to_json),
            "after": self.after().map(Row::to_json),
            "telegram": self.cause,
        })
    }
}

pub fn changes(before: &Board, after: &Board) -> Vec<Change> {
    let known: HashMap<&str, &Digest> =
        before.known.heads.iter().map(|digest| (&*digest.id, &**digest)).collect();
    let standing: HashSet<&str> = after.known.heads.iter().map(|digest| &*digest.id).collect();
    let arrivals: Vec<&Digest> =
        after.known.heads.iter().map(|d| &**d).filter(|d| !known.contains_key(&*d.id)).collect();
    let successor = |row: &Row| {
        let source = known.get(&*row.telegram).copied();
        let withdrawn = source.is_some_and(|source| !standing.contains(&*source.id));
        let replaces =
            |digest: &&&Digest| source.is_some_and(|source| shares_stream(digest, source));
        let cancellation =
            arrivals.iter().rev().filter(|d| withdrawn && d.is_cancellation()).find(replaces);
        cancellation
            .or_else(|| arrivals.iter().rev().find(|digest| overrules(digest, row, source)))
            .copied()
    };

    let mut changes = Vec::new();
    let (mut old_rows, mut new_rows) = (Walk::new(before.rows()), Walk::new(after.rows()));
    for (key, row) in after.rows() {
        let old = old_rows.find(key);
        if old.is_some_and(|old| Arc::ptr_eq(old, row)) {
            continue;
        }
        let Some(mut kind) = old.map_or(Some(ChangeKind::Issued), |old| step(old, row)) else {
            continue;
        };
        let mut cause = row.telegram.clone();
        // A row set by a telegram that was already there has been uncovered by another.
        let withdrawal = || {
            arrivals
                .iter()
                .rfind(|it| it.is_cancellation() && it.lists().contains(&key.list))
                .copied()
        };
        if known.contains_key(&*cause)
            && let Some(digest) =
                old.map_or_else(|| withdrawal().or_else(|| successor(row)), |old| successor(old))
        {
            cause = digest.id.clone();
            if digest.is_cancellation() && old.is_some() {
                kind = ChangeKind::Cancelled;
            }
        }
        changes.push(Change {
            kind,
            row: row.clone(),
            ended: false,
            replaced: old.cloned(),
            cause,
        });
    }
    for (key, row) in before.rows() {
        // Calling a row ended that was only handed over to another would mislead.
        let lives_on = || {
            after.rows_on(key.list, &key.subject).any(|it| row.detail.get().lives_on_in(row, it))
        };
        if new_rows.find(key).is_some() || lives_on() {
            continue;
        }
        let (kind, cause) = match successor(row) {
            _ if row.has_run_out(after.moment.now) => (ChangeKind::Expired, &row.telegram),
            Some(digest) if digest.is_cancellation() => (ChangeKind::Cancelled, &digest.id),
            Some(digest) => (ChangeKind::Lifted, &digest.id),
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

/// The same news under another type, or from another source, is no step.
fn step(old: &Row, new: &Row) -> Option<ChangeKind> {
    let rules = new.detail.get();
    match new.rank().cmp(&old.rank()) {
        _ if rules.is_new_event(old) => Some(ChangeKind::Issued),
        Ordering::Greater => Some(ChangeKind::Raised),
        Ordering::Less => Some(ChangeKind::Lowered),
        Ordering::Equal => rules.is_news(new, old).then_some(ChangeKind::Issued),
    }
}

fn shares_stream(digest: &Digest, source: &Digest) -> bool {
    digest.type_code == source.type_code && {
        let streams = digest.streams();
        streams.contains(&source.scope_stream())
            || source.streams().iter().any(|stream| streams.contains(stream))
    }
}

/// Whether a new telegram can be the reason that `row`, set by `source`, changed.
fn overrules(digest: &Digest, row: &Row, source: Option<&Digest>) -> bool {
    (!digest.is_cancellation() && row.detail.get().yields_to(row, digest))
        || source.is_some_and(|source| shares_stream(digest, source))
}
