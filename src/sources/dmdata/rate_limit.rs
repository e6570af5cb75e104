//! DMDATA's limit on downloads, kept across restarts.

use std::collections::VecDeque;
use std::time::Duration;

use crate::clock::Clock;
use crate::json;
use crate::sources::checkpoints::load;
use crate::sources::handle::{SourceHandle, Stopped};

pub const KEY: &str = "dmdata:downloads";
/// DMDATA allows 50 bodies in 5 minutes. The rest is left to other programs.
const BODIES: usize = 45;
pub const PERIOD: Duration = Duration::from_secs(305);

pub struct RateLimit {
    /// The uptimes at which the latest downloads cease to count, soonest first.
    lapses: VecDeque<Duration>,
    is_saved: bool,
}

impl RateLimit {
    #[expect(clippy::disallowed_methods, reason = "a time that is past no longer counts")]
    pub fn restore(checkpoints: &[(String, String)], clock: &dyn Clock) -> Self {
        let times: Vec<i64> = load(checkpoints, KEY).unwrap_or_default();
        let (now, uptime) = (clock.now().as_second(), clock.uptime());
        let left = times.iter().filter_map(|time| u64::try_from(time.saturating_sub(now)).ok());
        // A clock that was set back must not stop the downloads for longer.
        let lapses = left.map(|left| uptime + Duration::from_secs(left).min(PERIOD)).collect();
        Self { lapses, is_saved: true }
    }

    pub async fn save(&mut self, handle: &SourceHandle) -> Result<(), Stopped> {
        if std::mem::replace(&mut self.is_saved, true) {
            return Ok(());
        }
        let (now, uptime) = (handle.clock.now().as_second(), handle.clock.uptime());
        let left = self.lapses.iter().filter_map(|lapse| lapse.checked_sub(uptime));
        let times: Vec<_> = left.map(|left| now + left.as_secs() as i64).collect();
        handle.checkpoint(KEY.into(), Some(json::encode(&times))).await
    }

    /// The uptime from which the next download is allowed. `None` while the limit has not been reached.
    pub fn next_free(&self) -> Option<Duration> {
        self.lapses.front().copied().filter(|_| self.lapses.len() >= BODIES)
    }

    pub fn spend(&mut self, uptime: Duration) {
        if self.lapses.len() >= BODIES {
            self.lapses.pop_front();
        }
        self.lapses.push_back(uptime + PERIOD);
        self.is_saved = false;
    }
}
