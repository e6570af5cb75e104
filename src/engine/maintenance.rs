//! The archive's tasks, in steps short enough to go between two telegrams: patching summaries, storing what
//! the telegrams changed, re-indexing after an upgrade, pruning, and giving space back.

use jiff::{SignedDuration, Timestamp};

use crate::archive::{Archive, Error, Pruning};
use crate::changes::Updater;
use crate::time::{end_of_day, shifted};

const REINDEXED_BYTES: usize = 512 << 10;
/// The telegrams whose changes one step stores.
const COMPARED_AT_ONCE: usize = 4;
/// The telegrams that one step of pruning removes.
const PRUNED_AT_ONCE: usize = 64;
const DAY: SignedDuration = SignedDuration::from_hours(24);
const PAUSE: SignedDuration = SignedDuration::from_secs(3);
const PAUSE_AFTER_FAILURE: SignedDuration = SignedDuration::from_mins(5);

pub struct Maintenance {
    /// For how long telegrams are kept, if not for ever.
    keep: Option<SignedDuration>,
    pub failure: Option<Error>,
    /// When the pause began, and its length.
    paused: Option<(Timestamp, SignedDuration)>,
    /// Telegrams before this time have been pruned, as far as they can be.
    pruned_to: Timestamp,
    pruning: Option<Pruning>,
    changes: Updater,
}

impl Default for Maintenance {
    fn default() -> Self {
        Self {
            keep: None,
            failure: None,
            paused: None,
            pruned_to: Timestamp::MIN,
            pruning: None,
            changes: Updater::default(),
        }
    }
}

impl Maintenance {
    pub fn new(keep_days: u16) -> Self {
        let keep = (keep_days > 0).then(|| DAY * i32::from(keep_days));
        Self { keep, ..Self::default() }
    }

    /// Forgets all progress, because the archive is now another file.
    pub fn restart(&mut self) {
        *self = Self { keep: self.keep, ..Self::default() };
    }

    pub fn is_due(&self, now: Timestamp) -> bool {
        self.paused.is_none_or(|(since, pause)| now.duration_since(since).abs() >= pause)
    }

    /// True if there was something to do.
    pub fn step(
        &mut self,
        archive: &mut Archive,
        drill: bool,
        may_prune: bool,
        now: Timestamp,
    ) -> bool {
        let mut work = || -> Result<bool, Error> {
            // Pruning comes first, since on a full disk the other tasks fail.
            let may_prune = may_prune && archive.reindexed_since()?.is_none();
            Ok((may_prune && self.prune(archive, now)?)
                || self.changes.step(archive, drill, COMPARED_AT_ONCE)?
                || archive.compact(1)?
                || archive.reindex(REINDEXED_BYTES)?
                || archive.shrink()?)
        };
        let (pause, failure) = match work() {
            Ok(true) => (None, None),
            Ok(false) => (Some(PAUSE), archive.renew_reserve().err()),
            Err(error) if error.is_lock() => (Some(PAUSE), None),
            Err(error) if error.is_full() => (Some(PAUSE), Some(error)),
            // A program that may only read leaves the tasks to the writer.
            Err(error) => (Some(PAUSE_AFTER_FAILURE), Some(error).filter(|it| !it.is_read_only())),
        };
        (self.paused, self.failure) = (pause.map(|pause| (now, pause)), failure);
        pause.is_none()
    }

    /// One step. False if nothing is due.
    fn prune(&mut self, archive: &mut Archive, now: Timestamp) -> Result<bool, Error> {
        if self.pruning.is_none() {
            self.pruning = self.due_limit(archive, now)?.map(|before| Pruning::new(before, now));
        }
        let Some(pruning) = &mut self.pruning else { return Ok(false) };
        if !pruning.step(archive, PRUNED_AT_ONCE)? {
            (self.pruned_to, self.pruning) = (pruning.before, None);
        }
        Ok(true)
    }

    /// The time before which to prune. It moves by whole days, since each prune ends by scanning the index.
    fn due_limit(&self, archive: &Archive, now: Timestamp) -> Result<Option<Timestamp>, Error> {
        let Some(keep) = self.keep else { return Ok(None) };
        // Count from the newest telegram: a clock that jumped ahead would empty the archive.
        let Some(newest) = archive.newest_until(now)? else { return Ok(None) };
        let limit = shifted(end_of_day(shifted(newest, -keep)), -DAY);
        Ok(archive.first_from(self.pruned_to)?.filter(|first| *first < limit).map(|_| limit))
    }
}
