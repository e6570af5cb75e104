//! Puts each live telegram's news in the outbox once, however many programs judge it.
//!
//! The archive knows through which original that was done, and takes news only from there on. A
//! program that diffed from elsewhere, having lost a race or followed a crash, judges again.

use super::change_set::{ChangeSet, by_cause};
use crate::archive::{Archive, Arrival, Error, OutboxBatch, OutboxEntry, Seq};
use crate::board::{Board, ChangeKind, changes};
use crate::json;

/// `all` are the live telegrams' between the originals `from` and `through`.
pub fn outbox_batch<'a>(
    archive: &Archive,
    all: impl Iterator<Item = &'a ChangeSet>,
    from: Seq,
    through: Seq,
) -> OutboxBatch {
    // If that cannot be read, the news is recorded to be safe.
    let is_wanted = archive.has_subscriptions().unwrap_or(true);
    let saved = |change_set: &ChangeSet| {
        let first =
            change_set.changes.first().filter(|it| is_wanted && it.kind != ChangeKind::Expired)?;
        Some(OutboxEntry {
            cause: first.cause.clone(),
            json: json::encode(change_set).into_bytes(),
        })
    };
    OutboxBatch { from, through, news: all.filter_map(saved).collect() }
}

/// What the archive still lacks of `board`, which has the originals up to `through` and no others.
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
            Board::after(&board.rows, &telegrams, board.moment, board.known.reception.clone());
        for (issued, (cause, _), changes) in by_cause(changes(&before, board), board) {
            if archive.arrival(&cause)? == Some(Arrival::Live) {
                all.push(ChangeSet { changes, issued });
            }
        }
    }
    Ok(Some(outbox_batch(archive, all.iter(), from, through)))
}
