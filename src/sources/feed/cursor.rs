//! How far a feed has been followed, and the gaps that its long feed has to fill.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::listing::FeedListing;
use crate::sources::kinds::{self, MINUTE, WEEK};
use crate::sources::reception::RangeTracker;

/// JMA's short feeds hold at least this much.
const SHORT_FEED_SPAN: i64 = 10 * MINUTE;

/// A period that the short feed did not show. Times are Unix seconds on the feed's own clock.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Gap {
    pub from: i64,
    pub until: i64,
    /// The oldest entry of the first short feed after the gap.
    next_entry: Option<String>,
    /// How far back that short feed went.
    next_reach: Option<i64>,
}

impl Gap {
    fn new(from: i64, short: &FeedListing) -> Self {
        Self {
            from,
            until: short.time,
            next_entry: short.oldest.clone(),
            next_reach: Some(short.reach),
        }
    }

    /// From when on the short feed showed everything.
    fn end(&self) -> i64 {
        // An entry from before the gap that is still listed does not show that the feed is complete since then.
        self.next_reach.filter(|reach| *reach > self.from).unwrap_or(self.until)
    }

    fn is_covered_by(&self, long: &FeedListing) -> bool {
        long.time >= self.until || self.next_entry.as_ref().is_some_and(|e| long.links.contains(e))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FeedCursor {
    /// The time of the last short feed read, and its newest entry.
    time: Option<i64>,
    newest_entry: Option<String>,
    /// The time before the first start.
    pub history: Option<Gap>,
    pub outage: Option<Gap>,
    pub has_long_feed: bool,
    pub lists_summaries: bool,
    pub lists_outlooks: bool,
    /// The families that the feed is known to carry, and whether a long feed was read to learn them.
    families: BTreeSet<String>,
    knows_families: bool,
    /// The time of the newest entry of any type.
    pub last_listed: Option<i64>,
}

impl FeedCursor {
    pub fn is_first_start(&self) -> bool {
        self.time.is_none()
    }

    pub fn has_no_gap(&self) -> bool {
        self.history.is_none() && self.outage.is_none()
    }

    pub fn carries(&self, kind: &str) -> bool {
        kinds::family(kind).is_some_and(|family| self.families.contains(family))
    }

    /// Version 0.1 did not save the families, and a short feed may list nothing of a family for hours.
    pub fn lacks_families(&self) -> bool {
        self.has_long_feed && !self.knows_families
    }

    /// Where a complete range starts if none was saved, assuming that the open gaps will be filled.
    pub fn presumed_start(&self) -> i64 {
        match self.settled_before() {
            // Version 0.1 gave up no gap and no telegram that was less than a week old.
            Some(settled) if self.has_long_feed => settled - WEEK,
            Some(settled) => settled,
            // Closing the history gap sets the real start.
            None => i64::MIN,
        }
    }

    fn learn_families(&mut self, listing: &FeedListing) {
        self.families.extend(listing.families.iter().map(|family| family.to_string()));
    }

    /// Nothing from before this time is still being looked for in the long feed.
    pub fn settled_before(&self) -> Option<i64> {
        self.outage.as_ref().map(|gap| gap.from).or(self.time).filter(|_| self.history.is_none())
    }

    /// Moves the cursor to a short feed. Returns true if that opens a gap.
    pub fn advance(
        &mut self,
        short: &FeedListing,
        is_jma: bool,
        reception: &mut RangeTracker,
    ) -> bool {
        self.learn_families(short);
        self.last_listed = self.last_listed.max(short.last_listed);
        let last_entry = std::mem::replace(&mut self.newest_entry, short.newest.clone());
        let Some(last_time) = self.time.replace(short.time) else {
            self.history = Some(Gap::new(i64::MIN, short));
            return true;
        };
        // Gaps that ended over a week ago are beyond the long feed's reach too.
        for gap in self.take_gaps(|gap| short.time - gap.until > WEEK) {
            reception.lose_before(gap.end());
        }
        let is_soon = short.time - last_time <= SHORT_FEED_SPAN;
        let follows_on = match last_entry {
            Some(entry) => short.links.contains(&entry) || (is_jma && is_soon),
            None => is_soon,
        };
        if !follows_on {
            let from = self.outage.as_ref().map_or(last_time, |open| open.from.min(last_time));
            let gap = self.outage.insert(Gap::new(from, short));
            reception.open_gap(from, gap.end());
        }
        !follows_on
    }

    /// Closes the gaps whose end a long feed covers. The part of a gap before the feed's oldest entry is lost.
    pub fn close(&mut self, long: &FeedListing, reception: &mut RangeTracker) {
        self.learn_families(long);
        (self.has_long_feed, self.knows_families) = (true, true);
        // Only the short feed moves this on, so that the long feed cannot make a frozen short feed look alive.
        self.last_listed = self.last_listed.or(long.last_listed.min(self.time));
        for gap in self.take_gaps(|gap| gap.is_covered_by(long)) {
            if long.reach > gap.from {
                reception.lose_before(long.reach.min(gap.end()));
            }
        }
    }

    pub fn give_up(&mut self, reception: &mut RangeTracker) {
        for gap in self.take_gaps(|_| true) {
            reception.lose_before(gap.end());
        }
    }

    fn take_gaps(&mut self, is_over: impl Fn(&Gap) -> bool) -> Vec<Gap> {
        let gaps = [&mut self.history, &mut self.outage];
        gaps.into_iter().filter_map(|gap| gap.take_if(|gap| is_over(gap))).collect()
    }
}

#[test]
fn a_stored_cursor_reads_back_the_same() {
    crate::golden::assert_pinned::<FeedCursor>("feed_coverage.jsonl");
}
