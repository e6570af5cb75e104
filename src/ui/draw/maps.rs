//! Chooses each page's map and view, and builds the map of warnings and volcanoes.

mod edge;

use ratatui::layout::Rect;

use super::paint::{Painter, fitting};
use super::{ash, events};
use crate::board::Board;
use crate::document::{Tone, words};
use crate::hazards::ash::AshView;
use crate::hazards::warning::Phenomenon;
use crate::hazards::{Category, Urgency};
use crate::lang::tr;
use crate::places::{Place, Point, Prefecture, area_name, point_of};
use crate::present::layout::{Look, Span};
use crate::ui::app::App;
use crate::ui::frame::inside;
use crate::ui::items::{Item, Kind};
use crate::ui::map::{ATLAS, Fill, LegendKey, Map, Mark, Paint, View};
use crate::ui::map_colours::{Layer, MapColours, paint_of};
use crate::ui::overlay::Subject;
use crate::ui::page::Page;
use crate::ui::row_view::RowView;

pub fn view(app: &App) -> View {
    app.map_view.unwrap_or_else(|| match (app.page, app.forecast()) {
        // Frame all periods, so that the view stays still when the period changes.
        (Page::Ash, Some(AshView { forecast, .. })) => {
            let falls = forecast.periods.iter().flat_map(|period| &period.falls);
            let outline = falls.flat_map(|fall| fall.polygons.iter().flatten().copied());
            let towns = forecast.cities.iter().filter_map(|city| point_of(&city.area.code));
            View::around(&outline.chain(towns).chain(forecast.crater).collect::<Vec<_>>())
        }
        (Page::Ash, None) => View::japan(),
        (page, _) if page.has_events() => events::view(app),
        // The selected town may be on a remote island, outside the prefecture's usual view.
        _ if let Some(prefecture) = previewed(app) => {
            selected_point(app).into_iter().fold(View::prefecture(prefecture), View::including)
        }
        _ => {
            let areas = ATLAS.areas.iter().zip(paints(app));
            let mut severe = areas.filter(|(_, paint)| paint.is_severe());
            let is_remote = |point| View::japan().including(point) != View::japan();
            let view = match severe.any(|(area, _)| is_remote(area.point)) {
                true => View::country(),
                false => View::japan(),
            };
            selected_point(app).map_or(view, |point| view.including(point))
        }
    })
}

/// The prefecture whose map stands beside a list.
pub fn previewed(app: &App) -> Option<&'static Prefecture> {
    match app.preview.as_ref()?.subject {
        Subject::Place(Place::Prefecture(prefecture)) => Some(prefecture),
        _ => None,
    }
}

/// `None` if the page has no map of warnings.
pub fn layer(app: &App) -> Option<Layer> {
    match app.page {
        Page::Map => Some(app.layer),
        Page::Warnings => previewed(app).map(|_| Layer::AllButLandslide),
        Page::Landslide => previewed(app).map(|_| Layer::Only(Phenomenon::Landslide)),
        _ => None,
    }
}

fn colours(app: &App) -> Option<&MapColours> {
    app.map_colours.iter().find(|it| Some(it.layer) == layer(app))
}

fn paints(app: &App) -> &[Paint] {
    colours(app).map_or(&[], |it| &it.paints)
}

pub fn selected_point(app: &App) -> Option<Point> {
    point_of_item(app.listing(app.pane()).selected()?, app.board())
}

pub fn point_of_item(item: &Item, board: &Board) -> Option<Point> {
    match &item.kind {
        Kind::Volcano(volcano) => board.context.volcanoes.get(&volcano.code)?.point,
        _ => point_of(&item.rows.first()?.row.subject.code),
    }
}

/// The current page's map, for drawing and for mouse clicks.
pub fn of_page(app: &App) -> Map {
    let blank = Map::new(view(app), app.theme, app.lang);
    match app.page {
        Page::Ash => ash::picture(app, blank),
        page if page.has_events() => events::picture(app, blank),
        _ => warnings(app, blank),
    }
}

/// Draws the page's map inside the frame at `area`, and on the frame's lower edge what it leaves out.
pub fn draw(app: &App, area: Rect, painter: &mut Painter<'_>) {
    let map = of_page(app);
    let drawing = map.lay_out(inside(area));
    painter.widget(inside(area), &drawing);
    edge::draw(app, &drawing, area, painter);
}

pub fn national_frame(app: &App, area: Rect, painter: &mut Painter<'_>) {
    let (lang, name) = (app.lang, app.layer.name(app.lang));
    let layer = match app.layer {
        Layer::Worst => Span::plain(name),
        // The user must notice that the other hazards are hidden.
        _ => Span::new(tr!(lang, "{name}のみ", "{name} only"), Look::Accent),
    };
    let title = [vec![Span::new(lang.pick("地図", "Map"), Look::Strong)], vec![layer]];
    painter.frame(area, fitting(title, 1, usize::MAX), false);
}

fn warnings(app: &App, blank: Map) -> Map {
    let lang = app.lang;
    let keys = [
        (Fill::Toned(Tone::Advisory), lang.pick("注意報", "advisory")),
        (Fill::Toned(Tone::Warning), lang.pick("警報", "warning")),
        (Fill::Toned(Tone::Urgent), lang.pick("危険警報", "urgent")),
        (Fill::Toned(Tone::Emergency), lang.pick("特別警報", "emergency")),
        (Fill::Clear, lang.pick("発表なし", "none")),
        (Fill::Unconfirmed, lang.pick("現況不明", "unconfirmed")),
        (Fill::NoData, lang.pick("データなし", "no data")),
    ];
    let keys = keys.map(|(fill, name)| LegendKey::Paint(fill.into(), name.to_owned()));
    let mut map = Map { areas: paints(app).to_vec(), legend: keys.into(), ..blank };
    if app.page == Page::Map {
        map.marks.extend(volcanoes(app).into_iter().chain(selected_town(app)));
        map.legend.push(LegendKey::Sign('▲', tr!(lang, "火山", "volcano")));
    }
    map
}

fn volcano_rows(app: &App) -> impl Iterator<Item = &RowView> {
    app.views.iter().map(|it| &**it).filter(|it| !it.ended && it.category == Category::Volcanoes)
}

/// The volcanoes' marks, worst last.
/// Level 1 volcanoes would crowd the national map, so they show only when selected or after a zoom or pan.
fn volcanoes(app: &App) -> Vec<Mark> {
    let selected = app.listing(app.pane()).selected_id();
    let is_close = app.map_view.is_some();
    let mut rows: Vec<_> = volcano_rows(app).collect();
    rows.sort_by_key(|view| view.urgency);
    let mark = |RowView { row, urgency, subject, .. }: &RowView| {
        let selected = selected.as_ref() == Some(subject);
        let at = app.board().context.volcanoes.get(subject)?.point?;
        let is_warned = *urgency > Urgency::Low;
        let symbol = match row.shown_level() {
            _ if !is_warned => "▲".to_owned(),
            Some(level) => format!("▲{level}"),
            None => "▲!".to_owned(),
        };
        let is_severe = *urgency >= Urgency::Urgent;
        let is_named = selected || (is_close && is_warned) || is_severe;
        (selected || is_close || is_warned).then(|| Mark {
            style: is_warned.then(|| app.theme.style(Look::of_row(row))),
            code: subject.to_string(),
            selected,
            is_severe,
            ..Mark::new(at, symbol, is_named.then(|| words::volcano(&row.subject, app.lang)))
        })
    };
    rows.into_iter().filter_map(mark).collect()
}

fn selected_town(app: &App) -> Option<Mark> {
    let item = app.listing(app.pane()).selected()?;
    let town = &item.rows.first().filter(|_| !matches!(item.kind, Kind::Volcano(_)))?.row.subject;
    // Wards can share an outline, so its colour may come from another ward's row.
    let is_own =
        |paint: &&Paint| item.rows.iter().any(|it| !it.ended && paint_of(&it.row) == **paint);
    let mut areas = ATLAS.touched_by(&town.code).into_iter();
    let level = areas.find_map(|area| paints(app).get(area).filter(is_own)?.level_sign());
    let name = area_name(&town.code, &town.name, app.lang);
    let mark = Mark::new(point_of(&town.code)?, level.unwrap_or_else(|| "●".into()), Some(name));
    Some(Mark { code: town.code.to_string(), selected: true, ..mark })
}
