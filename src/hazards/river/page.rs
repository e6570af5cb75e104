//! The page of a river's flood forecast.

use std::collections::HashSet;

use crate::document::facts::{hours, periods};
use crate::document::glossary::warning_name;
use crate::document::writer::group;
use crate::hazards::prelude::*;
use crate::telegram::river::gauges::{Gauge, Rainfall, Reading};
use crate::telegram::river::{Depth, District, FloodedWater, Report, Supposition};
use crate::telegram::values::TimeSeries;

pub fn page(page: &mut Writer, report: &Report) {
    page.title("河川", "River");
    if let Some(river) = &report.target {
        let state = Cell::new(warning_name(&river.kind.name, page.lang), tone(&river.kind.code));
        page.cells(&river.name, vec![state]);
    }
    report.main_texts.iter().for_each(|main| page.text(main.text.as_deref()));
    report.flooded_waters.iter().for_each(|flood| flooded_water(page, flood));
    for supposition in report.suppositions() {
        title(page, supposition);
        for ((code, name), districts) in
            group(&supposition.districts, |d| (&d.city.code, &d.city.name))
        {
            let city =
                page.area(code.as_deref().unwrap_or_default(), name.as_deref().unwrap_or_default());
            let names = Some(district_names(&districts)).filter(|names| !names.is_empty());
            page.cells(city, vec![Cell::plain(names.unwrap_or("-".into()))]);
        }
    }
    page.title("水位・流量", "Level and flow");
    report.water_level.iter().flat_map(|w| &w.time_series).for_each(|series| gauges(page, series));
    thresholds(page, report);
    if let Some(rain) = &report.rainfall {
        rainfall(page, rain);
    }
    page.closing(report.notice.as_deref(), report.text.as_deref());
    page.offices(&report.offices);
}

pub fn districts_of(page: &mut Writer, report: &Report, code: &str) {
    let Some(river) =
        report.target.as_ref().filter(|_| report.cities().iter().any(|city| city.code == code))
    else {
        return;
    };
    page.heading(&river.name);
    report.main_texts.iter().for_each(|main| page.text(main.text.as_deref()));
    // The table names districts in prose, with no code, so it is shown whole.
    report.flooded_waters.iter().for_each(|flood| flooded_water(page, flood));
    for supposition in report.suppositions() {
        title(page, supposition);
        let ours = supposition.districts.iter().filter(|d| d.city.code.as_deref() == Some(code));
        page.text(Some(&district_names(&ours.collect::<Vec<_>>())));
    }
}

fn title(page: &mut Writer, supposition: &Supposition) {
    if supposition.is_of_escaped_water() {
        page.title("氾濫発生による浸水想定地区", "Districts in the path of the flood");
    } else {
        page.title("氾濫した場合の浸水想定地区", "Districts that a flood would reach");
    }
}

/// Each district once, though several stations may list it. JMA writes a dash if no district is named.
fn district_names(districts: &[&District]) -> String {
    let lists = districts.iter().filter_map(|district| district.district.as_deref());
    let names = lists.flat_map(|category| category.split([' ', '、'])).filter(|name| *name != "-");
    join(group(names, |name| *name).into_iter().map(|(name, _)| name), "、")
}

fn flooded_water(page: &mut Writer, flood: &FloodedWater) {
    page.heading(tr!(page.lang, "氾濫水の予報 {}", "Flood water from {}", flood.name));
    page.text(flood.text.as_deref());
    let rows = flood.assumptions.iter().map(|place| {
        let depth = match &place.flood_depth {
            Depth { from: Some(from), to: Some(to) } => format!("{from}-{to} m"),
            Depth { from: Some(from), .. } => format!(">= {from} m"),
            Depth { to: Some(to), .. } => format!("< {to} m"),
            Depth { .. } => String::new(),
        };
        let name = place.district.as_deref().unwrap_or_default().to_owned();
        let arrives = page.rough_time(place.attainment_time.as_ref());
        let deepest = page.rough_time(place.attainment_deepest_time.as_ref());
        [name, arrives, deepest, depth].map(Cell::plain).to_vec()
    });
    let labels =
        [("区域", "District"), ("到達", "Arrives"), ("最深", "Deepest"), ("浸水深", "Depth")];
    page.grid(page.header(&labels), rows.collect());
}

fn reading(page: &Writer, reading: &Reading) -> Cell {
    match (&reading.quantity.value, reading.level.as_deref()) {
        (None, _) => Cell::new(page.quantity(Some(&reading.quantity)), Tone::Faint),
        (Some(value), None | Some("0" | "1")) => Cell::plain(value.as_str()),
        (Some(value), Some(level)) => Cell::new(format!("{value} L{level}"), tone(level)),
    }
}

fn gauges(page: &mut Writer, series: &TimeSeries<Gauge>) {
    // Some rivers define every ten minutes and fill only the hours.
    let readings = || series.items.iter().flat_map(|gauge| &gauge.forecasts);
    let filled: HashSet<_> = readings()
        .filter(|r| r.quantity.value.is_some())
        .filter_map(|r| r.quantity.ref_id.as_ref())
        .collect();
    let defines = periods(series).iter().enumerate();
    let defines: Vec<_> =
        defines.filter(|(n, d)| *n == 0 || filled.contains(&d.time_id)).map(|(_, d)| d).collect();
    let mut header = page.header(&[("観測所", "Station")]);
    let times = defines.iter().map(|define| define.date_time.as_ref());
    header
        .extend(times.map(|t| Cell::plain(t.map_or("?".into(), |t| jst(t.timestamp(), "%H:%M")))));
    let rows = series.items.iter().map(|gauge| {
        let unit = gauge.forecasts.first().and_then(|reading| reading.quantity.unit.as_deref());
        let cells = defines.iter().map(|define| {
            let is_then = |r: &&Reading| r.quantity.ref_id.as_ref() == Some(&define.time_id);
            gauge.forecasts.iter().find(is_then).map(|r| reading(page, r)).unwrap_or_default()
        });
        let label = Cell::plain(page.qualified(&gauge.station.name, unit));
        std::iter::once(label).chain(cells).collect()
    });
    // Only the first time is a measurement.
    let mut kinds = vec![Cell::default()];
    kinds.extend(defines.iter().enumerate().map(|(n, define)| {
        match define.name.as_deref().map_or(n == 0, |name| name == "現況") {
            true => Cell::plain(page.lang.pick("観測", "observed")),
            false => Cell::new(page.lang.pick("予測", "forecast"), Tone::Faint),
        }
    }));
    page.grid(header, std::iter::once(kinds).chain(rows).collect());
}

fn rainfall(page: &mut Writer, rain: &Rainfall) {
    page.title("雨量", "Rainfall");
    page.text(rain.text.as_deref());
    for series in &rain.time_series {
        for basin in &series.items {
            let amounts = basin.forecasts.iter().map(|amount| {
                let define =
                    periods(series).iter().find(|d| Some(&d.time_id) == amount.ref_id.as_ref());
                let start = define.and_then(|define| define.date_time.as_ref());
                let is_ahead = start
                    .zip(rain.date_time.as_ref())
                    .is_some_and(|(s, now)| s.timestamp() >= now.timestamp());
                let (amount, from) = (page.quantity(Some(amount)), page.time(start));
                match define.and_then(|define| define.duration.as_deref()).and_then(hours) {
                    Some(hours) if is_ahead => tr!(
                        page.lang,
                        "{from}から{hours}時間に{amount}の見込み",
                        "{amount} expected in {hours} h from {from}"
                    ),
                    _ if is_ahead => tr!(
                        page.lang,
                        "{from}から{amount}の見込み",
                        "{amount} expected from {from}"
                    ),
                    _ => tr!(page.lang, "{from}から{amount}", "{amount} since {from}"),
                }
            });
            page.cells(&basin.name, vec![Cell::plain(page.list(amounts))]);
        }
    }
}

/// A river's state or a gauge's level, whose first digit is the alert level.
fn tone(code: &str) -> Tone {
    match code.as_bytes().first() {
        Some(b'0' | b'1') => Tone::Plain,
        Some(digit @ b'2'..=b'5') => Urgency::of_number(digit - b'0').tone(),
        _ => Tone::Warning,
    }
}

/// A column for each station, since the thresholds' names are long and the stations few.
fn thresholds(page: &mut Writer, report: &Report) {
    page.title("基準", "Thresholds");
    let all = report.reference.iter().flat_map(|it| &it.criteria).filter(|it| it.value.is_some());
    let rows = group(all, |it| (&it.r#type, &it.unit)).into_iter().map(|((kind, unit), _)| {
        let name =
            join([page.word(kind.as_deref().unwrap_or_default()), page.unit(unit.as_deref())], " ");
        let values = report.reference.iter().map(|reference| {
            let own = reference.criteria.iter().filter(|it| it.r#type == *kind && it.unit == *unit);
            join(own.filter_map(|it| it.value.as_ref()), ", ")
        });
        std::iter::once(name).chain(values).map(Cell::plain).collect()
    });
    let mut header = page.header(&[("観測所", "Station")]);
    header.extend(report.reference.iter().map(|it| Cell::plain(it.station.name.as_str())));
    page.grid(header, rows.collect());
}
