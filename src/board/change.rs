//! The differences between two boards.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::standing::speaks_for;
use super::{Board, Detail, Key, List, Row, Walk};
use crate::digest::{Content, Digest, Forecast, Hazard, Id, Severity, System};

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
}

pub fn changes(before: &Board, after: &Board) -> Vec<Change> {
    let known: HashMap<&str, &Digest> =
        before.heads.iter().map(|digest| (&*digest.id, &**digest)).collect();
    let standing: HashSet<&str> = after.heads.iter().map(|digest| &*digest.id).collect();
    let arrivals: Vec<&Digest> =
        after.heads.iter().map(|d| &**d).filter(|d| !known.contains_key(&*d.id)).collect();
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
            arrivals.iter().rfind(|it| it.is_cancellation() && speaks_for(it, key.list)).copied()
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
        if new_rows.find(key).is_some() || lives_on(key, row, after) {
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
    let is_news = match (&old.detail, &new.detail) {
        (Detail::Ash { target: was, .. }, Detail::Ash { target, forecast, .. }) => {
            // Ash from a further eruption is new even where less of it falls.
            if *forecast != Forecast::Scheduled && target > was {
                return Some(ChangeKind::Issued);
            }
            false
        }
        (Detail::Volcano { measures: was, .. }, Detail::Volcano { measures, .. }) => {
            old.kind.code != new.kind.code
                || (!was.is_empty() && !measures.is_empty() && was != measures)
        }
        (Detail::Eruption { time: was, .. }, Detail::Eruption { time, .. }) => {
            was != time || old.kind != new.kind
        }
        (Detail::Bulletin { headline: was, .. }, Detail::Bulletin { headline, .. }) => {
            old.type_code == new.type_code && was != headline
        }
        _ => old.severity() != new.severity(),
    };
    match new.rank().cmp(&old.rank()) {
        Ordering::Greater => Some(ChangeKind::Raised),
        Ordering::Less => Some(ChangeKind::Lowered),
        Ordering::Equal => is_news.then_some(ChangeKind::Issued),
    }
}

/// Whether a row that is gone was only handed over to another, so that calling it ended would mislead.
fn lives_on(key: &Key, row: &Row, after: &Board) -> bool {
    let mut others = after.rows_beside(key);
    match &row.detail {
        Detail::Ash { volcano, forecast: Forecast::Quick, .. } => others.any(|other| {
            matches!(&other.detail, Detail::Ash { volcano: same, forecast: Forecast::Detailed, target, .. }
                if same.code == volcano.code && matches!(row.detail, Detail::Ash { target: own, .. } if own <= *target))
        }),
        // A code that we do not know may well be a higher grade of the same warning.
        Detail::Warning { hazard, severity, .. } if *severity != Severity::Unknown => {
            others.any(|other| matches!(other.detail, Detail::Warning { hazard: same, .. } if same == *hazard))
        }
        Detail::Eruption { time, .. } if row.type_code == "VFVO60" => {
            others.any(|other| matches!(other.detail, Detail::Eruption { time: same, .. } if same == *time))
        }
        _ => false,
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
    if !speaks_for(digest, row.list()) && row.list() != List::Warnings {
        return false;
    }
    let across_streams = match (&digest.content, &row.detail) {
        (Content::Warnings(warnings), Detail::Warning { hazard, .. }) => {
            // Landslide news can explain away a doubtful 大雨.
            let related = |carried| {
                carried == *hazard || (carried == Hazard::Landslide && row.doubt().is_some())
            };
            warnings.system == System::Summary
                || (warnings.city(&row.subject.code).is_some()
                    && Hazard::carried_by(&digest.type_code).any(related))
        }
        (Content::Ash(ash), Detail::Ash { volcano, forecast: Forecast::Quick, .. }) => {
            ash.volcano.code == volcano.code && ash.forecast == Forecast::Detailed
        }
        _ => false,
    };
    (across_streams && !digest.is_cancellation())
        || source.is_some_and(|source| shares_stream(digest, source))
}
