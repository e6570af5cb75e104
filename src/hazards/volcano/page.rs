//! Volcano telegrams: levels, eruptions, ash and winds.

use super::{level_tone, volcano_rank};
use crate::document::glossary::warning_name;
use crate::document::writer::{group, tagged};
use crate::hazards::prelude::*;
use crate::places::volcano_name;
use crate::telegram::volcano::{Area, Ash, Eruption, Kind, Plume, Volcano, Wind};
use crate::telegram::volcano_list;

/// `kind_tone` colours each area's kind, since the meaning of the codes differs by type.
pub fn page(page: &mut Writer, telegram: &Telegram, kind_tone: fn(&str) -> Tone) {
    let Body::Volcano(report) = &telegram.body else { return };
    let type_code = telegram.type_code();
    let sets_level = matches!(type_code, "VFVO50" | "VFVO51" | "VFSV");
    page.title("火山", "Volcano");
    match &report.target {
        Some(volcano) => one_volcano(page, volcano, sets_level, report.ash.is_none()),
        None => levels(page, &report.targets),
    }
    for source in &report.ash_sources {
        page.field("火山名", "Name", volcano_name(&source.code, &source.name, page.lang));
        page.text(source.widespread_ashfall.as_deref());
    }
    if let Some(eruption) = &report.eruption {
        observation(page, eruption);
    }
    if type_code == "VFVO53" {
        page.title("噴火した場合に対象となる市町村", "Municipalities, if an eruption began");
    } else {
        page.title("市町村", "Municipalities");
    }
    areas(page, report.cities.as_deref().unwrap_or_default(), kind_tone);
    page.title("防災対応", "Measures");
    areas(page, report.disaster_preventions.as_deref().unwrap_or_default(), kind_tone);
    page.title("海域", "Sea areas");
    areas(page, &report.ocean_zones, kind_tone);
    if let Some(ash) = &report.ash {
        periods(page, ash, kind_tone);
    }
    if let Some(comments) = &report.comments {
        let headline = telegram.head.headline.as_deref().unwrap_or_default();
        let summary = comments.headline.as_deref().filter(|text| !headline.contains(text.trim()));
        page.section("概要", "Summary", summary);
        page.section("活動状況", "Activity", comments.activity.as_deref());
        page.section("警戒事項", "Precautions", comments.prevention.as_deref());
        page.section("次の発表", "Next report", comments.next_advisor.as_deref());
        page.section("その他", "Other information", comments.other_info.as_deref());
        page.section("追記", "Remark", comments.text.as_deref());
        page.section("参考", "Reference", comments.appendix.as_deref());
    }
    page.closing(report.notice.as_deref(), report.text.as_deref());
}

/// The kind's status, and the previous kind.
fn change(page: &Writer, kind: &Kind) -> Cell {
    let condition = page.word(kind.condition.as_deref().unwrap_or_default());
    let last = kind.last_kind.as_ref().filter(|last| last.code != kind.code).map(|last| {
        let name = warning_name(&last.name, page.lang);
        tr!(page.lang, "前回は{name}", "was {name}")
    });
    Cell::plain(page.list([condition, &last.unwrap_or_default()]))
}

fn level(page: &Writer, code: &str, name: &str) -> Cell {
    Cell::new(page.word(name), level_tone(volcano_rank(code)))
}

fn one_volcano(page: &mut Writer, volcano: &Volcano, sets_level: bool, names_event: bool) {
    page.field("火山名", "Name", volcano_name(&volcano.code, &volcano.name, page.lang));
    if sets_level {
        let level = level(page, &volcano.kind.code, &volcano.kind.name);
        page.cells(page.lang.pick("警戒", "Level"), vec![level]);
        page.cells(page.lang.pick("変化", "Change"), vec![change(page, &volcano.kind)]);
    } else if names_event {
        page.field("現象", "Event", page.word(&volcano.kind.name));
    }
    let crater = volcano.crater.as_ref().and_then(|crater| crater.name.as_deref());
    page.field("火口", "Crater", crater.unwrap_or_default());
    if let Some(place) = &volcano.coordinate {
        let point = place.point().map(|p| format!("{:.4}, {:.4}", p.latitude, p.longitude));
        let mark = volcano.area_from_mark.as_deref().unwrap_or_default();
        let parts = [&point.unwrap_or_default(), &page.quantity(place.height.as_ref()), mark];
        page.field("位置", "Position", join(parts, "  "));
    }
}

/// A report may list every volcano in the country, so they are gathered by level.
fn levels(page: &mut Writer, volcanoes: &[Volcano]) {
    let mut groups = group(volcanoes, |Volcano { kind, .. }| {
        (&kind.code, &kind.condition, kind.last_kind.as_ref().map(|last| &last.code))
    });
    groups.sort_by_key(|((code, ..), _)| Reverse(volcano_rank(code)));
    for (_, volcanoes) in groups {
        let kind = &volcanoes[0].kind;
        let cells = vec![level(page, &kind.code, &kind.name), change(page, kind)];
        page.cells(page.lang.pick("警戒", "Level"), cells);
        let names = volcanoes.iter().map(|v| volcano_name(&v.code, &v.name, page.lang));
        page.field("火山名", "Name", page.list(names));
    }
}

fn areas(page: &mut Writer, areas: &[Area], tone: fn(&str) -> Tone) {
    let entries = areas.iter().flat_map(|area| area.kinds.iter().map(move |kind| (area, kind)));
    let mut groups =
        group(entries, |(_, k)| (&k.code, &k.name, &k.condition, &k.ash_depth_category));
    groups.sort_by_key(|((code, ..), _)| Reverse(tone(code)));
    for ((code, name, condition, depth), entries) in groups {
        let names = page.areas(entries.iter().map(|(area, _)| (&*area.code, &*area.name)));
        let [condition, depth] = [condition, depth].map(|text| text.as_deref());
        let kind = page.qualified(&warning_name(name, page.lang), depth);
        let cells = tagged(&kind, tone(code), names);
        page.cells(page.word(condition.unwrap_or_default()), cells);
    }
}

fn observation(page: &mut Writer, eruption: &Eruption) {
    page.title("噴火", "Eruption");
    page.field("時刻", "Time", page.rough_time(eruption.event_date_time.as_ref()));
    for (ja, en, plume) in [
        ("有色噴煙", "Ash plume", &eruption.color_plume),
        ("白色噴煙", "White plume", &eruption.white_plume),
    ] {
        page.field(ja, en, plume.as_ref().map(|plume| describe(page, plume)).unwrap_or_default());
    }
    page.text(eruption.other_observation.as_deref());
    page.text(eruption.appendix.as_deref());
    if let Some(wind) = &eruption.wind_above_crater {
        winds(page, wind);
    }
}

fn describe(page: &Writer, plume: &Plume) -> String {
    let on_sea = plume.height_above_crater.as_ref().and_then(|height| height.r#type.as_deref())
        == Some("海面上噴煙高度");
    let base =
        if on_sea { ("海面上", "above the sea:") } else { ("火口上", "above the crater:") };
    let parts = [
        (base, &plume.height_above_crater),
        (("海抜", "altitude:"), &plume.height_sea_level),
        (("流向", "drift:"), &plume.direction),
    ];
    let parts = parts.into_iter().filter(|(_, value)| value.is_some()).map(|((ja, en), value)| {
        let (label, value) = (page.lang.pick(ja, en), page.quantity(value.as_ref()));
        // 流向不明 already starts with the label.
        if value.starts_with(label) { value } else { format!("{label} {value}") }
    });
    page.list(parts.chain(plume.comment.as_ref().map(|comment| comment.to_string())))
}

/// The winds at the heights that JMA marks as representative, or at every height if none is marked.
fn winds(page: &mut Writer, wind: &Wind) {
    let time = page.rough_time(wind.date_time.as_ref());
    page.heading(tr!(page.lang, "火口上空の風 {time}", "Wind above the crater {time}"));
    let any_marked = wind.layers.iter().any(|layer| layer.height_property.is_some());
    let layers = wind.layers.iter().filter(|layer| layer.height_property.is_some() == any_marked);
    let rows = layers.map(|layer| {
        let values = [&layer.height_sea_level, &layer.direction, &layer.speed];
        values.map(|value| Cell::plain(page.quantity(value.as_ref()))).to_vec()
    });
    let header = page.header(&[("海抜", "Altitude"), ("風向", "From"), ("風速", "Speed")]);
    page.grid(header, rows.collect());
}

fn periods(page: &mut Writer, ash: &Ash, tone: fn(&str) -> Tone) {
    for period in &ash.forecasts {
        let (from, to) =
            (page.time(period.start_time.as_ref()), page.time(period.end_time.as_ref()));
        page.heading(tr!(page.lang, "{from}から{to}まで", "From {from} to {to}"));
        for item in &period.items {
            let reach =
                [&item.direction, &item.distance].map(|value| page.quantity(value.as_ref()));
            let cities = page.areas(item.cities.iter().map(|city| (&*city.code, &*city.name)));
            let mut cells = tagged(&join(reach, " "), tone(&item.code), cities);
            cells.extend(item.remark.as_deref().map(Cell::plain));
            page.cells(page.word(&item.name), cells);
        }
    }
}

/// The page of JMA's list of warnings, highest level first.
pub fn list(page: &mut Writer, list: &volcano_list::Report) {
    page.title("火山", "Volcanoes");
    let mut entries: Vec<_> = list.entries.iter().collect();
    entries.sort_by_key(|entry| Reverse(volcano_rank(&entry.kind.code)));
    for volcano_list::Entry { volcano, kind, report_date_time, .. } in entries {
        let level = level(page, &kind.code, &kind.name);
        let since = Cell::new(page.full_time(report_date_time), Tone::Faint);
        page.cells(volcano_name(&volcano.code, &volcano.name, page.lang), vec![level, since]);
    }
}
