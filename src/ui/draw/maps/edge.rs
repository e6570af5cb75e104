//! Names on a map's lower edge the worst that the map does not show.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use ratatui::layout::Rect;

use super::{colours, previewed, volcano_rows};
use crate::document::Tone;
use crate::hazards::Row;
use crate::places::{Place, Places};
use crate::present::layout::{Line, Span, line_width, shortened};
use crate::ui::app::App;
use crate::ui::draw::events;
use crate::ui::draw::paint::Painter;
use crate::ui::map::{ATLAS, Drawing};
use crate::ui::page::Page;

/// The frame's two corners, and a space at each end of the text.
const MARGINS: usize = 4;
/// A label is cut no shorter than this, which keeps its level.
const SHORTEST_LABEL: usize = 6;

/// A row at one place that is not on the map.
struct Omitted<'a> {
    /// The tone of its urgency there.
    tone: Tone,
    row: &'a Arc<Row>,
    /// An index into the atlas, or `None` for a volcano.
    area: Option<usize>,
}

impl Omitted<'_> {
    fn place(&self) -> Option<&'static Place> {
        self.area.map(|area| &ATLAS.areas[area].place)
    }

    /// The level and the name. The level is cut first to fit `cells`.
    fn words(&self, app: &App, cells: usize) -> Line {
        let (row, name) = match self.place() {
            Some(place) => (self.row.in_places(&Places::one(place)), place.name(app.lang)),
            None => (self.row.clone(), self.row.subject_name(app.lang)),
        };
        let name = Span::plain(format!(" {name}"));
        let room = cells.saturating_sub(name.width()).max(SHORTEST_LABEL);
        let mut line = shortened(vec![Span::of_row(row.short_label(app.lang), &row)], room);
        line.push(name);
        line
    }
}

/// Names as many as fit, worst first, and counts the rest.
pub fn draw(app: &App, drawing: &Drawing<'_>, area: Rect, painter: &mut Painter<'_>) {
    let omitted = omitted(app, drawing);
    let Some(worst) = omitted.first() else { return };
    let cells = usize::from(area.width).saturating_sub(MARGINS);
    let heading = [Span::plain(app.lang.pick("図にない: ", "Not shown: "))];
    let count = |named: usize| {
        let rest = omitted.len() - named;
        Line::from_iter((rest > 0).then(|| Span::plain(format!(" +{rest}"))))
    };
    let (mut names, mut line) = (worst.words(app, cells), None);
    for named in 1..=omitted.len() {
        let whole = [&heading[..], &names, &count(named)].concat();
        if line_width(&whole) > cells {
            break;
        }
        line = Some(whole);
        names.push(Span::gap(2));
        names.extend(omitted.get(named).into_iter().flat_map(|next| next.words(app, cells)));
    }
    let line = line.unwrap_or_else(|| {
        let headed = [&heading[..], &names].concat();
        if line_width(&headed) <= cells { headed } else { names }
    });
    painter.footnotes(area, line, Line::new());
}

/// Worst first, and each area once. At the same urgency, towns come before volcanoes.
/// A prefecture's map answers for all of the prefecture, and any other for warnings anywhere.
fn omitted<'a>(app: &'a App, drawing: &Drawing<'_>) -> Vec<Omitted<'a>> {
    let prefecture = previewed(app);
    let mut all = rows_by_place(app);
    all.retain(|it| {
        let counts = match prefecture {
            Some(prefecture) => it.place().is_some_and(|place| place.is_in(prefecture)),
            None => it.tone >= Tone::Warning,
        };
        let has_mark = || drawing.shows_mark(&it.row.subject.code);
        counts && !it.area.map_or_else(has_mark, |area| drawing.shows_area(area))
    });
    all.sort_by_key(|it| (Reverse(it.tone), it.area.is_none(), it.row.unconfirmed.is_some()));
    let mut named = BTreeSet::new();
    all.retain(|it| it.area.is_none_or(|area| named.insert(area)));
    all
}

/// All that the page's map would show if it had the room.
fn rows_by_place(app: &App) -> Vec<Omitted<'_>> {
    let mut all = Vec::new();
    let mut add = |code: &str, tone, row| {
        let areas = ATLAS.touched_by(code).into_iter();
        all.extend(areas.map(|area| Omitted { tone, row, area: Some(area) }));
    };
    if app.page.has_events() {
        for (chart, row) in events::charts(app) {
            chart.areas.iter().for_each(|(code, tone)| add(code, *tone, row));
        }
    } else if let Some(ash) = app.forecast().filter(|_| app.page == Page::Ash) {
        for view in app.views.iter().filter(|it| !it.ended && ash.has_row(&it.row)) {
            add(&view.row.subject.code, view.row.tone(), &view.row);
        }
    }
    let warnings = colours(app).into_iter().flat_map(|it| it.rows.iter().enumerate());
    let warnings = warnings.filter_map(|(area, row)| Some((row.as_ref()?, Some(area))));
    let volcanoes = volcano_rows(app).filter(|_| app.page == Page::Map).map(|it| (&it.row, None));
    for (row, area) in warnings.chain(volcanoes) {
        all.push(Omitted { tone: row.urgency().tone(), row, area });
    }
    all
}
