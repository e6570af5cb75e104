//! Builds boards from the archive, without a running engine.

use jiff::{SignedDuration, Timestamp};

use super::change_log::ChangeLog;
use super::health_tracker::{HealthSummary, HealthTracker};
use crate::archive::{Archive, Error};
use crate::board::{Board, ChangeKind};
use crate::changes;
use crate::hazards::Moment;
use crate::places::Places;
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
    let (board, mut log) = (board_at(archive, Moment::past(then, drill))?, ChangeLog::default());
    if let Some(last) = archive.step(shifted(then, SignedDuration::from_millis(1)), false, drill)? {
        let mut found =
            changes::between(archive, &Places::Everywhere, last, Moment::past(last, drill))?;
        found.retain(|it| it.change.kind != ChangeKind::Expired);
        for same in found.chunk_by(|a, b| a.time == b.time) {
            log.record(
                &Vec::from_iter(same.iter().map(|it| it.change.clone())),
                same[0].time,
                &Places::Everywhere,
                then,
            );
        }
    }
    Ok((board, log))
}
