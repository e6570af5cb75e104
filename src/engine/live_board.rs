//! Keeps the live board current.

use std::sync::Arc;

use jiff::Timestamp;

use super::write_queue::WriteQueue;
use crate::archive::{self, Archive, Seq};
use crate::board::Board;
use crate::hazards::{Extract, Moment, Reception};

pub struct LiveBoard {
    pub board: Arc<Board>,
    /// The last original that the board has.
    pub through: Seq,
    /// Part of a burst is stored, but not on the board yet.
    pub is_behind: bool,
    /// Whether the board has telegrams that are not stored.
    pub has_unsaved: bool,
    /// Kept, so that the board outlives an archive that can no longer be read.
    stored: Vec<Arc<Extract>>,
}

impl LiveBoard {
    pub fn new(
        archive: &mut Archive,
        moment: Moment,
        through: Seq,
    ) -> Result<Self, archive::Error> {
        let (reception, stored) =
            (archive.reception(moment)?, archive.inputs_through(moment, through)?);
        Ok(Self {
            board: Board::new(&stored, moment, reception).into(),
            through,
            is_behind: false,
            has_unsaved: false,
            stored,
        })
    }

    /// Time alone expires rows, ages them, and admits telegrams that were dated ahead.
    pub fn has_aged(&self, now: Timestamp) -> bool {
        let minute = |time: Timestamp| time.as_second() / 60;
        minute(now) != minute(self.board.moment.now)
            || self.board.next_expiry.is_some_and(|it| it <= now)
    }

    pub fn refresh(
        &mut self,
        archive: &mut Archive,
        write_queue: &mut WriteQueue,
        reception: Reception,
        now: Timestamp,
    ) {
        let moment = Moment::live(now, self.board.moment.drill);
        match archive.last_seq().and_then(|seq| Ok((seq, archive.inputs_through(moment, seq)?))) {
            Ok(read) => (self.through, self.stored) = read,
            Err(error) => write_queue.report(error, now),
        }
        let telegrams: Vec<_> =
            self.stored.iter().chain(write_queue.unsaved_extracts()).cloned().collect();
        self.board = Arc::new(Board::after(&self.board.rows, &telegrams, moment, reception));
        (self.is_behind, self.has_unsaved) = (false, telegrams.len() > self.stored.len());
    }
}
