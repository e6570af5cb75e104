//! The station ties the layers together: it stores what the sources bring, keeps the board
//! current, and judges what changed. It is synchronous and takes the time as an argument.

mod intake;
mod log;
mod mine;
mod past;
mod thread;
mod trust;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use jiff::{SignedDuration, Timestamp};

pub use log::{Log, Logged};
pub use past::{board_at, changed_by, past_view};
pub use thread::{Handle, spawn};
pub use trust::{Stale, failing, foreign_sources, staleness};

use self::intake::Intake;
use crate::archive::{self, Archive, Arrival, SavedChange, SavedHealth, Seq, Write};
use crate::board::{Board, Change, ChangeKind, changes};
use crate::digest::{Content, Digest, Id, Moment, System};
use crate::places::Place;
use crate::sources::Event;
use crate::time::shifted;

/// A burst is judged as a whole, so that what it supersedes itself raises no alarm; but not for ever.
const BURST_PAUSE: SignedDuration = SignedDuration::from_secs(1);
const BURST_LIMIT: SignedDuration = SignedDuration::from_secs(10);
/// An old-type telegram waits this long for its 2026 twin, so that the two make one change.
const TWIN_WAIT: SignedDuration = SignedDuration::from_secs(2);
const HEARTBEAT: SignedDuration = SignedDuration::from_secs(30);
const FAILURES_COUNTED_FOR: SignedDuration = SignedDuration::from_hours(24);

/// Everything that a monitor shows of the present.
#[derive(Clone)]
pub struct Snapshot {
    pub board: Arc<Board>,
    pub log: Arc<Log>,
    pub sources: Vec<SavedHealth>,
    pub stale: Vec<Stale>,
    /// Whether the staleness is this program's to report: no other that is at work has the source.
    pub owns_staleness: bool,
    pub fault: Option<Fault>,
    pub mine: Arc<[Place]>,
    /// Files that failed in the last day, and have not come again.
    pub unreadable: usize,
    /// Telegrams dated too far ahead to count yet.
    pub waiting: usize,
    pub last_seq: Seq,
}

/// The archive is failing. Telegrams are shown from memory meanwhile.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub error: archive::Error,
    pub since: Timestamp,
    pub unsaved: usize,
}

/// What has to be told once, rather than shown.
#[derive(Debug)]
pub enum News {
    /// All that one telegram changed.
    Changes {
        changes: Vec<Change>,
        /// It came live, and is no drill.
        alarming: bool,
        /// This program stored it. Of several on one archive, only that one runs the hooks.
        own: bool,
    },
    Unreadable {
        origin: String,
        cause: String,
    },
}

pub enum Command {
    Seen(Vec<Arc<Logged>>),
    ToggleMine(Place),
}

pub struct Station {
    archive: Archive,
    drill: bool,
    intake: Intake,
    snapshot: Snapshot,
    /// Whether `snapshot` has changed since it was last taken.
    fresh: bool,
    /// Part of a burst is stored, but not on the board yet.
    is_behind: bool,
    news: Vec<News>,
    stored_heads: Vec<Arc<Digest>>,
    /// The board as of the last changes found.
    judged: Arc<Board>,
    judged_through: Seq,
    /// When the unjudged arrivals began, and when they are due.
    unjudged: Option<(Timestamp, Timestamp)>,
    own_sources: Vec<SavedHealth>,
    foreign_sources: Vec<SavedHealth>,
    configured_places: Vec<Place>,
    started: Timestamp,
    last_beat: Timestamp,
    foreign_revision: i64,
    changes_revision: i64,
}

impl Station {
    pub fn new(
        mut archive: Archive,
        drill: bool,
        places: Vec<Place>,
        now: Timestamp,
    ) -> Result<Self, archive::Error> {
        // The screen must not wait for a lock: what cannot be stored now is stored a moment later.
        archive.set_patience(Duration::from_millis(100))?;
        let moment = Moment::live(now, drill);
        let foreign_revision = archive.foreign_revision()?;
        let last_seq = archive.last_seq()?;
        // Telegrams stored just before a crash still owe their marks and alarms.
        let first_unjudged = archive.first_live_after(archive.judged_through(drill)?)?;
        let judged_through = if first_unjudged > 0 { first_unjudged - 1 } else { last_seq };
        let stored_heads = archive.heads_through(moment, judged_through)?;
        let board = Arc::new(Board::new(&stored_heads, moment));
        let snapshot = Snapshot {
            board: board.clone(),
            log: Arc::default(),
            sources: Vec::new(),
            stale: Vec::new(),
            owns_staleness: false,
            fault: None,
            mine: Arc::default(),
            unreadable: 0,
            waiting: 0,
            last_seq: judged_through,
        };
        let mut station = Self {
            archive,
            drill,
            intake: Intake::default(),
            snapshot,
            fresh: true,
            is_behind: false,
            news: Vec::new(),
            stored_heads,
            judged: board,
            judged_through,
            unjudged: None,
            own_sources: Vec::new(),
            foreign_sources: Vec::new(),
            configured_places: places,
            started: now,
            last_beat: now,
            foreign_revision,
            changes_revision: -1,
        };
        station.read_shared(now)?;
        if judged_through < last_seq {
            station.refresh(now);
            station.judge(now, true);
        }
        station.assess(now);
        Ok(station)
    }

    /// Takes in events that came together. The board shows them at once; their changes may be judged later.
    pub fn receive(&mut self, events: Vec<Event>, now: Timestamp) {
        let mut wait = None;
        for event in events {
            match event {
                Event::Delivery(delivery) => {
                    let pause = if delivery.more { BURST_PAUSE } else { SignedDuration::ZERO };
                    wait = Some(pause);
                    self.intake.deliver(delivery, now, &mut self.archive, &mut self.news);
                }
                Event::Note(note) => self.intake.queue(Write::Note(note)),
                Event::Health(health) => {
                    let saved = SavedHealth { health, heartbeat: now, running: true };
                    self.intake.queue(Write::Health(saved.clone().into()));
                    match self
                        .own_sources
                        .iter_mut()
                        .find(|own| own.health.name == saved.health.name)
                    {
                        Some(own) => *own = saved,
                        None => self.own_sources.push(saved),
                    }
                }
            }
        }
        self.intake.flush(&mut self.archive, now);
        if let Some(wait) = wait {
            // After its first part, a burst moves the board only at each tick.
            self.is_behind = true;
            if wait.is_zero() || self.unjudged.is_none() {
                self.refresh(now);
            }
            self.schedule_judging(now, wait);
        }
        self.judge_if_due(now);
        self.assess(now);
    }

    pub fn command(&mut self, command: Command, now: Timestamp) {
        match command {
            Command::Seen(changes) => {
                Arc::make_mut(&mut self.snapshot.log).mark_seen(&changes);
                self.intake.queue(Write::Seen(
                    changes.iter().map(|change| change.names(self.drill)).collect(),
                ));
            }
            Command::ToggleMine(place) => {
                let (mine, note) = mine::toggled(&self.snapshot.mine, place);
                self.snapshot.mine = mine;
                self.intake.queue(Write::Note(note));
            }
        }
        self.fresh = true;
        self.assess(now);
    }

    /// Call it a few times a second. It stores what is waiting, follows other writers, and lets rows run out.
    pub fn tick(&mut self, now: Timestamp) {
        let beat = now.duration_since(self.last_beat).abs() >= HEARTBEAT;
        if beat {
            self.last_beat = now;
            self.beat(now, true);
        }
        let stored = self.intake.flush(&mut self.archive, now);
        let revision = self.archive.foreign_revision().unwrap_or(self.foreign_revision);
        let foreign = std::mem::replace(&mut self.foreign_revision, revision) != revision;
        let arrived =
            foreign && self.archive.last_seq().is_ok_and(|seq| seq != self.snapshot.last_seq);
        let ran_out = self.snapshot.board.next_expiry().is_some_and(|expiry| expiry <= now);
        if stored || arrived || ran_out || (beat && self.snapshot.waiting > 0) {
            self.refresh(now);
            // There is no telling whether another program is in the middle of a burst.
            self.schedule_judging(now, if arrived { BURST_PAUSE } else { SignedDuration::ZERO });
        } else if self.is_behind {
            self.refresh(now);
        }
        if (foreign || beat)
            && let Err(error) = self.read_shared(now)
        {
            self.intake.report(error, now);
        }
        self.judge_if_due(now);
        self.assess(now);
    }

    /// Judges what is left, and stores what it can. Returns the fault if some telegrams could not be stored.
    pub fn finish(&mut self, now: Timestamp) -> Option<Fault> {
        self.judge(now, false);
        self.beat(now, false);
        // Should this fail, the flush only gives up sooner.
        let _ = self.archive.set_patience(Duration::from_secs(2));
        self.intake.flush_now(&mut self.archive, now);
        self.intake.fault().filter(|fault| fault.unsaved > 0)
    }

    /// The snapshot, if it has changed since the last call.
    pub fn take_snapshot(&mut self) -> Option<Snapshot> {
        std::mem::take(&mut self.fresh).then(|| self.snapshot.clone())
    }

    pub fn take_news(&mut self) -> Vec<News> {
        std::mem::take(&mut self.news)
    }

    /// False while so much is unsaved that the sources have to wait.
    pub fn has_room(&self) -> bool {
        self.intake.has_room()
    }

    fn beat(&mut self, now: Timestamp, running: bool) {
        for own in &self.own_sources {
            self.intake.queue(Write::Health(
                SavedHealth { heartbeat: now, running, ..own.clone() }.into(),
            ));
        }
    }

    fn refresh(&mut self, now: Timestamp) {
        let moment = Moment::live(now, self.drill);
        let read = self
            .archive
            .last_seq()
            .and_then(|seq| Ok((seq, self.archive.heads_through(moment, seq)?)));
        match read {
            Ok((seq, heads)) => (self.snapshot.last_seq, self.stored_heads) = (seq, heads),
            Err(error) => self.intake.report(error, now),
        }
        let telegrams: Vec<_> =
            self.stored_heads.iter().chain(self.intake.unsaved_digests()).cloned().collect();
        self.snapshot.board = Arc::new(self.snapshot.board.next(&telegrams, moment));
        self.is_behind = false;
        self.count(now);
        self.fresh = true;
    }

    fn count(&mut self, now: Timestamp) {
        let unreadable = self
            .archive
            .failures(shifted(now, -FAILURES_COUNTED_FOR))
            .unwrap_or(self.snapshot.unreadable);
        let waiting =
            self.archive.waiting(Moment::live(now, self.drill)).unwrap_or(self.snapshot.waiting);
        self.fresh |= (unreadable, waiting) != (self.snapshot.unreadable, self.snapshot.waiting);
        (self.snapshot.unreadable, self.snapshot.waiting) = (unreadable, waiting);
    }

    /// Reads what other programs on the archive may have written beside telegrams.
    fn read_shared(&mut self, now: Timestamp) -> Result<(), archive::Error> {
        self.foreign_sources = self.archive.health()?;
        self.count(now);
        // What is in memory is ahead of the archive until the queue is stored.
        if !self.intake.is_empty() {
            return Ok(());
        }
        let mine = mine::load(&self.archive, &self.configured_places)?;
        self.fresh |= mine != self.snapshot.mine;
        self.snapshot.mine = mine;
        let revision = self.archive.changes_revision()?;
        if revision != self.changes_revision + self.intake.take_revisions() {
            self.snapshot.log = Arc::new(Log::load(&self.archive, self.drill)?);
            self.fresh = true;
        }
        self.changes_revision = revision;
        Ok(())
    }

    fn schedule_judging(&mut self, now: Timestamp, wait: SignedDuration) {
        let wait = if self.awaits_twin() { wait.max(TWIN_WAIT) } else { wait };
        let first = self.unjudged.map_or(now, |(first, _)| first.min(now));
        self.unjudged = Some((first, shifted(now, wait).min(shifted(first, BURST_LIMIT))));
    }

    /// Whether all that is new is of the old types, on a board where 2026 telegrams are coming too.
    fn awaits_twin(&self) -> bool {
        let system = |digest: &Digest| match &digest.content {
            Content::Warnings(warnings) => Some(warnings.system),
            _ => None,
        };
        let heads = &self.snapshot.board.heads;
        let is_judged = |digest: &Digest| {
            self.judged.heads.binary_search_by(|it| it.order().cmp(&digest.order())).is_ok()
        };
        let mut new = heads.iter().filter(|digest| !is_judged(digest)).peekable();
        new.peek().is_some()
            && new.all(|digest| system(digest) == Some(System::Old))
            && heads
                .iter()
                .any(|digest| matches!(system(digest), Some(System::Current | System::Summary)))
    }

    fn judge_if_due(&mut self, now: Timestamp) {
        // If the clock was set back, the wait is over too.
        if self.unjudged.is_some_and(|(first, due)| due <= now || now < first) {
            self.judge(now, false);
        }
    }

    fn judge(&mut self, now: Timestamp, after_crash: bool) {
        if self.is_behind {
            self.refresh(now);
        }
        self.unjudged = None;
        let board = self.snapshot.board.clone();
        let before = std::mem::replace(&mut self.judged, board.clone());
        let mut by_cause: HashMap<(Id, bool), Vec<Change>> = HashMap::new();
        for change in changes(&before, &board) {
            by_cause
                .entry((change.cause.clone(), change.kind == ChangeKind::Expired))
                .or_default()
                .push(change);
        }
        let mut groups: Vec<_> = by_cause
            .into_iter()
            .map(|(cause, it)| (log::time_of(&it[0], &board), cause, it))
            .collect();
        groups.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));

        let mut saved: Vec<Arc<dyn SavedChange>> = Vec::new();
        for (time, (cause, expired), changes) in groups {
            let own = self.intake.brought(&cause);
            let arrival = own.or_else(|| self.archive.arrival(&cause).ok().flatten());
            if arrival == Some(Arrival::Backfill) && !expired {
                continue;
            }
            let log = Arc::make_mut(&mut self.snapshot.log);
            saved.extend(changes.iter().filter_map(|change| Some(log.record(change, time)? as _)));
            let alarming = arrival == Some(Arrival::Live) && !self.drill;
            self.news.push(News::Changes { changes, alarming, own: own.is_some() || after_crash });
            self.fresh = true;
        }
        self.intake.forget_judged(Moment::live(now, self.drill));
        if !saved.is_empty() || self.judged_through != self.snapshot.last_seq {
            self.judged_through = self.snapshot.last_seq;
            self.intake.queue(Write::Changes {
                drill: self.drill,
                changes: saved,
                through: self.judged_through,
            });
        }
    }

    /// Works out how far the board can be trusted.
    fn assess(&mut self, now: Timestamp) {
        let mut sources = self.own_sources.clone();
        sources.extend(foreign_sources(
            &self.foreign_sources,
            &self.own_sources,
            self.started,
            now,
        ));
        let stale = staleness(&sources, &self.snapshot.board, now);
        self.snapshot.owns_staleness =
            stale.iter().any(|reason| matches!(reason, Stale::Stopped { .. }))
                || !staleness(&self.own_sources, &self.snapshot.board, now).is_empty();
        let fault = self.intake.lasting_fault(now);
        let same_sources =
            sources.iter().map(trust::face).eq(self.snapshot.sources.iter().map(trust::face));
        self.fresh |= !same_sources || stale != self.snapshot.stale || fault != self.snapshot.fault;
        (self.snapshot.sources, self.snapshot.stale, self.snapshot.fault) = (sources, stale, fault);
    }
}

#[cfg(test)]
mod tests;
