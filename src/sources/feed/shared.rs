//! State that all feeds of a process share, so that a telegram is downloaded once and bytes are counted by host.

use std::collections::{HashMap, HashSet};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::sources::queue;

/// A feed's checkpoint keys start with this prefix, the feed's identity and a `|`.
pub const KEY_PREFIX: &str = "feed:";
/// In a telegram's key, this and the telegram's URL follow the feed's identity.
pub const TELEGRAM: &str = "|telegram|";

const GB: u64 = 1_000_000_000;

pub enum DownloadClaim {
    Granted,
    /// Another feed is downloading it.
    Busy,
    Delivered,
}

/// How much to slow down, given the bytes from a host today. JMA blocks an address at about 10 GB.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Throttle {
    None,
    /// Poll and retry no more often than this.
    Slow(Duration),
    /// Ask for nothing until the day ends.
    Pause,
}

#[derive(Default)]
pub struct FeedRegistry(Mutex<Downloads>);

#[derive(Default)]
struct Downloads {
    delivered: HashSet<Box<str>>,
    downloading: HashSet<Box<str>>,
    /// The day and its bytes, by host and feed.
    bytes: HashMap<String, HashMap<String, (i64, u64)>>,
}

impl FeedRegistry {
    fn state(&self) -> MutexGuard<'_, Downloads> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Learns what any feed delivered before this start.
    pub fn restore(&self, checkpoints: &[(String, String)]) {
        let done = checkpoints.iter().filter(|(_, value)| queue::is_done(value));
        let urls = done.filter_map(|(key, _)| Some(key.split_once(TELEGRAM)?.1.into()));
        self.state().delivered.extend(urls);
    }

    pub fn claim(&self, url: &str) -> DownloadClaim {
        let mut state = self.state();
        if state.delivered.contains(url) {
            DownloadClaim::Delivered
        } else if state.downloading.insert(url.into()) {
            DownloadClaim::Granted
        } else {
            DownloadClaim::Busy
        }
    }

    pub fn release(&self, url: &str, is_delivered: bool) {
        let mut state = self.state();
        if let Some(url) = state.downloading.take(url).filter(|_| is_delivered) {
            state.delivered.insert(url);
        }
    }

    /// Safe even if another feed still lists the URLs, since each feed's own queue remembers what it has finished.
    pub fn forget(&self, urls: &[String]) {
        let mut state = self.state();
        for url in urls {
            state.delivered.remove(url.as_str());
        }
    }

    /// Records a feed's bytes today. Returns the host's total, and the throttle for that total.
    pub fn spend(&self, host: &str, feed: &str, day: i64, bytes: u64) -> (u64, Throttle) {
        let mut state = self.state();
        let feeds = state.bytes.entry(host.into()).or_default();
        feeds.insert(feed.into(), (day, bytes));
        let today = feeds.values().filter(|(other, _)| *other == day);
        let total = today.fold(0, |total: u64, (_, bytes)| total.saturating_add(*bytes));
        let throttle = match total / GB {
            0 => Throttle::None,
            1..3 => Throttle::Slow(Duration::from_secs(120)),
            3..6 => Throttle::Slow(Duration::from_secs(600)),
            _ => Throttle::Pause,
        };
        (total, throttle)
    }
}
