//! A stand-in for JMA's feeds, and a monitor that polls it.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard};

use jiff::Timestamp;

use crate::sources::kinds::{HOUR, MINUTE, WEEK};
use crate::sources::testing::{
    Consumer, MockReply, MockRequest, Server, TestClock, gzip, telegram,
};
use crate::sources::{Running, SourceSettings, start_with};

pub struct Published {
    pub feed: &'static str,
    /// The file's name, which is also the telegram's text.
    pub name: String,
    pub time: i64,
}

#[derive(Default)]
pub struct MockFeeds {
    /// A telegram is listed once the clock reaches its time.
    pub published: Vec<Published>,
    /// Given in turn, in place of the right answer, for a file of this name.
    pub faults: HashMap<String, VecDeque<MockReply>>,
    /// The second, the file's name and the request.
    pub requests: Vec<(i64, String, MockRequest)>,
    pub not_modified: usize,
    pub is_down: bool,
    /// The feeds stay as they were at this time.
    pub frozen_at: Option<i64>,
    /// If set, a short feed holds this many seconds.
    pub short_span: Option<i64>,
    /// If set, replies are padded to this size, for a file's name and whether gzip was asked for.
    pub sizes: Option<fn(&str, bool) -> usize>,
}

impl MockFeeds {
    fn answer(&mut self, request: MockRequest, now: i64) -> MockReply {
        let name = request.url.path().rsplit('/').next().unwrap().to_owned();
        self.requests.push((now, name.clone(), request.clone()));
        if let Some(fault) = self.faults.get_mut(&name).and_then(VecDeque::pop_front) {
            return fault;
        }
        if self.is_down {
            return MockReply::status(503);
        }
        let (body, tag) = match request.url.path().starts_with("/data/") {
            true => (telegram(&name), "0".into()),
            false => self.feed(name.trim_end_matches(".xml"), self.frozen_at.unwrap_or(now)),
        };
        let tag = format!("W/\"{tag}\"");
        if request.headers.get("if-none-match") == Some(&tag) {
            self.not_modified += 1;
            return MockReply::status(304);
        }
        let takes_gzip = request.headers.get("accept-encoding").is_some_and(|e| e == "gzip");
        let answer = match self.sizes {
            Some(size) => {
                let padding = " ".repeat(size(&name, takes_gzip).saturating_sub(body.len()));
                let (start, end) = body.split_at(body.rfind("</Report>").unwrap_or(body.len()));
                MockReply::ok([start, &padding, end].concat())
            }
            None if takes_gzip => {
                MockReply::ok(gzip(body.as_bytes())).with("content-encoding", "gzip")
            }
            None => MockReply::ok(body),
        };
        answer.with("etag", tag)
    }

    /// A short feed holds the ten minutes up to its last entry. A long one is built on the hour.
    fn feed(&self, name: &str, now: i64) -> (String, String) {
        let feed = name.trim_end_matches("_l");
        let of_feed = || self.published.iter().rev().filter(|p| p.feed == feed);
        let (built, span) = match name.ends_with("_l") {
            true => (now - now % HOUR, WEEK),
            false => {
                let last = of_feed().map(|p| p.time).filter(|time| *time <= now).max();
                (last.unwrap_or(TestClock::START - 1), self.short_span.unwrap_or(10 * MINUTE))
            }
        };
        let time = |second| Timestamp::from_second(second).unwrap();
        let mut text = format!("<feed><updated>{}</updated>", time(built));
        for Published { name, time: at, .. } in
            of_feed().filter(|p| (built - span..=built).contains(&p.time))
        {
            text += &format!(
                "<entry><updated>{}</updated><link href='../data/{name}'/></entry>",
                time(*at)
            );
        }
        (text + "</feed>", built.to_string())
    }
}

pub struct FeedRig {
    pub clock: Arc<TestClock>,
    pub consumer: Consumer,
    pub origin: String,
    pub settings: SourceSettings,
    pub is_jma: bool,
    service: Arc<Mutex<MockFeeds>>,
    running: Option<Running>,
}

impl FeedRig {
    pub async fn new(feeds: &[&str]) -> Self {
        let (clock, service) = (TestClock::new(), Arc::new(Mutex::new(MockFeeds::default())));
        let (time, state) = (clock.clone(), service.clone());
        let Server { origin } =
            Server::start(move |r| state.lock().unwrap().answer(r, time.second())).await;
        let feeds = feeds.iter().map(|name| format!("{origin}/feed/{name}.xml")).collect();
        let settings = SourceSettings { feeds, ..SourceSettings::default() };
        Self {
            clock,
            consumer: Consumer::new(),
            origin,
            settings,
            is_jma: true,
            service,
            running: None,
        }
    }

    /// A rig that has polled `extra` once, and found nothing.
    pub async fn started() -> Self {
        let mut rig = Self::new(&["extra"]).await;
        rig.start().await;
        rig
    }

    pub fn service(&self) -> MutexGuard<'_, MockFeeds> {
        self.service.lock().unwrap()
    }

    /// Publishes a telegram such as `VPWW55_130000` in `from_now` seconds, and returns its file name.
    pub fn publish(&self, feed: &'static str, what: &str, from_now: i64) -> String {
        let mut service = self.service();
        let name = format!("{}_0_{what}.xml", service.published.len());
        let time = self.clock.second() + from_now;
        service.published.push(Published { feed, name: name.clone(), time });
        name
    }

    pub fn fail(&self, name: &str, answers: impl IntoIterator<Item = MockReply>) {
        self.service().faults.entry(name.into()).or_default().extend(answers);
    }

    /// When a file was asked for, in seconds since the clock's start.
    pub fn requests(&self, name: &str) -> Vec<i64> {
        let service = self.service();
        let requests = service.requests.iter().filter(|(_, other, _)| other == name);
        requests.map(|(time, ..)| time - TestClock::START).collect()
    }

    /// Starts the monitor, and waits until it is idle.
    pub async fn start(&mut self) {
        let (context, clock) = (self.consumer.context.clone(), self.clock.clone());
        let is_jma = if self.is_jma { |_: &_| true } else { |_: &_| false };
        self.running = Some(start_with(&self.settings, context, clock, is_jma).unwrap());
        self.run(0).await;
    }

    pub async fn stop(&mut self) {
        self.running.take().unwrap().stop().await;
        drop(self.consumer.record());
    }

    pub async fn restart_after(&mut self, seconds: i64) {
        self.stop().await;
        self.clock.jump(seconds);
        self.start().await;
    }

    pub async fn run(&self, seconds: i64) {
        self.clock.run(self.settings.feeds.len(), seconds).await;
    }

    pub fn last_error(&self) -> String {
        self.consumer.health().last_error.unwrap().1.to_string()
    }

    pub fn backfill(&self) -> Vec<bool> {
        self.consumer.record().deliveries.iter().map(|delivery| delivery.backfill).collect()
    }
}
