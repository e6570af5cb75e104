//! What a list's edge says of the lines that do not fit.

use super::paint::fitting;
use super::worst::{first_fitting, named};
use crate::board::ChangeKind;
use crate::document::Tone;
use crate::present::layout::{Line, Look, Span, line_width};
use crate::ui::app::App;
use crate::ui::frame::ListLayout;
use crate::ui::items::{Item, Kind};
use crate::ui::list::Listing;

/// The numbers of hidden lines, and the worst hidden row by name.
pub fn hidden(app: &App, listing: &Listing, layout: &ListLayout, cells: usize) -> Line {
    let counts = counts(listing, layout, "");
    let Some((index, view)) = &layout.worst_hidden else { return counts };
    let (name, short_name) = match &listing.items[*index].kind {
        Kind::Place(line) if line.open.is_none() => (line.name.clone(), line.name.clone()),
        _ => (view.row.subject_name(app.lang), view.short_name(app.lang)),
    };
    let start = if counts.is_empty() { vec![Span::faint("▸")] } else { counts };
    let room = cells.saturating_sub(line_width(&start) + 1);
    // A long name would leave no room for the note on the other side of the edge.
    let whole = named(app, view, &name, room / 2, false);
    let is_whole = whole.first().is_some_and(|it| it.text() == name)
        && !whole.iter().any(|it| it.text().ends_with('…'));
    let short = named(app, view, &short_name, room, false);
    [start, vec![Span::gap(1)], if is_whole { first_fitting([whole, short], room) } else { short }]
        .concat()
}

/// The numbers of items above and below the shown ones, highlighted if any has an unseen change.
/// `more` follows the second number.
pub fn counts(listing: &Listing, layout: &ListLayout, more: &str) -> Line {
    let last = layout.shown.last().copied();
    let hidden = listing
        .items
        .iter()
        .enumerate()
        .filter(|(index, _)| layout.shown.binary_search(index).is_err());
    let (above, below): (Vec<_>, Vec<_>) = hidden.partition(|(index, _)| Some(*index) < last);
    let side = |sign: &str, items: &[(usize, &Item)], more: &str| {
        let is_marked = items.iter().any(|(_, item)| item.marks().next().is_some());
        let look = if is_marked { Look::Mark(ChangeKind::Issued) } else { Look::Tone(Tone::Faint) };
        (!items.is_empty()).then(|| vec![Span::new(format!("{sign}{}{more}", items.len()), look)])
    };
    fitting([side("↑", &above, ""), side("↓", &below, more)].into_iter().flatten(), 1, usize::MAX)
}
