//! How far each classification has been followed, and what must be searched for in the list.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::api::WEATHER;
use super::search::Search;
use crate::json;
use crate::sources::checkpoints::{BadCheckpoint, has_lost_progress, load};
use crate::sources::handle::{SourceHandle, Stopped};
use crate::sources::kinds::{self, DAY, MINUTE, WEEK};
use crate::sources::queue::{Backlog, Listed};
use crate::sources::reception::{self, RangeTracker};

const KEY: &str = "dmdata:classes";
const RECEPTION_KEY: &str = "dmdata:reception";
/// Version 0.1 kept one [`Class`] for all, and no reception.
const OLD_KEY: &str = "dmdata:coverage";

/// A classification whose contract ends just falls silent, so this much silence renews the socket.
pub const RECHECK: Duration = Duration::from_secs(15 * 60);
/// The list is read this far beyond the start of a gap, since a class may have stopped unnoticed.
const OVERLAP: i64 = RECHECK.as_secs() as i64 + 5 * MINUTE;
const LIST_REACH: i64 = 180 * DAY;

/// Times are Unix seconds on DMDATA's clock.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
struct Class {
    /// When the classification was first granted. Earlier telegrams are history.
    first_start: Option<i64>,
    /// Every telegram up to this time is delivered or queued.
    until: Option<i64>,
    refused_since: Option<Timestamp>,
}

/// How far back a type will be complete once the current searches finish.
struct SearchedRange {
    kind: &'static str,
    since: i64,
    leaves_hole: bool,
}

pub struct DmdataCursor {
    reception: RangeTracker,
    tracked: Vec<&'static str>,
    asked: Vec<String>,
    /// The classifications that the latest socket brings, unless the list has refused them.
    granted: Vec<String>,
    searched: HashMap<String, Vec<SearchedRange>>,
    classes: BTreeMap<String, Class>,
    saved: BTreeMap<String, Class>,
}

/// How far back a first start searches a whole class.
fn history(class: &str) -> i64 {
    // A day of weather is 30 pages, and the summary holds what is older and in force.
    if class == WEATHER { DAY } else { WEEK }
}

fn is_in(class: &str, kind: &str) -> bool {
    kinds::classification(kind) == Some(class)
}

pub fn bad_checkpoint(key: &str, json: &str) -> Option<BadCheckpoint> {
    match key {
        KEY => BadCheckpoint::Progress.unless_decodable::<BTreeMap<String, Class>>(json),
        RECEPTION_KEY => reception::bad_checkpoint(json),
        OLD_KEY => BadCheckpoint::Other.unless_decodable::<Class>(json),
        _ => None,
    }
}

impl DmdataCursor {
    pub fn restore(
        asked: &[String],
        types: &[String],
        checkpoints: &[(String, String)],
        now: Timestamp,
    ) -> Self {
        let saved: BTreeMap<String, Class> = load(checkpoints, KEY).unwrap_or_default();
        let tracked = kinds::tracked(types);
        let mut cursor = Self {
            reception: RangeTracker::restore(RECEPTION_KEY.into(), checkpoints, &tracked),
            tracked,
            asked: asked.to_vec(),
            granted: Vec::new(),
            searched: HashMap::new(),
            classes: saved.clone(),
            saved,
        };
        let is_converted = checkpoints.iter().any(|(key, _)| key == KEY);
        if let Some(old) = load(checkpoints, OLD_KEY).filter(|_| !is_converted) {
            cursor.adopt(old);
        }
        if has_lost_progress(checkpoints, super::KEY_PREFIX) {
            cursor.reception.lose_before(now.as_second());
        }
        cursor
    }

    /// Converts version 0.1's cursor, which filled up to a week of any outage.
    /// Types with a longer look-back get no range here, so that the next search goes back in full.
    fn adopt(&mut self, old: Class) {
        let (Some(first_start), Some(until)) = (old.first_start, old.until) else { return };
        for class in &self.asked {
            self.classes.insert(class.clone(), old);
            for kind in self.tracked.iter().filter(|kind| is_in(class, kind)) {
                if kinds::look_back(kind).is_none() && kinds::was_default_in_0_1(kind) {
                    self.reception.follow(kind, (first_start - history(class)).max(until - WEEK));
                }
            }
        }
    }

    /// The ranges are saved first, so that the cursor never moves past a hole that is not saved.
    pub async fn save(&mut self, handle: &SourceHandle) -> Result<(), Stopped> {
        self.reception.save(handle).await?;
        if self.classes != self.saved {
            handle.checkpoint(KEY.into(), Some(json::encode(&self.classes))).await?;
            self.saved = self.classes.clone();
        }
        Ok(())
    }

    pub fn is_granted(&self, class: &str) -> bool {
        self.granted.iter().any(|granted| granted == class)
    }

    pub fn has_followed(&self, class: &str) -> bool {
        self.classes.get(class).is_some_and(|class| class.until.is_some())
    }

    /// Records which classifications a socket brings. The other requested ones are refused.
    pub fn grant(&mut self, classes: &[String], now: Timestamp) {
        let (granted, refused): (Vec<_>, Vec<_>) =
            self.asked.iter().cloned().partition(|class| classes.contains(class));
        self.granted = granted;
        refused.iter().for_each(|class| self.refuse(class, now));
    }

    pub fn refuse(&mut self, name: &str, now: Timestamp) {
        self.granted.retain(|granted| granted != name);
        self.searched.remove(name);
        self.reception.suspend(|kind| is_in(name, kind));
        let class = self.classes.entry(name.into()).or_default();
        class.refused_since.get_or_insert(now);
        // A classification that was never caught up starts afresh when it is granted.
        class.first_start.take_if(|_| class.until.is_none());
    }

    /// The requested classifications that are refused, and since when.
    pub fn refused(&self) -> Option<(Timestamp, Vec<String>)> {
        let since = |name: &String| self.classes.get(name)?.refused_since;
        let names = self.asked.iter().filter(|name| since(name).is_some()).cloned().collect();
        Some((self.asked.iter().filter_map(since).min()?, names))
    }

    /// The searches for all that the granted classes may have missed.
    pub fn plan(&mut self, now: i64) -> Vec<Search> {
        self.granted.clone().iter().flat_map(|class| self.plan_class(class, now)).collect()
    }

    fn plan_class(&mut self, name: &str, now: i64) -> Vec<Search> {
        let class = self.classes.entry(name.into()).or_default();
        let first_start = *class.first_start.get_or_insert(now);
        let until = class.until;
        let gap_start = until.map(|until| until - OVERLAP);
        let history_until = gap_start.map_or(first_start, |start| first_start.max(start - 1));
        let class_since = gap_start.map_or(now - history(name), |start| start.max(now - WEEK));
        let mut searches = vec![Search::new(name, None, class_since, history_until)];
        let mut searched = Vec::new();
        for &kind in self.tracked.iter().filter(|kind| is_in(name, kind)) {
            let mut since = class_since;
            if let Some(start) = gap_start.filter(|_| kinds::is_lasting(kind)) {
                since = start.max(now - LIST_REACH);
            }
            if let Some(span) = kinds::look_back(kind).filter(|_| !self.reception.follows(kind)) {
                since = since.min(now - span);
            }
            if since < class_since {
                searches.push(Search::new(name, Some(kind), since, history_until));
            }
            let leaves_hole = until.is_none_or(|until| since > until);
            searched.push(SearchedRange { kind, since, leaves_hole });
        }
        self.searched.insert(name.into(), searched);
        searches
    }

    /// Records that a search reached its page limit at `time`, which leaves a hole before that.
    pub fn cut_short(&mut self, search: &Search, time: i64) {
        let searched = self.searched.get_mut(&search.class).into_iter().flatten();
        for range in searched.filter(|range| search.kind.is_none_or(|kind| kind == range.kind)) {
            (range.since, range.leaves_hole) = (range.since.max(time + 1), true);
        }
    }

    pub fn lose(&mut self, listed: &Listed) {
        if listed.is_drill {
            return;
        }
        self.reception.lose_type_before(&listed.kind, listed.time + 1);
        // The type may have no range yet, because the current searches are its first.
        let searched = self.searched.values_mut().flatten();
        for range in searched.filter(|range| listed.kind.starts_with(range.kind)) {
            range.since = range.since.max(listed.time + 1);
        }
    }

    /// Moves each classification that has no search left up to the socket's last message.
    /// That message came at `heard` by our clock, and at `mark` by DMDATA's.
    pub fn advance(
        &mut self,
        (heard, mark): (Timestamp, i64),
        backlog: &Backlog,
        is_searched_for: impl Fn(&str) -> bool,
    ) {
        let complete: Vec<_> =
            self.granted.iter().filter(|class| !is_searched_for(class)).collect();
        for &name in &complete {
            for range in self.searched.remove(name).unwrap_or_default() {
                self.reception.follow(range.kind, range.since);
                if range.leaves_hole {
                    self.reception.lose_type_before(range.kind, range.since);
                }
            }
            let class = self.classes.entry(name.clone()).or_default();
            (class.until, class.refused_since) = (Some(mark), None);
        }
        let is_complete = |kind: &str| complete.iter().any(|class| is_in(class, kind));
        self.reception.advance(backlog, |kind| is_complete(kind).then_some(heard));
    }

    pub fn report(&self, handle: &mut SourceHandle) {
        let is_asked = |kind: &str| self.asked.iter().any(|class| is_in(class, kind));
        handle.health.received = self.reception.received(is_asked);
        handle.health.refused = self.refused();
    }
}

#[test]
fn a_stored_cursor_reads_back_the_same() {
    crate::golden::assert_pinned::<BTreeMap<String, Class>>("dmdata_classes.jsonl");
}
