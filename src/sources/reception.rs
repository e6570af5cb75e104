//! Tracks, for each telegram type, the time range that a source has delivered completely.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::CompleteTypes;
use super::checkpoints::{BadCheckpoint, load};
use super::handle::{SourceHandle, Stopped};
use super::queue::{Backlog, LATE_LISTING};
use crate::json;

/// Unix seconds: `from` on the service's clock, `through` on ours.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct TypeRange {
    from: i64,
    /// `None` until a catch-up is complete.
    through: Option<i64>,
}

pub struct RangeTracker {
    key: String,
    ranges: BTreeMap<String, TypeRange>,
    /// The ranges as last saved.
    saved: Option<BTreeMap<String, TypeRange>>,
}

pub fn bad_checkpoint(json: &str) -> Option<BadCheckpoint> {
    BadCheckpoint::Progress.unless_decodable::<BTreeMap<String, TypeRange>>(json)
}

impl RangeTracker {
    /// Drops the types that are no longer requested, since their telegrams will be missed from now on.
    pub fn restore(key: String, checkpoints: &[(String, String)], tracked: &[&str]) -> Self {
        let saved: Option<BTreeMap<String, TypeRange>> = load(checkpoints, &key);
        let mut ranges = saved.clone().unwrap_or_default();
        ranges.retain(|kind, _| tracked.contains(&kind.as_str()));
        Self { key, ranges, saved }
    }

    pub async fn save(&mut self, handle: &SourceHandle) -> Result<(), Stopped> {
        if self.saved.as_ref() != Some(&self.ranges) {
            handle.checkpoint(self.key.clone(), Some(json::encode(&self.ranges))).await?;
            self.saved = Some(self.ranges.clone());
        }
        Ok(())
    }

    pub fn follows(&self, kind: &str) -> bool {
        self.ranges.contains_key(kind)
    }

    /// Begins to follow a type, unless it is followed already.
    pub fn follow(&mut self, kind: &str, from: i64) {
        self.ranges.entry(kind.into()).or_insert(TypeRange { from, through: None });
    }

    /// Telegrams of any type from before this time may be missing for good.
    pub fn lose_before(&mut self, time: i64) {
        self.ranges.values_mut().for_each(|range| range.from = range.from.max(time));
    }

    /// As [`Self::lose_before`], for one type. `listed_kind` is an exact code, such as `VXKO53`.
    pub fn lose_type_before(&mut self, listed_kind: &str, time: i64) {
        for (_, range) in self.ranges.iter_mut().filter(|(kind, _)| listed_kind.starts_with(*kind))
        {
            range.from = range.from.max(time);
        }
    }

    /// Records a gap that begins at `from` and ends with an entry dated `end`.
    pub fn open_gap(&mut self, from: i64, end: i64) {
        self.ranges.values_mut().for_each(|range| range.retract(end, from));
    }

    /// Reports no range for the matching types until they have been caught up again.
    pub fn suspend(&mut self, matches: impl Fn(&str) -> bool) {
        for (_, range) in self.ranges.iter_mut().filter(|(kind, _)| matches(kind)) {
            range.through = None;
        }
    }

    /// Moves `through` to the time of the last poll, for each type that has nothing pending.
    /// `last_poll` returns `None` for a type that may have telegrams that have not been listed yet.
    pub fn advance(&mut self, backlog: &Backlog, last_poll: impl Fn(&str) -> Option<Timestamp>) {
        for (kind, range) in &mut self.ranges {
            let pending = backlog.pending.iter().filter(|(other, _)| other.starts_with(kind));
            let is_in_first_catch_up = range.through.is_none() && backlog.is_filling;
            if let Some(oldest) = pending.map(|(_, time)| *time).min() {
                range.retract(oldest, oldest - 1);
            } else if let Some(polled) = last_poll(kind).filter(|_| !is_in_first_catch_up) {
                range.through = Some(polled.as_second());
            }
        }
    }

    /// The complete ranges. Types that have the same range share an entry.
    pub fn received(&self, is_carried: impl Fn(&str) -> bool) -> Vec<CompleteTypes> {
        let mut entries: Vec<CompleteTypes> = Vec::new();
        for (kind, range) in self.ranges.iter().filter(|(kind, _)| is_carried(kind)) {
            let Some((from, through)) = range.times() else { continue };
            match entries.iter_mut().find(|entry| (entry.from, entry.through) == (from, through)) {
                Some(entry) => entry.types.push(kind.clone()),
                None => entries.push(CompleteTypes { types: vec![kind.clone()], from, through }),
            }
        }
        entries
    }
}

impl TypeRange {
    /// Moves `through` back to `to` if polls went on missing an entry long after its date: the feed was frozen.
    fn retract(&mut self, unseen_entry: i64, to: i64) {
        if self.through.is_some_and(|through| through > unseen_entry + LATE_LISTING) {
            self.through = self.through.min(Some(to));
        }
    }

    #[expect(clippy::disallowed_methods, reason = "an invalid time gives no complete range")]
    fn times(&self) -> Option<(Timestamp, Timestamp)> {
        let through = self.through.filter(|through| self.from <= *through)?;
        Some((Timestamp::from_second(self.from).ok()?, Timestamp::from_second(through).ok()?))
    }
}

#[test]
fn stored_reception_reads_back_the_same() {
    crate::golden::assert_pinned::<BTreeMap<String, TypeRange>>("reception.jsonl");
}
