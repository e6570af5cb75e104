//! The point of view from which telegrams are chosen.

use jiff::{SignedDuration, Timestamp};

use crate::time::shifted;

/// Clocks drift, so a telegram dated this far ahead counts like any other.
const CLOCK_DRIFT: SignedDuration = SignedDuration::from_mins(10);
/// Up to this far ahead it can still raise a row. A later one waits.
const FURTHEST: SignedDuration = SignedDuration::from_hours(24);

/// Which board, and when.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// What has run out is diffed by this.
    pub now: Timestamp,
    /// Telegrams dated later are left out.
    pub cutoff: Timestamp,
    pub drill: bool,
}

impl Moment {
    pub fn live(now: Timestamp, drill: bool) -> Self {
        Self { now, cutoff: shifted(now, FURTHEST), drill }
    }

    /// The same moment, without the telegrams that are dated too far ahead to be believed.
    pub fn without_future_dated(self) -> Self {
        Self { cutoff: self.cutoff.min(shifted(self.now, CLOCK_DRIFT)), ..self }
    }

    pub fn past(then: Timestamp, drill: bool) -> Self {
        Self { now: then, cutoff: then, drill }
    }
}
