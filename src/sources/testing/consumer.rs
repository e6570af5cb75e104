//! Receives the sources' events as the engine would, and keeps the checkpoints in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, watch};

use super::TestClock;
use crate::lang::Phrase;
use crate::sources::{Checkpoint, CheckpointStore, Delivery, Event, Health, SourceContext};

#[derive(Default)]
pub struct Recording {
    pub deliveries: Vec<Delivery>,
    pub healths: Vec<Health>,
    pub checkpoints: BTreeMap<String, String>,
    pub is_store_failing: bool,
}

impl CheckpointStore for Mutex<Recording> {
    fn scan(&self, prefix: &str) -> Result<Vec<(String, String)>, Phrase> {
        let record = self.lock().unwrap();
        if record.is_store_failing {
            return Err("the disk fails".into());
        }
        let all = record.checkpoints.clone().into_iter();
        Ok(all.filter(|(key, _)| key.starts_with(prefix)).collect())
    }
}

pub struct Consumer {
    record: Arc<Mutex<Recording>>,
    queue: Arc<Mutex<mpsc::Receiver<Event>>>,
    pub context: SourceContext,
    pub outlooks: watch::Sender<BTreeSet<String>>,
}

impl Consumer {
    /// A consumer that receives events only when [`Self::record`] is called.
    pub fn lazy(capacity: usize) -> Self {
        let (events, queue) = mpsc::channel(capacity);
        let (outlooks, wanted) = watch::channel(BTreeSet::new());
        let record = Arc::new(Mutex::new(Recording::default()));
        let context = SourceContext { events, checkpoints: record.clone(), outlooks: wanted };
        Self { record, queue: Arc::new(Mutex::new(queue)), context, outlooks }
    }

    /// A consumer whose queue never fills.
    pub fn new() -> Self {
        Self::lazy(1 << 20)
    }

    /// Everything sent so far.
    pub fn record(&self) -> MutexGuard<'_, Recording> {
        let mut record = self.record.lock().unwrap();
        while let Ok(event) = self.queue.lock().unwrap().try_recv() {
            let checkpoint = match event {
                Event::Delivery(delivery) => {
                    let checkpoint = delivery.checkpoint.clone();
                    record.deliveries.push(delivery);
                    checkpoint
                }
                Event::Health(health) => {
                    record.healths.push(health);
                    None
                }
                Event::Checkpoint(checkpoint) => Some(checkpoint),
                Event::Reread(_) | Event::Replaced(_) => None,
            };
            match checkpoint {
                Some(Checkpoint { key, value: Some(value) }) => {
                    record.checkpoints.insert(key, value)
                }
                Some(Checkpoint { key, value: None }) => record.checkpoints.remove(&key),
                None => None,
            };
        }
        record
    }

    /// The text inside each telegram delivered, in order.
    pub fn texts(&self) -> Vec<String> {
        let text = |bytes: &Vec<u8>| {
            let whole = String::from_utf8_lossy(bytes);
            let inner = whole.split_once("<Report>").and_then(|(_, rest)| rest.split_once('<'));
            inner.map_or(&*whole, |(text, _)| text).to_owned()
        };
        self.record().deliveries.iter().filter_map(|d| d.content.as_ref().ok().map(text)).collect()
    }

    #[track_caller]
    pub fn assert_each_once<T: ToString>(&self, expected: impl IntoIterator<Item = T>) {
        let mut expected: Vec<_> = expected.into_iter().map(|text| text.to_string()).collect();
        let mut delivered = self.texts();
        expected.sort();
        delivered.sort();
        assert_eq!(delivered, expected);
    }

    pub async fn wait_for(&self, count: usize) {
        eventually("the deliveries", || self.record().deliveries.len() >= count).await;
    }

    /// The latest health of the source that reported last.
    pub fn health(&self) -> Health {
        self.record().healths.last().unwrap().clone()
    }

    /// A type's complete range in the latest health, in seconds since the clock's start.
    pub fn span(&self, kind: &str) -> Option<(i64, i64)> {
        let mut received = self.health().received.into_iter();
        let entry = received.find(|entry| entry.types.iter().any(|other| other == kind))?;
        let [from, through] = [entry.from, entry.through].map(|it| it.as_second());
        Some((from - TestClock::START, through - TestClock::START))
    }

    pub async fn wait_for_health(&self, is_wanted: impl Fn(&Health) -> bool) -> Health {
        eventually("the health", || self.record().healths.last().is_some_and(&is_wanted)).await;
        self.health()
    }
}

pub async fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(60), "waited in vain for {what}");
        tokio::time::sleep(Duration::from_millis(2)).await;
    }
}
