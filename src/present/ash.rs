//! Ash forecasts in words and tables.

use jiff::Timestamp;

use super::doc::{Block, Cell, Doc, Tone};
use super::words::{self, clock};
use crate::board::{AshView, Board, Detail, Row, class_level};
use crate::digest::{AshClass, AshFall, AshPeriod, Forecast, Pair};
use crate::lang::{Lang, tr};
use crate::places::area_name;
use crate::time::jst;

/// Ash that only might fall, or whose time is over, gets no colour.
pub fn tone(view: &AshView, kind: &Pair) -> Tone {
    match view.forecast.forecast {
        _ if view.expired => Tone::Faint,
        Forecast::Scheduled => Tone::Plain,
        _ => Tone::of_level(class_level(AshClass::of_code(&kind.code))),
    }
}

/// What the forecast follows from, the most important first.
pub fn occasion(view: &AshView, now: Timestamp, lang: Lang) -> Vec<String> {
    let ash = &view.forecast;
    let mut parts = Vec::new();
    if view.expired {
        parts.push(tr!(lang, "期限切れ", "expired"));
    }
    if ash.forecast == Forecast::Scheduled {
        parts.push(tr!(lang, "もし噴火したら", "only if it erupts"));
    } else {
        parts.push(tr!(lang, "{} 噴火", "erupted {}", clock(ash.target, now)));
        parts.extend(words::plume(&ash.plume, lang));
    }
    parts
}

/// When ash is due in the municipality. Once that time has come it says how long, so that the row does not read as over.
pub fn onset(row: &Row, board: &Board, now: Timestamp, lang: Lang) -> String {
    let Detail::Ash { by, until, .. } = row.detail else { return String::new() };
    let time = |time| jst(time, "%H:%M");
    if row.is_scheduled_ash() {
        let periods = board
            .ash
            .iter()
            .filter(|view| view.digest.id == row.telegram)
            .flat_map(|view| &view.forecast.periods);
        let lists_it = |period: &&AshPeriod| {
            period.falls.iter().any(|fall| fall.cities.contains(&row.subject))
        };
        let next = periods.filter(lists_it).find(|period| now < period.end);
        let hours = |period: &AshPeriod| {
            tr!(lang, "{}-{}時", "{}-{}h", jst(period.start, "%H"), jst(period.end, "%H"))
        };
        return next.map_or_else(|| tr!(lang, "時間帯経過", "period past"), hours);
    }
    match by <= now && now < until {
        true => tr!(lang, "今〜{}", "now-{}", time(until)),
        false => tr!(lang, "{}までに", "by {}", time(by)),
    }
}

pub fn has_stones(row: &Row) -> bool {
    matches!(row.detail, Detail::Ash { stones: true, .. }) && !row.kind.code.is_empty()
}

pub fn span(period: &AshPeriod) -> String {
    format!("{}-{}", jst(period.start, "%H:%M"), jst(period.end, "%H:%M"))
}

/// Heaviest first.
pub fn falls(period: &AshPeriod) -> Vec<&AshFall> {
    let mut falls: Vec<_> = period.falls.iter().collect();
    falls.sort_by_key(|fall| std::cmp::Reverse(AshClass::of_code(&fall.kind.code)));
    falls
}

pub fn reach(fall: &AshFall, lang: Lang) -> String {
    let direction = fall.direction.as_deref().map(|direction| words::direction(direction, lang));
    let reach = fall.reach_km.as_ref().map(|km| format!("{km} km"));
    direction.into_iter().chain(reach).collect::<Vec<_>>().join(" ")
}

/// Each class of one period: which way, how far, and where.
pub fn period(view: &AshView, period: &AshPeriod, lang: Lang) -> Doc {
    let field = |fall: &AshFall| {
        // The list beside it has the prefectures.
        let names =
            fall.cities.iter().map(|city| Cell::plain(area_name(&city.code, &city.name, lang)));
        let cells = [Cell::new(reach(fall, lang), tone(view, &fall.kind))]
            .into_iter()
            .chain(names)
            .collect();
        Block::Field(words::ash_class(&fall.kind, lang), cells)
    };
    falls(period).into_iter().map(field).collect()
}

/// Municipality by period. `wanted` picks the municipalities.
pub fn grid(view: &AshView, wanted: impl Fn(&Row) -> bool, lang: Lang) -> Doc {
    let periods = &view.forecast.periods;
    let heading = |period: &AshPeriod| match view.forecast.forecast {
        Forecast::Scheduled => format!("{}-{}", jst(period.start, "%H"), jst(period.end, "%H")),
        _ => tr!(lang, "{}までに", "by {}", jst(period.end, "%H:%M")),
    };
    let cell = |row: &Row, period: &AshPeriod| {
        let here: Vec<_> = falls(period)
            .into_iter()
            .filter(|fall| fall.cities.iter().any(|city| city.code == row.subject.code))
            .collect();
        let Some(heaviest) = here.first() else { return Cell::new("-", Tone::Faint) };
        let with_stones =
            here[1..].iter().any(|fall| AshClass::of_code(&fall.kind.code) == AshClass::Stones);
        Cell::new(
            words::ash_class(&heaviest.kind, lang) + if with_stones { "*" } else { "" },
            tone(view, &heaviest.kind),
        )
    };
    let mut rows = vec![
        [Cell::default()]
            .into_iter()
            .chain(periods.iter().map(|it| Cell::plain(heading(it))))
            .collect::<Vec<_>>(),
    ];
    for row in view.rows().iter().filter(|row| wanted(row)) {
        let name = Cell::plain(words::area(&row.subject, lang));
        rows.push(
            [name].into_iter().chain(periods.iter().map(|period| cell(row, period))).collect(),
        );
    }
    let has_stones = rows.iter().flatten().any(|cell| cell.text.ends_with('*'));
    let note =
        has_stones.then(|| Block::Text(tr!(lang, "* 小さな噴石も落下", "* with small stones")));
    [Block::Grid(rows)].into_iter().chain(note).collect()
}

pub fn heading(view: &AshView, now: Timestamp, lang: Lang) -> Block {
    let ash = &view.forecast;
    let (volcano, kind) = (words::volcano(&ash.volcano, lang), words::forecast(ash.forecast, lang));
    let occasion = occasion(view, now, lang).join(lang.pick(" ", ", "));
    let until = clock(ash.until, now);
    Block::Heading(tr!(
        lang,
        "{volcano} 降灰予報（{kind}） {occasion} {until}まで有効",
        "{volcano}, {kind} ash forecast: {occasion}; valid to {until}"
    ))
}
