//! Fetching from the telegram list what the socket did not bring, within the rate limits.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::BoxFuture;
use jiff::Timestamp;
use reqwest::StatusCode;
use tracing::debug;

use super::api::{Api, WEATHER, is_no_contract, no_contract};
use super::cursor::DmdataCursor;
use super::rate_limit::{self, RateLimit};
use super::search::{Progress, Search};
use super::wire::ListPage;
use crate::clock::Clock;
use crate::lang::{Phrase, phrase};
use crate::sources::handle::{SourceHandle, Stopped};
use crate::sources::http::{FetchError, back_off};
use crate::sources::kinds::{self, DAY, OUTLOOK, SUMMARY};
use crate::sources::queue::{DownloadQueue, Listed};

pub const QUEUE_PREFIX: &str = "dmdata:telegram|";
/// DMDATA allows 2,000 requests in 10 minutes.
const PAGE_PAUSE: Duration = Duration::from_millis(400);
/// Time for the list to show a telegram that the socket has only just missed.
const LIST_LAG: Duration = Duration::from_secs(2);

pub enum Fetched {
    Page(Result<ListPage, FetchError>),
    Body(Listed, Result<Vec<u8>, FetchError>),
}

pub struct CatchUp {
    pub queue: DownloadQueue,
    pub cursor: DmdataCursor,
    api: Arc<Api>,
    types: Vec<String>,
    searches: VecDeque<Search>,
    list_due: Duration,
    list_failures: u32,
    rate_limit: RateLimit,
    has_downloaded: bool,
    held_until: Duration,
    /// DMDATA's time when the queue last forgot old telegrams.
    pruned_at: Option<i64>,
}

impl CatchUp {
    pub fn restore(
        api: Arc<Api>,
        types: Vec<String>,
        checkpoints: &[(String, String)],
        clock: &dyn Clock,
    ) -> Self {
        Self {
            queue: DownloadQueue::restore(QUEUE_PREFIX.into(), checkpoints),
            cursor: DmdataCursor::restore(&api.classifications, &types, checkpoints, clock.now()),
            api,
            types,
            searches: VecDeque::new(),
            list_due: Duration::ZERO,
            list_failures: 0,
            rate_limit: RateLimit::restore(checkpoints, clock),
            has_downloaded: false,
            held_until: Duration::ZERO,
            pruned_at: None,
        }
    }

    /// The queue is saved first, so that the cursor never moves past a telegram that is not saved.
    pub async fn save(&mut self, handle: &SourceHandle) -> Result<(), Stopped> {
        self.queue.save(handle).await?;
        self.cursor.save(handle).await?;
        self.rate_limit.save(handle).await
    }

    pub fn wants(&self, kind: &str) -> bool {
        kinds::is_wanted(&self.types, kind)
    }

    fn is_searching(&self) -> bool {
        !self.searches.is_empty()
    }

    fn search(&mut self, search: Search) {
        // A search with the same filter that has not begun is widened instead. The first search may have begun.
        match self.searches.iter_mut().skip(1).find(|other| other.filter() == search.filter()) {
            Some(other) => other.since = other.since.min(search.since),
            None => self.searches.push_back(search),
        }
    }

    /// Looks for all that was missed, or on a first start for what is still current.
    pub fn search_missed(&mut self, now: i64, uptime: Duration) {
        self.list_due = self.list_due.max(uptime + LIST_LAG);
        for search in self.cursor.plan(now) {
            self.search(search);
        }
    }

    pub fn search_outlooks(&mut self, now: i64) {
        if self.wants(OUTLOOK) && self.api.has_weather() {
            self.search(Search::new(WEATHER, Some(OUTLOOK), now - DAY, now));
        }
    }

    /// Waits for the searches, which may find newer outlooks than those known.
    pub fn add_outlooks(&mut self, prefectures: &BTreeSet<String>, uptime: Duration) {
        if !self.is_searching() {
            self.queue.add_outlooks(prefectures, uptime);
        }
    }

    /// Records that the socket worked at `heard` by our clock, which is `mark` by DMDATA's.
    pub fn advance(&mut self, heard: Timestamp, mark: i64) {
        let mut backlog = self.queue.backlog();
        backlog.is_filling |= self.is_searching() && self.list_failures == 0;
        let is_searched_for = |class: &str| self.searches.iter().any(|it| it.class == class);
        self.cursor.advance((heard, mark), &backlog, is_searched_for);
        if !self.is_searching() && self.pruned_at.replace(mark) != Some(mark) {
            // No later search of a granted classification goes back more than a day before `mark`.
            self.queue.prune(mark - 2 * DAY, |_| false);
        }
    }

    fn download_due(&self) -> Option<Duration> {
        let allowed = self.rate_limit.next_free().unwrap_or_default();
        Some(self.queue.next_due()?.max(allowed).max(self.held_until))
    }

    fn list_due(&self) -> Option<Duration> {
        self.is_searching().then(|| self.list_due.max(self.held_until))
    }

    /// Downloads are rate-limited, so they wait until the list shows which matter most. The first summary does not.
    fn may_download(&self, listed: &Listed) -> bool {
        !self.is_searching()
            || self.list_failures > 0
            || (listed.kind == SUMMARY && !listed.is_drill && !self.has_downloaded)
    }

    /// When there will be a request to make.
    pub fn due(&self) -> Option<Duration> {
        let download =
            self.download_due().filter(|_| !self.is_searching() || self.list_failures > 0);
        self.list_due().into_iter().chain(download).min()
    }

    /// The request to make now. Pass its outcome to [`Self::take`] before asking for the next.
    pub fn request(&mut self, uptime: Duration) -> Option<BoxFuture<'static, Fetched>> {
        let api = self.api.clone();
        self.searches.retain(|search| self.cursor.is_granted(&search.class));
        if !self.is_searching() {
            self.list_failures = 0;
        }
        let is_due = |due: Option<Duration>| due.is_some_and(|due| due <= uptime);
        if let Some(search) = self.searches.front().filter(|_| is_due(self.list_due())) {
            let ((name, value), token) = (search.filter(), search.page_token.clone());
            return Some(Box::pin(async move {
                Fetched::Page(api.list((name, &value), token.as_deref()).await)
            }));
        }
        let listed = self
            .queue
            .next(uptime)
            .filter(|next| is_due(self.download_due()) && self.may_download(next))?;
        self.rate_limit.spend(uptime);
        self.has_downloaded = true;
        Some(Box::pin(async move {
            let body = api.download(&listed.url).await;
            Fetched::Body(listed, body)
        }))
    }

    pub async fn take(
        &mut self,
        outcome: Fetched,
        now: i64,
        handle: &mut SourceHandle,
    ) -> Result<(), Stopped> {
        let uptime = handle.clock.uptime();
        if let Fetched::Page(Err(failure)) = &outcome {
            debug!("{}: could not read the telegram list: {}", handle.name(), failure.cause);
        }
        match outcome {
            Fetched::Page(Ok(page)) => self.take_page(page, now, handle),
            Fetched::Page(Err(failure)) if is_no_contract(&failure) => {
                if let Some(Search { class, .. }) = self.searches.pop_front() {
                    self.cursor.refuse(&class, handle.clock.now());
                    handle.record_transient_error(phrase!(
                        "電文の一覧: {class} の契約がありません",
                        "the telegram list: no contract for {class}"
                    ));
                }
            }
            Fetched::Page(Err(failure)) => {
                self.list_failures += 1;
                self.list_due = self.retry_time(&failure, self.list_failures, uptime);
                handle.record_transient_error(
                    Phrase::new("電文の一覧", "the telegram list").because(failure.cause),
                );
                // The page token may have expired, and a failing search must not block the others.
                if let Some(search) = self.searches.pop_front() {
                    self.searches.push_back(search.restarted());
                }
            }
            // The socket brought it meanwhile.
            Fetched::Body(listed, _) if self.queue.is_done(&listed.id) => {}
            Fetched::Body(listed, Ok(body)) => {
                let goes_on = self.due().is_some_and(|due| due <= uptime);
                self.queue.deliver(listed, Ok(body), goes_on, handle).await?;
            }
            Fetched::Body(listed, Err(failure)) => {
                let due = self.retry_time(&failure, self.queue.failures(&listed.id) + 1, uptime);
                if self.queue.fail(&listed, &failure.cause, due, handle) {
                    self.cursor.lose(&listed);
                    self.save(handle).await?;
                    self.queue.give_up(listed, &failure.cause, handle).await?;
                }
            }
        }
        Ok(())
    }

    fn retry_time(&mut self, failure: &FetchError, failures: u32, uptime: Duration) -> Duration {
        let is_limited = failure.status == Some(StatusCode::TOO_MANY_REQUESTS);
        if let Some(wait) = failure.retry_after.or(is_limited.then_some(rate_limit::PERIOD)) {
            self.held_until = uptime + wait;
        }
        uptime + back_off(Duration::from_secs(5), Duration::from_secs(900), failures)
    }

    fn take_page(&mut self, page: ListPage, now: i64, handle: &SourceHandle) {
        let uptime = handle.clock.uptime();
        (self.list_due, self.list_failures) = (uptime + PAGE_PAUSE, 0);
        let Some(mut search) = self.searches.pop_front() else { return };
        let picked = search.pick(&page, &self.types, &mut self.queue, now);
        debug!(
            "{}: read a page of the list for {}, with {} telegrams, {} of them wanted",
            handle.name(),
            search.filter().1,
            page.items.len(),
            picked.len()
        );
        for listed in picked {
            self.queue.add(listed, uptime);
        }
        self.queue.begin_filling();
        match search.next_page(page, now) {
            Progress::GoesOn => self.searches.push_front(search),
            Progress::CutShort(time) => self.cursor.cut_short(&search, time),
            Progress::Done => {}
        }
    }

    /// Writes the counts, the complete ranges and the notice into the health.
    pub fn report(&mut self, handle: &mut SourceHandle) {
        let failing = self.queue.report(handle);
        self.cursor.report(handle);
        let health = &mut handle.health;
        let is_rationed = self.rate_limit.next_free().is_some() && health.progress.is_some();
        let delay = if self.list_failures > 0 {
            Some(Phrase::new(
                "一覧を読めるまで、この接続より前の電文が欠けているおそれがあります",
                "telegrams from before this connection may be missing until the list can be read",
            ))
        } else {
            failing.or_else(|| {
                is_rationed.then(|| {
                    Phrase::new(
                        "DMDATA のダウンロード制限の範囲で、少しずつ取得しています",
                        "catching up slowly, within DMDATA's download limit",
                    )
                })
            })
        };
        let refusal = health.refused.as_ref().map(|(_, classes)| no_contract(classes));

        health.notice = refusal.into_iter().chain(delay).reduce(Phrase::and);
    }
}
