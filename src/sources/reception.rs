//! What a source can vouch for, type by type, kept across restarts.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::CompleteTypes;
use super::handle::{SourceHandle, Stopped};
use super::notes::{BadNote, recall};
use super::queue::{Backlog, LATE_LISTING};
use crate::json;

/// Unix seconds: `from` on the service's clock, `through` on ours.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Span {
    from: i64,
    /// `None` until a catch-up is complete.
    through: Option<i64>,
}

pub struct Reception {
    key: String,
    spans: BTreeMap<String, Span>,
    /// What the ledger holds.
    saved: Option<BTreeMap<String, Span>>,
}

pub fn bad_note(json: &str) -> Option<BadNote> {
    BadNote::Progress.unless_decodable::<BTreeMap<String, Span>>(json)
}

impl Reception {
    /// Forgets the types that are no longer asked for, since they will be missed from now on.
    pub fn restore(key: String, checkpoints: &[(String, String)], vouched: &[&str]) -> Self {
        let saved: Option<BTreeMap<String, Span>> = recall(checkpoints, &key);
        let mut spans = saved.clone().unwrap_or_default();
        spans.retain(|kind, _| vouched.contains(&kind.as_str()));
        Self { key, spans, saved }
    }

    pub async fn save(&mut self, handle: &SourceHandle) -> Result<(), Stopped> {
        if self.saved.as_ref() != Some(&self.spans) {
            handle.note(self.key.clone(), Some(json::encode(&self.spans))).await?;
            self.saved = Some(self.spans.clone());
        }
        Ok(())
    }

    pub fn follows(&self, kind: &str) -> bool {
        self.spans.contains_key(kind)
    }

    /// Begins to follow a type, unless it is followed already.
    pub fn follow(&mut self, kind: &str, from: i64) {
        self.spans.entry(kind.into()).or_insert(Span { from, through: None });
    }

    /// Telegrams of any type from before this time may be missing for good.
    pub fn lose_before(&mut self, time: i64) {
        self.spans.values_mut().for_each(|span| span.from = span.from.max(time));
    }

    /// The same for one type, as a listing names it.
    pub fn lose_type_before(&mut self, listed_kind: &str, time: i64) {
        for (_, span) in self.spans.iter_mut().filter(|(kind, _)| listed_kind.starts_with(*kind)) {
            span.from = span.from.max(time);
        }
    }

    /// Takes in a gap that begins at `from`, and ends at an entry of the time `end`.
    pub fn open_gap(&mut self, from: i64, end: i64) {
        self.spans.values_mut().for_each(|span| span.take_back(end, from));
    }

    /// Says nothing of these types until they have been caught up again.
    pub fn suspend(&mut self, is_meant: impl Fn(&str) -> bool) {
        for (_, span) in self.spans.iter_mut().filter(|(kind, _)| is_meant(kind)) {
            span.through = None;
        }
    }

    /// Moves `through` to the time of the last reading, for each type that has nothing pending.
    /// `last_reading` is `None` for a type that may have telegrams that are not even known of.
    pub fn advance(&mut self, backlog: &Backlog, last_reading: impl Fn(&str) -> Option<Timestamp>) {
        for (kind, span) in &mut self.spans {
            let pending = backlog.pending.iter().filter(|(other, _)| other.starts_with(kind));
            let is_in_first_catch_up = span.through.is_none() && backlog.is_filling;
            if let Some(oldest) = pending.map(|(_, time)| *time).min() {
                span.take_back(oldest, oldest - 1);
            } else if let Some(reading) = last_reading(kind).filter(|_| !is_in_first_catch_up) {
                span.through = Some(reading.as_second());
            }
        }
    }

    /// One entry for each stretch of time, with all the types that share it.
    pub fn received(&self, is_carried: impl Fn(&str) -> bool) -> Vec<CompleteTypes> {
        let mut entries: Vec<CompleteTypes> = Vec::new();
        for (kind, span) in self.spans.iter().filter(|(kind, _)| is_carried(kind)) {
            let Some((from, through)) = span.times() else { continue };
            match entries.iter_mut().find(|entry| (entry.from, entry.through) == (from, through)) {
                Some(entry) => entry.types.push(kind.clone()),
                None => entries.push(CompleteTypes { types: vec![kind.clone()], from, through }),
            }
        }
        entries
    }
}

impl Span {
    /// Readings that long failed to show an entry were of a frozen feed, and vouch for nothing.
    fn take_back(&mut self, unseen_entry: i64, to: i64) {
        if self.through.is_some_and(|through| through > unseen_entry + LATE_LISTING) {
            self.through = self.through.min(Some(to));
        }
    }

    #[expect(clippy::disallowed_methods, reason = "a span out of range vouches for nothing")]
    fn times(&self) -> Option<(Timestamp, Timestamp)> {
        let through = self.through.filter(|through| self.from <= *through)?;
        Some((Timestamp::from_second(self.from).ok()?, Timestamp::from_second(through).ok()?))
    }
}

#[test]
fn stored_reception_reads_back_the_same() {
    crate::golden::assert_pinned::<BTreeMap<String, Span>>("reception.jsonl");
}
