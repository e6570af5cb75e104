//! What is in force: a pure function of telegrams and a moment. No I/O and no clock.

mod change;
mod standing;

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

use jiff::Timestamp;
use serde_json::{Map, Value};

use crate::hazards::{
    Digest, HAZARDS, Key, Known, List, Moment, Pair, Row, RowSubject, SUMMARY, json_name,
};
use crate::places::{Place, municipality_of, volcano};

pub use change::{Change, ChangeKind, changes};

#[derive(Debug)]
pub struct Board {
    pub moment: Moment,
    /// Sorted by key.
    rows: Vec<(Key, Arc<Row>)>,
    pub known: Known,
    /// When the first row runs out.
    pub next_expiry: Option<Timestamp>,
}

impl Board {
    /// `telegrams` may come in any order, with repeats, and with others than the newest of each stream.
    pub fn new(telegrams: &[Arc<Digest>], moment: Moment) -> Self {
        Self::build(telegrams, moment, &[])
    }

    /// The same board as [`Self::new`] gives, but the rows that are as they were here are shared, not copied.
    pub fn next(&self, telegrams: &[Arc<Digest>], moment: Moment) -> Self {
        Self::build(telegrams, moment, &self.rows)
    }

    fn build(telegrams: &[Arc<Digest>], moment: Moment, earlier: &[(Key, Arc<Row>)]) -> Self {
        let mut known = Known { heads: standing::heads(telegrams, moment), ..Known::default() };
        let mut rows = Vec::new();
        for hazard in HAZARDS {
            hazard.read(&mut known, moment.now, &mut rows);
        }
        rows.retain(|row| !row.has_run_out(moment.now));
        let next_expiry = rows.iter().filter_map(Row::until).min();
        let mut earlier = Walk::new(earlier.iter().map(|(key, row)| (key, row)));
        let mut keys: Vec<(Key, usize)> = rows.iter().map(Row::key).zip(0..).collect();
        // Of two rows with one key the later is kept.
        keys.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.cmp(&a.1)));
        keys.dedup_by(|a, b| a.0 == b.0);
        let shared = |(key, index): (Key, usize)| {
            let same = earlier.find(&key).filter(|row| ***row == rows[index]).cloned();
            (key, same.unwrap_or_else(|| Arc::new(rows[index].clone())))
        };
        let rows = keys.into_iter().map(shared).collect();
        Self { moment, rows, known, next_expiry }
    }

    /// In the order of their keys: by list, then by place.
    pub fn rows(&self) -> impl Iterator<Item = (&Key, &Arc<Row>)> {
        self.rows.iter().map(|(key, row)| (key, row))
    }

    fn rows_of(&self, list: List) -> impl Iterator<Item = &Arc<Row>> {
        let start = self.rows.partition_point(|(key, _)| key.list < list);
        self.rows[start..].iter().take_while(move |(key, _)| key.list == list).map(|(_, row)| row)
    }

    /// The rows of one list and subject.
    pub fn rows_on(&self, list: List, subject: &str) -> impl Iterator<Item = &Row> {
        let start =
            self.rows.partition_point(|(key, _)| (key.list, &*key.subject) < (list, subject));
        let rest = self.rows[start..].iter();
        rest.take_while(move |(key, _)| key.list == list && key.subject == subject).map(|it| &*it.1)
    }

    /// The rows that bear on a place.
    pub fn rows_about(&self, place: &Place) -> impl Iterator<Item = &Row> {
        // Most rows are one area's, which its key tells without a look at the row.
        let is_ruled_out = |key: &Key| {
            key.list.info().subject == RowSubject::Area && !place.touches_area(&key.subject)
        };
        self.rows()
            .filter(move |(key, row)| !is_ruled_out(key) && row.concerns(place))
            .map(|(_, row)| &**row)
    }

    /// Worst first, then newest.
    pub fn list(&self, list: List) -> Vec<&Arc<Row>> {
        let mut rows: Vec<_> = self.rows_of(list).collect();
        rows.sort_by_key(|row| std::cmp::Reverse((row.rank(), row.issued)));
        rows
    }

    /// When the newest nationwide summary was made.
    pub fn last_summary(&self) -> Option<Timestamp> {
        self.known.heads.iter().rfind(|it| it.type_code == SUMMARY).map(|digest| digest.press)
    }

    /// The areas and volcanoes on this board that the tables lack.
    pub fn unlisted_places(&self) -> BTreeSet<&Pair> {
        let is_unlisted = |pair: &&Pair| match pair.code.len() {
            3 => volcano(&pair.code).is_none(),
            7 => municipality_of(&pair.code).is_none(),
            _ => false,
        };
        let wide = self.rows().filter(|(key, _)| key.list.info().subject != RowSubject::Area);
        self.known
            .places()
            .chain(wide.flat_map(|(_, row)| row.areas()))
            .filter(is_unlisted)
            .collect()
    }

    pub fn to_json(&self, wanted: impl Fn(&Row) -> bool) -> Map<String, Value> {
        let rows =
            |list| self.list(list).into_iter().filter(|row| wanted(row)).map(|row| row.to_json());
        List::ALL.into_iter().map(|list| (json_name(list), rows(list).collect())).collect()
    }
}

/// Looks up rising keys in a sorted sequence, in one pass over it.
pub struct Walk<I: Iterator>(std::iter::Peekable<I>);

impl<'a, T, I: Iterator<Item = (&'a Key, T)>> Walk<I> {
    pub fn new(sorted: I) -> Self {
        Self(sorted.peekable())
    }

    pub fn find(&mut self, key: &Key) -> Option<T> {
        loop {
            match self.0.peek()?.0.cmp(key) {
                Ordering::Less => drop(self.0.next()),
                Ordering::Equal => return self.0.next().map(|(_, value)| value),
                Ordering::Greater => return None,
            }
        }
    }
}

#[cfg(test)]
mod tests;
