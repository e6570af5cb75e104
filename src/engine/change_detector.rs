//! Diffs the live board against the last one diffed, and decides when to do so.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::change_log::ChangeLog;
use super::change_set::{ChangeSet, by_cause, log_name};
use super::live_board::LiveBoard;
use super::outbox_writer;
use super::write_queue::{EngineEvent, WriteQueue};
use crate::archive::{Archive, Arrival, SavedChange, Seq, Write};
use crate::board::{Board, Change, changes};
use crate::hazards::{Extract, json_name};
use crate::places::Places;
use crate::time::shifted;

/// A burst is diffed as a whole, so that a level superseded within the burst raises no alarm.
const BURST_PAUSE: SignedDuration = SignedDuration::from_secs(1);
const BURST_LIMIT: SignedDuration = SignedDuration::from_secs(10);
/// An old-type telegram waits this long for its 2026 counterpart, so that the two make one change.
const COUNTERPART_WAIT: SignedDuration = SignedDuration::from_secs(2);

pub struct ChangeDetector {
    pub log: Arc<ChangeLog>,
    /// The board as of the last changes found, and the last original on it.
    diffed: Arc<Board>,
    through: Seq,
    /// Whether that board has telegrams that were not stored.
    has_unsaved: bool,
    /// Whether the outbox is known to have every change that was diffed.
    is_outbox_current: bool,
    /// When the undiffed arrivals began, and when they are due.
    undiffed: Option<(Timestamp, Timestamp)>,
}

impl ChangeDetector {
    pub fn new(live_board: &LiveBoard, max_age_hours: u32) -> Self {
        Self {
            log: ChangeLog::new(max_age_hours).into(),
            diffed: live_board.board.clone(),
            through: live_board.through,
            has_unsaved: false,
            is_outbox_current: false,
            undiffed: None,
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.undiffed.is_some()
    }

    /// If the clock was set back, the wait is over too.
    pub fn is_due(&self, now: Timestamp) -> bool {
        self.undiffed.is_some_and(|(first, due)| due <= now || now < first)
    }

    pub fn schedule(&mut self, board: &Board, more_may_follow: bool, now: Timestamp) {
        let (inputs, diffed) = (&board.inputs, &self.diffed.inputs);
        let is_new = |extract: &&Arc<Extract>| {
            diffed.binary_search_by(|it| it.order().cmp(&extract.order())).is_err()
        };
        let awaits_counterpart = |extract: &Arc<Extract>| {
            extract.payload.get().is_some_and(|it| it.awaits_counterpart(extract, &board.context))
        };
        let mut new = inputs.iter().filter(is_new).peekable();
        let wait = match new.peek().is_some() && new.all(awaits_counterpart) {
            true => COUNTERPART_WAIT,
            false if more_may_follow => BURST_PAUSE,
            false => SignedDuration::ZERO,
        };
        let first = self.undiffed.map_or(now, |(first, _)| first.min(now));
        self.undiffed = Some((first, shifted(now, wait).min(shifted(first, BURST_LIMIT))));
    }

    /// Marks the changes, queues them for the archive, and returns them telegram by telegram.
    pub fn detect_changes(
        &mut self,
        live_board: &LiveBoard,
        mine: &Places,
        archive: &Archive,
        write_queue: &mut WriteQueue,
    ) -> Vec<EngineEvent> {
        let (board, drill) = (&live_board.board, live_board.board.moment.drill);
        self.undiffed = None;
        let before = std::mem::replace(&mut self.diffed, board.clone());
        let (mut events, mut saved) = (Vec::new(), Vec::<Arc<dyn SavedChange>>::new());
        let all = changes(&before, board);
        write_queue.log_without_changes(&all);
        for (time, (cause, expired), changes) in by_cause(all, board) {
            let arrival = write_queue.arrival(&cause).or_else(|| {
                archive.arrival(&cause).unwrap_or_else(|error| {
                    write_queue.report(error, board.moment.now);
                    // A needless alarm is better than a missed one.
                    Some(Arrival::Live)
                })
            });
            let exclusion = why_no_alarm(arrival, drill);
            log_changes(&changes, exclusion);
            if arrival == Some(Arrival::Backfill) && !expired {
                continue;
            }
            let recorded =
                Arc::make_mut(&mut self.log).record(&changes, time, mine, board.moment.now);
            saved.extend(recorded.into_iter().map(|entry| entry as _));
            let change_set = ChangeSet { changes, issued: time }.into();
            events.push(EngineEvent::Changes { change_set, alarming: exclusion.is_none() });
        }
        write_queue.forget_diffed(board.moment);
        let from = std::mem::replace(&mut self.through, live_board.through);
        // Changes that involve unsaved telegrams reach the outbox later, through `catch_up`.
        let had_unsaved = std::mem::replace(&mut self.has_unsaved, live_board.has_unsaved);
        let live = events.iter().filter_map(|event| match event {
            EngineEvent::Changes { change_set, alarming: true } => Some(&**change_set),
            _ => None,
        });
        let outbox_batch = (!had_unsaved && !self.has_unsaved)
            .then(|| outbox_writer::outbox_batch(archive, live, from, self.through))
            .filter(|it| it.from != it.through || !it.entries.is_empty());
        if !saved.is_empty() || outbox_batch.is_some() {
            write_queue.queue(Write::Changes { drill, changes: saved, outbox_batch });
        }
        self.is_outbox_current &= from == self.through;
        events
    }

    /// Once the queue is stored, adds to the outbox any diffed changes that are missing there.
    pub fn catch_up(
        &mut self,
        archive: &mut Archive,
        write_queue: &mut WriteQueue,
        now: Timestamp,
    ) {
        if self.is_outbox_current || self.has_unsaved || !write_queue.is_empty() {
            return;
        }
        match outbox_writer::catch_up(archive, &self.diffed, self.through) {
            Ok(None) => self.is_outbox_current = true,
            Ok(outbox_batch) => {
                let drill = self.diffed.moment.drill;
                write_queue.queue(Write::Changes { drill, changes: Vec::new(), outbox_batch });
                write_queue.flush(archive, now);
            }
            Err(error) => write_queue.report(error, now),
        }
    }
}

/// Why a telegram's changes are kept from the alarms, in the words of the log.
fn why_no_alarm(arrival: Option<Arrival>, drill: bool) -> Option<&'static str> {
    match arrival {
        _ if drill => Some("is a drill"),
        Some(Arrival::Live) => None,
        Some(Arrival::Backfill) => Some("came as backfill"),
        Some(Arrival::Import) => Some("was imported"),
        None => Some("is not in the archive"),
    }
}

fn log_changes(changes: &[Change], exclusion: Option<&str>) {
    if !tracing::enabled!(tracing::Level::DEBUG) {
        return;
    }
    let why = exclusion.map_or_else(String::new, |it| format!(" {it}, so no alarm is raised"));
    for change in changes {
        let (name, kind) = (log_name(change), json_name(change.kind));
        tracing::debug!("{name} is now {kind} (telegram {:.12}{why})", change.cause);
    }
}
