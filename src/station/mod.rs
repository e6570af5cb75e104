//! The station ties the layers together. It is synchronous and takes the time as an argument.

mod herald;
mod intake;
mod judge;
mod keeper;
mod log;
mod loss;
mod mine;
mod past;
mod peers;
mod pulse;
mod records;
mod replay;
mod since;
mod stale;
mod thread;
mod tidings;
mod trust;
mod upkeep;

use std::sync::Arc;
use std::time::Duration;

use jiff::{SignedDuration, Timestamp};

use self::intake::Intake;
use self::judge::Judge;
use self::keeper::Keeper;
use self::loss::LossTracker;
use self::peers::Peers;
use self::trust::Trust;
use self::upkeep::Upkeep;
use crate::archive::{self, Archive, SavedChange, Seq, Write};
use crate::board::Board;
use crate::hazards::{Extract, Moment};
use crate::places::Place;
use crate::sources::Event;

pub use intake::{Fault, News};
pub use log::{Log, Logged};
pub use loss::ArchiveLoss;
pub use mine::load as my_places;
pub use past::{board_at, changed_by, live_board, past_view};
pub use records::check_record;
pub use replay::{Dated, replay};
pub use since::Onsets;
pub use stale::{Reason, Stale, failing};
pub use thread::{Handle, spawn};
pub use tidings::Tidings;
pub use trust::{Assessment, LOW_DISK_MB};

/// Everything that a monitor shows of the present.
#[derive(Clone)]
pub struct Snapshot {
    pub board: Arc<Board>,
    pub log: Arc<Log>,
    pub trust: Assessment,
    pub fault: Option<Fault>,
    pub mine: Arc<[Place]>,
    pub last_seq: Seq,
}

pub enum Command {
    Seen(Vec<Arc<Logged>>),
    Unseen(Vec<Arc<Logged>>),
    ToggleMine(Place),
}

pub struct Station {
    archive: Archive,
    intake: Intake,
    keeper: Keeper,
    judge: Judge,
    loss: LossTracker,
    peers: Peers,
    trust: Trust,
    upkeep: Upkeep,
    configured_places: Vec<Place>,
    mine: Arc<[Place]>,
    news: Vec<News>,
}

impl Station {
    pub fn new(
        mut archive: Archive,
        drill: bool,
        places: Vec<Place>,
        now: Timestamp,
    ) -> Result<Self, archive::Error> {
        // The screen must not wait for a lock: what cannot be stored now is stored a moment later.
        archive.set_busy_timeout(Duration::from_millis(100))?;
        let (peers, last_seq) = (Peers::new(&archive)?, archive.last_seq()?);
        // Telegrams stored just before a crash still owe their marks and alarms.
        let first_unjudged = archive.first_live_after(archive.judged_through(drill)?)?;
        let judged_through = if first_unjudged > 0 { first_unjudged - 1 } else { last_seq };
        let keeper = Keeper::new(&mut archive, Moment::live(now, drill), judged_through)?;
        let trust = Trust::new(&archive, keeper.board.moment)?;
        let (judge, configured_places) = (Judge::new(&keeper), places);
        let (intake, loss, upkeep, mine, news) = Default::default();
        let mut station = Self {
            archive,
            intake,
            keeper,
            judge,
            loss,
            peers,
            trust,
            upkeep,
            configured_places,
            mine,
            news,
        };
        station.read_shared(now)?;
        if judged_through < last_seq {
            station.refresh(now);
            station.judge(now);
        }
        if station.has_reception_changed(now) {
            station.refresh(now);
        }
        Ok(station)
    }

    /// Has it prune what is older than so many days; with 0, nothing.
    pub fn keep_days(&mut self, days: u16) {
        self.upkeep.keep = (days > 0).then(|| SignedDuration::from_hours(24 * i64::from(days)));
    }

    /// Takes in events that came together. The board shows them at once; their changes may be judged later.
    pub fn receive(&mut self, events: Vec<Event>, now: Timestamp) {
        let (mut more_follows, mut is_heard, board) = (None, false, self.keeper.board.clone());
        for event in events {
            match event {
                Event::Delivery(delivery) => {
                    // One burst can end while another goes on.
                    more_follows = Some(delivery.more && more_follows != Some(false));
                    let source = delivery.source.clone();
                    let mut note =
                        |extract: &Extract| self.trust.note(&source, extract, &board, now);
                    self.news.extend(self.intake.deliver(delivery, now, &self.archive, &mut note));
                }
                Event::Reread(origin) => self.intake.queue(Write::Retried { origin }),
                Event::Checkpoint(note) => self.intake.queue(Write::Checkpoint(note)),
                Event::Health(health) => {
                    is_heard = true;
                    self.trust.hear(health, &board, now);
                }
            }
        }
        self.store(now);
        if let Some(more_follows) = more_follows {
            // After its first part, a burst moves the board only at each tick.
            self.keeper.is_behind = true;
            if !more_follows || !self.judge.is_waiting() {
                self.refresh(now);
            }
            self.judge.schedule(&self.keeper.board, more_follows, now);
        } else if is_heard && self.has_reception_changed(now) {
            self.refresh(now);
        }
        if self.judge.is_due(now) {
            self.judge(now);
        }
    }

    pub fn command(&mut self, command: Command) {
        match command {
            Command::Seen(changes) => {
                Arc::make_mut(&mut self.judge.log).mark_seen(&changes);
                let names = changes.iter().map(|it| it.names(self.keeper.board.moment.drill));
                self.intake.queue(Write::Seen(names.collect()));
            }
            Command::Unseen(changes) => {
                Arc::make_mut(&mut self.judge.log).mark_unseen(&changes);
                let names = changes.iter().map(|it| it.names(self.keeper.board.moment.drill));
                self.intake.queue(Write::Unseen(names.collect()));
            }
            Command::ToggleMine(place) => {
                let (mine, note) = mine::toggled(&self.mine, place);
                self.mine = mine;
                self.intake.queue(Write::Checkpoint(note));
            }
        }
    }

    /// Call it a few times a second. It stores what is waiting, follows other writers, and lets rows run out.
    pub fn tick(&mut self, now: Timestamp) {
        let is_reopened = self.loss.update(&mut self.archive, now);
        if is_reopened {
            self.upkeep.restart();
        }
        let beats = self.trust.is_beat_due(now) || is_reopened;
        if beats {
            self.trust.beat(now, true);
        }
        let stored = self.store(now) || is_reopened;
        self.judge.catch_up(&mut self.archive, &mut self.intake, now);
        let peers_wrote = self.peers.have_written(&self.archive);
        if (peers_wrote || beats)
            && let Err(error) = self.read_shared(now)
        {
            self.intake.report(error, now);
        }
        let arrived = peers_wrote && self.archive.last_seq() != Ok(self.keeper.through);
        if stored || arrived || self.keeper.has_aged(now) {
            self.refresh(now);
            // There is no telling whether another program is in the middle of a burst.
            if stored || arrived || !self.judge.is_waiting() {
                self.judge.schedule(&self.keeper.board, arrived, now);
            }
        } else if self.keeper.is_behind || (peers_wrote && self.has_reception_changed(now)) {
            self.refresh(now);
        }
        if self.judge.is_due(now) {
            self.judge(now);
        }
    }

    /// Whether [`Self::do_chore`] may find something to do. Chores wait until all is stored and judged,
    /// unless the disk is full: then only pruning can help.
    pub fn has_chores(&self, now: Timestamp) -> bool {
        let is_full = || self.intake.fault().is_some_and(|it| it.error.is_full());
        self.upkeep.is_due(now) && (self.intake.is_empty() || is_full()) && !self.judge.is_waiting()
    }

    /// True if there was one.
    pub fn do_chore(&mut self, now: Timestamp) -> bool {
        let board = &self.keeper.board;
        let trust = self.trust.assess(board, now);
        // An archive that is only being looked at is left alone.
        let may_prune = !board.moment.drill && trust.is_fed();
        let has_worked = self.upkeep.step(&mut self.archive, may_prune, now);
        if trust.reindexed_since.is_some() {
            self.count(now);
            self.keeper.is_behind |= self.archive.reindexed_since() == Ok(None);
        }
        has_worked
    }

    /// Judges what is left, and stores what it can. Returns the fault if some telegrams could not be stored.
    pub fn finish(&mut self, now: Timestamp) -> Option<Fault> {
        self.judge(now);
        self.trust.beat(now, false);
        self.queue_trust(now);
        if let Err(error) = self.archive.set_busy_timeout(Duration::from_secs(2)) {
            self.intake.report(error, now);
        }
        self.intake.flush_now(&mut self.archive, now);
        self.judge.catch_up(&mut self.archive, &mut self.intake, now);
        self.intake.fault().filter(|fault| fault.unsaved > 0)
    }

    pub fn snapshot(&self, now: Timestamp) -> Snapshot {
        let mut trust = self.trust.assess(&self.keeper.board, now);
        trust.archive_loss = self.loss.last.clone();
        let lasting_loss = self.loss.last.as_ref().filter(|it| it.ended.is_none());
        trust.stale.extend(lasting_loss.map(ArchiveLoss::stale));
        let has_worse_fault = self.intake.fault().is_some() || lasting_loss.is_some();
        trust.upkeep_failure = self.upkeep.failure.clone().filter(|_| !has_worse_fault);
        Snapshot {
            board: self.keeper.board.clone(),
            log: self.judge.log.clone(),
            trust,
            fault: self.intake.lasting_fault(now),
            mine: self.mine.clone(),
            last_seq: self.keeper.through,
        }
    }

    pub fn take_news(&mut self) -> Vec<News> {
        std::mem::take(&mut self.news)
    }

    fn queue_trust(&mut self, now: Timestamp) {
        for write in self.trust.take_writes(&self.keeper.board, now) {
            self.intake.queue(write);
        }
    }

    /// True if telegrams were stored.
    fn store(&mut self, now: Timestamp) -> bool {
        self.queue_trust(now);
        self.intake.flush(&mut self.archive, now)
    }

    fn has_reception_changed(&self, now: Timestamp) -> bool {
        self.trust.reception(&self.archive, &self.keeper.board, now)
            != self.keeper.board.known.reception
    }

    fn refresh(&mut self, now: Timestamp) {
        // Read before the telegrams, so that it never vouches for one that the board lacks.
        let reception = self.trust.reception(&self.archive, &self.keeper.board, now);
        let was_summary = self.keeper.board.last_summary();
        self.keeper.refresh(&mut self.archive, &mut self.intake, reception, now);
        // A summary can end the staleness by which that reception was judged.
        if self.keeper.board.last_summary() != was_summary && self.has_reception_changed(now) {
            return self.refresh(now);
        }
        self.count(now);
    }

    fn count(&mut self, now: Timestamp) {
        if let Err(error) = self.trust.count(&self.archive, self.keeper.board.moment) {
            self.intake.report(error, now);
        }
    }

    fn read_shared(&mut self, now: Timestamp) -> Result<(), archive::Error> {
        let drill = self.keeper.board.moment.drill;
        self.trust.read(&self.archive, Moment::live(now, drill))?;
        // What is in memory is ahead of the archive until the queue is stored.
        if self.intake.is_empty() {
            self.mine = mine::load(&self.archive, &self.configured_places)?;
            if let Some(log) =
                self.peers.revised_log(&self.archive, self.intake.take_revisions(), drill)?
            {
                self.trust.add_bad_records(&log.bad_records);
                self.judge.log = log.into();
            }
        }
        Ok(())
    }

    fn judge(&mut self, now: Timestamp) {
        if self.keeper.is_behind {
            self.refresh(now);
        }
        self.news.extend(self.judge.judge(&self.keeper, &self.archive, &mut self.intake));
    }
}

impl Snapshot {
    pub fn is_same(&self, other: &Self) -> bool {
        self.has_same_rows(other) && (&self.trust, &self.fault) == (&other.trust, &other.fault)
    }

    pub fn has_same_rows(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.board, &other.board)
            && Arc::ptr_eq(&self.log, &other.log)
            && self.mine == other.mine
    }
}

#[cfg(test)]
mod tests;
