//! A tsunami telegram: the coasts by grade, the gauges, and the quakes.

use super::extract::{Height, severity};
use super::row::coast_name;
use crate::document::quake;
use crate::document::writer::{group, tagged};
use crate::hazards::prelude::*;
use crate::telegram::tsunami::{FirstWave, HighestWave, Report};

pub fn page(page: &mut Writer, report: &Report) {
    let lang = page.lang;
    let (mut in_force, others): (Vec<_>, Vec<_>) =
        report.forecasts().partition(|coast| severity(&coast.kind.code).is_some());
    in_force.sort_by_key(|coast| std::cmp::Reverse(severity(&coast.kind.code)));
    page.title("津波予報区", "Coasts");
    let rows = in_force.iter().map(|coast| {
        vec![
            Cell::plain(coast_name(&coast.code, &coast.name, lang)),
            Cell::new(page.word(&coast.kind.name), Severity::tone(severity(&coast.kind.code))),
            Cell::plain(height(page, coast.max_height.as_ref(), false)),
            Cell::plain(first_wave(page, coast.first_height.as_ref())),
        ]
    });
    let header = [("予報区", "Coast"), ("種別", "Grade"), ("高さ", "Height"), ("到達", "Arrival")];
    page.grid(page.header(&header), rows.collect());
    for (kind, coasts) in group(others, |coast| &coast.kind.name) {
        let names = page.list(coasts.iter().map(|it| coast_name(&it.code, &it.name, lang)));
        page.cells("", tagged(page.word(kind), Tone::Plain, names));
    }
    estimations(page, report);
    gauges(page, report, None);
    report.earthquakes.iter().flatten().for_each(|earthquake| quake::origin(page, earthquake));
    page.closing(None, report.text.as_deref());
    quake::comments(page, report.comments.as_ref());
}

fn estimations(page: &mut Writer, report: &Report) {
    page.title("沖合の観測からの推定", "Estimated from offshore");
    let rows = report.tsunami.iter().flat_map(|it| &it.estimations).flatten().map(|coast| {
        let name = coast_name(&coast.code, &coast.name, page.lang);
        let first = first_wave(page, coast.first_height.as_ref());
        [name, height(page, coast.max_height.as_ref(), false), first].map(Cell::plain).to_vec()
    });
    let header = [("予報区", "Coast"), ("高さ", "Height"), ("到達", "Arrival")];
    page.grid(page.header(&header), rows.collect());
}

/// The gauges' readings and tides, for one coast or for all.
pub fn gauges(page: &mut Writer, report: &Report, coast: Option<&str>) {
    let is_wanted = |code: Option<&str>| coast.is_none() || code == coast;
    page.title("津波の観測", "Tsunami observed");
    let observations = report.observations().filter(|it| is_wanted(it.code.as_deref()));
    let rows = observations.flat_map(|it| &it.stations).map(|station| {
        let highest = station.max_height.as_ref();
        let time = page.time(highest.and_then(|it| it.date_time.as_ref()));
        let first = first_wave(page, station.first_height.as_ref());
        [station.name.to_string(), height(page, highest, true), time, first]
            .map(Cell::plain)
            .to_vec()
    });
    let header =
        [("観測点", "Gauge"), ("最大波", "Highest"), ("時刻", "At"), ("第１波", "First wave")];
    page.grid(page.header(&header), rows.collect());

    page.title("満潮と到達予想", "High tide and arrival");
    let forecasts = report.forecasts().filter(|it| is_wanted(Some(&it.code)));
    let rows = forecasts.flat_map(|it| &it.stations).map(|station| {
        let tide = page.time(station.high_tide_date_time.as_ref());
        let first = first_wave(page, station.first_height.as_ref());
        [station.name.to_string(), first, tide].map(Cell::plain).to_vec()
    });
    let header = [("観測点", "Gauge"), ("到達", "Arrival"), ("満潮", "High tide")];
    page.grid(page.header(&header), rows.collect());
}

fn height(page: &Writer, wave: Option<&HighestWave>, is_reading: bool) -> String {
    let Some((wave, height)) = wave.and_then(|it| Some((it, Height::of(it)?))) else {
        return String::new();
    };
    let missing = wave.status.as_deref().filter(|status| height.word.as_deref() != Some(status));
    page.qualified(&height.words(is_reading, page.lang), missing)
}

fn first_wave(page: &Writer, wave: Option<&FirstWave>) -> String {
    let Some(wave) = wave else { return String::new() };
    let words = [&wave.initial, &wave.condition, &wave.status].into_iter().flatten();
    let time = page.time(wave.arrival_time.as_ref());
    join([&*time].into_iter().chain(words.map(|word| page.word(word))), " ")
}
