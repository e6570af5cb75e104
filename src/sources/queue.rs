//! A network source's download queue, with the telegrams that it has already finished.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;
use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tracing::debug;

use super::checkpoints::BadCheckpoint;
use super::handle::{SourceHandle, Stopped};
use super::kinds::{self, DAY, MINUTE, OUTLOOK, SUMMARY, WEEK};
use super::{Checkpoint, Delivery, kilobytes};
use crate::json;
use crate::lang::{Phrase, phrase};

/// A telegram can be dated this long before it is listed.
pub const LATE_LISTING: i64 = 30 * MINUTE;

/// A telegram in a listing. Times here are Unix seconds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Listed {
    pub id: String,
    pub url: String,
    pub kind: String,
    /// The forecast area, if the listing gives it. A newer telegram of the same type and area replaces this one.
    pub area: Option<String>,
    /// The two-digit code, if the listing gives it.
    pub prefecture: Option<String>,
    pub time: i64,
    pub backfill: bool,
    /// Whether the listing marks the telegram as an exercise or a test.
    #[serde(default)]
    pub is_drill: bool,
    /// Whether the listing has a later telegram of the same event.
    #[serde(default)]
    pub has_successor: bool,
}

/// The type and the file's name, for the log. The rest of the URL may hold a token.
impl fmt::Display for Listed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let path = self.url.split_once('?').map_or(&*self.url, |(path, _)| path);
        write!(f, "{} {}", self.kind, path.rsplit_once('/').map_or(path, |(_, name)| name))
    }
}

/// What is still to be downloaded.
pub struct Backlog<'a> {
    /// The type and time of each queued telegram, drills aside.
    pub pending: Vec<(&'a str, i64)>,
    /// Whether history or a gap is being filled, and some downloads have not been tried yet.
    pub is_filling: bool,
}

/// A telegram's checkpoint. Both states use the same key, so one write marks a queued telegram as done.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum JobState {
    Done(i64),
    Queued(Listed),
}

pub fn is_done(json: &str) -> bool {
    matches!(serde_json::from_str(json), Ok(JobState::Done(_)))
}

pub fn bad_checkpoint(json: &str) -> Option<BadCheckpoint> {
    BadCheckpoint::Progress.unless_decodable::<JobState>(json)
}

struct Job {
    listed: Listed,
    failures: u32,
    /// The uptimes at which the job was queued and at which it is tried next.
    queued: Duration,
    due: Duration,
}

#[derive(Default)]
pub struct DownloadQueue {
    key_prefix: String,
    jobs: HashMap<String, Job>,
    done: HashMap<String, i64>,
    /// The time of the newest telegram listed, by type and area.
    newest: HashMap<(String, String), i64>,
    newest_summary: Option<i64>,
    /// The newest outlook of each area, wanted or not.
    outlooks: HashMap<String, Listed>,
    /// How many are done, while history or a gap is being filled.
    filled: Option<usize>,
    unsaved: Vec<Checkpoint>,
}

impl DownloadQueue {
    pub fn restore(key_prefix: String, checkpoints: &[(String, String)]) -> Self {
        let mut queue = Self { key_prefix, ..Self::default() };
        for (key, value) in checkpoints {
            let Some(id) = key.strip_prefix(&queue.key_prefix) else { continue };
            match serde_json::from_str(value) {
                Ok(JobState::Done(time)) => drop(queue.done.insert(id.into(), time)),
                Ok(JobState::Queued(listed)) => queue.insert(listed, Duration::ZERO),
                // The engine has reported the damage, and the source records a hole in its complete ranges.
                Err(_) => queue.unsaved.push(Checkpoint { key: key.clone(), value: None }),
            }
        }
        queue
    }

    /// Sends the unsaved checkpoints.
    pub async fn save(&mut self, handle: &SourceHandle) -> Result<(), Stopped> {
        for Checkpoint { key, value } in std::mem::take(&mut self.unsaved) {
            handle.checkpoint(key, value).await?;
        }
        Ok(())
    }

    fn checkpoint(&self, id: &str, state: Option<JobState>) -> Checkpoint {
        let value = state.map(|state| json::encode(&state));
        Checkpoint { key: format!("{}{id}", self.key_prefix), value }
    }

    pub fn is_done(&self, id: &str) -> bool {
        self.done.contains_key(id)
    }

    pub fn knows(&self, id: &str) -> bool {
        self.is_done(id) || self.jobs.contains_key(id)
    }

    /// Records the newest telegram of each type and area. Observe a whole listing before calling [`Self::is_current`].
    pub fn observe(&mut self, listed: &Listed, now: i64) {
        // Neither a drill nor a wrong date may make a real telegram look superseded.
        if listed.is_drill || listed.time > now + DAY {
            return;
        }
        if listed.kind == SUMMARY {
            self.newest_summary = self.newest_summary.max(Some(listed.time));
        }
        let Some(area) = &listed.area else { return };
        let newest = self.newest.entry((listed.kind.clone(), area.clone())).or_insert(listed.time);
        *newest = listed.time.max(*newest);
        let is_later = self.outlooks.get(area).is_none_or(|other| other.time < listed.time);
        if is_on_demand(listed) && is_later && self.is_current(listed, now) {
            self.outlooks.insert(area.clone(), listed.clone());
        }
    }

    pub fn is_current(&self, listed: &Listed, now: i64) -> bool {
        let newest = match &listed.area {
            _ if listed.kind == SUMMARY => self.newest_summary,
            Some(area) => self.newest.get(&(listed.kind.clone(), area.clone())).copied(),
            None => None,
        };
        kinds::is_current(&listed.kind, now - listed.time, newest.map(|time| listed.time >= time))
    }

    /// Queues a telegram, unless it is already known or is an on-demand outlook.
    pub fn add(&mut self, listed: Listed, uptime: Duration) {
        if !is_on_demand(&listed) {
            self.enqueue(listed, uptime);
        }
    }

    /// Queues the newest outlook of each area in these prefectures.
    pub fn add_outlooks(&mut self, prefectures: &BTreeSet<String>, uptime: Duration) {
        let wanted = self.outlooks.values().filter(|outlook| {
            outlook.prefecture.as_ref().is_some_and(|code| prefectures.contains(code))
                && !self.knows(&outlook.id)
        });
        for outlook in wanted.cloned().collect::<Vec<_>>() {
            self.enqueue(outlook, uptime);
        }
    }

    fn enqueue(&mut self, listed: Listed, uptime: Duration) {
        if !self.knows(&listed.id) {
            self.unsaved.push(self.checkpoint(&listed.id, Some(JobState::Queued(listed.clone()))));
            self.insert(listed, uptime);
        }
    }

    fn insert(&mut self, listed: Listed, uptime: Duration) {
        let job = Job { listed, failures: 0, queued: uptime, due: Duration::ZERO };
        self.jobs.insert(job.listed.id.clone(), job);
    }

    /// Marks a telegram as done without delivering it.
    pub fn pass_over(&mut self, listed: &Listed) {
        if !is_on_demand(listed) || self.jobs.contains_key(&listed.id) {
            let checkpoint = self.finish(listed);
            self.unsaved.push(checkpoint);
        }
    }

    fn finish(&mut self, listed: &Listed) -> Checkpoint {
        if self.jobs.remove(&listed.id).is_some() {
            self.filled = self.filled.map(|filled| filled + 1);
        }
        self.done.insert(listed.id.clone(), listed.time);
        self.checkpoint(&listed.id, Some(JobState::Done(listed.time)))
    }

    /// Delivers a telegram and marks it as done. `goes_on` says whether the next download could start at once.
    pub async fn deliver(
        &mut self,
        listed: Listed,
        content: Result<Vec<u8>, Phrase>,
        goes_on: bool,
        handle: &SourceHandle,
    ) -> Result<(), Stopped> {
        if let Ok(bytes) = &content {
            debug!("{}: fetched {listed} ({})", handle.name(), kilobytes(bytes.len() as u64));
        }
        self.save(handle).await?;
        let checkpoint = Some(self.finish(&listed));
        let more = goes_on && self.next_due().is_some_and(|due| due <= handle.clock.uptime());
        let Listed { url: origin, backfill, .. } = listed;
        let source = handle.health.name.clone();
        handle.deliver(Delivery { source, origin, content, backfill, more, checkpoint }).await
    }

    /// The telegram to download now.
    pub fn next(&self, uptime: Duration) -> Option<Listed> {
        let due = self.jobs.values().filter(|job| job.due <= uptime);
        due.min_by_key(|job| self.rank(job)).map(|job| job.listed.clone())
    }

    fn rank<'a>(&self, job: &'a Job) -> impl Ord + use<'a> {
        let Listed { id, kind, time, backfill, .. } = &job.listed;
        let summary_age = self.newest_summary.map_or(0, |summary| summary - time);
        let class = match kind.as_str() {
            _ if job.listed.is_drill => 5,
            SUMMARY if summary_age <= 0 => 0,
            OUTLOOK => 1,
            SUMMARY => 4,
            // A summary is compiled some minutes before its time.
            _ if kinds::is_summarised(kind) && summary_age > 10 * MINUTE => 3,
            _ if job.listed.has_successor => 3,
            _ => 2,
        };
        // The old and the new telegram of one event are dated up to some seconds apart.
        let time = if kinds::is_old(kind) { time - MINUTE } else { *time };
        (job.failures > 0, class, *backfill, Reverse(time), id)
    }

    pub fn next_due(&self) -> Option<Duration> {
        self.jobs.values().map(|job| job.due).min()
    }

    pub fn failures(&self, id: &str) -> u32 {
        self.jobs.get(id).map_or(0, |job| job.failures)
    }

    pub fn postpone(&mut self, id: &str, due: Duration) {
        if let Some(job) = self.jobs.get_mut(id) {
            job.due = due;
        }
    }

    /// Schedules a retry at `due`. Returns true if the download has failed for a week and should be given up.
    pub fn fail(
        &mut self,
        listed: &Listed,
        cause: &Phrase,
        due: Duration,
        handle: &mut SourceHandle,
    ) -> bool {
        debug!("{}: could not fetch {listed}: {cause}", handle.name());
        handle.record_transient_error(Phrase::verbatim(&listed.url).because(cause.clone()));
        let Some(job) = self.jobs.get_mut(&listed.id) else { return false };
        (job.failures, job.due) = (job.failures + 1, due);
        // The queueing time does not survive a restart, but the telegram's own does.
        let tried_for = (handle.clock.uptime() - job.queued).as_secs() as i64;
        let age = handle.clock.now().as_second() - listed.time;
        job.failures >= 10 && (tried_for > WEEK || (age > WEEK && tried_for > kinds::HOUR))
    }

    /// Delivers the error in the telegram's place. Record and save the hole before calling this.
    pub async fn give_up(
        &mut self,
        listed: Listed,
        cause: &Phrase,
        handle: &SourceHandle,
    ) -> Result<(), Stopped> {
        debug!("{}: gave up {listed}, which now counts as lost", handle.name());
        let cause = Phrase::new("ダウンロードできませんでした", "could not be downloaded")
            .because(cause.clone());
        self.deliver(listed, Err(cause), true, handle).await
    }

    /// The telegrams whose download has failed.
    pub fn failing(&self) -> impl Iterator<Item = &Listed> {
        self.jobs.values().filter(|job| job.failures > 0).map(|job| &job.listed)
    }

    /// Forgets telegrams from before a time, except those still listed, and returns their ids.
    pub fn prune(&mut self, before: i64, is_listed: impl Fn(&str) -> bool) -> Vec<String> {
        self.newest.retain(|_, time| *time >= before);
        self.outlooks.retain(|_, outlook| outlook.time >= before);
        let old = self.done.extract_if(|id, time| *time < before && !is_listed(id));
        let ids: Vec<_> = old.map(|(id, _)| id).collect();
        let checkpoints: Vec<_> = ids.iter().map(|id| self.checkpoint(id, None)).collect();
        self.unsaved.extend(checkpoints);
        ids
    }

    pub fn backlog(&self) -> Backlog<'_> {
        let real = || self.jobs.values().filter(|job| !job.listed.is_drill);
        Backlog {
            pending: real().map(|job| (job.listed.kind.as_str(), job.listed.time)).collect(),
            is_filling: self.filled.is_some() && real().any(|job| job.failures == 0),
        }
    }

    /// Shows progress until all that is queued has been tried.
    pub fn begin_filling(&mut self) {
        self.filled.get_or_insert(0);
    }

    /// Writes the counts into the health, and returns a notice if downloads are failing.
    #[expect(clippy::disallowed_methods, reason = "a time that is out of range moves nothing")]
    pub fn report(&mut self, handle: &mut SourceHandle) -> Option<Phrase> {
        let (pending, failing) = (self.jobs.len(), self.failing().count());
        self.filled.take_if(|_| failing == pending);
        handle.health.pending = pending;
        let mut newest: BTreeMap<String, Timestamp> = BTreeMap::new();
        for listed in self.failing().filter(|it| !it.is_drill) {
            let time = newest.entry(listed.kind.clone()).or_default();
            *time = Timestamp::from_second(listed.time).unwrap_or_default().max(*time);
        }
        handle.health.failing = Vec::from_iter(newest);
        handle.health.progress = self.filled.map(|done| (done, done + pending));
        let noun = if failing == 1 { "telegram" } else { "telegrams" };
        (failing > 0).then(|| {
            phrase!(
                "まだダウンロードできていない電文が {failing}件あります",
                "{failing} {noun} could not be downloaded yet"
            )
        })
    }
}

/// An outlook whose prefecture is known is downloaded only when that prefecture is wanted.
fn is_on_demand(listed: &Listed) -> bool {
    listed.kind == OUTLOOK && listed.prefecture.is_some()
}

#[test]
fn a_telegram_is_logged_without_its_host_or_query() {
    let json = r#"{"id": "", "url": "http://localhost/a/b.xml?token=x/y", "kind": "VPWW55", "time": 0, "backfill": false}"#;
    assert_eq!(serde_json::from_str::<Listed>(json).unwrap().to_string(), "VPWW55 b.xml");
}

#[test]
fn a_stored_queue_reads_back_the_same() {
    crate::golden::assert_pinned::<JobState>("queue.jsonl");
}
