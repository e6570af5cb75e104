//! Time, behind a trait so that tests can run a day in seconds.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use futures_util::future::BoxFuture;
use jiff::Timestamp;

pub trait Clock: Send + Sync {
    /// The time of day. It can jump, so nothing is scheduled by it.
    fn now(&self) -> Timestamp;
    /// Time since the start. It never runs backwards, and counts a suspend.
    fn uptime(&self) -> Duration;
    /// Waits, with nothing else to do, until that uptime.
    fn sleep_until(&self, uptime: Duration) -> BoxFuture<'_, ()>;
    /// Waits as the time limit of some other work.
    fn deadline(&self, uptime: Duration) -> BoxFuture<'_, ()> {
        self.sleep_until(uptime)
    }
}

/// The last readings of both system clocks, and the uptime at that moment.
pub struct SystemClock(Mutex<(Instant, SystemTime, Duration)>);

impl SystemClock {
    pub fn new() -> Self {
        Self(Mutex::new((Instant::now(), SystemTime::now(), Duration::ZERO)))
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Timestamp {
        Timestamp::now()
    }

    #[expect(clippy::disallowed_methods, reason = "a clock that was set back adds no time")]
    fn uptime(&self) -> Duration {
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (instant, wall) = (Instant::now(), SystemTime::now());
        // `Instant` stands still while the machine sleeps; the wall clock does not.
        let step = (instant - last.0).max(wall.duration_since(last.1).unwrap_or_default());
        *last = (instant, wall, last.2 + step);
        last.2
    }

    fn sleep_until(&self, uptime: Duration) -> BoxFuture<'_, ()> {
        /// Short, so that a machine that wakes up polls soon.
        const MAX_SLEEP: Duration = Duration::from_secs(5);
        Box::pin(async move {
            while let Some(left) = uptime.checked_sub(self.uptime()) {
                tokio::time::sleep(left.min(MAX_SLEEP)).await;
            }
        })
    }
}
