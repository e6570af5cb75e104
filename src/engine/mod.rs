//! Stores what the sources deliver, keeps the live board current, and finds its changes.
//! The engine is synchronous, and takes the time as an argument.

mod change_detector;
mod change_log;
mod change_set;
mod folder_coverage;
mod health_tracker;
mod live_board;
mod loss;
mod maintenance;
mod marks;
mod my_places;
mod outbox_writer;
mod past;
mod peers;
mod records;
mod seen;
mod stale;
mod thread;
mod write_queue;

use std::sync::Arc;
use std::time::Duration;

use jiff::{SignedDuration, Timestamp};

use self::change_detector::ChangeDetector;
use self::health_tracker::HealthTracker;
use self::live_board::LiveBoard;
use self::loss::LossTracker;
use self::maintenance::Maintenance;
use self::my_places::MyPlaces;
use self::peers::Peers;
use self::seen::SeenTracker;
use self::write_queue::WriteQueue;
use crate::archive::{self, Archive, Seq, Write};
use crate::board::Board;
use crate::hazards::{Extract, Moment};
use crate::places::{Place, Places};
use crate::sources::Event;

pub use change_log::{ChangeEntry, ChangeLog};
pub use change_set::{ChangeSet, log_name};
pub use health_tracker::{HealthSummary, LOW_DISK_MB};
#[cfg(test)]
pub use loss::ArchiveLoss;
pub use my_places::my_places;
pub use past::{board_at, live_board, past_view};
pub use records::check_record;
pub use stale::{Reason, Stale, failing};
pub use thread::{EngineHandle, spawn};
pub use write_queue::{EngineEvent, Fault};

/// Everything that a monitor shows of the present.
#[derive(Clone)]
pub struct Snapshot {
    pub board: Arc<Board>,
    pub log: Arc<ChangeLog>,
    pub health: HealthSummary,
    pub fault: Option<Fault>,
    pub mine: Places,
    /// The configured places that an earlier release let the user remove with a key.
    pub removed_places: Vec<Place>,
    pub last_seq: Seq,
    /// Changes whenever the stored changes and periods may have.
    pub changes_revision: i64,
    /// Whether another program's marking has left nothing to undo.
    pub is_undo_lost: bool,
}

#[derive(Default)]
pub struct EngineSettings {
    pub drill: bool,
    /// The places that the configuration names.
    pub places: Vec<Place>,
    /// Older telegrams are pruned. With 0, none is.
    pub keep_days: u16,
    /// Older changes get no mark. With 0, all do.
    pub max_age_hours: u32,
}

pub enum EngineCommand {
    Seen(Vec<Arc<ChangeEntry>>),
    /// The user has seen the whole board, whose marks these are.
    AllSeen(Vec<Arc<ChangeEntry>>),
    /// Takes back this program's last marking.
    UndoSeen,
    AddPlace(Place),
    /// Has no effect on a place that the configuration names.
    RemovePlace(Place),
}

pub struct Engine {
    archive: Archive,
    write_queue: WriteQueue,
    live_board: LiveBoard,
    detector: ChangeDetector,
    loss: LossTracker,
    peers: Peers,
    health: HealthTracker,
    maintenance: Maintenance,
    mine: MyPlaces,
    seen: SeenTracker,
    /// The revision of the stored changes, and when it was read.
    changes_revision: i64,
    revision_read: Timestamp,
    outgoing: Vec<EngineEvent>,
}

impl Engine {
    /// Without pruning, and with marks at any age.
    #[cfg(test)]
    pub fn new(
        archive: Archive,
        drill: bool,
        places: Vec<Place>,
        now: Timestamp,
    ) -> Result<Self, archive::Error> {
        Self::with_settings(
            archive,
            EngineSettings { drill, places, ..EngineSettings::default() },
            now,
        )
    }

    pub fn with_settings(
        mut archive: Archive,
        settings: EngineSettings,
        now: Timestamp,
    ) -> Result<Self, archive::Error> {
        let EngineSettings { drill, places, keep_days, max_age_hours } = settings;
        // The screen must not wait for a lock: what cannot be stored now is stored a moment later.
        archive.set_busy_timeout(Duration::from_millis(100))?;
        let bad_positions = archive.reset_bad_positions()?;
        let (peers, last_seq) = (Peers::new(&archive)?, archive.last_seq()?);
        // Telegrams stored just before a crash have not had their marks and alarms yet.
        let first_undiffed = archive.first_live_after(archive.diffed_through(drill)?)?;
        let diffed_through = if first_undiffed > 0 { first_undiffed - 1 } else { last_seq };
        let live_board = LiveBoard::new(&mut archive, Moment::live(now, drill), diffed_through)?;
        let mut health = HealthTracker::new(&archive, live_board.board.moment)?;
        health.add_bad_records(&bad_positions);
        let detector = ChangeDetector::new(&live_board, max_age_hours);
        let (write_queue, loss, outgoing) = Default::default();
        let maintenance = Maintenance::new(keep_days);
        let mut engine = Self {
            archive,
            write_queue,
            live_board,
            detector,
            loss,
            peers,
            health,
            maintenance,
            mine: MyPlaces::new(places),
            seen: SeenTracker::new(drill),
            changes_revision: 0,
            revision_read: now,
            outgoing,
        };
        engine.read_shared(now)?;
        if diffed_through < last_seq {
            engine.refresh(now);
            engine.detect_changes(now);
        }
        if engine.has_reception_changed(now) {
            engine.refresh(now);
        }
        Ok(engine)
    }

    /// Takes in events that came together. The board shows them at once; their changes may be diffed later.
    pub fn receive(&mut self, events: Vec<Event>, now: Timestamp) {
        let (mut more_follows, mut has_health, board) =
            (None, false, self.live_board.board.clone());
        for event in events {
            match event {
                Event::Delivery(delivery) => {
                    // One burst can end while another goes on.
                    more_follows = Some(delivery.more && more_follows != Some(false));
                    let source = delivery.source.clone();
                    let mut record = |extract: &Extract| {
                        self.health.record_telegram(&source, extract, &board, now)
                    };
                    let refused =
                        self.write_queue.deliver(delivery, now, &self.archive, &mut record);
                    self.outgoing.extend(refused);
                }
                Event::Reread(origin) => self.write_queue.queue(Write::Retried { origin }),
                Event::Replaced(origin) => self.write_queue.queue(Write::Replaced { origin }),
                Event::Checkpoint(checkpoint) => {
                    self.write_queue.queue(Write::Checkpoint(checkpoint))
                }
                Event::Health(health) => {
                    has_health = true;
                    self.health.update_health(health, &board, now);
                }
            }
        }
        self.store(now);
        if let Some(more_follows) = more_follows {
            // After its first part, a burst moves the board only at each tick.
            self.live_board.is_behind = true;
            if !more_follows || !self.detector.is_waiting() {
                self.refresh(now);
            }
            self.detector.schedule(&self.live_board.board, more_follows, now);
        } else if has_health && self.has_reception_changed(now) {
            self.refresh(now);
        }
        if self.detector.is_due(now) {
            self.detect_changes(now);
        }
    }

    pub fn command(&mut self, command: EngineCommand) {
        let (seen, log) = (&mut self.seen, &mut self.detector.log);
        self.write_queue.queue(match command {
            EngineCommand::Seen(changes) => seen.mark_seen(Arc::make_mut(log), changes, false),
            EngineCommand::AllSeen(changes) => seen.mark_seen(Arc::make_mut(log), changes, true),
            EngineCommand::UndoSeen => seen.undo(Arc::make_mut(log)),
            EngineCommand::AddPlace(place) => Write::Checkpoint(self.mine.add(place)),
            EngineCommand::RemovePlace(place) => Write::Checkpoint(self.mine.remove(&place)),
        });
    }

    /// Call a few times a second. Stores the queue, follows other writers, and lets rows expire.
    pub fn tick(&mut self, now: Timestamp) {
        let is_reopened = self.loss.update(&mut self.archive, now);
        if is_reopened {
            self.maintenance.restart();
            self.seen.restart();
        }
        let writes_liveness = self.health.is_liveness_due(now) || is_reopened;
        if writes_liveness {
            self.health.write_liveness(now, true);
        }
        let stored = self.store(now) || is_reopened;
        self.detector.catch_up(&mut self.archive, &mut self.write_queue, now);
        let peers_wrote = self.peers.have_written(&self.archive);
        if (peers_wrote || writes_liveness)
            && let Err(error) = self.read_shared(now)
        {
            self.write_queue.report(error, now);
        }
        if writes_liveness && let Some(write) = self.seen.expire(&mut self.detector.log, now) {
            self.write_queue.queue(write);
        }
        let arrived = peers_wrote && self.archive.last_seq() != Ok(self.live_board.through);
        if stored || arrived || self.live_board.has_aged(now) {
            self.refresh(now);
            // There is no telling whether another program is in the middle of a burst.
            if stored || arrived || !self.detector.is_waiting() {
                self.detector.schedule(&self.live_board.board, arrived, now);
            }
        } else if self.live_board.is_behind || (peers_wrote && self.has_reception_changed(now)) {
            self.refresh(now);
        }
        if self.detector.is_due(now) {
            self.detect_changes(now);
        }
    }

    /// Stores the changes just found, so that the channels need not wait for the next tick.
    fn store_changes(&mut self, now: Timestamp) {
        if !self.outgoing.is_empty() && self.write_queue.fault().is_none() {
            self.write_queue.flush(&mut self.archive, now);
        }
    }

    /// Whether [`Self::do_task`] may find something to do. Tasks wait until all is stored and diffed,
    /// unless the disk is full: then only pruning can help.
    pub fn has_tasks(&self, now: Timestamp) -> bool {
        let is_full = || self.write_queue.fault().is_some_and(|it| it.error.is_full());
        self.maintenance.is_due(now)
            && (self.write_queue.is_empty() || is_full())
            && !self.detector.is_waiting()
    }

    /// True if there was a task to do.
    pub fn do_task(&mut self, now: Timestamp) -> bool {
        let health = self.health_summary(now);
        // An archive that is only being looked at is left alone.
        let drill = self.live_board.board.moment.drill;
        let has_worked =
            self.maintenance.step(&mut self.archive, drill, !drill && health.is_fed(), now);
        // The screen asks for its rows' times at each revision, so a long task gives one only every second.
        if !has_worked
            || now.duration_since(self.revision_read).abs() >= SignedDuration::from_secs(1)
        {
            self.changes_revision = self.archive.steps_revision().unwrap_or(self.changes_revision);
            self.revision_read = now;
        }
        if health.reindexed_since.is_some() {
            self.refresh_counters(now);
            self.live_board.is_behind |= self.archive.reindexed_since() == Ok(None);
        }
        has_worked
    }

    /// Diffs and stores what is left. Returns the fault if some telegrams could not be stored.
    pub fn finish(&mut self, now: Timestamp) -> Option<Fault> {
        self.detect_changes(now);
        self.health.write_liveness(now, false);
        self.queue_health_writes(now);
        if let Err(error) = self.archive.set_busy_timeout(Duration::from_secs(2)) {
            self.write_queue.report(error, now);
        }
        self.write_queue.flush_now(&mut self.archive, now);
        self.detector.catch_up(&mut self.archive, &mut self.write_queue, now);
        self.write_queue.fault().filter(|fault| fault.unsaved > 0)
    }

    pub fn snapshot(&self, now: Timestamp) -> Snapshot {
        Snapshot {
            board: self.live_board.board.clone(),
            log: self.detector.log.clone(),
            health: self.health_summary(now),
            fault: self.write_queue.lasting_fault(now),
            mine: self.mine.all.clone(),
            removed_places: self.mine.removed.clone(),
            changes_revision: self.changes_revision,
            is_undo_lost: self.seen.is_undo_lost,
            last_seq: self.live_board.through,
        }
    }

    pub fn take_events(&mut self) -> Vec<EngineEvent> {
        std::mem::take(&mut self.outgoing)
    }

    fn health_summary(&self, now: Timestamp) -> HealthSummary {
        // A failure to store telegrams is shown instead.
        let failure =
            self.maintenance.failure.as_ref().filter(|_| self.write_queue.fault().is_none());
        self.health.summary(&self.live_board.board, self.loss.last.as_ref(), failure, now)
    }

    fn queue_health_writes(&mut self, now: Timestamp) {
        for write in self.health.take_writes(&self.live_board.board, now) {
            self.write_queue.queue(write);
        }
    }

    /// True if telegrams were stored.
    fn store(&mut self, now: Timestamp) -> bool {
        self.queue_health_writes(now);
        self.write_queue.flush(&mut self.archive, now)
    }

    fn has_reception_changed(&self, now: Timestamp) -> bool {
        self.health.reception(&self.archive, &self.live_board.board, now)
            != self.live_board.board.context.reception
    }

    fn refresh(&mut self, now: Timestamp) {
        // Read reception first, so that it never counts as complete with a telegram that the board lacks.
        let reception = self.health.reception(&self.archive, &self.live_board.board, now);
        let was_summary = self.live_board.board.last_summary();
        self.live_board.refresh(&mut self.archive, &mut self.write_queue, reception, now);
        // A new summary can end the staleness that `reception` was computed from.
        if self.live_board.board.last_summary() != was_summary && self.has_reception_changed(now) {
            return self.refresh(now);
        }
        self.refresh_counters(now);
    }

    fn refresh_counters(&mut self, now: Timestamp) {
        if let Err(error) =
            self.health.refresh_counters(&self.archive, self.live_board.board.moment)
        {
            self.write_queue.report(error, now);
        }
    }

    fn read_shared(&mut self, now: Timestamp) -> Result<(), archive::Error> {
        let drill = self.live_board.board.moment.drill;
        self.health.read(&self.archive, Moment::live(now, drill))?;
        // What is in memory is ahead of the archive until the queue is stored.
        if self.write_queue.is_empty() {
            self.mine.load(&self.archive)?;
            self.health.add_bad_records(&self.seen.read(&self.archive, &mut self.detector.log)?);
        }
        Ok(())
    }

    fn detect_changes(&mut self, now: Timestamp) {
        if self.live_board.is_behind {
            self.refresh(now);
        }
        self.outgoing.extend(self.detector.detect_changes(
            &self.live_board,
            &self.mine.all,
            &self.archive,
            &mut self.write_queue,
        ));
    }
}

impl Snapshot {
    pub fn is_same(&self, other: &Self) -> bool {
        let rest = |it: &Self| (it.changes_revision, it.is_undo_lost);
        self.has_same_rows(other)
            && (&self.health, &self.fault, rest(self)) == (&other.health, &other.fault, rest(other))
    }

    pub fn has_same_rows(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.board, &other.board)
            && Arc::ptr_eq(&self.log, &other.log)
            && self.mine == other.mine
    }
}

#[cfg(test)]
mod tests;
