//! The work of one feed, one request at a time.

mod listings;
#[expect(clippy::disallowed_methods, reason = "a time that is out of range is not shown")]
mod report;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use reqwest::header::HeaderMap;
use reqwest::{StatusCode, Url};
use tokio::sync::watch;

use super::cursor::FeedCursor;
use super::shared::{Claim, KEY_PREFIX, Shared, TELEGRAM, Throttle};
use super::site::Site;
use crate::json;
use crate::lang::Phrase;
use crate::sources::byte_counter::{self, ByteCounter};
use crate::sources::handle::{SourceHandle, Stopped};
use crate::sources::http::{Failure, Http, back_off};
use crate::sources::kinds;
use crate::sources::notes::{BadNote, has_lost_progress, recall};
use crate::sources::queue::{self, Listed, Queue};
use crate::sources::reception::{self, Reception};
use crate::sources::{SourceContext, SourceSettings};

/// JMA rebuilds its feeds once a minute, so asking much more often gains nothing.
const FASTEST_JMA_POLL: Duration = Duration::from_secs(10);
const FIRST_RETRY: Duration = Duration::from_secs(5);
/// So many failed downloads in a row mean that the trouble is the server's.
const STREAK: u32 = 3;

/// The short or the long feed. Times are uptimes.
#[derive(Default)]
struct Schedule {
    due: Duration,
    failures: u32,
    conditions: HeaderMap,
    has_been_read: bool,
}

pub struct Poller {
    site: Site,
    types: Vec<String>,
    interval: Duration,
    shared: Arc<Shared>,
    outlooks: watch::Receiver<BTreeSet<String>>,
    handle: SourceHandle,
    http: Http,
    queue: Queue,
    byte_counter: ByteCounter,
    thrift: Throttle,
    coverage_key: String,
    coverage: FeedCursor,
    saved_coverage: FeedCursor,
    reception: Reception,
    /// When the short feed was last asked for with success.
    last_reading: Option<Timestamp>,
    short: Schedule,
    long: Schedule,
    /// `None` once it is known that there is no long feed.
    long_url: Option<Url>,
    /// No request before this, at the server's wish.
    held_until: Duration,
    downloads_held_until: Duration,
    failed_downloads: u32,
    refusal: Option<Phrase>,
}

/// The endings of a feed's keys in the ledger.
const COVERAGE: &str = "|coverage";
const RECEPTION: &str = "|reception";
const BYTES: &str = "|bytes";

pub fn bad_note(key: &str, json: &str) -> Option<BadNote> {
    match &key[key.find('|')?..] {
        COVERAGE => BadNote::Progress.unless_decodable::<FeedCursor>(json),
        RECEPTION => reception::bad_note(json),
        BYTES => byte_counter::bad_note(json),
        ending if ending.starts_with(TELEGRAM) => queue::bad_note(json),
        _ => None,
    }
}

impl Poller {
    pub fn restore(
        site: Site,
        settings: SourceSettings,
        shared: Arc<Shared>,
        context: SourceContext,
        handle: SourceHandle,
        checkpoints: Vec<(String, String)>,
    ) -> Self {
        shared.restore(&checkpoints);
        let key = |rest: &str| format!("{KEY_PREFIX}{}{rest}", site.identity());

        let coverage: FeedCursor = recall(&checkpoints, &key(COVERAGE)).unwrap_or_default();
        let vouched = kinds::vouched(&settings.types);
        let mut reception = Reception::restore(key(RECEPTION), &checkpoints, &vouched);
        // A type that was added to the settings was passed over until now.
        let notes_types = checkpoints.iter().any(|(other, _)| *other == key(RECEPTION));
        for kind in &vouched {
            let is_added =
                !coverage.is_first_start() && (notes_types || !kinds::was_taken_at_first(kind));
            reception.follow(
                kind,
                if is_added { handle.clock.now().as_second() } else { coverage.presumed_start() },
            );
        }
        if has_lost_progress(&checkpoints, &key("|")) {
            reception.lose_before(handle.clock.now().as_second());
        }
        let fastest = if site.is_jma { FASTEST_JMA_POLL } else { Duration::ZERO };
        Self {
            types: settings.types,
            interval: Duration::from_secs(settings.poll).max(fastest),
            shared,
            outlooks: context.outlooks,
            http: Http::new(handle.clock.clone()),
            handle,
            queue: Queue::restore(key(TELEGRAM), &checkpoints),
            byte_counter: ByteCounter::restore(key(BYTES), &checkpoints),
            thrift: Throttle::None,
            coverage_key: key(COVERAGE),
            saved_coverage: coverage.clone(),
            coverage,
            reception,
            last_reading: None,
            short: Schedule::default(),
            long: Schedule::default(),
            long_url: site.long_url(),
            held_until: Duration::ZERO,
            downloads_held_until: Duration::ZERO,
            failed_downloads: 0,
            refusal: None,
            site,
        }
    }

    pub async fn run(&mut self) -> Result<(), Stopped> {
        loop {
            let now = self.uptime();
            self.queue.add_outlooks(&self.outlooks.borrow_and_update(), now);
            let whole_at = self.last_reading.filter(|_| self.coverage.is_whole());
            self.reception.advance(&self.queue.backlog(), |_| whole_at);
            self.save().await?;
            self.report().await?;
            let long_due =
                self.long_url.as_ref().filter(|_| self.needs_long()).map(|_| self.long.due);
            let telegram = self.queue.next(now).filter(|_| now >= self.downloads_held_until);
            let is_retry = telegram.as_ref().is_none_or(|t| self.queue.failures(&t.id) > 0);
            if self.thrift == Throttle::Pause {
                self.sleep_until(now + Duration::from_secs(60)).await;
            } else if now < self.held_until {
                self.sleep_until(self.held_until).await;
            } else if now >= self.short.due {
                self.poll_short().await;
            } else if is_retry && long_due.is_some_and(|due| now >= due) {
                self.poll_long().await;
            } else if let Some(telegram) = telegram {
                self.download(telegram).await?;
            } else {
                let retry = self.queue.next_due().map(|due| due.max(self.downloads_held_until));
                let due = [long_due, retry].into_iter().flatten().fold(self.short.due, Ord::min);
                self.sleep_until(due).await;
            }
        }
    }

    pub async fn shutdown(&mut self) {
        self.byte_counter.save_if_possible(&self.handle).await;
    }

    fn uptime(&self) -> Duration {
        self.handle.clock.uptime()
    }

    async fn sleep_until(&mut self, uptime: Duration) {
        tokio::select! {
            () = self.handle.clock.sleep_until(uptime) => {}
            Ok(()) = self.outlooks.changed() => {}
        }
    }

    /// The uptime after a wait, which is longer on a costly day.
    fn after(&self, wait: Duration) -> Duration {
        self.uptime() + if let Throttle::Slow(least) = self.thrift { wait.max(least) } else { wait }
    }

    /// The time of the next try after so many failures. Waits grow to `polls` poll intervals.
    fn retry_time(&mut self, failure: &Failure, failures: u32, polls: u32) -> Duration {
        let longest = (self.interval.min(Duration::from_secs(60)) * polls).max(self.interval);
        let mut wait = back_off(FIRST_RETRY.min(self.interval), longest, failures);
        if failure.retry_after.is_some() || failure.status == Some(StatusCode::TOO_MANY_REQUESTS) {
            wait = failure.retry_after.unwrap_or(self.interval * 2).max(wait);
            self.held_until = self.uptime() + wait;
        }
        self.after(wait)
    }

    async fn download(&mut self, listed: Listed) -> Result<(), Stopped> {
        let id = listed.id.clone();
        match self.shared.claim(&id) {
            Claim::Delivered => self.queue.pass_over(&listed),
            Claim::Busy => self.queue.postpone(&id, self.uptime() + Duration::from_secs(1)),
            Claim::Granted => {
                let body = self.site.get_telegram(&self.http, &listed.url).await;
                let is_delivered = body.is_ok();
                match body {
                    Ok(body) => {
                        self.failed_downloads = 0;
                        self.queue.deliver(listed, Ok(body), true, &self.handle).await?;
                    }
                    Err(failure) => self.download_failed(listed, failure).await?,
                }
                self.shared.release(&id, is_delivered);
            }
        }
        Ok(())
    }

    async fn download_failed(&mut self, listed: Listed, failure: Failure) -> Result<(), Stopped> {
        self.failed_downloads += 1;
        // A missing file says nothing of the others, and is cheap to ask for.
        if self.failed_downloads >= STREAK && failure.status != Some(StatusCode::NOT_FOUND) {
            self.downloads_held_until =
                self.retry_time(&failure, self.failed_downloads - STREAK, 1);
        }
        let due = self.retry_time(&failure, self.queue.failures(&listed.id) + 1, 15);
        if self.queue.fail(&listed, &failure.cause, due, &mut self.handle) {
            self.reception.lose_type_before(&listed.kind, listed.time + 1);
            self.reception.save(&self.handle).await?;
            self.queue.give_up(listed, &failure.cause, &self.handle).await?;
        }
        Ok(())
    }

    /// The coverage goes last: the ledger must never pass a telegram or a hole that it does not hold.
    async fn save(&mut self) -> Result<(), Stopped> {
        self.queue.save(&self.handle).await?;
        self.reception.save(&self.handle).await?;
        if self.coverage != self.saved_coverage {
            let text = Some(json::encode(&self.coverage));
            self.handle.note(self.coverage_key.clone(), text).await?;
            self.saved_coverage = self.coverage.clone();
        }
        self.byte_counter.add(self.http.take_received(), &mut self.handle).await
    }
}
