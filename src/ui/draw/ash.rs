//! The Ash pane: its lines, and the forecast's map.

use ratatui::layout::Rect;

use super::lines::{Description, Group, RowTime, Wording, fold_sign};
use super::paint::{Painter, fitting};
use crate::document::words;
use crate::hazards::CodeName;
use crate::hazards::ash::{AshClass, AshFall, AshPeriod, AshRow, AshView, Forecast, tables};
use crate::lang::tr;
use crate::places::{area_name, point_of};
use crate::present::layout::{Line, Look, Span, lay_out};
use crate::ui::app::App;
use crate::ui::frame::text_area;
use crate::ui::items::{Item, Kind};
use crate::ui::map::{LegendKey, Map, Mark, Paint, Shape};
use crate::ui::page::Pane;

pub fn describe_forecast(app: &App, item: &Item, index: usize, open: bool) -> Description {
    let Some(view) = app.board().context.ash.get(index) else { return Description::default() };
    let (ash, lang) = (&view.forecast, app.lang);
    let volcano = words::volcano(&ash.volcano, lang);
    let mut extras = tables::eruption(view, app.board_time(), lang);
    if view.expired && ash.forecast == Forecast::Scheduled {
        extras.push(tr!(lang, "噴火した場合", "only if it erupts"));
    }
    // "Expired" and "if it erupts" go before the name, so that a narrow pane cannot cut them off.
    let name = match (view.expired, ash.forecast) {
        (true, _) => Span::faint(tr!(lang, "(期限切れ) {volcano}", "(expired) {volcano}")),
        (false, Forecast::Scheduled) => {
            Span::plain(tr!(lang, "噴火した場合: {volcano}", "If it erupts: {volcano}"))
        }
        (false, _) => Span::new(volcano, Look::Strong),
    };
    extras.push(format!("({})", ash.forecast.name(lang)));
    extras.extend((!open).then(|| tr!(lang, "{}市町村", "{} places", item.rows.len())));
    Description {
        name: vec![fold_sign(open), name],
        extras: extras.into_iter().map(|part| vec![Span::faint_if(view.expired, part)]).collect(),
        time: Some(RowTime::At(view.extract.report)),
        ..Description::default()
    }
}

/// Describes one town's ashfall. `value` is the label of its ash class.
pub fn describe_row(
    app: &App,
    item: &Item,
    ash: &AshRow,
    mut value: Line,
    wording: Wording,
) -> Description {
    let (row, ended, lang) = (&item.rows[0].row, item.rows[0].ended, app.lang);
    let plain = |text: String| vec![Span::faint_if(ended, text)];
    let onset = ash.onset(app.board_time(), lang).into_iter().filter(|_| !ended);
    let mut remarks: Vec<Line> = onset.map(plain).collect();
    let times = remarks.len();
    // The forecast's heading may be scrolled away, so the row itself says that it is hypothetical.
    if ash.is_scheduled() {
        let words = if item.nested { tr!(lang, "想定", "what-if") } else { row.long_label(lang) };
        value = plain(if ended { format!("({words})") } else { words });
        if item.nested && AshClass::of_code(&row.kind.code) != AshClass::Ash {
            remarks.push(plain(row.short_label(lang)));
        }
    }
    // Falling stones injure people, so they go in the badge, which is never dropped for width.
    if ash.has_stones(row) {
        let look = if ended { value[0].look } else { Look::Strong };
        value.push(Span::new(lang.pick(" 噴石", " stones"), look));
    }
    if !item.nested {
        let source =
            format!("{} ({})", words::volcano(&ash.volcano, lang), ash.forecast.name(lang));
        remarks.push(vec![Span::faint(source)]);
    }
    let is_wide = wording == Wording::Terse && ash.has_stones(row);
    Description {
        badge: value,
        // A time that does not fit is dropped whole.
        brief: Some(Span::gap(0)),
        warnings: remarks.len().min(times.max(1)),
        group: if is_wide { Group::Alone } else { Group::Badged },
        // When the ash is due matters more than since when it has been forecast.
        ..Description::of_warnings(Line::new(), remarks, None)
    }
}

/// Each class has its own character, so that the map reads without colour.
fn fill(class: AshClass) -> char {
    match class {
        AshClass::Stones => 'o',
        AshClass::Ash | AshClass::Light => ':',
        AshClass::Moderate => '+',
        AshClass::Unknown => '?',
        AshClass::Heavy => '#',
        AshClass::OneCm => '%',
        AshClass::ThreeCm => '&',
        AshClass::TenCm => '$',
        AshClass::ThirtyCm => '@',
    }
}

/// Draws the map's frame and title, and the table of the period on show.
pub fn panels(app: &App, map_area: Rect, period_area: Rect, painter: &mut Painter<'_>) {
    let lang = app.lang;
    let Some((forecast, period)) = on_show(app) else {
        painter.frame(period_area, Line::new(), false);
        return painter.frame(map_area, Line::new(), false);
    };
    let (number, count) = (app.period() + 1, forecast.forecast.periods.len());
    let title = vec![
        Span::new(tables::span(period), Look::Strong),
        Span::faint(format!(" ← {number}/{count} →")),
    ];
    painter.frame(period_area, title, false);
    let lines =
        lay_out(&tables::period(forecast, period, lang), text_area(period_area).width.into());
    if lines.len() > text_area(period_area).height.into() {
        let more = Span::faint(lang.pick("続きは見出しで Enter", "more: Enter on its heading"));
        painter.footnotes(period_area, Line::new(), vec![more]);
    }
    painter.lines(text_area(period_area), lines);

    let volcano = words::volcano(&forecast.forecast.volcano, lang);
    let occasion = tables::occasion(forecast, app.board_time(), lang)
        .into_iter()
        .map(|part| vec![Span::plain(part)]);
    let title = [vec![Span::new(&volcano, Look::Strong)]].into_iter().chain(occasion);
    painter.frame(map_area, fitting(title, 1, text_area(map_area).width.into()), false);
}

fn on_show(app: &App) -> Option<(&AshView, &AshPeriod)> {
    app.forecast().and_then(|view| Some((view, view.forecast.periods.get(app.period())?)))
}

/// Adds the forecast on show to a blank map.
pub fn picture(app: &App, mut map: Map) -> Map {
    let lang = app.lang;
    let Some((view, period)) = on_show(app) else { return map };
    let paint = |fall: &AshFall| Paint {
        texture: Some(fill(AshClass::of_code(&fall.kind.code))),
        ..tables::tone(view, &fall.kind).into()
    };
    let mut falls = tables::falls(period);
    let key =
        |fall: &&AshFall| LegendKey::Paint(paint(fall), AshClass::name(&fall.kind, lang).into());
    map.legend = falls.iter().map(key).collect();
    // The small area of stones is drawn over light and moderate ash, but under heavy ash.
    falls.sort_by_key(|fall| match AshClass::of_code(&fall.kind.code) {
        AshClass::Stones => (AshClass::Moderate, true),
        class => (class, false),
    });
    let selected = app
        .listing(Pane::Ash)
        .selected()
        .filter(|item| matches!(item.kind, Kind::Row))
        .map(|item| &*item.rows[0].row.subject);
    let mut towns: Vec<&CodeName> = Vec::new();
    for fall in falls {
        let shape = |points| Shape { points, paint: paint(fall), is_filled: true };
        map.shapes.extend(fall.polygons.iter().cloned().map(shape));
        towns.retain(|town| !fall.cities.contains(town));
        towns.extend(&fall.cities);
    }
    towns.extend(selected.filter(|town| !towns.contains(town)));
    map.marks.extend(towns.into_iter().filter_map(|town| {
        let name = area_name(&town.code, &town.name, lang);
        let mark = Mark::new(point_of(&town.code)?, '◆', Some(name));
        Some(Mark { code: town.code.to_string(), selected: Some(town) == selected, ..mark })
    }));
    let volcano = &view.forecast.volcano;
    map.marks.extend(view.forecast.crater.map(|at| Mark {
        code: volcano.code.to_string(),
        ..Mark::new(at, '▲', Some(words::volcano(volcano, lang)))
    }));
    map
}
