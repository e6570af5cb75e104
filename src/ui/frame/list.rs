//! Which of a list's items are shown, where, and what is left hidden.

use std::rc::Rc;

use ratatui::layout::{Position, Rect};

use crate::hazards::Urgency;
use crate::ui::items::Item;
use crate::ui::list::Listing;
use crate::ui::row_view::RowView;

/// A list flows into further columns of at least this width.
pub const COLUMN_WIDTH: u16 = 46;
/// My worst row and the worst row anywhere lead a list, and stay while the rest turns.
const LEADERS: usize = 2;

#[derive(Clone, Default)]
pub struct ListLayout {
    pub columns: Vec<Rect>,
    /// Indexes of the items, in the order in which they fill the columns.
    pub shown: Vec<usize>,
    /// The worst row in force that no shown line names, and the index of its item.
    pub worst_hidden: Option<(usize, Rc<RowView>)>,
    /// False while a row in force at warning level or above is hidden.
    pub shows_ended: bool,
}

/// How a list that does not fit is moved.
#[derive(Clone, Copy, PartialEq)]
pub enum Paging {
    /// The list follows its selection.
    Selection,
    /// The list has been turned this many times, on a display that nobody touches.
    Turned(usize),
}

/// The most columns of at least `width` that fit the area, with a space between them.
pub fn most_columns(area: Rect, width: u16) -> u16 {
    ((area.width + 1) / (width + 1)).max(1)
}

impl ListLayout {
    /// Lays out the first `count` items, in no more columns than they need.
    pub fn new(
        listing: &Listing,
        count: usize,
        area: Rect,
        most_columns: u16,
        paging: Paging,
    ) -> Self {
        let height = usize::from(area.height);
        let columns = count.div_ceil(height.max(1)).clamp(1, most_columns.into()) as u16;
        let width = (area.width + 1) / columns;
        let column = |index| Rect { x: area.x + index * width, width: width - 1, ..area };
        let (items, capacity) = (&listing.items[..count], height * usize::from(columns));
        let shown = match paging {
            Paging::Turned(turns) if count > capacity => turned(items, capacity, turns),
            Paging::Turned(_) => (0..count).collect(),
            Paging::Selection => listing.window(count, capacity).collect(),
        };
        let worst_hidden = worst_hidden(&listing.items, &shown);
        let shows_ended = worst_hidden.as_ref().is_none_or(|(_, it)| it.urgency < Urgency::Warning);
        Self { columns: (0..columns).map(column).collect(), shown, worst_hidden, shows_ended }
    }

    /// Each column, with the indexes of its items.
    pub fn by_column(&self) -> impl Iterator<Item = (Rect, &[usize])> {
        let height = self.columns.first().map_or(0, |it| it.height);
        self.columns.iter().copied().zip(self.shown.chunks(height.max(1).into()))
    }

    pub fn capacity(&self) -> usize {
        self.columns.iter().map(|it| usize::from(it.height)).sum()
    }

    pub fn contains(&self, at: Position) -> bool {
        self.columns.iter().any(|it| it.contains(at))
    }

    pub fn item_at(&self, at: Position) -> Option<usize> {
        let (column, items) = self.by_column().find(|(it, _)| it.contains(at))?;
        items.get(usize::from(at.y - column.y)).copied()
    }
}

/// The leading warnings stay if they all fit, and the rest turns. If they do not fit, only they turn.
/// A grid has fixed positions, so the whole of it turns.
fn turned(items: &[Item], capacity: usize, turns: usize) -> Vec<usize> {
    let warnings = items.iter().rposition(Item::is_severe).map_or(0, |last| last + 1);
    let (fixed, end) = match warnings.max(LEADERS) {
        _ if items.iter().any(Item::has_fixed_position) => (0, items.len()),
        fixed if fixed < capacity => (fixed, items.len()),
        _ if warnings <= capacity => return (0..capacity).collect(),
        _ => (LEADERS.min(capacity.saturating_sub(1)), warnings),
    };
    let size = (capacity - fixed).max(1);
    let start = fixed + turns % (end - fixed).div_ceil(size) * size;
    (0..fixed).chain(start..end.min(start + size)).take(capacity).collect()
}

fn worst_hidden(items: &[Item], shown: &[usize]) -> Option<(usize, Rc<RowView>)> {
    let lines = shown.iter().map(|index| &items[*index]).filter(|it| !it.is_heading());
    let mut named: Vec<*const RowView> = lines.flat_map(|it| &it.rows).map(Rc::as_ptr).collect();
    named.sort_unstable();
    let hidden = items.iter().enumerate().filter_map(|(index, item)| {
        let in_force = item.rows.iter().take_while(|it| !it.ended && it.urgency > Urgency::None);
        // Two sites in one town share its rows, and each site counts by itself.
        let mut unnamed = in_force.filter(|it| {
            (item.has_fixed_position() && !item.is_heading())
                || named.binary_search(&Rc::as_ptr(it)).is_err()
        });
        // A folded heading tells enough of its advisories.
        let is_told = |view: &RowView| {
            shown.binary_search(&index).is_ok()
                && (!item.is_heading() || view.urgency < Urgency::Warning)
        };
        unnamed.next().filter(|view| !is_told(view)).map(|view| (index, view))
    });
    let worst = hidden
        .rev()
        .max_by_key(|(index, view)| (view.priority(), view.mine, !items[*index].is_heading()));
    worst.map(|(index, view)| (index, view.clone()))
}
