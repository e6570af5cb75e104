//! The alarm worker, stepped without a thread.

use std::sync::Mutex;
use std::time::Duration;

use futures_util::future::BoxFuture;

use super::dispatcher::{OutboxRig, SLACK, feed_with, rising};
use super::*;
use crate::clock::Clock;

/// The time of day, and the running time.
pub(super) struct ManualClock(Mutex<(Timestamp, Duration)>);

impl Clock for ManualClock {
    fn now(&self) -> Timestamp {
        self.0.lock().unwrap().0
    }
    fn uptime(&self) -> Duration {
        self.now().duration_since(at(0)).unsigned_abs()
    }
    fn running_time(&self) -> Duration {
        self.0.lock().unwrap().1
    }
    fn sleep_until(&self, _: Duration) -> BoxFuture<'_, ()> {
        unreachable!("the worker never sleeps")
    }
}

/// In a test that never awaits, no message that the worker starts is ever sent.
pub(super) fn worker(rig: &OutboxRig, settings: &str) -> (AlarmWorker, Engine, Arc<ManualClock>) {
    let (dispatcher, engine) = (rig.dispatcher(settings), rig.engine());
    let clock = Arc::new(ManualClock((at(0), Duration::ZERO).into()));
    let (settings, output) = (toml::from_str(settings).unwrap(), LocalOutput::Log);
    let (_, snapshots) = tokio::sync::watch::channel(engine.snapshot(at(0)));
    let (worker, _) =
        AlarmWorker::new(dispatcher, settings, output, Lang::En, clock.clone(), snapshots);
    (worker, engine, clock)
}

#[tokio::test]
async fn a_message_in_flight_delays_the_exit_by_two_seconds_of_running_time() {
    let rig = OutboxRig::new();
    let (mut worker, mut engine, clock) = worker(&rig, SLACK);
    feed_with(&mut engine, rising());
    worker.handle(AlarmCommand::Stop);
    let goes_on = |(minute, millis)| {
        *clock.0.lock().unwrap() = (at(minute), Duration::from_millis(millis));
        worker.step()
    };
    assert_eq!([(0, 0), (60, 1_999), (60, 2_000)].map(goes_on), [true, true, false]);
}
