//! The main loop of one feed, which makes one request at a time.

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
use tracing::debug;

use super::cursor::FeedCursor;
use super::shared::{DownloadClaim, FeedRegistry, KEY_PREFIX, TELEGRAM, Throttle};
use super::site::Site;
use crate::json;
use crate::lang::Phrase;
use crate::sources::byte_counter::{self, ByteCounter};
use crate::sources::checkpoints::{BadCheckpoint, has_lost_progress, load};
use crate::sources::handle::{SourceHandle, Stopped};
use crate::sources::http::{FetchError, Http, back_off};
use crate::sources::kinds;
use crate::sources::queue::{self, DownloadQueue, Listed};
use crate::sources::reception::{self, RangeTracker};
use crate::sources::{SourceContext, SourceSettings};

/// JMA rebuilds its feeds once a minute, so asking much more often gains nothing.
const FASTEST_JMA_POLL: Duration = Duration::from_secs(10);
const FIRST_RETRY: Duration = Duration::from_secs(5);
/// This many failures in a row mean that the server is at fault, and not one file.
const STREAK: u32 = 3;

/// When to poll the short or the long feed. Times are uptimes.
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
    shared: Arc<FeedRegistry>,
    outlooks: watch::Receiver<BTreeSet<String>>,
    handle: SourceHandle,
    http: Http,
    queue: DownloadQueue,
    byte_counter: ByteCounter,
    throttle: Throttle,
    cursor_key: String,
    cursor: FeedCursor,
    saved_cursor: FeedCursor,
    reception: RangeTracker,
    /// When the last successful poll of the short feed began.
    last_poll: Option<Timestamp>,
    short: Schedule,
    long: Schedule,
    /// `None` once it is known that there is no long feed.
    long_url: Option<Url>,
    /// The server has asked for no request before this uptime.
    held_until: Duration,
    downloads_held_until: Duration,
    failed_downloads: u32,
    refusal: Option<Phrase>,
}

/// The suffixes of a feed's checkpoint keys.
const CURSOR: &str = "|coverage";
const RECEPTION: &str = "|reception";
const BYTES: &str = "|bytes";

pub fn bad_checkpoint(key: &str, json: &str) -> Option<BadCheckpoint> {
    match &key[key.find('|')?..] {
        CURSOR => BadCheckpoint::Progress.unless_decodable::<FeedCursor>(json),
        RECEPTION => reception::bad_checkpoint(json),
        BYTES => byte_counter::bad_checkpoint(json),
        ending if ending.starts_with(TELEGRAM) => queue::bad_checkpoint(json),
        _ => None,
    }
}

impl Poller {
    pub fn restore(
        site: Site,
        settings: SourceSettings,
        shared: Arc<FeedRegistry>,
        context: SourceContext,
        handle: SourceHandle,
        checkpoints: Vec<(String, String)>,
    ) -> Self {
        shared.restore(&checkpoints);
        let key = |rest: &str| format!("{KEY_PREFIX}{}{rest}", site.identity());
        let now = handle.clock.now().as_second();
        let cursor: FeedCursor = load(&checkpoints, &key(CURSOR)).unwrap_or_default();
        let tracked = kinds::tracked(&settings.types);
        let mut reception = RangeTracker::restore(key(RECEPTION), &checkpoints, &tracked);
        // A type that was added to the settings was passed over until now.
        let has_saved_ranges = checkpoints.iter().any(|(other, _)| *other == key(RECEPTION));
        for kind in &tracked {
            let is_added =
                !cursor.is_first_start() && (has_saved_ranges || !kinds::was_default_in_0_1(kind));
            reception.follow(kind, if is_added { now } else { cursor.presumed_start() });
        }
        if has_lost_progress(&checkpoints, &key("|")) {
            reception.lose_before(now);
        }
        let fastest = if site.is_jma { FASTEST_JMA_POLL } else { Duration::ZERO };
        Self {
            types: settings.types,
            interval: Duration::from_secs(settings.poll).max(fastest),
            shared,
            outlooks: context.outlooks,
            http: Http::new(handle.clock.clone()),
            handle,
            queue: DownloadQueue::restore(key(TELEGRAM), &checkpoints),
            byte_counter: ByteCounter::restore(key(BYTES), &checkpoints),
            throttle: Throttle::None,
            cursor_key: key(CURSOR),
            saved_cursor: cursor.clone(),
            cursor,
            reception,
            last_poll: None,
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
            let complete_at = self.last_poll.filter(|_| self.cursor.has_no_gap());
            self.reception.advance(&self.queue.backlog(), |_| complete_at);
            self.save().await?;
            self.report().await?;
            let long_due =
                self.long_url.as_ref().filter(|_| self.needs_long()).map(|_| self.long.due);
            let telegram = self.queue.next(now).filter(|_| now >= self.downloads_held_until);
            let is_retry = telegram.as_ref().is_none_or(|t| self.queue.failures(&t.id) > 0);
            if self.throttle == Throttle::Pause {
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

    /// The uptime after `wait`, or after the throttle's interval if that is longer.
    fn after(&self, wait: Duration) -> Duration {
        self.uptime()
            + if let Throttle::Slow(least) = self.throttle { wait.max(least) } else { wait }
    }

    /// The uptime of the next try. The wait doubles with each failure, up to `polls` poll intervals.
    fn retry_time(&mut self, failure: &FetchError, failures: u32, polls: u32) -> Duration {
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
            DownloadClaim::Delivered => self.pass_over(&listed, "another feed has delivered it"),
            DownloadClaim::Busy => self.queue.postpone(&id, self.uptime() + Duration::from_secs(1)),
            DownloadClaim::Granted => {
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

    fn pass_over(&mut self, listed: &Listed, reason: &str) {
        debug!("{}: passed over {listed}: {reason}", self.handle.name());
        self.queue.pass_over(listed);
    }

    async fn download_failed(
        &mut self,
        listed: Listed,
        failure: FetchError,
    ) -> Result<(), Stopped> {
        self.failed_downloads += 1;
        // A 404 concerns only one file, so it does not hold up the other downloads.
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

    /// The cursor is saved last, so that it never moves past a telegram or a hole that is not saved.
    async fn save(&mut self) -> Result<(), Stopped> {
        self.queue.save(&self.handle).await?;
        self.reception.save(&self.handle).await?;
        if self.cursor != self.saved_cursor {
            let text = Some(json::encode(&self.cursor));
            self.handle.checkpoint(self.cursor_key.clone(), text).await?;
            self.saved_cursor = self.cursor.clone();
        }
        self.byte_counter.add(self.http.take_received(), &mut self.handle).await
    }
}
