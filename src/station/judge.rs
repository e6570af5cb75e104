//! Judges what has changed: when to look, what to mark, and what to tell.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::herald;
use super::intake::{Intake, News};
use super::keeper::Keeper;
use super::log::Log;
use super::tidings::{Tidings, by_cause};
use crate::archive::{Archive, Arrival, SavedChange, Seq, Write};
use crate::board::{Board, changes};
use crate::hazards::Extract;
use crate::time::shifted;

/// A burst is judged as a whole, so that what it supersedes itself raises no alarm; but not for ever.
const BURST_PAUSE: SignedDuration = SignedDuration::from_secs(1);

const BURST_LIMIT: SignedDuration = SignedDuration::from_secs(10);

/// An old-type telegram waits this long for its 2026 twin, so that the two make one change.
const TWIN_WAIT: SignedDuration = SignedDuration::from_secs(2);

pub struct Judge {
    pub log: Arc<Log>,
    /// The board as of the last changes found, and the last original on it.
    judged: Arc<Board>,
    through: Seq,
    /// Whether that board has telegrams that were not stored.
    has_unsaved: bool,
    /// Whether the outbox is known to have the news of all that was judged.
    is_announced: bool,
    /// When the unjudged arrivals began, and when they are due.
    unjudged: Option<(Timestamp, Timestamp)>,
}

impl Judge {
    pub fn new(keeper: &Keeper) -> Self {
        Self {
            log: Arc::default(),
            judged: keeper.board.clone(),
            through: keeper.through,
            has_unsaved: false,
            is_announced: false,
            unjudged: None,
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.unjudged.is_some()
    }

    /// If the clock was set back, the wait is over too.
    pub fn is_due(&self, now: Timestamp) -> bool {
        self.unjudged.is_some_and(|(first, due)| due <= now || now < first)
    }

    pub fn schedule(&mut self, board: &Board, more_may_follow: bool, now: Timestamp) {
        let (inputs, judged) = (&board.inputs, &self.judged.inputs);
        let is_new = |extract: &&Arc<Extract>| {
            judged.binary_search_by(|it| it.order().cmp(&extract.order())).is_err()
        };
        let awaits_counterpart = |extract: &Arc<Extract>| {
            extract.content.get().is_some_and(|it| it.awaits_counterpart(extract, &board.known))
        };
        let mut new = inputs.iter().filter(is_new).peekable();
        let wait = match new.peek().is_some() && new.all(awaits_counterpart) {
            true => TWIN_WAIT,
            false if more_may_follow => BURST_PAUSE,
            false => SignedDuration::ZERO,
        };
        let first = self.unjudged.map_or(now, |(first, _)| first.min(now));
        self.unjudged = Some((first, shifted(now, wait).min(shifted(first, BURST_LIMIT))));
    }

    /// Marks the changes, queues them for the archive, and returns them telegram by telegram.
    pub fn judge(&mut self, keeper: &Keeper, archive: &Archive, intake: &mut Intake) -> Vec<News> {
        let (board, drill) = (&keeper.board, keeper.board.moment.drill);
        self.unjudged = None;
        let before = std::mem::replace(&mut self.judged, board.clone());
        let (mut news, mut saved) = (Vec::new(), Vec::<Arc<dyn SavedChange>>::new());
        for (time, (cause, expired), changes) in by_cause(changes(&before, board), board) {
            let arrival = intake.brought(&cause).or_else(|| {
                archive.arrival(&cause).unwrap_or_else(|error| {
                    intake.report(error, board.moment.now);
                    // A needless alarm is better than a missed one.
                    Some(Arrival::Live)
                })
            });
            if arrival == Some(Arrival::Backfill) && !expired {
                continue;
            }
            let log = Arc::make_mut(&mut self.log);
            saved.extend(changes.iter().filter_map(|change| Some(log.record(change, time)? as _)));
            let alarming = arrival == Some(Arrival::Live) && !drill;
            news.push(News::Changes {
                tidings: Tidings { changes, issued: time }.into(),
                alarming,
            });
        }
        intake.forget_judged(board.moment);
        let from = std::mem::replace(&mut self.through, keeper.through);
        // News of a board that the archive cannot give again is left for the catching up.
        let had_unsaved = std::mem::replace(&mut self.has_unsaved, keeper.has_unsaved);
        let live = news.iter().filter_map(|news| match news {
            News::Changes { tidings, alarming: true } => Some(&**tidings),
            _ => None,
        });
        let outbox_batch = (!had_unsaved && !self.has_unsaved)
            .then(|| herald::outbox_batch(archive, live, from, self.through))
            .filter(|it| it.from != it.through || !it.news.is_empty());
        if !saved.is_empty() || outbox_batch.is_some() {
            intake.queue(Write::Changes { drill, changes: saved, outbox_batch });
        }
        self.is_announced &= from == self.through;
        news
    }

    /// Once all is stored, sees to it that the outbox has the news of all that was judged.
    pub fn catch_up(&mut self, archive: &mut Archive, intake: &mut Intake, now: Timestamp) {
        if self.is_announced || self.has_unsaved || !intake.is_empty() {
            return;
        }
        match herald::catch_up(archive, &self.judged, self.through) {
            Ok(None) => self.is_announced = true,
            Ok(outbox_batch) => {
                let drill = self.judged.moment.drill;
                intake.queue(Write::Changes { drill, changes: Vec::new(), outbox_batch });
                intake.flush(archive, now);
            }
            Err(error) => intake.report(error, now),
        }
    }
}
