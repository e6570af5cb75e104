//! One line of a pane, with the rows that it stands for.

mod ash;
mod builder;
mod places;

use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

use compact_str::format_compact;
use jiff::Timestamp;

pub use self::builder::ItemBuilder;
pub use self::places::PlaceLine;
use super::row_view::{Priority, RowView};
use super::slots::Slot;
use crate::archive::Entry;
use crate::board::Board;
use crate::document::Cell;
use crate::engine::ChangeEntry;
use crate::hazards::{Category, CodeName, Extract, Id, RowSubject, Text, Urgency};
use crate::places::{Place, Places, Prefecture, municipality_of, prefecture_of};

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
    /// On the page of my places: a place or a site, and the heading of a group of sites.
    Place(Rc<PlaceLine>),
    Group(String),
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
        match &self.kind {
            Kind::Forecast { open, .. } | Kind::Prefecture { open, .. } => *open,
            Kind::Place(line) => line.open == Some(true),
            _ => false,
        }
    }

    /// Whether the item stands for rows that it does not name.
    pub fn is_heading(&self) -> bool {
        match &self.kind {
            Kind::Forecast { .. } | Kind::Prefecture { .. } => true,
            Kind::Place(line) => line.open.is_some(),
            _ => false,
        }
    }

    /// The rows whose times the item's line can show.
    pub fn timed_rows(&self) -> Vec<&Rc<RowView>> {
        match self.kind {
            Kind::Place(_) => Slot::DETAILED
                .iter()
                .filter_map(|slot| self.rows.iter().find(|it| slot.holds(it)))
                .collect(),
            Kind::Volcano(_) => self.rows.iter().collect(),
            _ => self.rows.iter().take(1).collect(),
        }
    }

    pub fn has_fixed_position(&self) -> bool {
        matches!(self.kind, Kind::Place(_) | Kind::Group(_))
    }

    /// Whether the item has rows, and none is in force.
    pub fn has_ended(&self) -> bool {
        self.rows.first().is_some_and(|view| view.ended)
    }

    /// The urgency of the worst row in force.
    pub fn urgency(&self) -> Option<Urgency> {
        self.rows.first().filter(|view| !view.ended).map(|view| view.urgency)
    }

    pub fn is_mine(&self) -> bool {
        self.rows.iter().any(|view| view.mine)
    }

    pub fn is_unconfirmed(&self) -> bool {
        self.rows.iter().any(|view| !view.ended && view.unconfirmed.is_some())
    }

    /// Whether a row is in force at warning level or above.
    pub fn is_severe(&self) -> bool {
        self.urgency() >= Some(Urgency::Warning)
    }

    /// The time of the worst row's telegram.
    fn issued(&self) -> Option<Timestamp> {
        self.rows.first().map(|view| view.issued)
    }

    fn priority(&self) -> Option<Priority> {
        self.rows.first().map(|view| view.priority())
    }

    /// The priority of the worst row in force in my places.
    fn my_priority(&self) -> Option<Priority> {
        self.rows.iter().find(|view| view.mine && !view.ended).map(|view| view.priority())
    }

    /// Warnings come before advisories, and in each my places come first. Ended rows come last.
    fn sort_key(&self) -> impl Ord + use<> {
        let is_mine =
            self.my_priority().is_some_and(|it| it.1 >= Urgency::Warning || !self.is_severe());
        let is_mine = is_mine || (self.has_ended() && self.is_mine());
        Reverse((!self.has_ended(), self.is_severe(), is_mine, self.priority(), self.issued()))
    }

    pub fn prefecture(&self) -> Option<&'static Prefecture> {
        match &self.kind {
            Kind::Volcano(volcano) => {
                crate::places::volcano(&volcano.code)?.prefectures.first().copied()
            }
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
            Kind::Place(line) => Some(line.place.clone()),
            Kind::Changes(_) | Kind::Entry(_) | Kind::Link { .. } | Kind::Group(_) => None,
        }
    }
}

pub fn volcano_place(code: &str) -> Place {
    crate::places::volcano(code).map_or_else(|| Place::Area(code.to_owned()), Place::Volcano)
}

fn area_place(code: &str) -> Place {
    municipality_of(code).map_or_else(|| Place::Area(code.to_owned()), Place::Municipality)
}

/// One item for each row that bears on a place.
pub fn of_place(views: &[Rc<RowView>], place: &Place) -> Vec<Item> {
    let here = Places::one(place);
    let mut items: Vec<Item> = views
        .iter()
        .filter(|it| it.concerns(place))
        .map(|it| Item::of_row(it.in_places(&here)))
        .collect();
    let is_own_level = |item: &Item| {
        item.rows[0].row.category() == Category::Volcanoes
            && !item.has_ended()
            && item.rows[0].row.subject.code == place.code()
    };
    items.sort_by_cached_key(|item| Reverse((is_own_level(item), item.priority(), item.issued())));
    items
}

/// Sorts the groups by their first items. My worst row leads, and then the worst row anywhere.
fn sort<T>(groups: &mut [T], head: impl Fn(&T) -> &Item) {
    groups.sort_by_cached_key(|it| head(it).sort_key());
    lead(groups, head);
}

fn lead<T>(groups: &mut [T], head: impl Fn(&T) -> &Item) {
    for priority in [Item::priority, Item::my_priority] {
        let in_force =
            groups.iter().enumerate().filter_map(|(index, it)| Some((index, priority(head(it))?)));
        if let Some((index, _)) = in_force.rev().filter(|(_, it)| it.0).max_by_key(|(_, it)| *it) {
            groups[..=index].rotate_right(1);
        }
    }
}
