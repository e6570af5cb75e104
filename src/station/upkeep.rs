//! The archive's chores, in steps short enough to go between two telegrams: patching summaries,
//! re-indexing after an upgrade, pruning, and giving space back.

use jiff::{SignedDuration, Timestamp};

use crate::archive::{Archive, Error};
use crate::time::{end_of_day, shifted};

const REINDEXED_BYTES: usize = 512 << 10;
const DAY: SignedDuration = SignedDuration::from_hours(24);
const REST: SignedDuration = SignedDuration::from_secs(3);
const REST_AFTER_FAILURE: SignedDuration = SignedDuration::from_mins(5);

pub struct Upkeep {
    /// For how long telegrams are kept, if not for ever.
    pub keep: Option<SignedDuration>,
    pub failure: Option<Error>,
    /// Since when, and for how long.
    resting: Option<(Timestamp, SignedDuration)>,
    /// What is older has been pruned, as far as it can be.
    pruned_to: Timestamp,
}

impl Default for Upkeep {
    fn default() -> Self {
        Self { keep: None, failure: None, resting: None, pruned_to: Timestamp::MIN }
    }
}

impl Upkeep {
    pub fn is_due(&self, now: Timestamp) -> bool {
        self.resting.is_none_or(|(since, rest)| now.duration_since(since).abs() >= rest)
    }

    /// True if there was something to do.
    pub fn step(&mut self, archive: &mut Archive, may_prune: bool, now: Timestamp) -> bool {
        let mut work = || -> Result<bool, Error> {
            Ok(archive.compact(1)?
                || archive.reindex(REINDEXED_BYTES)?
                || (may_prune && self.prune(archive, now)?)
                || archive.shrink()?)
        };
        let (rest, failure) = match work() {
            Ok(true) => (None, None),
            Ok(false) => (Some(REST), None),
            Err(error) if error.is_lock() => (Some(REST), None),
            // A program that may only read leaves the chores to the writer.
            Err(error) => (Some(REST_AFTER_FAILURE), Some(error).filter(|it| !it.is_read_only())),
        };
        (self.resting, self.failure) = (rest.map(|rest| (now, rest)), failure);
        rest.is_none()
    }

    /// The oldest day that is due. It goes by whole days, since each pruning reads through the index.
    fn prune(&mut self, archive: &mut Archive, now: Timestamp) -> Result<bool, Error> {
        let Some(keep) = self.keep else { return Ok(false) };
        // Not by the clock alone, which would empty the archive if it jumped ahead.
        let Some(newest) = archive.newest_until(now)? else { return Ok(false) };
        let limit = shifted(end_of_day(shifted(newest, -keep)), -DAY);
        let Some(first) = archive.first_from(self.pruned_to)?.filter(|first| *first < limit) else {
            return Ok(false);
        };
        // What stands before the last pruning's limit was kept by it, and is little.
        let before = end_of_day(first).max(archive.pruned_before()?.unwrap_or(first)).min(limit);
        archive.prune(before, now)?;
        self.pruned_to = before;
        Ok(true)
    }
}
