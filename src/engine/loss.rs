//! Follows the loss of the archive's files, and their rescue.

use jiff::{SignedDuration, Timestamp};

use super::stale::{Reason, Stale};
use crate::archive::Archive;
use crate::lang::Phrase;

/// A rescue is shown for this long.
const SHOWN_FOR: SignedDuration = SignedDuration::from_hours(1);

/// The archive's files were deleted, moved or replaced under this program.
#[derive(Clone, Debug, PartialEq)]
pub struct ArchiveLoss {
    pub since: Timestamp,
    /// When the archive was in use again.
    pub ended: Option<Timestamp>,
    pub rescue_failure: Option<Phrase>,
}

impl ArchiveLoss {
    pub fn stale(&self) -> Stale {
        let reason = Reason::ArchiveLost { rescue_failure: self.rescue_failure.clone() };
        Stale { since: self.since, reason }
    }
}

#[derive(Default)]
pub struct LossTracker {
    pub last: Option<ArchiveLoss>,
    reopenings: u32,
}

impl LossTracker {
    /// True if the archive has been opened again since the last call.
    pub fn update(&mut self, archive: &mut Archive, now: Timestamp) -> bool {
        if archive.is_lost() {
            archive.recover();
        }
        let reopenings = std::mem::replace(&mut self.reopenings, archive.reopenings());
        let (is_lost, is_reopened) = (archive.is_lost(), reopenings != self.reopenings);
        let since = self.last.as_ref().filter(|it| it.ended.is_none()).map(|it| it.since);
        if is_lost || is_reopened || since.is_some() {
            self.last = Some(ArchiveLoss {
                since: since.unwrap_or(now),
                ended: (!is_lost).then_some(now),
                rescue_failure: archive.rescue_failure().filter(|_| is_lost),
            });
        }
        self.last
            .take_if(|it| it.ended.is_some_and(|end| now.duration_since(end).abs() > SHOWN_FOR));
        is_reopened
    }
}
