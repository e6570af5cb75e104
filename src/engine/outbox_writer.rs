//! Puts each live telegram's changes in the outbox once, however many programs diff them.
//!
//! The archive stores the number of the last original whose changes are in the outbox, and accepts only
//! a batch that continues from that number. A program whose batch is refused diffs again from there.

use super::change_set::{ChangeSet, by_cause};
use crate::archive::{Archive, Arrival, Error, OutboxBatch, OutboxEntry, Seq};
use crate::board::{Board, ChangeKind, changes};
use crate::json;

/// `all` are the change sets of the live telegrams between the originals `from` and `through`.
pub fn outbox_batch<'a>(
    archive: &Archive,
    all: impl Iterator<Item = &'a ChangeSet>,
    from: Seq,
    through: Seq,
) -> OutboxBatch {
    // If the subscriptions cannot be read, record the changes to be safe.
    let is_wanted = archive.has_subscriptions().unwrap_or(true);
    let saved = |change_set: &ChangeSet| {
        let first =
            change_set.changes.first().filter(|it| is_wanted && it.kind != ChangeKind::Expired)?;
        Some(OutboxEntry {
            cause: first.cause.clone(),
            json: json::encode(change_set).into_bytes(),
        })
    };
    OutboxBatch { from, through, entries: all.filter_map(saved).collect() }
}

/// The batch that the outbox still lacks. `board` has exactly the originals up to `through`.
pub fn catch_up(
    archive: &mut Archive,
    board: &Board,
    through: Seq,
) -> Result<Option<OutboxBatch>, Error> {
    let from = archive.diffed_through(board.moment.drill)?;
    if from >= through {
        return Ok(None);
    }
    let (first_live, mut all) = (archive.first_live_after(from)?, Vec::new());
    if (1..=through).contains(&first_live) && !board.moment.drill && archive.has_subscriptions()? {
        let telegrams = archive.inputs_through(board.moment, first_live - 1)?;
        let before =
            Board::after(&board.rows, &telegrams, board.moment, board.context.reception.clone());
        for (issued, (cause, _), changes) in by_cause(changes(&before, board), board) {
            if archive.arrival(&cause)? == Some(Arrival::Live) {
                all.push(ChangeSet { changes, issued });
            }
        }
    }
    Ok(Some(outbox_batch(archive, all.iter(), from, through)))
}
