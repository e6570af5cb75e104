//! The board's rows as the screen lists them, each with the mark of its unseen change.

use std::rc::Rc;
use std::sync::Arc;

use jiff::Timestamp;

use crate::board::{Board, ChangeKind, Weight, concerns};
use crate::engine::{ChangeEntry, ChangeLog};
use crate::hazards::{Category, MergeCursor, Row, RowSubject, Text, Unconfirmed, Urgency};
use crate::lang::Lang;
use crate::places::{Place, Places, area_name};

/// In force, the urgency, whether the row has an alert level, and its order within its hazard.
pub type Priority = (bool, Urgency, bool, u8);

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
    has_alert_level: bool,
    tiebreak: u8,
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
        let (urgency, tiebreak) = row.sort_key();
        Rc::new(Self {
            row: row.clone(),
            mark: mark.cloned(),
            ended,
            mine: concerns(row, mine),
            category: row.category(),
            subject: row.subject.code.clone(),
            kind: row.kind.code.clone(),
            urgency,
            has_alert_level: row.alert_level().is_some(),
            tiebreak,
            has_conflict: row.data.get().has_conflict(),
            unconfirmed: row.unconfirmed,
            issued: row.issued,
            mark_weight: mark.map(|mark| mark.change.weight()),
        })
    }

    /// The rows in force in key order, then the ended rows. Unchanged views are reused from `earlier`.
    /// Changes that were found by the time `faded` have no mark.
    pub fn all(
        board: &Board,
        log: &ChangeLog,
        mine: &Places,
        faded: Option<Timestamp>,
        earlier: &[Rc<Self>],
    ) -> Vec<Rc<Self>> {
        let (ended, marks): (Vec<_>, Vec<_>) = log
            .marks(board)
            .filter(|(_, it)| Some(it.found.unwrap_or(it.time)) > faded)
            .partition(|(_, mark)| mark.change.ended);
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

    /// Greater goes first. Neither the mark nor the time counts.
    pub fn priority(&self) -> Priority {
        (!self.ended, self.urgency, self.has_alert_level, self.tiebreak)
    }

    /// The row as it applies to some places, such as a quake with their intensity.
    pub fn in_places(self: &Rc<Self>, places: &Places) -> Rc<Self> {
        let row = self.row.in_places(places);
        if Arc::ptr_eq(&row, &self.row) {
            return self.clone();
        }
        let (urgency, tiebreak) = row.sort_key();
        let (kind, mark, subject) =
            (row.kind.code.clone(), self.mark.clone(), self.subject.clone());
        Rc::new(Self { kind, urgency, tiebreak, row, mark, subject, ..**self })
    }

    pub fn mark_kind(&self) -> Option<ChangeKind> {
        self.mark.as_ref().map(|mark| mark.change.kind)
    }

    /// The name of the row's subject, without its prefecture.
    pub fn short_name(&self, lang: Lang) -> String {
        match self.category.info().subject.is_area() {
            true => area_name(&self.subject, &self.row.subject.name, lang),
            false => self.row.subject_name(lang),
        }
    }

    pub fn concerns(&self, place: &Place) -> bool {
        match self.category.info().subject {
            RowSubject::Area => place.touches_area(&self.subject),
            _ => self.row.concerns(place),
        }
    }
}
