//! The board on maps: the ash forecast's, and the country's.

use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;

use super::events;
use super::paint::Painter;
use crate::board::Board;
use crate::doc::{Tone, words};
use crate::hazards::ash::AshView;
use crate::hazards::volcano::volcano_level;
use crate::hazards::{List, Row};
use crate::lang::tr;
use crate::places::{Point, area_name, point_of};
use crate::present::layout::{Line, Look, Span, clean};
use crate::ui::app::App;
use crate::ui::frame::inside;
use crate::ui::items::{Item, Kind};
use crate::ui::map::{Map, Mark, View};
use crate::ui::page::{Page, Pane};
use crate::ui::theme::ascii_for;

/// What the page's map shows.
pub fn view(app: &App) -> View {
    app.map_view.unwrap_or_else(|| match (app.page, app.forecast()) {
        // All periods, so that the ground stays still while the ash moves.
        (Page::Ash, Some(AshView { forecast, .. })) => {
            let falls = forecast.periods.iter().flat_map(|period| &period.falls);
            let outline = falls.flat_map(|fall| fall.polygons.iter().flatten().copied());
            let towns = forecast.cities.iter().filter_map(|city| point_of(&city.area.code));
            View::around(&outline.chain(towns).chain(forecast.crater).collect::<Vec<_>>())
        }
        (page, _) if page.has_events() => events::view(app),
        _ => match app
            .listing(Pane::Map)
            .selected()
            .and_then(|item| point_of_item(item, app.board()))
        {
            Some(point) => View::japan().including(point),
            None => View::japan(),
        },
    })
}

pub fn point_of_item(item: &Item, board: &Board) -> Option<Point> {
    match &item.kind {
        Kind::Volcano(volcano) => board.known.volcanoes.get(&volcano.code)?.point,
        _ => point_of(&item.rows.first()?.row.subject.code),
    }
}

pub fn blank_map(app: &App, view: View) -> Map {
    Map {
        view,
        ascii: app.theme.ascii,
        coast: app.theme.style(Look::Tone(Tone::Faint)),
        ..Map::default()
    }
}

pub fn sign(app: &App, sign: char) -> String {
    ascii_for(sign).filter(|_| app.theme.ascii).unwrap_or(sign).into()
}

/// The legend takes as many lines at the foot as it needs.
pub fn with_legend(map: Map, keys: Vec<Line>, area: Rect, painter: &mut Painter<'_>) {
    let mut lines: Vec<Line> = Vec::new();
    for key in keys {
        let fits = |line: &&mut Line| {
            crate::present::layout::line_width(&[&line[..], &key].concat())
                < inside(area).width.into()
        };
        match lines.last_mut().filter(fits) {
            Some(line) => line.extend([Span::gap(1)].into_iter().chain(key)),
            None => lines.push(key),
        }
    }
    let [picture, legend] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(lines.len() as u16)])
            .areas(inside(area));
    painter.widget(picture, map);
    painter.lines(legend, lines);
}

pub fn national(app: &App, area: Rect, painter: &mut Painter<'_>) {
    painter.frame(area, vec![Span::new(app.lang.pick("地図", "Map"), Look::Strong)], false);
    warnings(app, view(app), app.map_view.is_some(), area, painter);
}

/// Volcanoes by level, and areas by their worst warning.
pub fn warnings(app: &App, view: View, labelled: bool, area: Rect, painter: &mut Painter<'_>) {
    let (board, lang) = (app.board(), app.lang);
    let selected = app.selected().filter(|_| app.page == Page::Map);
    let is_selected = |row: &Row| {
        selected
            .and_then(|item| item.rows.first())
            .is_some_and(|it| it.row.subject.code == row.subject.code)
    };
    let lists: &[List] = match app.page {
        Page::Warnings => &[List::Warnings],
        Page::Landslide => &[List::Landslides],
        _ => &[List::Volcanoes, List::Warnings, List::Landslides],
    };
    let rows = app
        .shown
        .iter()
        .filter(|it| !it.ended && lists.contains(&it.list) && (it.mine || !app.shows_only_mine()));
    let mut rows: Vec<_> = rows.collect();
    rows.sort_by(|a, b| a.subject.cmp(&b.subject));
    let worst = rows
        .chunk_by(|a, b| a.subject == b.subject)
        .filter_map(|same| same.iter().max_by_key(|it| it.level));
    let mut worst: Vec<_> = worst.collect();
    worst.sort_by_key(|shown| (shown.level, shown.list == List::Volcanoes));
    let mark = |row: &Row| {
        let (code, level, selected) = (&row.subject.code, row.level(), is_selected(row));
        let (at, symbol, name) = match row.list() {
            List::Volcanoes => {
                let number = volcano_level(&row.kind.code)
                    .filter(|level| *level > 1)
                    .map(|level| level.to_string());
                let symbol =
                    sign(app, '▲') + number.as_deref().unwrap_or(if level > 1 { "!" } else { "" });
                (
                    board.known.volcanoes.get(code)?.point?,
                    symbol,
                    (selected || labelled || level >= 3)
                        .then(|| words::volcano(&row.subject, lang)),
                )
            }
            _ => {
                let name = (selected || (labelled && level >= 3))
                    .then(|| area_name(code, &row.subject.name, lang));
                (point_of(code)?, if level > 2 { level.to_string() } else { sign(app, '·') }, name)
            }
        };
        let style = match level {
            ..=2 if row.unconfirmed.is_none() => Style::new().fg(app.theme.ink(row.tone())).bold(),
            _ => app.theme.style(Look::of_row(row)),
        };
        Some(Mark {
            at,
            symbol,
            style,
            label: name.map(|name| clean(&name).into_owned()),
            selected,
        })
    };
    let map = Map {
        marks: worst.into_iter().filter_map(|shown| mark(&shown.row)).collect(),
        ..blank_map(app, view)
    };
    let keys = [
        ("·", Tone::Advisory, tr!(lang, "注意報", "advisory")),
        ("3", Tone::Warning, tr!(lang, "警報", "warning")),
        ("4", Tone::Urgent, tr!(lang, "危険", "urgent")),
        ("5", Tone::Emergency, tr!(lang, "特別", "emergency")),
        ("▲", Tone::Plain, tr!(lang, "火山", "volcano")),
    ];
    let keys = keys.into_iter().take(if lists.contains(&List::Volcanoes) { 5 } else { 4 });
    with_legend(
        map,
        keys.map(|(sign, tone, name)| {
            vec![Span::toned(sign, tone), Span::faint(format!(" {name}"))]
        })
        .collect(),
        area,
        painter,
    );
}
