//! Builds boards from the archive, without a running engine.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::change_log::{ChangeLog, time_of};
use super::health_tracker::{HealthSummary, HealthTracker};
use crate::archive::{Archive, Error};
use crate::board::{Board, Change, ChangeKind, changes};
use crate::hazards::{Extract, Moment, Reception};
use crate::time::shifted;

pub fn board_at(archive: &mut Archive, moment: Moment) -> Result<Board, Error> {
    let reception = archive.reception(moment)?;
    Ok(Board::new(&archive.inputs(moment)?, moment, reception))
}

/// The live board and its health, for a command such as `status`.
pub fn live_board(archive: &mut Archive, moment: Moment) -> Result<(Board, HealthSummary), Error> {
    let (tracker, mut board) = (HealthTracker::new(archive, moment)?, board_at(archive, moment)?);
    let reception = tracker.reception(archive, &board, moment.now);
    if reception != board.context.reception {
        board = Board::after(&board.rows, &archive.inputs(moment)?, moment, reception);
    }
    let summary = tracker.summary(&board, None, None, moment.now);
    Ok((board, summary))
}

/// The board as it stood, with the changes of the last telegram before then as its marks.
pub fn past_view(
    archive: &mut Archive,
    then: Timestamp,
    drill: bool,
) -> Result<(Board, ChangeLog), Error> {
    const INSTANT: SignedDuration = SignedDuration::from_millis(1);
    let mut log = ChangeLog::default();
    let Some(last) = archive.step(shifted(then, INSTANT), false, drill)? else {
        return Ok((board_at(archive, Moment::past(then, drill))?, log));
    };
    let before = board_at(archive, Moment::past(shifted(last, -INSTANT), drill))?;
    let board = board_at(archive, Moment::past(then, drill))?;
    let mut time = None;
    for change in
        changes(&before, &board).iter().filter(|change| change.kind != ChangeKind::Expired)
    {
        log.record(change, *time.get_or_insert_with(|| time_of(change, &board)));
    }
    Ok((board, log))
}

/// What a telegram changed against its predecessors in its streams, and whether it had any.
pub fn changed_by(archive: &Archive, extract: &Arc<Extract>) -> Result<(Vec<Change>, bool), Error> {
    let moment = Moment::past(extract.press, extract.is_drill());
    let mut telegrams = archive.predecessors(extract)?;
    let has_predecessor = !telegrams.is_empty();
    let before = Board::new(&telegrams, moment, Reception::new());
    telegrams.push(extract.clone());
    Ok((changes(&before, &Board::new(&telegrams, moment, Reception::new())), has_predecessor))
}
