//! The board's rows as the screen lists them, each with the mark of its unseen change.

use std::rc::Rc;
use std::sync::Arc;

use jiff::Timestamp;

use crate::board::{Board, Weight, concerns};
use crate::engine::{ChangeEntry, ChangeLog};
use crate::hazards::{Category, MergeCursor, Row, RowSubject, Text, Unconfirmed, Urgency};
use crate::places::{Place, Places};

/// A row of the board, or one that has ended and not been seen.
#[derive(Debug)]
pub struct RowView {
    pub row: Arc<Row>,
    pub mark: Option<Arc<ChangeEntry>>,
    pub ended: bool,
    pub mine: bool,
    // Copies, since sorting and counting thousands of rows through their pointers takes longer than a frame.
    pub category: Category,
    pub subject: Text,
    pub kind: Text,
    pub urgency: Urgency,
    pub has_conflict: bool,
    pub unconfirmed: Option<Unconfirmed>,
    pub issued: Timestamp,
    pub mark_weight: Option<Weight>,
}

impl RowView {
    pub fn new(
        row: &Arc<Row>,
        mark: Option<&Arc<ChangeEntry>>,
        ended: bool,
        mine: &Places,
    ) -> Rc<Self> {
        Rc::new(Self {
            row: row.clone(),
            mark: mark.cloned(),
            ended,
            mine: concerns(row, mine),
            category: row.category(),
            subject: row.subject.code.clone(),
            kind: row.kind.code.clone(),
            urgency: row.urgency(),
            has_conflict: row.data.get().has_conflict(),
            unconfirmed: row.unconfirmed,
            issued: row.issued,
            mark_weight: mark.map(|mark| mark.change.weight()),
        })
    }

    /// The rows in force in key order, then the ended rows. Unchanged views are reused from `earlier`.
    pub fn all(
        board: &Board,
        log: &ChangeLog,
        mine: &Places,
        earlier: &[Rc<Self>],
    ) -> Vec<Rc<Self>> {
        let (ended, marks): (Vec<_>, Vec<_>) =
            log.marks(board).partition(|(_, mark)| mark.change.ended);
        let (mut marks, mut earlier) =
            (MergeCursor::new(marks.into_iter()), earlier.iter().peekable());
        let in_force = board.rows.iter().map(|(key, row)| {
            let mark = marks.find(key);
            let is_same = |it: &&Rc<Self>| {
                Arc::ptr_eq(&it.row, row)
                    && it.mark.as_ref().map(Arc::as_ptr) == mark.map(Arc::as_ptr)
                    && !it.ended
            };
            // After a changed row, the other views of the same subject are rebuilt too, which costs little.
            while earlier
                .next_if(|it| {
                    !is_same(it) && (it.category, &it.subject) < (key.category, &key.subject)
                })
                .is_some()
            {}
            earlier.next_if(is_same).cloned().unwrap_or_else(|| Self::new(row, mark, false, mine))
        });
        let ended =
            ended.into_iter().map(|(_, it)| Self::new(&it.change.row, Some(it), true, mine));
        in_force.chain(ended).collect()
    }

    /// The sort priority. An ended row stays near the top, but never above a warning in force.
    pub fn priority(&self) -> u8 {
        match (self.ended, self.category.info().subject) {
            (true, _) => self.urgency.min(Urgency::Warning) as u8 * 2,
            (false, RowSubject::Volcano)
                if self.mark.is_some() && self.row.data.get().is_flash(&self.row) =>
            {
                u8::MAX
            }
            (false, _) => self.urgency as u8 * 2 + 1,
        }
    }

    /// The row as it applies to one place, such as a quake with that town's intensity.
    pub fn in_place(self: &Rc<Self>, place: &Place) -> Rc<Self> {
        let row = self.row.in_places(&Places::one(place));
        Rc::new(Self {
            kind: row.kind.code.clone(),
            urgency: row.urgency(),
            row,
            mark: self.mark.clone(),
            subject: self.subject.clone(),
            ..**self
        })
    }

    pub fn concerns(&self, place: &Place) -> bool {
        match self.category.info().subject {
            RowSubject::Area => place.touches_area(&self.subject),
            _ => self.row.concerns(place),
        }
    }
}
