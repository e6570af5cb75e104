//! One line of a pane, with the rows that it stands for.

mod builder;

use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

use compact_str::format_compact;
use jiff::Timestamp;

pub use self::builder::ItemBuilder;
use super::row_view::RowView;
use crate::archive::Entry;
use crate::board::Board;
use crate::document::Cell;
use crate::engine::ChangeEntry;
use crate::hazards::{Category, CodeName, Extract, Id, RowSubject, Text, Urgency};
use crate::places::{self, Place, Prefecture, municipality_of, prefecture_of};

#[derive(Clone, Debug)]
pub enum Kind {
    /// A volcano's level, if known, and its eruptions.
    Volcano(CodeName),
    /// An index into the board's forecasts.
    Forecast {
        index: usize,
        open: bool,
    },
    Prefecture {
        code: Text,
        open: bool,
    },
    /// The warnings of one area.
    City,
    Row,
    /// What one telegram changed.
    Changes(Rc<Changes>),
    Entry(Box<Entry>),
    /// A telegram that sets no row.
    Link {
        telegram: Id,
        title: String,
        issued: Timestamp,
    },
}

#[derive(Debug)]
pub struct Changes {
    pub time: Timestamp,
    pub cause: Id,
    count: usize,
    pub place: String,
    pub prefecture: Option<&'static Prefecture>,
    pub summary: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug)]
pub struct Item {
    /// Lets the selection stay on this item when the list changes.
    pub id: Text,
    pub kind: Kind,
    /// Worst first.
    pub rows: Vec<Rc<RowView>>,
    pub nested: bool,
}

impl Item {
    fn new(id: Text, kind: Kind, mut rows: Vec<Rc<RowView>>) -> Self {
        rows.sort_by_key(|view| Reverse(view.priority()));
        Self { id, kind, rows, nested: false }
    }

    pub fn of_row(view: Rc<RowView>) -> Self {
        let key = view.row.key();
        Self::new(
            format_compact!("{:?}/{}/{}", key.category, key.subject, key.part),
            Kind::Row,
            vec![view],
        )
    }

    pub fn of_entry(entry: Entry) -> Self {
        Self::new(format_compact!("{}", entry.seq), Kind::Entry(entry.into()), Vec::new())
    }

    pub fn of_link((extract, title): (&Extract, &str)) -> Self {
        let link = Kind::Link {
            telegram: extract.id.clone(),
            title: title.into(),
            issued: extract.report,
        };
        Self::new(extract.id.as_ref().into(), link, Vec::new())
    }

    pub fn marks(&self) -> impl Iterator<Item = &Arc<ChangeEntry>> {
        self.rows.iter().filter_map(|view| view.mark.as_ref())
    }

    pub fn worst_mark(&self) -> Option<&Arc<ChangeEntry>> {
        self.rows.iter().max_by_key(|view| view.mark_weight)?.mark.as_ref()
    }

    pub fn is_open(&self) -> bool {
        matches!(self.kind, Kind::Forecast { open: true, .. } | Kind::Prefecture { open: true, .. })
    }

    pub fn is_mine(&self) -> bool {
        self.rows.iter().any(|view| view.mine)
    }

    pub fn is_unconfirmed(&self) -> bool {
        self.rows.iter().any(|view| !view.ended && view.unconfirmed.is_some())
    }

    fn is_severe(&self) -> bool {
        self.rows.iter().any(|view| view.urgency >= Urgency::Warning)
    }

    pub fn newest(&self) -> Option<Timestamp> {
        self.rows.iter().map(|view| view.issued).max()
    }

    fn priority(&self) -> u8 {
        self.rows.first().map_or(0, |view| view.priority())
    }

    fn sort_key(&self) -> Reverse<(bool, u8, Option<Timestamp>)> {
        Reverse((self.is_mine(), self.priority(), self.newest()))
    }

    pub fn prefecture(&self) -> Option<&'static Prefecture> {
        match &self.kind {
            Kind::Volcano(volcano) => places::volcano(&volcano.code)?.prefectures.first().copied(),
            _ => prefecture_of(&self.rows.first()?.row.areas().first()?.code),
        }
    }

    /// The item's place, if it has exactly one.
    pub fn place(&self, board: &Board) -> Option<Place> {
        let row = self.rows.first().map(|view| &view.row);
        match &self.kind {
            Kind::Volcano(volcano) => Some(volcano_place(&volcano.code)),
            Kind::Forecast { index, .. } => {
                Some(volcano_place(&board.context.ash.get(*index)?.forecast.volcano.code))
            }
            Kind::Prefecture { .. } => self.prefecture().map(Place::Prefecture),
            Kind::City | Kind::Row => match row?.category().info().subject {
                RowSubject::Volcano => Some(volcano_place(&row?.subject.code)),
                RowSubject::Event => None,
                RowSubject::Area | RowSubject::AreaUnderVolcano => {
                    Some(area_place(&row?.subject.code))
                }
            },
            Kind::Changes(_) | Kind::Entry(_) | Kind::Link { .. } => None,
        }
    }
}

pub fn volcano_place(code: &str) -> Place {
    places::volcano(code).map_or_else(|| Place::Area(code.to_owned()), Place::Volcano)
}

fn area_place(code: &str) -> Place {
    municipality_of(code).map_or_else(|| Place::Area(code.to_owned()), Place::Municipality)
}

/// One item for each row that bears on a place.
pub fn of_place(views: &[Rc<RowView>], place: &Place) -> Vec<Item> {
    let mut items: Vec<Item> = views
        .iter()
        .filter(|it| it.concerns(place))
        .map(|it| Item::of_row(it.in_place(place)))
        .collect();
    let is_own_level = |item: &Item| {
        item.rows[0].row.category() == Category::Volcanoes
            && item.rows[0].row.subject.code == place.code()
    };
    items.sort_by_cached_key(|item| Reverse((is_own_level(item), item.priority(), item.newest())));
    items
}
