//! Judges what has changed: when to look, what to mark, and what to tell.

use std::collections::HashMap;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::intake::{Intake, News};
use super::keeper::Keeper;
use super::log::{Log, time_of};
use crate::archive::{Archive, Arrival, SavedChange, Seq, Write};
use crate::board::{Board, Change, ChangeKind, changes};
use crate::hazards::{Digest, Id};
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
    /// When the unjudged arrivals began, and when they are due.
    unjudged: Option<(Timestamp, Timestamp)>,
}

impl Judge {
    pub fn new(keeper: &Keeper) -> Self {
        Self {
            log: Arc::default(),
            judged: keeper.board.clone(),
            through: keeper.through,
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
        let (heads, judged) = (&board.heads, &self.judged.heads);
        let is_new = |digest: &&Arc<Digest>| {
            judged.binary_search_by(|it| it.order().cmp(&digest.order())).is_err()
        };
        let awaits_twin = |digest: &Arc<Digest>| {
            digest.content.get().is_some_and(|it| it.awaits_twin(digest, &board.known))
        };
        let mut new = heads.iter().filter(is_new).peekable();
        let wait = match new.peek().is_some() && new.all(awaits_twin) {
            true => TWIN_WAIT,
            false if more_may_follow => BURST_PAUSE,
            false => SignedDuration::ZERO,
        };
        let first = self.unjudged.map_or(now, |(first, _)| first.min(now));
        self.unjudged = Some((first, shifted(now, wait).min(shifted(first, BURST_LIMIT))));
    }

    /// Marks the changes, queues them for the archive, and returns them telegram by telegram.
    pub fn judge(
        &mut self,
        keeper: &Keeper,
        archive: &Archive,
        intake: &mut Intake,
        after_crash: bool,
    ) -> Vec<News> {
        let (board, drill) = (&keeper.board, keeper.board.moment.drill);
        self.unjudged = None;
        let before = std::mem::replace(&mut self.judged, board.clone());
        let (mut news, mut saved) = (Vec::new(), Vec::<Arc<dyn SavedChange>>::new());
        for (time, (cause, expired), changes) in by_cause(changes(&before, board), board) {
            let own = intake.brought(&cause);
            let arrival = own.or_else(|| archive.arrival(&cause).ok().flatten());
            if arrival == Some(Arrival::Backfill) && !expired {
                continue;
            }
            let log = Arc::make_mut(&mut self.log);
            saved.extend(changes.iter().filter_map(|change| Some(log.record(change, time)? as _)));
            let alarming = arrival == Some(Arrival::Live) && !drill;
            news.push(News::Changes { changes, time, alarming, own: own.is_some() || after_crash });
        }
        intake.forget_judged(board.moment);
        if !saved.is_empty() || self.through != keeper.through {
            self.through = keeper.through;
            intake.queue(Write::Changes { drill, changes: saved, through: self.through });
        }
        news
    }
}

/// Oldest first. What has run out goes apart from what its telegram brought.
fn by_cause(changes: Vec<Change>, board: &Board) -> Vec<(Timestamp, (Id, bool), Vec<Change>)> {
    let mut groups: HashMap<(Id, bool), Vec<Change>> = HashMap::new();
    for change in changes {
        groups
            .entry((change.cause.clone(), change.kind == ChangeKind::Expired))
            .or_default()
            .push(change);
    }
    let mut groups: Vec<_> =
        groups.into_iter().map(|(cause, it)| (time_of(&it[0], board), cause, it)).collect();
    groups.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
    groups
}
