//! Puts each live telegram's news in the outbox once, however many programs judge it.
//!
//! The archive knows through which original that was done, and takes news only from there on. A
//! program that judged from elsewhere, having lost a race or followed a crash, judges again.

use super::tidings::{Tidings, by_cause};
use crate::archive::{Archive, Arrival, Error, OutboxBatch, OutboxEntry, Seq};
use crate::board::{Board, ChangeKind, changes};
use crate::json;

/// `all` are the live telegrams' between the originals `from` and `through`.
pub fn outbox_batch<'a>(
    archive: &Archive,
    all: impl Iterator<Item = &'a Tidings>,
    from: Seq,
    through: Seq,
) -> OutboxBatch {
    // If that cannot be read, the news is recorded to be safe.
    let is_wanted = archive.has_subscriptions().unwrap_or(true);
    let saved = |tidings: &Tidings| {
        let first =
            tidings.changes.first().filter(|it| is_wanted && it.kind != ChangeKind::Expired)?;
        Some(OutboxEntry { cause: first.cause.clone(), json: json::encode(tidings).into_bytes() })
    };
    OutboxBatch { from, through, news: all.filter_map(saved).collect() }
}

/// What the archive still lacks of `board`, which has the originals up to `through` and no others.
pub fn catch_up(
    archive: &mut Archive,
    board: &Board,
    through: Seq,
) -> Result<Option<OutboxBatch>, Error> {
    let from = archive.judged_through(board.moment.drill)?;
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
                all.push(Tidings { changes, issued });
            }
        }
    }
    Ok(Some(outbox_batch(archive, all.iter(), from, through)))
}
