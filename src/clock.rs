//! The clocks, behind a trait so that tests can run a day in seconds.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use futures_util::future::BoxFuture;
use jiff::Timestamp;

/// Short, so that a machine that wakes up polls soon.
const MAX_SLEEP: Duration = Duration::from_secs(5);

pub trait Clock: Send + Sync {
    /// The time of day. Nothing is scheduled by the time of day, because it can jump.
    fn now(&self) -> Timestamp;
    /// Time since the start, including the machine's sleep and forward jumps of the time of day.
    fn uptime(&self) -> Duration;
    /// Time since the start, without the machine's sleep and without jumps of the time of day.
    fn running_time(&self) -> Duration;
    /// Waits until that uptime, while the caller has nothing else to do.
    fn sleep_until(&self, uptime: Duration) -> BoxFuture<'_, ()>;
    /// Waits until that uptime, as the time limit of some other work.
    fn deadline(&self, uptime: Duration) -> BoxFuture<'_, ()> {
        self.sleep_until(uptime)
    }
}

pub struct SystemClock {
    /// On Linux and macOS, `Instant` stands still while the machine sleeps.
    started: Instant,
    /// The last readings of both system clocks, and the uptime at that moment.
    last: Mutex<(Instant, SystemTime, Duration)>,
}

impl SystemClock {
    pub fn new() -> Self {
        let started = Instant::now();
        Self { started, last: Mutex::new((started, SystemTime::now(), Duration::ZERO)) }
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Timestamp {
        Timestamp::now()
    }

    fn uptime(&self) -> Duration {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let (instant, wall) = (Instant::now(), SystemTime::now());
        // A time of day that was set back adds nothing.
        let step = (instant - last.0).max(wall.duration_since(last.1).unwrap_or_default());
        *last = (instant, wall, last.2 + step);
        last.2
    }

    fn running_time(&self) -> Duration {
        self.started.elapsed()
    }

    fn sleep_until(&self, uptime: Duration) -> BoxFuture<'_, ()> {
        Box::pin(async move {
            while let Some(left) = uptime.checked_sub(self.uptime()) {
                tokio::time::sleep(left.min(MAX_SLEEP)).await;
            }
        })
    }
}

#[test]
fn an_hour_of_sleep_counts_as_uptime_but_not_as_running_time() {
    let (clock, hour) = (SystemClock::new(), Duration::from_secs(3600));
    clock.last.lock().unwrap().1 -= hour;
    assert!(clock.uptime() >= hour && clock.running_time() < hour);
}
