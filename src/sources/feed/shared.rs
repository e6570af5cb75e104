//! What the feeds of one process have in common: telegrams that several list, and hosts.

use std::collections::{HashMap, HashSet};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::sources::queue;

/// Every feed's keys in the ledger start with this, its identity, and a `|`.
pub const KEY_PREFIX: &str = "feed:";
/// A telegram's key goes on with this and its address.
pub const TELEGRAM: &str = "|telegram|";

const GB: u64 = 1_000_000_000;

pub enum Claim {
    Granted,
    /// Another feed is downloading it.
    Busy,
    Delivered,
}

/// How far to hold back, given a host's bytes today. JMA blocks an address at about 10 GB.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Throttle {
    None,
    /// Poll and retry no more often than this.
    Slow(Duration),
    /// Ask for nothing until the day ends.
    Pause,
}

#[derive(Default)]
pub struct Shared(Mutex<State>);

#[derive(Default)]
struct State {
    delivered: HashSet<Box<str>>,
    downloading: HashSet<Box<str>>,
    /// The day and its bytes, by host and feed.
    bytes: HashMap<String, HashMap<String, (i64, u64)>>,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Learns what any feed delivered before this start.
    pub fn restore(&self, checkpoints: &[(String, String)]) {
        let done = checkpoints.iter().filter(|(_, value)| queue::is_done(value));
        let urls = done.filter_map(|(key, _)| Some(key.split_once(TELEGRAM)?.1.into()));
        self.state().delivered.extend(urls);
    }

    pub fn claim(&self, url: &str) -> Claim {
        let mut state = self.state();
        if state.delivered.contains(url) {
            Claim::Delivered
        } else if state.downloading.insert(url.into()) {
            Claim::Granted
        } else {
            Claim::Busy
        }
    }

    pub fn release(&self, url: &str, is_delivered: bool) {
        let mut state = self.state();
        if let Some(url) = state.downloading.take(url).filter(|_| is_delivered) {
            state.delivered.insert(url);
        }
    }

    /// Safe while other feeds list them, since each feed keeps its own record of what it lists.
    pub fn forget(&self, urls: &[String]) {
        let mut state = self.state();
        for url in urls {
            state.delivered.remove(url.as_str());
        }
    }

    /// Records a feed's bytes today, and returns its host's with what follows from them.
    pub fn spend(&self, host: &str, feed: &str, day: i64, bytes: u64) -> (u64, Throttle) {
        let mut state = self.state();
        let feeds = state.bytes.entry(host.into()).or_default();
        feeds.insert(feed.into(), (day, bytes));
        let today = feeds.values().filter(|(other, _)| *other == day);
        let total = today.fold(0, |total: u64, (_, bytes)| total.saturating_add(*bytes));
        let thrift = match total / GB {
            0 => Throttle::None,
            1..3 => Throttle::Slow(Duration::from_secs(120)),
            3..6 => Throttle::Slow(Duration::from_secs(600)),
            _ => Throttle::Pause,
        };
        (total, thrift)
    }
}
