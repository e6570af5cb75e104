//! How far a feed has been followed, and what only its long feed can supply.

use serde::{Deserialize, Serialize};

use super::listing::Listing;
use crate::sources::kinds::{MINUTE, WEEK};

/// JMA's short feeds hold at least this much.
const SHORT_FEED_SPAN: i64 = 10 * MINUTE;
/// An entry can be dated this long before it is listed.
pub const LATE_LISTING: i64 = 30 * MINUTE;

/// A stretch that the short feed did not show. Times are Unix seconds on the feed's own clock.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Gap {
    pub from: i64,
    pub until: i64,
    /// The oldest entry of the short feed that ended it.
    next_entry: Option<String>,
}

impl Gap {
    fn new(from: i64, short: &Listing) -> Self {
        Self { from, until: short.time, next_entry: short.oldest.clone() }
    }

    fn is_covered_by(&self, long: &Listing) -> bool {
        long.time >= self.until || self.next_entry.as_ref().is_some_and(|e| long.links.contains(e))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Coverage {
    /// The time of the last short feed read, and its newest entry.
    time: Option<i64>,
    newest_entry: Option<String>,
    /// What came before the first start.
    pub history: Option<Gap>,
    pub outage: Option<Gap>,
    pub has_long_feed: bool,
    pub lists_summaries: bool,
    pub lists_outlooks: bool,
}

impl Coverage {
    pub fn is_first_start(&self) -> bool {
        self.time.is_none()
    }

    pub fn is_whole(&self) -> bool {
        self.history.is_none() && self.outage.is_none()
    }

    /// Nothing from before this time is still being looked for in the long feed.
    pub fn settled_before(&self) -> Option<i64> {
        self.outage.as_ref().map(|gap| gap.from).or(self.time).filter(|_| self.history.is_none())
    }

    /// Takes in a short feed, and tells whether it opens a gap.
    pub fn advance(&mut self, short: &Listing, is_jma: bool) -> bool {
        let last_entry = std::mem::replace(&mut self.newest_entry, short.newest.clone());
        let Some(last_time) = self.time.replace(short.time) else {
            self.history = Some(Gap::new(i64::MIN, short));
            return true;
        };
        // The long feed no longer holds these either.
        self.history.take_if(|gap| short.time - gap.until > WEEK);
        self.outage.take_if(|gap| short.time - gap.until > WEEK);
        let is_soon = short.time - last_time <= SHORT_FEED_SPAN;
        let follows_on = match last_entry {
            Some(entry) => short.links.contains(&entry) || (is_jma && is_soon),
            None => is_soon,
        };
        if !follows_on {
            let from = self.outage.as_ref().map_or(last_time, |open| open.from.min(last_time));
            self.outage = Some(Gap::new(from, short));
        }
        !follows_on
    }

    /// Closes the gaps that a long feed covers.
    pub fn close(&mut self, long: &Listing) {
        self.has_long_feed = true;
        self.history.take_if(|gap| gap.is_covered_by(long));
        self.outage.take_if(|gap| gap.is_covered_by(long));
    }

    pub fn give_up(&mut self) {
        (self.history, self.outage) = (None, None);
    }
}
