//! Ash forecasts in words and tables.

use super::{AshClass, AshFall, AshPeriod, AshView, Forecast};
use crate::document::words::clock;
use crate::hazards::prelude::*;
use crate::places::area_name;

/// Ash that only might fall, or whose time is over, gets no colour.
pub fn tone(view: &AshView, kind: &CodeName) -> Tone {
    match view.forecast.forecast {
        _ if view.expired => Tone::Faint,
        Forecast::Scheduled => Tone::Plain,
        _ => AshClass::of_code(&kind.code).urgency().tone(),
    }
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

fn reach(fall: &AshFall, lang: Lang) -> String {
    let direction = fall.direction.as_deref().map(|direction| volcano::direction(direction, lang));
    let reach = fall.reach_km.as_ref().map(|km| format!("{km} km"));
    direction.into_iter().chain(reach).collect::<Vec<_>>().join(" ")
}

/// Each class of one period: which way, how far, and where.
pub fn period(view: &AshView, period: &AshPeriod, lang: Lang) -> Doc {
    let field = |fall: &AshFall| {
        // The list next to this panel names the prefectures.
        let names =
            fall.cities.iter().map(|city| Cell::plain(area_name(&city.code, &city.name, lang)));
        let cells = [Cell::new(reach(fall, lang), tone(view, &fall.kind))]
            .into_iter()
            .chain(names)
            .collect();
        Block::Field(AshClass::name(&fall.kind, lang).to_owned(), cells)
    };
    falls(period).into_iter().map(field).collect()
}

/// The eruption's time and plume. Empty for a scheduled forecast.
pub fn eruption(view: &AshView, now: Timestamp, lang: Lang) -> Vec<String> {
    let ash = &view.forecast;
    match ash.forecast {
        Forecast::Scheduled => Vec::new(),
        _ => [
            vec![tr!(lang, "{} 噴火", "erupted {}", clock(ash.target, now))],
            ash.plume.words(lang),
        ]
        .concat(),
    }
}

/// Remarks for the forecast's heading, the most important first.
pub fn occasion(view: &AshView, now: Timestamp, lang: Lang) -> Vec<String> {
    let expired = view.expired.then(|| tr!(lang, "期限切れ", "expired"));
    let is_scheduled = view.forecast.forecast == Forecast::Scheduled;
    let condition = is_scheduled.then(|| tr!(lang, "噴火した場合", "only if it erupts"));
    expired.into_iter().chain(condition).chain(eruption(view, now, lang)).collect()
}

/// Municipality by period, under a heading. `wanted` picks the municipalities.
pub fn grid(view: &AshView, wanted: impl Fn(&Row) -> bool, now: Timestamp, lang: Lang) -> Doc {
    let ash = &view.forecast;
    let mut header = vec![Cell::default()];
    header.extend(
        ash.periods
            .iter()
            .map(|period| match ash.forecast {
                Forecast::Scheduled => {
                    format!("{}-{}", jst(period.start, "%H"), jst(period.end, "%H"))
                }
                _ => tr!(lang, "{}までに", "by {}", jst(period.end, "%H:%M")),
            })
            .map(Cell::plain),
    );
    let (mut rows, mut note) = (vec![header], None);
    for row in view.rows().iter().filter(|row| wanted(row)) {
        let mut cells = vec![Cell::plain(row.subject_name(lang))];
        for period in &ash.periods {
            let is_here = |it: &&AshFall| it.cities.iter().any(|it| it.code == row.subject.code);
            let mut here = falls(period).into_iter().filter(is_here);
            let mut cell = here.next().map_or(Cell::new("-", Tone::Faint), |heaviest| {
                Cell::new(AshClass::name(&heaviest.kind, lang), tone(view, &heaviest.kind))
            });
            if here.any(|fall| AshClass::of_code(&fall.kind.code) == AshClass::Stones) {
                cell.text.push('*');
                note = Some(Block::Text(tr!(lang, "* 小さな噴石も落下", "* with small stones")));
            }
            cells.push(cell);
        }
        rows.push(cells);
    }
    let (volcano, kind) = (words::volcano(&ash.volcano, lang), ash.forecast.name(lang));
    let (occasion, until) =
        (occasion(view, now, lang).join(lang.pick(" ", ", ")), clock(ash.until, now));
    let heading = tr!(
        lang,
        "{volcano} 降灰予報（{kind}） {occasion} {until}まで有効",
        "{volcano}, {kind} ash forecast: {occasion}; valid to {until}"
    );
    [Block::Heading(heading), Block::Grid(rows)].into_iter().chain(note).collect()
}
