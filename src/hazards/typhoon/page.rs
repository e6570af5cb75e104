//! A typhoon in words: its analysis, and its track as a table.

use super::extract::Fix;
use crate::hazards::prelude::*;
use crate::places::Circle;
use crate::telegram::typhoon::{Axis, Forecast, Report};

pub fn page(page: &mut Writer, report: &Report) {
    let lang = page.lang;
    page.title("実況", "Analysis");
    if let Some(typhoon) = &report.typhoon {
        let number = typhoon.name.number.as_ref().map(|number| numbered(number, lang));
        let names = [&typhoon.name.text, &typhoon.name.kana].into_iter().flatten();
        page.field(
            "名称",
            "Name",
            join(number.into_iter().chain(names.map(|it| it.to_string())), " "),
        );
        page.field("備考", "Remark", page.word(typhoon.remark.as_deref().unwrap_or_default()));
    }
    if let Some(now) = report.forecasts.first() {
        analysis(page, now);
        page.title("進路", "Track");
        let fixes: Vec<Fix> = report.forecasts.iter().map(Fix::of).collect();
        track(page, fixes.iter(), now.date_time.timestamp());
    }
    page.closing(report.notice.as_deref(), report.text.as_deref());
}

fn analysis(page: &mut Writer, now: &Forecast) {
    let (fix, lang, center) = (Fix::of(now), page.lang, &now.center);
    let size = now.classification.area.as_ref().and_then(|size| size.as_deref());
    page.field("階級", "Class", class(&fix, size, lang));
    let angles = center.coordinate.iter().flat_map(|it| it.latitude.iter().chain(&it.longitude));
    page.field(
        "位置",
        "Position",
        join(center.location.iter().chain(angles.map(|it| &it.text)), "  "),
    );
    let heading = center.direction.as_ref().and_then(|it| it.value.as_deref());
    let speed =
        center.speed.as_ref().and_then(|it| it.value.as_deref().or(it.condition.as_deref()));
    page.field("移動", "Moving", motion(heading, speed, lang));
    let Some(wind) = &now.wind else { return };
    page.field("最大風速", "Wind", page.quantity(wind.average.as_ref()));
    page.field("最大瞬間風速", "Gusts", page.quantity(wind.instantaneous.as_ref()));
    let radii = |axes: Option<&Vec<Axis>>| {
        let radius = |axis: &Axis| {
            let side = page.word(axis.direction.value.as_deref().unwrap_or_default());
            join([side, &page.quantity(Some(&axis.radius))], " ")
        };
        page.list(axes.into_iter().flatten().map(radius))
    };
    let areas = wind.area.as_ref();
    let (storm, gale) = (
        radii(areas.and_then(|it| it.storm.as_ref())),
        radii(areas.and_then(|it| it.strong.as_ref())),
    );
    page.field("暴風域", "Storm area", storm);
    page.field("強風域", "Gale area", gale);
}

/// 台風第15号 for `202615`.
pub fn numbered(number: &str, lang: Lang) -> String {
    let of_year =
        number.get(number.len().saturating_sub(2)..).unwrap_or(number).trim_start_matches('0');
    tr!(lang, "台風第{of_year}号", "Typhoon No. {of_year}")
}

/// 大型で強い台風, or "Typhoon (large, strong)".
pub fn class(fix: &Fix, size: Option<&str>, lang: Lang) -> String {
    let (name, strength) = (words::term(&fix.class.name, lang), fix.strength.as_deref());
    let qualities = join(
        size.into_iter().chain(strength).map(|it| words::term(it, lang)),
        lang.pick("で", ", "),
    );
    let particle = if strength.is_none() { "の" } else { "" };
    match lang {
        _ if qualities.is_empty() => name.to_owned(),
        Lang::Ja => format!("{qualities}{particle}{name}"),
        Lang::En => format!("{name} ({qualities})"),
    }
}

/// JMA's description of the position. English has no such text, and gets degrees.
pub fn whereabouts(fix: &Fix, lang: Lang) -> String {
    let degrees = |it: Circle| {
        let side = if it.centre.lon < 0.0 { 'W' } else { 'E' };
        format!("{:.1}N {:.1}{side}", it.centre.lat, it.centre.lon.abs())
    };
    let named = fix.location.as_ref().filter(|_| lang == Lang::Ja).map(|it| it.to_string());
    named.or(fix.centre.map(degrees)).unwrap_or_default()
}

pub fn motion(heading: Option<&str>, speed: Option<&str>, lang: Lang) -> String {
    let heading = heading.map(|it| tr!(lang, "{}へ", "{}", words::term(it, lang)));
    let speed = speed.map(|it| match it.starts_with(|c: char| c.is_ascii_digit()) {
        true => format!("{it}km/h"),
        false => words::term(it, lang).to_owned(),
    });
    join(heading.into_iter().chain(speed), " ")
}

pub fn track<'a>(page: &mut Writer, fixes: impl Iterator<Item = &'a Fix>, now: Timestamp) {
    let lang = page.lang;
    let figure = |it: Option<u16>| it.map(|it| it.to_string()).unwrap_or_default();
    let km = |it: Option<Circle>| {
        it.filter(|it| it.km > 0.0).map(|it| format!("{:.0}km", it.km)).unwrap_or_default()
    };
    let row = |fix: &Fix| {
        let cells = [
            words::clock(fix.time, now),
            figure(fix.pressure),
            figure(fix.wind),
            whereabouts(fix, lang),
            km(fix.centre),
            km(fix.storm),
            class(fix, None, lang),
        ];
        cells.map(Cell::plain).to_vec()
    };
    let header = [
        ("日時", "Time"),
        ("hPa", "hPa"),
        ("m/s", "m/s"),
        ("位置", "Position"),
        ("予報円", "Circle"),
        ("暴風(警戒)域", "Storm area"),
        ("階級", "Class"),
    ];
    page.grid(page.header(&header), fixes.map(row).collect());
}
