//! The moment that a board is built for, which decides the telegrams that count.

use jiff::{SignedDuration, Timestamp};

use crate::time::shifted;

/// Clocks drift, so a telegram dated this far ahead counts like any other.
const CLOCK_DRIFT: SignedDuration = SignedDuration::from_mins(10);
/// A telegram dated up to this far ahead can still raise a row. A later telegram is ignored for now.
const MAX_AHEAD: SignedDuration = SignedDuration::from_hours(24);

/// A time, and whether the board is the real one or the one for drills.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// The time against which rows expire.
    pub now: Timestamp,
    /// Telegrams dated later are left out.
    pub cutoff: Timestamp,
    pub drill: bool,
}

impl Moment {
    pub fn live(now: Timestamp, drill: bool) -> Self {
        Self { now, cutoff: shifted(now, MAX_AHEAD), drill }
    }

    /// The same moment, without the telegrams that are dated further ahead than clock drift explains.
    pub fn without_future_dated(self) -> Self {
        Self { cutoff: self.cutoff.min(shifted(self.now, CLOCK_DRIFT)), ..self }
    }

    pub fn past(then: Timestamp, drill: bool) -> Self {
        Self { now: then, cutoff: then, drill }
    }
}
