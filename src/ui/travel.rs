//! The state of time travel: the past moment on show, stepping and playback.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::reader::Query;
use crate::board::Board;
use crate::engine::ChangeLog;
use crate::time::shifted;

/// Seconds of the past for each second on the clock.
const SPEEDS: [i32; 5] = [1, 10, 60, 600, 3600];
pub const PLAY_TICK: SignedDuration = SignedDuration::from_millis(250);

pub struct Travel {
    from: Timestamp,
    /// The number of telegrams still to step over. Key presses add up while the archive is busy.
    steps: i32,
    /// `None` until the first answer; the live board shows meanwhile.
    pub view: Option<(Arc<Board>, Arc<ChangeLog>)>,
    /// While playing, the clock time at which playback last advanced.
    pub playing: Option<Timestamp>,
    speed: usize,
}

impl Travel {
    pub fn new(to: Timestamp, earlier: Option<Self>) -> Self {
        let (view, speed) = earlier.map_or((None, 2), |earlier| (earlier.view, earlier.speed));
        Self { from: to, steps: 0, view, playing: None, speed }
    }

    pub fn query(&self) -> Option<Query> {
        let has_arrived = self.steps == 0
            && self.view.as_ref().is_some_and(|(board, _)| board.moment.now == self.from);
        (!has_arrived).then_some(Query::Past { from: self.from, steps: self.steps })
    }

    pub fn arrive(&mut self, board: Arc<Board>, log: Arc<ChangeLog>) {
        (self.from, self.steps) = (board.moment.now, 0);
        self.view = Some((board, log));
    }

    pub fn step(&mut self, by: i32) {
        self.playing = None;
        self.steps += by;
    }

    pub fn speed(&self) -> i32 {
        SPEEDS[self.speed]
    }

    pub fn change_speed(&mut self, by: isize) {
        self.speed = self.speed.saturating_add_signed(by).min(SPEEDS.len() - 1);
    }

    /// Advances playback. Returns false once it has reached the present.
    pub fn play_on(&mut self, now: Timestamp) -> bool {
        let Some(last) = self.playing.filter(|_| self.query().is_none()) else { return true };
        let elapsed = now.duration_since(last).clamp(SignedDuration::ZERO, 4 * PLAY_TICK);
        self.from = shifted(self.from, elapsed * self.speed());
        self.playing = Some(now);
        self.from < now
    }
}
