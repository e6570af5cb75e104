//! Reading the short and the long feed, and queueing what they list.

use std::collections::HashSet;
use std::time::Duration;

use tracing::debug;

use super::{Poller, STREAK, Schedule};
use crate::lang::Phrase;
use crate::sources::feed::listing::FeedListing;
use crate::sources::feed::site::FeedPage;
use crate::sources::kinds::{DAY, HOUR, OUTLOOK, SUMMARY, WEEK};
use crate::sources::queue::{LATE_LISTING, Listed};

impl Poller {
    pub(super) fn needs_long(&self) -> bool {
        // An area's newest outlook may be older than all that the short feed holds.
        let lacks_outlooks = self.cursor.lists_outlooks
            && !self.long.has_been_read
            && !self.outlooks.borrow().is_empty();
        let lacks_something =
            !self.cursor.has_no_gap() || self.cursor.lacks_families() || lacks_outlooks;
        self.short.has_been_read && lacks_something
    }

    pub(super) async fn poll_short(&mut self) {
        let asked = self.handle.clock.now();
        match self.site.get_feed(&self.http, &self.site.url, &self.short.conditions).await {
            Ok(page) => {
                if let Some(page) = page {
                    self.take_short(&page);
                    self.short.conditions = page.conditions;
                } else {
                    debug!("{}: polled the feed, which is unchanged", self.handle.name());
                }
                (self.short.due, self.short.failures) = (self.after(self.interval), 0);
                self.short.has_been_read = true;
                self.last_poll = Some(asked);
                self.handle.health.last_success = Some(self.handle.clock.now());
            }
            Err(failure) => {
                debug!("{}: could not poll the feed: {}", self.handle.name(), failure.cause);
                self.short.failures += 1;
                self.short.due = self.retry_time(&failure, self.short.failures, 5);
                self.handle.record_transient_error(failure.cause);
            }
        }
    }

    /// `feed_name` is for the log.
    fn read(&mut self, page: &FeedPage, feed_name: &str) -> FeedListing {
        let listing =
            FeedListing::of(page, &self.site, &self.types, self.handle.clock.now().as_second());
        debug!(
            "{}: polled the {feed_name}, which lists {} telegrams, {} of them of wanted types",
            self.handle.name(),
            page.feed.entries.len(),
            listing.wanted.len()
        );
        let lists = |kind| listing.wanted.iter().any(|listed| listed.kind == kind);
        self.cursor.lists_summaries |= lists(SUMMARY);
        self.cursor.lists_outlooks |= lists(OUTLOOK);
        if let Some(refusal) = listing.refusal.clone().filter(|_| listing.refusal != self.refusal) {
            debug!("{}: passed over an entry: {refusal}", self.handle.name());
            self.handle.record_transient_error(refusal);
        }
        listing
    }

    fn take_short(&mut self, page: &FeedPage) {
        let mut listing = self.read(page, "feed");
        self.refusal = listing.refusal.take();
        let is_first = self.cursor.is_first_start();
        if self.cursor.advance(&listing, self.site.is_jma, &mut self.reception) {
            debug!("{}: the feed does not reach back to an earlier poll", self.handle.name());
            // The gap is new, so the long feed has to be read again.
            self.long = Schedule::default();
            self.long_url = self.site.long_url();
            self.queue.begin_filling();
        }
        if self.long_url.is_none() {
            self.cursor.give_up(&mut self.reception);
        }
        for (kind, time) in &listing.refused {
            self.reception.lose_type_before(kind, time + 1);
        }
        if let Some(settled) = self.cursor.settled_before() {
            let listed: HashSet<_> =
                listing.wanted.iter().map(|listed| listed.id.as_str()).collect();
            self.shared.forget(&self.queue.prune(settled - WEEK - DAY, |id| listed.contains(id)));
        }
        for listed in &mut listing.wanted {
            listed.backfill = is_first;
            self.queue.observe(listed, listing.time);
        }
        for listed in listing.wanted {
            if self.queue.knows(&listed.id) {
                continue;
            }
            if !self.site.is_jma || self.is_worth_having(&listed, listing.time) {
                self.queue.add(listed, self.uptime());
            } else {
                self.pass_over(&listed, "it is no longer current");
            }
        }
        self.downloads_held_until = Duration::ZERO;
    }

    /// A telegram that is no longer current is skipped if it is history, or a summary over six hours old.
    fn is_worth_having(&self, listed: &Listed, now: i64) -> bool {
        let is_old_summary = listed.kind == SUMMARY && now - listed.time > 6 * HOUR;
        !(listed.backfill || is_old_summary) || self.queue.is_current(listed, now)
    }

    pub(super) async fn poll_long(&mut self) {
        let Some(url) = &self.long_url else { return };
        match self.site.get_feed(&self.http, url, &self.long.conditions).await {
            Ok(page) => {
                if let Some(page) = page {
                    self.take_long(&page);
                    self.long.conditions = page.conditions;
                } else {
                    debug!("{}: polled the long feed, which is unchanged", self.handle.name());
                }
                (self.long.due, self.long.failures) = (self.after(self.interval * 5), 0);
                self.long.has_been_read = true;
            }
            Err(failure) => {
                debug!("{}: could not poll the long feed: {}", self.handle.name(), failure.cause);
                self.long.failures += 1;
                let is_absent = matches!(failure.status.map(u16::from), Some(400..=410));
                let is_expected = self.site.is_jma || self.cursor.has_long_feed;
                if !is_expected && (is_absent || self.long.failures >= STREAK) {
                    self.long_url = None;
                    return self.cursor.give_up(&mut self.reception);
                }
                self.long.due = self.retry_time(&failure, self.long.failures, 15);
                if is_expected {
                    self.handle.record_transient_error(
                        Phrase::new("長期フィード", "the long feed").because(failure.cause.clone()),
                    );
                }
            }
        }
    }

    fn take_long(&mut self, page: &FeedPage) {
        let mut listing = self.read(page, "long feed");
        let history_until = self.cursor.history.as_ref().map(|gap| gap.until);
        let outage_from = self.cursor.outage.as_ref().map(|gap| gap.from - LATE_LISTING);
        let is_history = |time| history_until.is_some_and(|until| time <= until);
        let is_missed = |time| is_history(time) || outage_from.is_some_and(|from| time >= from);
        self.cursor.close(&listing, &mut self.reception);
        for (kind, time) in listing.refused.iter().filter(|(_, time)| is_missed(*time)) {
            self.reception.lose_type_before(kind, time + 1);
        }
        for listed in &mut listing.wanted {
            listed.backfill = is_history(listed.time);
            self.queue.observe(listed, listing.time);
        }
        for listed in listing.wanted {
            if !is_missed(listed.time) || self.queue.knows(&listed.id) {
                continue;
            }
            if self.is_worth_having(&listed, listing.time) {
                self.queue.add(listed, self.uptime());
            } else if history_until.is_some_and(|until| listed.time >= until - LATE_LISTING) {
                // Marked as done, or an outage soon after the start would fetch it as a live telegram.
                self.pass_over(&listed, "it is no longer current");
            }
        }
        self.queue.begin_filling();
    }
}
