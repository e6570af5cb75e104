//! The point of view from which telegrams are chosen.

use jiff::{SignedDuration, Timestamp};

/// Clocks drift, so a telegram dated this far ahead counts at once. A later one waits.
const CLOCK_DRIFT: SignedDuration = SignedDuration::from_hours(24);

/// Which board, and when.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// What has run out is judged by this.
    pub now: Timestamp,
    /// Telegrams dated later are left out.
    pub horizon: Timestamp,
    pub drill: bool,
}

impl Moment {
    pub fn live(now: Timestamp, drill: bool) -> Self {
        Self { now, horizon: crate::time::shifted(now, CLOCK_DRIFT), drill }
    }

    pub fn past(then: Timestamp, drill: bool) -> Self {
        Self { now: then, horizon: then, drill }
    }
}
