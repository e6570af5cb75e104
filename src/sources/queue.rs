//! The telegrams that a network source knows of: those to download, and those it is done with.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::handle::{SourceHandle, Stopped};
use super::kinds::{self, DAY, MINUTE, OUTLOOK, SUMMARY, WEEK};
use super::notes::BadNote;
use super::{Checkpoint, Delivery};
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
    /// The same for telegrams of one type that replace each other, if the listing tells.
    pub area: Option<String>,
    /// The two-digit code, if the listing tells.
    pub prefecture: Option<String>,
    pub time: i64,
    pub backfill: bool,
    /// An exercise or a test, if the listing tells.
    #[serde(default)]
    pub is_drill: bool,
    /// Whether its event has a later telegram, if the listing tells.
    #[serde(default)]
    pub has_successor: bool,
}

/// What is still to be downloaded.
pub struct Backlog<'a> {
    /// The type and time of each real telegram.
    pub pending: Vec<(&'a str, i64)>,
    /// Whether history or a gap is being filled, and some of it has not been tried yet.
    pub is_filling: bool,
}

/// A value in the ledger. One key goes from queued to done, so one receipt settles it.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Entry {
    Done(i64),
    Queued(Listed),
}

pub fn is_done(ledger_value: &str) -> bool {
    matches!(serde_json::from_str(ledger_value), Ok(Entry::Done(_)))
}

pub fn bad_note(json: &str) -> Option<BadNote> {
    BadNote::Progress.unless_decodable::<Entry>(json)
}

struct Job {
    listed: Listed,
    failures: u32,
    /// The uptimes of its queueing and of its next try.
    queued: Duration,
    due: Duration,
}

#[derive(Default)]
pub struct Queue {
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

impl Queue {
    pub fn restore(key_prefix: String, checkpoints: &[(String, String)]) -> Self {
        let mut queue = Self { key_prefix, ..Self::default() };
        for (key, value) in checkpoints {
            let Some(id) = key.strip_prefix(&queue.key_prefix) else { continue };
            match serde_json::from_str(value) {
                Ok(Entry::Done(time)) => drop(queue.done.insert(id.into(), time)),
                Ok(Entry::Queued(listed)) => queue.insert(listed, Duration::ZERO),
                // The station has reported it, and the source records a hole in its reception.
                Err(_) => queue.unsaved.push(Checkpoint { key: key.clone(), value: None }),
            }
        }
        queue
    }

    /// Sends the notes that the changes so far call for.
    pub async fn save(&mut self, handle: &SourceHandle) -> Result<(), Stopped> {
        for Checkpoint { key, value } in std::mem::take(&mut self.unsaved) {
            handle.note(key, value).await?;
        }
        Ok(())
    }

    fn note(&self, id: &str, entry: Option<Entry>) -> Checkpoint {
        let value = entry.map(|entry| json::encode(&entry));
        Checkpoint { key: format!("{}{id}", self.key_prefix), value }
    }

    pub fn is_done(&self, id: &str) -> bool {
        self.done.contains_key(id)
    }

    pub fn knows(&self, id: &str) -> bool {
        self.is_done(id) || self.jobs.contains_key(id)
    }

    /// Learns what replaces what. Show it a whole listing before asking what is current.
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
        let is_later = self.outlooks.get(area).is_none_or(|known| known.time < listed.time);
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

    /// Queues a telegram, unless it is known or is an outlook that must be asked for.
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
            self.unsaved.push(self.note(&listed.id, Some(Entry::Queued(listed.clone()))));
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
            let note = self.finish(listed);
            self.unsaved.push(note);
        }
    }

    fn finish(&mut self, listed: &Listed) -> Checkpoint {
        if self.jobs.remove(&listed.id).is_some() {
            self.filled = self.filled.map(|filled| filled + 1);
        }
        self.done.insert(listed.id.clone(), listed.time);
        self.note(&listed.id, Some(Entry::Done(listed.time)))
    }

    /// Delivers a telegram and is done with it. `goes_on` tells whether the next could follow at once.
    pub async fn deliver(
        &mut self,
        listed: Listed,
        content: Result<Vec<u8>, Phrase>,
        goes_on: bool,
        handle: &SourceHandle,
    ) -> Result<(), Stopped> {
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

    /// Tries again at `due`, and tells whether it is time to give up instead: after a week.
    pub fn fail(
        &mut self,
        listed: &Listed,
        cause: &Phrase,
        due: Duration,
        handle: &mut SourceHandle,
    ) -> bool {
        handle.record_transient_error(Phrase::verbatim(&listed.url).because(cause.clone()));
        let Some(job) = self.jobs.get_mut(&listed.id) else { return false };
        (job.failures, job.due) = (job.failures + 1, due);
        // The queueing time does not survive a restart, but the telegram's own does.
        let tried_for = (handle.clock.uptime() - job.queued).as_secs() as i64;
        let age = handle.clock.now().as_second() - listed.time;
        job.failures >= 10 && (tried_for > WEEK || (age > WEEK && tried_for > kinds::HOUR))
    }

    /// Delivers the cause in the telegram's place. Save the hole that it leaves first.
    pub async fn give_up(
        &mut self,
        listed: Listed,
        cause: &Phrase,
        handle: &SourceHandle,
    ) -> Result<(), Stopped> {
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
        let notes: Vec<_> = ids.iter().map(|id| self.note(id, None)).collect();
        self.unsaved.extend(notes);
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

    /// Writes the counts into the health, and returns a caution if downloads are failing.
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

/// An outlook whose prefecture is known is downloaded only for those who look at it.
fn is_on_demand(listed: &Listed) -> bool {
    listed.kind == OUTLOOK && listed.prefecture.is_some()
}

#[test]
fn a_stored_queue_reads_back_the_same() {
    crate::golden::assert_pinned::<Entry>("queue.jsonl");
}
