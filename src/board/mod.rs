//! What is in force: a pure function of telegrams and a moment. No I/O and no clock.

mod ash;
mod change;
mod json;
mod notices;
mod row;
mod standing;
mod volcanoes;
mod warnings;

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use jiff::Timestamp;

use crate::digest::{Content, Digest, Moment, Pair, Text};
use crate::places::{Place, municipality_of, volcano};

pub use ash::{AshView, class_level};
pub use change::{Change, ChangeKind, changes};
pub use json::json_name;
pub use row::{Claim, Detail, Doubt, Key, List, Row};
pub use volcanoes::Volcano;

/// What has been said of one warning area, which tells "nothing in force" from "no data".
#[derive(Clone, Debug, PartialEq)]
pub struct Heard {
    pub area: Pair,
    /// A set of [`crate::digest::Hazard::bit`].
    pub hazards: u32,
    /// When its weather warnings were last told; landslide telegrams do not count.
    pub time: Option<Timestamp>,
}

#[derive(Debug)]
pub struct Board {
    pub moment: Moment,
    /// Sorted by key.
    rows: Vec<(Key, Arc<Row>)>,
    /// The telegram that rules each stream, cancellations too, oldest first.
    pub heads: Vec<Arc<Digest>>,
    /// Every volcano heard of, by code.
    pub volcanoes: BTreeMap<Text, Volcano>,
    /// Forecasts in force, real ones first; if there is none, the last one.
    pub ash: Vec<AshView>,
    pub heard: HashMap<Text, Heard>,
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
        let heads = standing::heads(telegrams, moment);
        let standing: Vec<&Arc<Digest>> =
            heads.iter().filter(|digest| !digest.is_cancellation()).collect();
        let mut rows = Vec::new();
        let volcanoes = volcanoes::read(&heads, moment.now, &mut rows);
        let ash = ash::read(&standing, moment.now, &mut rows);
        let heard = warnings::read(&standing, &mut rows);
        notices::read(&standing, moment.now, &mut rows);
        let mut earlier = Walk::new(earlier.iter().map(|(key, row)| (key, row)));
        let mut keys: Vec<(Key, usize)> = rows.iter().map(Row::key).zip(0..).collect();
        // Each reader goes oldest first, and of two rows with one key the later is kept.
        keys.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.cmp(&a.1)));
        keys.dedup_by(|a, b| a.0 == b.0);
        let shared = |(key, index): (Key, usize)| {
            let same = earlier.find(&key).filter(|row| ***row == rows[index]).cloned();
            (key, same.unwrap_or_else(|| Arc::new(rows[index].clone())))
        };
        let rows = keys.into_iter().map(shared).collect();
        Self { moment, rows, heads, volcanoes, ash, heard }
    }

    pub fn row(&self, key: &Key) -> Option<&Arc<Row>> {
        self.rows
            .binary_search_by(|(other, _)| other.cmp(key))
            .ok()
            .map(|index| &self.rows[index].1)
    }

    /// In the order of their keys: by list, then by place.
    pub fn rows(&self) -> impl Iterator<Item = (&Key, &Arc<Row>)> {
        self.rows.iter().map(|(key, row)| (key, row))
    }

    fn rows_of(&self, list: List) -> impl Iterator<Item = &Arc<Row>> {
        let start = self.rows.partition_point(|(key, _)| key.list < list);
        self.rows[start..].iter().take_while(move |(key, _)| key.list == list).map(|(_, row)| row)
    }

    /// The rows of the same list and subject.
    fn rows_beside(&self, key: &Key) -> impl Iterator<Item = &Row> {
        let start = self
            .rows
            .partition_point(|(other, _)| (other.list, &other.subject) < (key.list, &key.subject));
        let same = self.rows[start..]
            .iter()
            .take_while(|(other, _)| (other.list, &other.subject) == (key.list, &key.subject));
        same.map(|(_, row)| &**row)
    }

    /// The rows that bear on a place.
    pub fn rows_about(&self, place: &Place) -> impl Iterator<Item = &Row> {
        // Most rows are one area's, which its key tells without a look at the row.
        let is_ruled_out = |key: &Key| {
            matches!(key.list, List::Warnings | List::Landslides)
                && !place.touches_area(&key.subject)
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

    /// Whether a telegram speaks for the list in each of the places, or with none given anywhere,
    /// so that having no row means something.
    pub fn has_data_on(&self, list: List, places: &[Place]) -> bool {
        let speaking = || {
            self.heads.iter().filter(|it| !it.is_cancellation() && standing::speaks_for(it, list))
        };
        let names = |digest: &Digest, place: &Place| {
            digest
                .places()
                .iter()
                .any(|pair| place.covers_area(&pair.code) || place.covers_volcano(&pair.code))
        };
        speaking().next().is_some()
            && places.iter().all(|place| speaking().any(|digest| names(digest, place)))
    }

    /// When the newest nationwide summary was made.
    pub fn last_summary(&self) -> Option<Timestamp> {
        self.heads.iter().rfind(|digest| digest.type_code == "VPWS50").map(|digest| digest.press)
    }

    pub fn level(&self, volcano: &str) -> Option<&Arc<Row>> {
        self.row(&Key { list: List::Volcanoes, subject: volcano.into(), part: Text::default() })
    }

    /// The newest outlook for each of the place's areas.
    pub fn outlooks(&self, place: &Place) -> Vec<(&Arc<Digest>, &Pair)> {
        let mut newest = BTreeMap::new();
        for digest in self.heads.iter().filter(|digest| !digest.is_cancellation()) {
            if let Content::Outlook(outlook) = &digest.content {
                let own = outlook.cities.iter().filter(|city| place.covers_area(&city.code));
                newest.extend(own.map(|city| (&city.code, (digest, city))));
            }
        }
        newest.into_values().collect()
    }

    /// The areas and volcanoes on this board that the tables lack.
    pub fn unlisted_places(&self) -> BTreeSet<&Pair> {
        let areas = self.heard.values().map(|heard| &heard.area).chain(
            [List::Volcanoes, List::Ash, List::AshWarnings, List::Rivers]
                .into_iter()
                .flat_map(|list| self.rows_of(list))
                .flat_map(|row| row.areas()),
        );
        let areas =
            areas.filter(|area| area.code.len() == 7 && municipality_of(&area.code).is_none());
        let volcanoes = self.volcanoes.values().map(|volcano| &volcano.volcano);
        areas.chain(volcanoes.filter(|pair| volcano(&pair.code).is_none())).collect()
    }

    /// When the first row runs out.
    pub fn next_expiry(&self) -> Option<Timestamp> {
        [List::Eruptions, List::Ash, List::Bulletins]
            .into_iter()
            .flat_map(|list| self.rows_of(list))
            .filter_map(|row| row.until())
            .min()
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
