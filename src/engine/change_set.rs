//! Groups changes by the telegram that caused them.

use std::cmp::Reverse;
use std::collections::HashMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::change_log::time_of;
use crate::board::{Board, Change, ChangeKind};
use crate::hazards::Id;
use crate::lang::Lang;
use crate::text::printable;

/// All that one telegram changed.
#[derive(Debug, Serialize, Deserialize)]
pub struct ChangeSet {
    pub changes: Vec<Change>,
    pub issued: Timestamp,
}

/// Oldest first, and the gravest first in each group. A telegram's expired rows form a group of their own, flagged `true`.
pub fn by_cause(changes: Vec<Change>, board: &Board) -> Vec<(Timestamp, (Id, bool), Vec<Change>)> {
    let mut groups: HashMap<(Id, bool), Vec<Change>> = HashMap::new();
    for change in changes {
        groups
            .entry((change.cause.clone(), change.kind == ChangeKind::Expired))
            .or_default()
            .push(change);
    }
    let mut groups: Vec<_> =
        groups.into_iter().map(|(cause, it)| (time_of(&it[0], board), cause, it)).collect();
    for (.., changes) in &mut groups {
        changes.sort_by_cached_key(|change| Reverse(change.weight()));
        changes.shrink_to_fit();
    }
    groups.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
    groups
}

/// Names a change in the log: `VPWW55: 千葉県 市原市 Level 3 Warning (Heavy rain)`.
pub fn log_name(Change { row, .. }: &Change) -> String {
    let (subject, name) = (row.subject_name(Lang::Ja), row.full_name(Lang::En));
    printable(&format!("{}: {subject} {name}", row.type_code)).into_owned()
}
