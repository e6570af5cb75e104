//! Fetching from the telegram list what the socket did not bring, within the rate limits.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::BoxFuture;
use reqwest::StatusCode;

use super::api::{Api, WEATHER};
use super::wire::ListPage;
use crate::sources::http::{Failure, back_off};
use crate::sources::kinds::{self, DAY, HOUR, MINUTE, OUTLOOK, SUMMARY, WEEK};
use crate::sources::outlet::{Outlet, Stopped};
use crate::sources::queue::{Listed, Queue};

/// DMDATA allows 50 bodies in 5 minutes. The rest is left to other programs, and to a restart.
const BODIES: (usize, Duration) = (45, Duration::from_secs(305));
/// It allows 2,000 requests in 10 minutes.
const PAGE_PAUSE: Duration = Duration::from_millis(400);
/// Time for the list to show a telegram that the socket has only just missed.
const LIST_LAG: Duration = Duration::from_secs(2);
/// Twice a busy week.
const MAX_PAGES: usize = 500;
/// The list is read this far beyond the start of a gap.
const OVERLAP: i64 = 5 * MINUTE;

/// A walk back through the list. Times are Unix seconds on DMDATA's clock.
struct Search {
    filter: (&'static str, String),
    since: i64,
    /// What was received up to this time is history.
    history_until: i64,
    cursor: Option<String>,
    pages: usize,
}

pub enum Outcome {
    Page(Result<ListPage, Failure>),
    Body(Listed, Result<Vec<u8>, Failure>),
}

pub struct CatchUp {
    pub queue: Queue,
    api: Arc<Api>,
    types: Vec<String>,
    searches: VecDeque<Search>,
    list_due: Duration,
    list_failures: u32,
    /// The uptimes of the latest downloads.
    downloads: VecDeque<Duration>,
    held_until: Duration,
}

impl CatchUp {
    pub fn new(api: Arc<Api>, queue: Queue, types: Vec<String>) -> Self {
        Self {
            queue,
            api,
            types,
            searches: VecDeque::new(),
            list_due: Duration::ZERO,
            list_failures: 0,
            downloads: VecDeque::new(),
            held_until: Duration::ZERO,
        }
    }

    pub fn wants(&self, kind: &str) -> bool {
        kinds::is_wanted(&self.types, kind)
    }

    pub fn is_searching(&self) -> bool {
        !self.searches.is_empty()
    }

    fn search(&mut self, filter: (&'static str, &str), since: i64, history_until: i64) {
        // One that has not begun can serve both. The first may be under way.
        let same = |other: &&mut Search| (other.filter.0, other.filter.1.as_str()) == filter;
        match self.searches.iter_mut().skip(1).find(same) {
            Some(other) => other.since = other.since.min(since),
            None => {
                let filter = (filter.0, filter.1.to_owned());
                self.searches.push_back(Search {
                    filter,
                    since,
                    history_until,
                    cursor: None,
                    pages: 0,
                });
            }
        }
    }

    /// Looks for all that came after `covered`, or on a first start for what is still current.
    pub fn search_since(
        &mut self,
        covered: Option<i64>,
        history_until: i64,
        now: i64,
        uptime: Duration,
    ) {
        if covered.is_some() {
            self.list_due = self.list_due.max(uptime + LIST_LAG);
        }
        for classification in self.api.classifications.clone() {
            // A day of weather is 30 pages, and the summary holds what is older and in force.
            let history = if classification == WEATHER { DAY } else { WEEK };
            let since =
                covered.map_or(now - history, |covered| (covered - OVERLAP).max(now - WEEK));
            self.search(("classification", &classification), since, history_until);
        }
    }

    pub fn search_outlooks(&mut self, now: i64) {
        if self.wants(OUTLOOK) && self.api.has_weather() {
            self.search(("type", OUTLOOK), now - DAY, now);
        }
    }

    fn download_due(&self) -> Option<Duration> {
        let oldest = self.downloads.front().filter(|_| self.downloads.len() >= BODIES.0);
        let allowed = oldest.map_or(Duration::ZERO, |oldest| *oldest + BODIES.1);
        Some(self.queue.next_due()?.max(allowed).max(self.held_until))
    }

    fn list_due(&self) -> Option<Duration> {
        self.is_searching().then(|| self.list_due.max(self.held_until))
    }

    /// Downloads are scarce, so they wait until the list shows which matter most.
    fn may_download(&self, listed: &Listed) -> bool {
        !self.is_searching()
            || self.list_failures > 0
            || (listed.kind == SUMMARY && self.downloads.is_empty())
    }

    /// When there will be a request to make.
    pub fn due(&self) -> Option<Duration> {
        let download =
            self.download_due().filter(|_| !self.is_searching() || self.list_failures > 0);
        self.list_due().into_iter().chain(download).min()
    }

    /// The request to make now. Its outcome must be taken before the next is asked for.
    pub fn request(&mut self, uptime: Duration) -> Option<BoxFuture<'static, Outcome>> {
        let api = self.api.clone();
        let is_due = |due: Option<Duration>| due.is_some_and(|due| due <= uptime);
        if let Some(search) = self.searches.front().filter(|_| is_due(self.list_due())) {
            let ((name, value), cursor) = (search.filter.clone(), search.cursor.clone());
            return Some(Box::pin(async move {
                Outcome::Page(api.list((name, &value), cursor.as_deref()).await)
            }));
        }
        let listed = self
            .queue
            .next(uptime)
            .filter(|next| is_due(self.download_due()) && self.may_download(next))?;
        if self.downloads.len() >= BODIES.0 {
            self.downloads.pop_front();
        }
        self.downloads.push_back(uptime);
        Some(Box::pin(async move {
            let body = api.download(&listed.url).await;
            Outcome::Body(listed, body)
        }))
    }

    pub async fn take(
        &mut self,
        outcome: Outcome,
        now: i64,
        outlet: &mut Outlet,
    ) -> Result<(), Stopped> {
        let uptime = outlet.clock.uptime();
        match outcome {
            Outcome::Page(Ok(page)) => self.take_page(page, now, uptime),
            Outcome::Page(Err(failure)) => {
                self.list_failures += 1;
                self.list_due = self.retry_time(&failure, self.list_failures, uptime);
                outlet.stumbled(format!("the telegram list: {}", failure.cause));
                // The cursor may have lapsed, and one search that fails must not block the others.
                if let Some(search) = self.searches.pop_front() {
                    self.searches.push_back(Search { cursor: None, pages: 0, ..search });
                }
            }
            // The socket brought it meanwhile.
            Outcome::Body(listed, _) if self.queue.is_done(&listed.id) => {}
            Outcome::Body(listed, Ok(body)) => {
                let goes_on = self.due().is_some_and(|due| due <= uptime);
                self.queue.deliver(listed, Ok(body), goes_on, outlet).await?;
            }
            Outcome::Body(listed, Err(failure)) => {
                let due = self.retry_time(&failure, self.queue.failures(&listed.id) + 1, uptime);
                self.queue.fail(listed, &failure.cause, due, outlet).await?;
            }
        }
        Ok(())
    }

    fn retry_time(&mut self, failure: &Failure, failures: u32, uptime: Duration) -> Duration {
        let is_limited = failure.status == Some(StatusCode::TOO_MANY_REQUESTS);
        if let Some(wait) = failure.retry_after.or(is_limited.then_some(BODIES.1)) {
            self.held_until = uptime + wait;
        }
        uptime + back_off(Duration::from_secs(5), Duration::from_secs(900), failures)
    }

    fn take_page(&mut self, page: ListPage, now: i64, uptime: Duration) {
        (self.list_due, self.list_failures) = (uptime + PAGE_PAUSE, 0);
        let Some(search) = self.searches.pop_front() else { return };
        let mut items: Vec<_> = page.items.iter().map(|item| item.listed(now)).collect();
        let goes_on = items.last().is_some_and(|last| last.time >= search.since);
        items.retain(|listed| listed.time >= search.since && self.wants(&listed.kind));
        for listed in &mut items {
            listed.backfill = listed.time <= search.history_until;
            self.queue.observe(listed, now);
        }
        for listed in items {
            // At 540 bodies an hour, a long outage cannot be fetched whole.
            let is_fresh = !listed.backfill && now - listed.time <= 6 * HOUR;
            if is_fresh || self.queue.is_current(&listed, now) {
                self.queue.add(listed, uptime);
            }
        }
        self.queue.begin_filling();
        if let Some(cursor) = page.next_token.filter(|_| goes_on && search.pages < MAX_PAGES) {
            self.searches.push_front(Search {
                cursor: Some(cursor),
                pages: search.pages + 1,
                ..search
            });
        }
    }

    /// Writes the counts and the caution into the health.
    pub fn report(&mut self, outlet: &mut Outlet) {
        let failing = self.queue.report(outlet);
        let is_rationed = self.downloads.len() >= BODIES.0 && outlet.health.progress.is_some();
        outlet.health.caution = if self.list_failures > 0 {
            Some(
                "telegrams from before this connection may be missing until the list can be read"
                    .into(),
            )
        } else {
            failing.or_else(|| {
                is_rationed.then(|| "catching up slowly, within DMDATA's download limit".into())
            })
        };
    }
}
