//! The pages of quakes, tsunami and typhoons: the selection's particulars, and the map.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::maps::{blank_map, sign, view as moved_view, with_legend};
use super::paint::Painter;
use crate::doc::chart::Chart;
use crate::doc::{Block, Tone};
use crate::hazards::Row;
use crate::places::{Circle, Point, point_of};
use crate::present::layout::{Line, Look, Span, clean, lay_out};
use crate::ui::app::App;
use crate::ui::frame::text_area;
use crate::ui::map::{Map, Mark, Shape, View};
use crate::ui::page::Page;

fn selected(app: &App) -> Option<&Row> {
    app.listing(app.pane()).selected()?.rows.first().map(|shown| &*shown.row)
}

/// A tsunami is one event on many coasts. Of the others, one is charted at a time.
fn charts(app: &App) -> Vec<Chart> {
    let listing = app.listing(app.pane());
    let items = listing.items.iter().enumerate();
    let items =
        items.filter(|(index, _)| app.page == Page::Tsunami || listing.index == Some(*index));
    let rows = items.flat_map(|(_, item)| &item.rows).filter(|shown| !shown.ended);
    rows.map(|it| it.row.detail.get().chart(&it.row, app.board_time(), app.lang)).collect()
}

/// Around all that is charted, and for a storm far out at sea the nearest of Japan too.
pub fn view(app: &App) -> View {
    let mut points = Vec::new();
    for chart in charts(app) {
        points.extend(chart.areas.iter().filter_map(|(code, _)| point_of(code)));
        points.extend(chart.pins.iter().map(|pin| pin.at));
        points.extend(chart.discs.iter().flat_map(|(circle, _)| ring(*circle)));
        let is_abroad = chart.areas.is_empty() && !chart.pins.is_empty();
        points.extend(point_of(TOKYO).filter(|_| is_abroad));
    }
    View::around(&points)
}

const TOKYO: &str = "1310100";

fn ring(circle: Circle) -> Vec<Point> {
    (0..48).map(|step| circle.centre.moved(f64::from(step) * 7.5, circle.km)).collect()
}

pub fn draw(app: &App, map: Rect, aside: Rect, painter: &mut Painter<'_>) {
    particulars(app, aside, painter);
    painter.frame(map, vec![Span::new(app.lang.pick("地図", "Map"), Look::Strong)], false);
    let (charts, mut picture) = (charts(app), blank_map(app, moved_view(app)));
    charts.iter().for_each(|chart| add(app, chart, &mut picture));
    let key = |(tone, name): &(Tone, String)| vec![Span::toned(name, *tone)];
    let keys: Vec<Line> = charts.iter().take(1).flat_map(|chart| &chart.legend).map(key).collect();
    with_legend(picture, keys, map, painter);
}

fn add(app: &App, chart: &Chart, map: &mut Map) {
    let mark = |at, symbol: char, tone| {
        let style = Style::new().fg(app.theme.ink(tone)).bold();
        Mark { at, symbol: sign(app, symbol), style, label: None, selected: false }
    };
    let fill = |tone: Tone| ['.', '.', '.', ':', '+', '%', '#'][tone as usize];
    for &(circle, tone) in &chart.discs {
        map.shapes.push(Shape { ring: ring(circle), color: app.theme.ink(tone), fill: fill(tone) });
    }
    let lines = chart.rings.iter().flat_map(|(circle, _)| ring(*circle));
    let legs = chart
        .track
        .windows(2)
        .flat_map(|leg| (1..8).map(|it| leg[0].towards(leg[1], f64::from(it) / 8.0)));
    map.marks.extend(lines.chain(legs).map(|at| mark(at, '·', Tone::Plain)));
    let mut areas: Vec<_> =
        chart.areas.iter().filter_map(|(code, tone)| Some((*tone, point_of(code)?))).collect();
    areas.sort_by_key(|(tone, _)| *tone);
    map.marks.splice(0..0, areas.into_iter().map(|(tone, at)| mark(at, fill(tone), tone)));
    map.marks.extend(chart.pins.iter().rev().map(|pin| Mark {
        label: Some(clean(&pin.label).into_owned()),
        ..mark(pin.at, pin.sign, Tone::Emergency)
    }));
}

fn particulars(app: &App, area: Rect, painter: &mut Painter<'_>) {
    let (lang, text) = (app.lang, text_area(area));
    let title = selected(app).map(|row| Span::new(row.label(lang), Look::Strong));
    painter.frame(area, Vec::from_iter(title), false);
    let lateness = (app.page == Page::Tsunami).then(|| {
        Block::Text(
            lang.pick(
                "定期取得のフィードは数分遅れることがあります。強い揺れを感じたら、表示を待たずに避難してください。",
                "A polled feed can be minutes late. After strong shaking, leave the coast without waiting for it.",
            )
            .into(),
        )
    });
    let own = selected(app).map(|row| row.detail.get().particulars(row, app.board_time(), lang));
    let doc: Vec<Block> = lateness.into_iter().chain(own.unwrap_or_default()).collect();
    let lines = lay_out(&doc, text.width.into());
    if lines.len() > text.height.into() && selected(app).is_some() {
        let more = Span::faint(lang.pick("Enter で電文", "Enter for its telegram"));
        painter.footnotes(area, Line::new(), vec![more]);
    }
    painter.lines(text, lines);
}
