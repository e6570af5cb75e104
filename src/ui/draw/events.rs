//! The pages of quakes, tsunami and typhoons: the selected row's details, and the map.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::paint::Painter;
use crate::document::chart::Chart;
use crate::document::{Block, Tone};
use crate::hazards::Row;
use crate::lang::tr;
use crate::places::{Circle, Point, point_of};
use crate::present::layout::{Line, Look, Span, lay_out};
use crate::ui::app::App;
use crate::ui::frame::text_area;
use crate::ui::map::{LegendKey, Map, Mark, Paint, Shape, View};
use crate::ui::page::Page;

fn selected(app: &App) -> Option<&Row> {
    app.listing(app.pane()).selected()?.rows.first().map(|view| &*view.row)
}

/// The charts to draw, each with its row.
/// The Tsunami page charts all its rows, which are one event. Other pages chart the selected row.
pub fn charts(app: &App) -> Vec<(Chart, &Arc<Row>)> {
    let listing = app.listing(app.pane());
    let items = listing.items.iter().enumerate();
    let items =
        items.filter(|(index, _)| app.page == Page::Tsunami || listing.index == Some(*index));
    let rows = items.flat_map(|(_, item)| &item.rows).filter(|view| !view.ended);
    let chart = |row: &Row| row.data.get().chart(row, app.board_time(), app.lang);
    rows.map(|it| (chart(&it.row), &it.row)).collect()
}

/// A view of all the charts. An event that touches no area is shown together with Tokyo.
pub fn view(app: &App) -> View {
    let mut points = Vec::new();
    for (chart, _) in charts(app) {
        points.extend(chart.areas.iter().filter_map(|(code, _)| point_of(code)));
        points.extend(chart.pins.iter().map(|pin| pin.at));
        points.extend(chart.discs.iter().flat_map(|(circle, _)| ring(*circle)));
        let is_abroad = chart.areas.is_empty() && !chart.pins.is_empty();
        points.extend(point_of(TOKYO).filter(|_| is_abroad));
    }
    View::around(&points)
}

const TOKYO: &str = "1310100";

/// The circle as a closed polygon, which can be filled or drawn as a line.
fn ring(circle: Circle) -> Vec<Point> {
    (0..=48).map(|step| circle.centre.moved(f64::from(step) * 7.5, circle.km)).collect()
}

/// Draws the map's frame, and the details of the selected row.
pub fn panels(app: &App, map: Rect, aside: Rect, painter: &mut Painter<'_>) {
    details(app, aside, painter);
    painter.frame(map, vec![Span::new(app.lang.pick("地図", "Map"), Look::Strong)], false);
}

/// Adds the page's events to a blank map.
pub fn picture(app: &App, mut map: Map) -> Map {
    let charts = charts(app);
    let keys = charts.iter().take(1).flat_map(|(chart, _)| &chart.legend);
    map.legend.extend(keys.map(|(tone, name)| LegendKey::Paint((*tone).into(), name.clone())));
    if charts.iter().any(|(_, row)| row.unconfirmed.is_some()) {
        map.legend.push(LegendKey::Sign('~', tr!(app.lang, "現況不明", "unconfirmed")));
    }
    charts.into_iter().for_each(|(chart, row)| add(chart, row.unconfirmed.is_none(), &mut map));
    if app.page == Page::Tsunami {
        map.marks.extend(selected(app).and_then(|row| coast_mark(app, row)));
    }
    map
}

fn add(chart: Chart, is_confirmed: bool, map: &mut Map) {
    let paint = |tone: Tone| Paint { is_confirmed, ..tone.into() };
    chart.areas.iter().for_each(|(code, tone)| map.raise(code, paint(*tone)));
    let shape = |points, tone, is_filled| Shape { points, paint: paint(tone), is_filled };
    map.shapes.extend(chart.discs.iter().map(|&(circle, tone)| shape(ring(circle), tone, true)));
    map.shapes.extend(chart.rings.iter().map(|&(circle, tone)| shape(ring(circle), tone, false)));
    map.shapes.push(shape(chart.track, Tone::Plain, false));
    let pins = chart.pins.into_iter().rev();
    let style = Some(map.theme.selection().bold());
    map.marks
        .extend(pins.map(|pin| Mark { style, ..Mark::new(pin.at, pin.sign, Some(pin.label)) }));
}

/// Marks a coast at the median of its towns.
fn coast_mark(app: &App, row: &Row) -> Option<Mark> {
    let towns = row.areas().into_iter().filter_map(|town| Some((point_of(&town.code)?, town)));
    let mut towns: Vec<_> = towns.collect();
    towns.sort_by(|(a, _), (b, _)| (a.lat + a.lon).total_cmp(&(b.lat + b.lon)));
    let (at, town) = towns.get(towns.len() / 2)?;
    let mark = Mark::new(*at, '●', Some(row.subject_name(app.lang)));
    Some(Mark { code: town.code.to_string(), selected: true, ..mark })
}

fn details(app: &App, area: Rect, painter: &mut Painter<'_>) {
    let (lang, text) = (app.lang, text_area(area));
    let title = selected(app).map(|row| Span::new(row.subject_name(lang), Look::Strong));
    painter.frame(area, Vec::from_iter(title), false);
    let lateness = (app.page == Page::Tsunami).then(|| {
        let notice = lang.pick(
            "定期取得のフィードは数分遅れることがあります。強い揺れを感じたら、表示を待たずに避難してください。",
            "A polled feed can be minutes late. After strong shaking, leave the coast without waiting for it.",
        );
        Block::Text(notice.into())
    });
    let own = selected(app).map(|row| row.data.get().detail_panel(row, app.board_time(), lang));
    let doc: Vec<Block> = lateness.into_iter().chain(own.unwrap_or_default()).collect();
    let lines = lay_out(&doc, text.width.into());
    if lines.len() > text.height.into() && selected(app).is_some() {
        let more = Span::faint(lang.pick("Enter で電文", "Enter for its telegram"));
        painter.footnotes(area, Line::new(), vec![more]);
    }
    painter.lines(text, lines);
}
