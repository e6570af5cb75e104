//! The pages of the telegrams that are mostly prose, and of earthquake early warnings.

use super::writer::{Writer, join};
use super::{Cell, quake};
use crate::lang::tr;
use crate::telegram::{Body, Str, climate, eew, seismicity};
use crate::time::jst;

pub fn page(page: &mut Writer, body: &Body) {
    match body {
        Body::WeatherInformation(report) => {
            let text = join(report.comment.iter().chain(&report.text), "\n");
            page.closing(report.notice.as_deref(), Some(&text));
        }
        Body::Earthquake(report) => page.closing(None, report.text.as_deref()),
        Body::Seismicity(report) => seismicity(page, report),
        Body::EarlyWarning(report) => early_warning(page, report),
        Body::Climate(report) => climate(page, report),
        _ => page.text(Some(page.lang.pick(
            "この種類の電文は見出しまでを表示します。本文は原文をご覧ください。",
            "Only the head of this type is shown; the original has the rest.",
        ))),
    }
}

fn seismicity(page: &mut Writer, report: &seismicity::Report) {
    let name = report.naming.iter().flat_map(|it| [&it.text].into_iter().chain(&it.en));
    page.section("名称", "Name", Some(&join(name, "\n")));
    if let Some(info) = &report.earthquake_info {
        page.heading(
            page.word(info.kind.as_ref().map_or(page.lang.pick("本文", "Text"), |it| &it.name)),
        );
        page.text(Some(&info.text));
    }
    page.title("地震回数", "Earthquake counts");
    let rows = report.earthquake_counts.iter().flatten().map(|count| {
        let [from, to] =
            [&count.target_time.start, &count.target_time.end].map(|it| page.time(it.as_ref()));
        let [all, felt] =
            [&count.values.all, &count.values.felt].map(|it| it.as_deref().unwrap_or("-").into());
        [from, to, all, felt, page.word(&count.r#type).into()].map(Cell::plain).to_vec()
    });
    let header = [("から", "From"), ("まで", "To"), ("回数", "All"), ("有感", "Felt"), ("", "")];
    page.grid(page.header(&header), rows.collect());
    page.closing(None, report.text.as_deref());
    page.section("次の発表", "Next report", report.next_advisory.as_deref());
    quake::comments(page, report.comments.as_ref());
    let appendix = report.earthquake_info.as_ref().and_then(|info| info.appendix.as_deref());
    page.section("参考", "For reference", appendix);
}

fn early_warning(page: &mut Writer, report: &eew::Report) {
    let lang = page.lang;
    let notice = lang.pick(
        "hinomi は緊急地震速報には間に合わないため、警報としては表示しません。",
        "hinomi is too slow a channel for early warnings, and never shows one as in force.",
    );
    page.section("記録", "For the record", Some(notice));
    if let Some(earthquake) = &report.earthquake {
        quake::origin(page, earthquake);
    }
    let warned = page.list(report.regions.iter().flatten().map(|region| &region.name));
    page.section("警報の対象", "Warned", Some(&warned));
    let range = |range: Option<&eew::Range>| {
        let Some(eew::Range { from, to }) = range else { return String::new() };
        let from_words = quake::intensity(from, lang);
        match to.as_str() {
            "over" => tr!(lang, "{from_words}程度以上", "{from_words} or more"),
            _ if from == to => from_words,
            _ => tr!(lang, "{from_words}から{}", "{from_words} to {}", quake::intensity(to, lang)),
        }
    };
    if let Some(all) = &report.intensity {
        page.title("震度", "Intensity");
        page.field("最大の予測", "Greatest forecast", range(all.forecast_max_int.as_ref()));
        let rows = all.regions.iter().flatten().map(|region| {
            let arrival = region.arrival_time.as_ref().map(|it| jst(it.timestamp(), "%H:%M:%S"));
            let arrival = arrival.unwrap_or_else(|| {
                page.word(region.condition.as_deref().unwrap_or_default()).into()
            });
            [region.name.to_string(), range(region.forecast_max_int.as_ref()), arrival]
                .map(Cell::plain)
                .to_vec()
        });
        let header = [("地域", "Region"), ("予測震度", "Forecast"), ("主要動の到達", "Arrival")];
        page.grid(page.header(&header), rows.collect());
        for station in all.stations.iter().flatten() {
            page.cells(&station.name, vec![Cell::plain(quake::intensity(&station.int, lang))]);
        }
    }
    page.closing(None, report.text.as_deref());
    quake::comments(page, report.comments.as_ref());
}

fn climate(page: &mut Writer, report: &climate::Report) {
    page.title("対象", "Subject");
    page.field("地域", "Area", report.target.as_ref().map_or("", |target| &target.name));
    for early in &report.early {
        let zones = page.list(early.zones.iter().map(|zone| &zone.name));
        page.cells(page.word(&early.r#type), vec![Cell::plain(zones)]);
    }
    for zone in report.season.iter().flat_map(|season| &season.zones) {
        let days = &zone.event_data;
        let day = |label: &str, day: &Option<climate::Day>| {
            day.as_ref().map(|day| format!("{label}{}", day.value.trim_start_matches('-')))
        };
        let [normal, last_year] = page.lang.pick(["平年 ", "昨年 "], ["normally ", "last year "]);
        let all = [day("", &days.date), day(normal, &days.normal), day(last_year, &days.last_year)];
        let all = all.into_iter().flatten().chain(days.remark.as_ref().map(Str::to_string));
        page.cells(
            &zone.name,
            vec![Cell::plain(page.word(&zone.r#type)), Cell::plain(page.list(all))],
        );
    }
    let texts = report.main_texts.iter().filter_map(|main| main.text.as_ref());
    let text = join(texts.chain(&report.comment).chain(&report.text), "\n");
    page.section("本文", "Text", Some(&text));
    for statistics in &report.statistics {
        page.heading(&statistics.r#type);
        page.text(statistics.text.as_deref());
        for station in &statistics.stations {
            let values = station.observed_values.iter();
            let values = values.map(|it| {
                join([it.r#type.as_deref().unwrap_or_default(), &page.quantity(Some(it))], " ")
            });
            let text = page.list(values.chain(station.remark.as_ref().map(Str::to_string)));
            page.cells(&station.name, vec![Cell::plain(text)]);
        }
    }
    page.closing(report.notice.as_deref(), None);
}
