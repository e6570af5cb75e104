//! A clock that moves only when the test moves it.

use std::sync::Arc;
use std::time::Duration;

use futures_util::future::BoxFuture;
use jiff::Timestamp;
use tokio::sync::watch;

use crate::clock::Clock;

pub struct TestClock {
    uptime: watch::Sender<Duration>,
    /// The sum of all jumps.
    jumped: watch::Sender<Duration>,
    /// When each resting source wants to be woken.
    resting: watch::Sender<Vec<Duration>>,
}

struct Rest<'a>(&'a TestClock, Duration);

impl Drop for Rest<'_> {
    fn drop(&mut self) {
        self.0.resting.send_modify(|resting| {
            resting.swap_remove(resting.iter().position(|until| *until == self.1).unwrap());
        });
    }
}

impl TestClock {
    /// 2026-08-13 00:00 JST.
    pub const START: i64 = 1_786_546_800;

    pub fn new() -> Arc<Self> {
        let (uptime, jumped, resting) = Default::default();
        Arc::new(Self { uptime, jumped, resting })
    }

    pub fn second(&self) -> i64 {
        self.now().as_second()
    }

    /// Jumps ahead whatever the sources are doing, as a suspend or a hang would.
    pub fn jump(&self, seconds: i64) {
        for time in [&self.uptime, &self.jumped] {
            time.send_modify(|time| *time += Duration::from_secs(seconds as u64));
        }
    }

    /// Lets time pass, but only while that many sources are resting, so that work takes none.
    pub async fn run(&self, sources: usize, seconds: i64) {
        let end = self.uptime() + Duration::from_secs(seconds as u64);
        let mut resting = self.resting.subscribe();
        loop {
            let now = self.uptime();
            let all_rest =
                resting.wait_for(|all| all.iter().filter(|at| **at > now).count() >= sources);
            let all = tokio::time::timeout(Duration::from_secs(60), all_rest).await;
            let next = all.expect("a source never came to rest").unwrap().iter().copied().min();
            if now == end {
                return;
            }
            self.uptime.send_replace(next.unwrap().min(end));
        }
    }
}

impl Clock for TestClock {
    fn now(&self) -> Timestamp {
        Timestamp::from_second(Self::START + self.uptime().as_secs() as i64).unwrap()
    }

    fn uptime(&self) -> Duration {
        *self.uptime.borrow()
    }

    fn running_time(&self) -> Duration {
        self.uptime() - *self.jumped.borrow()
    }

    fn sleep_until(&self, uptime: Duration) -> BoxFuture<'_, ()> {
        Box::pin(async move {
            self.resting.send_modify(|resting| resting.push(uptime));
            let _rest = Rest(self, uptime);
            self.deadline(uptime).await;
        })
    }

    fn deadline(&self, uptime: Duration) -> BoxFuture<'_, ()> {
        Box::pin(async move {
            self.uptime.subscribe().wait_for(|now| *now >= uptime).await.unwrap();
        })
    }
}
