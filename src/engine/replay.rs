//! The changes of a period, worked out from its telegrams.
//!
//! The archive gives the first board's telegrams. Each later board is built in memory from the previous
//! board's inputs and the next telegrams, narrowed to the places.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use crate::archive::{Archive, Error};
use crate::board::{Board, Change, ChangeKind, changes, concerns};
use crate::hazards::{CategoryFlag, Extract, InfoType, LevelInTelegram, Moment, Reception, RowKey};
use crate::places::Places;
use crate::time::shifted;

/// An old-type telegram is read this much later, so that its 2026 counterparts make the change.
const COUNTERPART_DELAY: SignedDuration = SignedDuration::from_mins(2);

/// A change as it reads in the places.
#[derive(Clone, Debug)]
pub struct TimedChange {
    pub change: Change,
    /// JMA's time of issue; for a correction or cancellation, of sending; or when the row ran out.
    pub time: Timestamp,
    /// Whether the row is new only to the archive: its telegram says that the level continues.
    pub continues: bool,
    pub is_correction: bool,
}

/// What changed for the places from `since` up to the board `end`, oldest first.
pub fn replay(
    archive: &mut Archive,
    places: &Places,
    since: Timestamp,
    end: &Board,
) -> Result<Vec<TimedChange>, Error> {
    let start = Moment::past(shifted(since, -SignedDuration::from_millis(1)), end.moment.drill);
    let inputs = archive.inputs(start)?;
    let telegrams: Vec<_> = inputs.into_iter().filter_map(|it| relevant_part(places, it)).collect();
    let mut replay = Replay {
        archive,
        places,
        until: end.moment.now,
        board: Board::new(&telegrams, start, Reception::new()),
        telegrams,
        waiting: BTreeMap::new(),
        found: Vec::new(),
    };
    let narrow = |extract| relevant_part(places, extract);
    archive.each_between(since, end.moment.without_future_dated(), narrow, |extract| {
        replay.read_before(extract.press)?;
        let waits =
            extract.payload.get().is_some_and(|it| it.awaits_counterpart(&extract, &end.context));
        let due = if waits { shifted(extract.press, COUNTERPART_DELAY) } else { extract.press };
        replay.waiting.entry(due).or_default().push(extract);
        Ok(())
    })?;
    replay.read_before(Timestamp::MAX)?;
    replay.expire_rows(end.moment.now);
    Ok(in_order(replay.found))
}

struct Replay<'a> {
    archive: &'a Archive,
    places: &'a Places,
    until: Timestamp,
    board: Board,
    /// The telegrams that the next board may need.
    telegrams: Vec<Arc<Extract>>,
    /// Telegrams not yet read, by the time at which they are due.
    waiting: BTreeMap<Timestamp, Vec<Arc<Extract>>>,
    found: Vec<TimedChange>,
}

impl Replay<'_> {
    fn read_before(&mut self, time: Timestamp) -> Result<(), Error> {
        while let Some(first) = self.waiting.first_entry().filter(|it| *it.key() < time) {
            let (due, arrivals) = first.remove_entry();
            let now = due.min(self.until);
            self.expire_rows(now);
            // A correction or cancellation can uncover telegrams that the last board did not need.
            for amendment in arrivals.iter().filter(|it| it.info_type != InfoType::Issue) {
                let earlier = self.archive.predecessors(amendment)?.into_iter();
                self.telegrams.extend(earlier.filter_map(|it| relevant_part(self.places, it)));
            }
            self.step(Moment { now, cutoff: due, ..self.board.moment }, &arrivals);
        }
        Ok(())
    }

    fn expire_rows(&mut self, through: Timestamp) {
        while let Some(now) = self.board.next_expiry.filter(|it| *it <= through) {
            let last = self.board.moment;
            self.step(Moment { now, cutoff: last.cutoff.max(now), ..last }, &[]);
        }
    }

    fn step(&mut self, moment: Moment, arrivals: &[Arc<Extract>]) {
        self.telegrams.extend_from_slice(arrivals);
        let board = Board::after(&self.board.rows, &self.telegrams, moment, Reception::new());
        let local =
            changes(&self.board, &board).into_iter().filter_map(|it| local(it, self.places));
        self.found.extend(local.map(|change| timed(change, arrivals, moment.now)));
        let earliest = shifted(moment.now, -Archive::SHORT_LIVED_WINDOW);
        self.telegrams.retain(|it| it.is_short_lived() && it.press >= earliest);
        self.telegrams.extend(board.inputs.iter().filter(|it| !it.is_short_lived()).cloned());
        self.board = board;
    }
}

/// The part of a telegram that can affect the places.
fn relevant_part(places: &Places, extract: Arc<Extract>) -> Option<Arc<Extract>> {
    let category = extract.categories().first().filter(|_| extract.payload.get().is_some())?;
    category.owner().relevant_part(extract, places)
}

fn local(change: Change, places: &Places) -> Option<Change> {
    let was_here = change.before().is_some_and(|row| concerns(row, places));
    let is_here = concerns(&change.row, places);
    if change.only_spreads() || !(was_here || is_here) {
        return None;
    }
    let mut change = change.in_places(places);
    if change.kind == ChangeKind::Issued && !was_here {
        change.replaced = None;
    }
    (is_here || change.kind > ChangeKind::Issued).then_some(change)
}

fn timed(change: Change, arrivals: &[Arc<Extract>], now: Timestamp) -> TimedChange {
    let (row, cause) = (&change.row, arrivals.iter().find(|it| it.id == change.cause));
    let time = match cause {
        None => now,
        Some(cause) if cause.info_type != InfoType::Issue => cause.press,
        // A summary gives each row's own time.
        Some(cause) if !change.ended && cause.id == row.telegram => row.issued,
        Some(cause) => cause.report,
    };
    let cause_stating_onset = cause.filter(|_| row.category().has(CategoryFlag::StatesOnset));
    let level = cause_stating_onset.and_then(|cause| row.data.get().level_in(row, cause));
    let continues = change.before().is_none() && matches!(level, Some(LevelInTelegram::Continued));
    let is_correction = cause.is_some_and(|it| it.info_type == InfoType::Correction);
    TimedChange { change, time, continues, is_correction }
}

/// Sorts by JMA's times, but never swaps one row's changes, so that its last change is its state.
fn in_order(found: Vec<TimedChange>) -> Vec<TimedChange> {
    let mut latest: HashMap<RowKey, Timestamp> = HashMap::new();
    let with_sort_time = |timed: TimedChange| {
        let time = latest.entry(timed.change.row.key()).or_insert(timed.time);
        *time = timed.time.max(*time);
        (*time, timed)
    };
    let mut sorted: Vec<_> = found.into_iter().map(with_sort_time).collect();
    sorted.sort_by_key(|(time, _)| *time);
    sorted.into_iter().map(|(_, timed)| timed).collect()
}
