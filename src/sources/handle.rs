//! A source's handle: it sends the source's events and tracks its health.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{mpsc, watch};
use tracing::debug;

use super::{Checkpoint, Delivery, Event, Health, SourceKind};
use crate::clock::Clock;
use crate::lang::Phrase;
use crate::telegram::unpack;

/// Unchanged health is repeated this often, to show that the source is alive.
const REPEAT_INTERVAL: Duration = Duration::from_secs(30);
/// Counts that move quickly are sent no more often than this.
const COUNT_INTERVAL: Duration = Duration::from_millis(250);

/// The source was told to stop, or nobody is listening any more.
#[derive(Debug)]
pub struct Stopped;

/// Creates handles, each with a unique name.
pub struct SourceHandles {
    events: mpsc::Sender<Event>,
    pub clock: Arc<dyn Clock>,
    stop: watch::Receiver<bool>,
    names: Vec<String>,
}

impl SourceHandles {
    pub fn new(
        events: mpsc::Sender<Event>,
        clock: Arc<dyn Clock>,
        stop: watch::Receiver<bool>,
    ) -> Self {
        Self { events, clock, stop, names: Vec::new() }
    }

    pub fn open(&mut self, kind: SourceKind, base_name: &str, location: String) -> SourceHandle {
        let mut name = base_name.to_owned();
        let mut number = 1;
        while self.names.contains(&name) {
            number += 1;
            name = format!("{base_name}-{number}");
        }
        self.names.push(name.clone());
        let health = Health::new(name, kind, location, self.clock.now());
        let (events, clock, stop) = (self.events.clone(), self.clock.clone(), self.stop.clone());
        SourceHandle { health, clock, events, stop, published: None, next_try: None }
    }
}

pub struct SourceHandle {
    pub health: Health,
    pub clock: Arc<dyn Clock>,
    events: mpsc::Sender<Event>,
    stop: watch::Receiver<bool>,
    published: Option<(Duration, Health)>,
    next_try: Option<Duration>,
}

impl SourceHandle {
    /// Resolves when the source should end.
    pub fn stopped(&self) -> impl Future<Output = ()> + use<> {
        let (mut stop, events) = (self.stop.clone(), self.events.clone());
        async move {
            tokio::select! {
                _ = stop.wait_for(|stop| *stop) => {}
                () = events.closed() => {}
            }
        }
    }

    pub fn is_stopped(&self) -> bool {
        *self.stop.borrow() || self.stop.has_changed().is_err() || self.events.is_closed()
    }

    /// Whether the engine has received everything sent so far.
    pub fn is_drained(&self) -> bool {
        self.events.capacity() == self.events.max_capacity()
    }

    pub async fn send(&self, event: Event) -> Result<(), Stopped> {
        tokio::select! {
            biased;
            sent = self.events.send(event) => sent.map_err(|_| Stopped),
            () = self.stopped() => Err(Stopped),
        }
    }

    /// Delivers each document of a download. The checkpoint goes with the last document.
    pub async fn deliver(&self, mut download: Delivery) -> Result<(), Stopped> {
        let Ok(bytes) = &mut download.content else {
            return self.send(Event::Delivery(download)).await;
        };
        let mut pieces = unpack(&download.origin, std::mem::take(bytes)).peekable();
        if pieces.peek().is_some_and(|first| first.name != download.origin) {
            self.send(Event::Reread(download.origin.clone())).await?;
        }
        while let Some(piece) = pieces.next() {
            let is_last = pieces.peek().is_none();
            self.send(Event::Delivery(Delivery {
                source: download.source.clone(),
                origin: piece.name,
                content: piece.content.map_err(Phrase::from),
                backfill: download.backfill,
                more: download.more || !is_last,
                checkpoint: download.checkpoint.take_if(|_| is_last),
            }))
            .await?;
        }
        Ok(())
    }

    pub async fn checkpoint(&self, key: String, value: Option<String>) -> Result<(), Stopped> {
        self.send(Event::Checkpoint(Checkpoint { key, value })).await
    }

    pub fn name(&self) -> &str {
        &self.health.name
    }

    pub fn succeeded(&mut self) {
        self.health.last_success = Some(self.clock.now());
        self.mark_up();
    }

    pub fn mark_up(&mut self) {
        if self.health.down_since.take().is_some() {
            debug!("{}: the source works again", self.name());
        }
    }

    /// `cause` goes into the log, so it must hold no URL.
    pub fn mark_down(&mut self, cause: impl std::fmt::Display) {
        debug!("{}: the source is down: {cause}", self.name());
        self.health.down_since.get_or_insert(self.clock.now());
    }

    /// Records a fault that leaves the source working.
    pub fn record_transient_error(&mut self, error: Phrase) {
        self.health.last_error = Some((self.clock.now(), error));
    }

    /// Records a fault, and marks the source as down.
    pub fn failed(&mut self, error: Phrase) {
        self.mark_down(&error);
        self.record_transient_error(error);
    }

    #[expect(clippy::disallowed_methods, reason = "a time that is out of range is not shown")]
    pub fn set_next_try(&mut self, uptime: Option<Duration>) {
        if self.next_try != uptime {
            let wait = uptime.map(|uptime| uptime.saturating_sub(self.clock.uptime()));
            self.health.next_try = wait.and_then(|wait| self.clock.now().checked_add(wait).ok());
            self.next_try = uptime;
        }
    }

    /// Sends the health if it has changed, or is due to be repeated.
    pub async fn publish(&mut self) -> Result<(), Stopped> {
        let uptime = self.clock.uptime();
        let is_news = self.published.as_ref().is_none_or(|(at, old)| {
            let (new, age) = (&self.health, uptime.saturating_sub(*at));
            let counts_moved = (old.pending, old.progress) != (new.pending, new.progress);
            age >= REPEAT_INTERVAL
                || state(old) != state(new)
                || (counts_moved && age >= COUNT_INTERVAL)
        });
        if is_news {
            self.send(Event::Health(self.health.clone())).await?;
            self.published = Some((uptime, self.health.clone()));
        }
        Ok(())
    }
}

/// The fields whose change is published at once.
fn state(health: &Health) -> impl PartialEq {
    let Health { last_error, down_since, next_try, notice, brings_summaries, .. } = health;
    let stages = (health.last_success.is_some(), health.pending > 0, health.progress.is_some());
    let reception = (&health.received, health.last_listed, &health.refused);
    (last_error, down_since, next_try, notice, brings_summaries, stages, reception)
}
