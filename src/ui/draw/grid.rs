//! The page of my places: a line for each place, and a cell for each hazard.

use std::collections::BTreeMap;

use ratatui::layout::Rect;

use super::lines::{UNCONFIRMED, fold_sign, name_span, short_time};
use super::paint::Painter;
use super::worst::first_fitting;
use crate::board::ChangeKind;
use crate::document::Tone;
use crate::hazards::{Category, Coverage, Severity, Urgency};
use crate::lang::Lang;
use crate::places::Places;
use crate::present::layout::{Line, Look, Span, line_width, shortened, width};
use crate::ui::app::App;
use crate::ui::frame::ListLayout;
use crate::ui::items::{Item, Kind, PlaceLine};
use crate::ui::list::Listing;
use crate::ui::row_view::RowView;
use crate::ui::slots::Slot;

/// The least width of a column that has a cell for each of [`Slot::DETAILED`].
const DETAILED_FROM: u16 = 96;
/// A cell grows by at most this much, where the names leave room.
const MOST_EXTRA: usize = 8;

/// A cell's least width, with the mark before it.
fn least_width(slot: Slot) -> usize {
    match slot {
        Slot::Volcano | Slot::Landslide | Slot::Rain => 10,
        Slot::Ash | Slot::River | Slot::Other | Slot::OtherWeather => 12,
        Slot::Weather => 15,
    }
}

pub fn draw(app: &App, listing: &Listing, layout: &ListLayout, painter: &mut Painter<'_>) {
    let Some(first) = layout.columns.first() else { return };
    let slots: &[Slot] =
        if first.width >= DETAILED_FROM { &Slot::DETAILED } else { &Slot::BY_PANE };
    let room =
        usize::from(first.width).saturating_sub(slots.iter().copied().map(least_width).sum());
    let longest = |item: &Item| match &item.kind {
        Kind::Place(it) => 4 + width(&it.name) + width(&it.remark),
        _ => 0,
    };
    let names = listing.items.iter().map(longest).max().unwrap_or(0).min(room);
    let extra = ((room - names) / slots.len()).min(MOST_EXTRA);
    let cells = |slot: Slot| least_width(slot) + extra;
    for (column, indexes) in layout.by_column() {
        let titles = slots.iter().flat_map(|it| {
            filled(vec![Span::faint(format!(" {}", it.name(app.lang)))], cells(*it))
        });
        painter.line(
            Rect { y: column.y - 1, ..column },
            [Span::gap(names)].into_iter().chain(titles).collect(),
        );
        for (area, index) in column.rows().zip(indexes) {
            let item = &listing.items[*index];
            let line = match &item.kind {
                Kind::Place(place) => {
                    let cell = |(index, slot): (usize, &Slot)| {
                        let own: Vec<&RowView> = item
                            .rows
                            .iter()
                            .map(|it| &**it)
                            .filter(|it| slot.holds(it) && (!it.ended || layout.shows_ended))
                            .collect();
                        filled(
                            match own.first() {
                                Some(view) => cell(app, *slot, view, &own[1..], cells(*slot)),
                                None => empty_cell(coverage(app, place, slots, index), app.lang),
                            },
                            cells(*slot),
                        )
                    };
                    name(item, place, names)
                        .into_iter()
                        .chain(slots.iter().enumerate().flat_map(cell))
                        .collect()
                }
                Kind::Group(name) => vec![Span::new(name, Look::Accent)],
                _ => Line::new(),
            };
            let is_selected = listing.index == Some(*index);
            painter.line_on(area, line, is_selected.then(|| painter.theme.selection()));
        }
    }
}

fn filled(line: Line, cells: usize) -> Line {
    let mut line = shortened(line, cells);
    line.push(Span::gap(cells - line_width(&line)));
    line
}

fn name(item: &Item, place: &PlaceLine, cells: usize) -> Line {
    let start = place.open.map_or(Span::gap(1 + 2 * usize::from(item.nested)), fold_sign);
    let mut line = vec![
        start,
        name_span(&place.name, item.rows.first().map(|it| &**it).filter(|it| !it.ended)),
    ];
    if line_width(&line) + 1 + width(&place.remark) <= cells {
        line.push(Span::faint(format!(" {}", place.remark)));
    }
    filled(line, cells)
}

fn coverage(app: &App, place: &PlaceLine, slots: &[Slot], index: usize) -> Option<Coverage> {
    let all = place.coverage.get_or_init(|| {
        let here = Places::one(&place.place);
        slots.iter().map(|slot| slot.coverage(app.board().situation(&here))).collect()
    });
    all.get(index).copied().unwrap_or(Some(Coverage::None))
}

fn empty_cell(coverage: Option<Coverage>, lang: Lang) -> Line {
    vec![match coverage {
        None => Span::gap(0),
        Some(Coverage::Confirmed) => Span::faint(" -"),
        Some(Coverage::Unconfirmed(_)) => {
            Span::new(lang.pick(" 現況不明", " unconf."), Look::Strong)
        }
        Some(Coverage::Partial | Coverage::None) => Span::faint(lang.pick(" 現況不明", " unconf.")),
    }]
}

/// The mark, the level, how many further rows matter, and since when. The time is dropped before the level is cut.
fn cell(app: &App, slot: Slot, view: &RowView, further: &[&RowView], cells: usize) -> Line {
    let (row, lang) = (&view.row, app.lang);
    let mark =
        view.mark_kind().map_or(Span::gap(1), |kind| Span::new(sign(kind), Look::Mark(kind)));
    let is_told_by_title =
        matches!(slot, Slot::Volcano | Slot::Landslide | Slot::Rain | Slot::River);
    let label =
        row.bare_level().filter(|_| is_told_by_title).unwrap_or_else(|| row.short_label(lang));
    if view.ended {
        let texts = [label, row.brief_label(lang)]
            .map(|it| vec![mark.clone(), Span::faint(format!("({it})"))]);
        return first_fitting(texts, cells);
    }
    // An arrow here would be read as a change of the level beside it.
    let ends = Vec::from_iter(further.iter().filter(|it| it.ended).filter_map(|it| it.mark_kind()));
    let ended = ends.first().map(|kind| Span::new(format!("({})", ends.len()), Look::Mark(*kind)));
    let further = Vec::from_iter(
        further
            .iter()
            .filter(|it| !it.ended && (it.urgency >= Urgency::Warning || it.mark.is_some())),
    );
    let look =
        further.iter().find_map(|it| it.mark_kind()).map_or(Look::Tone(Tone::Faint), Look::Mark);
    let count = (!further.is_empty()).then(|| Span::new(format!("+{}", further.len()), look));
    let sign = if view.unconfirmed.is_some() { UNCONFIRMED } else { ' ' };
    let time = short_time(app.times.of(row), app.board_time(), lang);
    let line = |label: &str, time: &str| {
        let time = Span::plain(format!("{sign}{time}").trim_end());
        [mark.clone(), Span::of_row(label, row)]
            .into_iter()
            .chain(count.clone())
            .chain(ended.clone())
            .chain([time])
            .collect()
    };
    let brief = row.brief_label(lang);
    first_fitting(
        [line(&label, &time), line(&brief, &time), line(&label, ""), line(&brief, "")],
        cells,
    )
}

/// A mark in one cell.
fn sign(kind: ChangeKind) -> &'static str {
    match kind {
        ChangeKind::Issued => "+",
        ChangeKind::Raised => "↑",
        ChangeKind::Lowered | ChangeKind::Lifted => "↓",
        ChangeKind::Cancelled | ChangeKind::Expired => "x",
    }
}

/// How many of the places have each urgency as their worst, from warning level up. Volcanoes' levels do not count.
pub fn counts(items: &[Item], lang: Lang) -> Vec<Line> {
    let mut counts: BTreeMap<Urgency, usize> = BTreeMap::new();
    for item in items.iter().filter(|it| !it.is_open()) {
        let worst = item.rows.iter().find(|it| !it.ended && it.category != Category::Volcanoes);
        worst.inspect(|it| *counts.entry(it.urgency).or_default() += 1);
    }
    let count = |(urgency, count): (&Urgency, &usize)| {
        let label = Span::toned(Severity::of_urgency(*urgency).name(lang), urgency.tone());
        vec![label, Span::plain(format!(" {count}"))]
    };
    counts.range(Urgency::Warning..).rev().map(count).collect()
}
