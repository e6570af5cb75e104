//! A regular ping to an outside service, which raises its own alarm when the pings stop.

use jiff::{SignedDuration, Timestamp};

use crate::engine::Snapshot;

const EVERY: SignedDuration = SignedDuration::from_mins(1);
/// The engine makes a new board each minute, unless it hangs.
const HUNG: SignedDuration = SignedDuration::from_secs(90);

#[derive(Default)]
pub struct Heartbeat {
    last: Option<Timestamp>,
}

impl Heartbeat {
    /// True once a minute, while this program would see a telegram if one came.
    pub fn is_due(&mut self, snapshot: &Snapshot, now: Timestamp) -> bool {
        let Snapshot { board, health, fault, .. } = snapshot;
        let is_well = health.is_fed()
            && health.stale.is_empty()
            && fault.is_none()
            && !board.moment.drill
            && now.duration_since(board.moment.now) < HUNG;
        let is_due =
            is_well && self.last.is_none_or(|last| now.duration_since(last).abs() >= EVERY);
        if is_due {
            self.last = Some(now);
        }
        is_due
    }
}
