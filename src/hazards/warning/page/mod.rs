//! The pages of warning and landslide telegrams: which areas are under which warning.

mod outlook;
mod timeline;

pub use self::outlook::facts_in;
use super::Phenomenon;
use crate::document::facts;
use crate::document::facts::LabelledCell;
use crate::document::glossary::warning_name;
use crate::document::writer::{group, tagged};
use crate::hazards::prelude::*;
use crate::places;
use crate::telegram::warning::{self, Area, Kind};
use crate::telegram::warning2026::{self, SurgeSection};
use crate::telegram::{Str, landslide};

pub fn page(page: &mut Writer, telegram: &Telegram) {
    match &telegram.body {
        Body::Warning(report) => old_page(page, report),
        Body::Warning2026(report) => current_page(page, report, telegram.type_code() == SUMMARY),
        Body::Landslide(report) => landslide_page(page, report),
        Body::Outlook(report) => outlook::page(page, report),
        _ => {}
    }
}

pub fn area_detail(page: &mut Writer, telegram: &Telegram, area_code: &str) {
    match &telegram.body {
        Body::Warning(report) => {
            kinds_of(page, &report.cities, area_code);
            timeline::warning_detail(page, &report.time_series, area_code);
        }
        Body::Warning2026(report) => {
            kinds_of(page, &report.cities, area_code);
            surge_sections_of(page, report, area_code);
        }
        Body::Outlook(report) => outlook::detail(page, report, area_code),
        _ => {}
    }
}

fn old_page(page: &mut Writer, report: &warning::Report) {
    if report.cities.is_empty() {
        page.title("対象地域", "Areas");
        for area in &report.prefectures {
            let kinds = area.kinds.iter().map(|kind| warning_name(&kind.name, page.lang));
            page.cells(page.area(&area.code, &area.name), vec![Cell::plain(page.list(kinds))]);
        }
    } else {
        cities(page, &report.cities);
    }
    page.closing(report.notice.as_deref(), report.text.as_deref());
}

fn current_page(page: &mut Writer, report: &warning2026::Report, is_summary: bool) {
    if is_summary {
        summary(page, &report.cities);
    } else {
        cities(page, &report.cities);
    }
    report.storm_surge_sections.iter().for_each(|section| surge_section(page, report, section));
    let comments = report.comment.iter().flat_map(|comment| &comment.texts);
    page.section("補足", "Comment", Some(&join(comments.map(|comment| &comment.text), "\n")));
    page.closing(report.notice.as_deref(), report.text.as_deref());
    page.offices(&report.offices);
}

/// `None` for code 00, which lifts everything.
fn severity(code: &str) -> Option<Severity> {
    (code != "00").then(|| Phenomenon::of_code(code).map_or(Severity::Unknown, |(_, rank)| rank))
}

fn tone(kind: &Kind) -> Tone {
    if kind.status == "解除" { Tone::Faint } else { Severity::tone(severity(&kind.code)) }
}

/// Each kind with the areas that have it: worst first, lifted last.
fn by_kind(areas: &[Area]) -> Vec<((Tone, &Str), Vec<PageEntry<'_>>)> {
    let entries = areas.iter().flat_map(|area| area.kinds.iter().map(move |kind| (area, kind)));
    let mut kinds = group(entries, |(_, kind)| (tone(kind) as u8, &kind.name));
    kinds.sort_by_key(|((rank, _), _)| Reverse(*rank));
    kinds.into_iter().map(|((_, name), entries)| ((tone(entries[0].1), name), entries)).collect()
}

type PageEntry<'a> = (&'a Area, &'a Kind);

fn names<'a>(page: &Writer, areas: impl IntoIterator<Item = &'a Area>) -> String {
    page.list(areas.into_iter().map(|area| page.area(&area.code, &area.name)))
}

fn marked(page: &Writer, kind: &Kind, areas: String) -> Vec<Cell> {
    match severity(&kind.code).filter(|_| tone(kind) != Tone::Faint) {
        Some(rank) => tagged(rank.name(page.lang), tone(kind), areas),
        None => vec![Cell::new(areas, Tone::Faint)],
    }
}

/// Cities with the same status and details are listed together.
fn cities(page: &mut Writer, cities: &[Area]) {
    for ((tone, name), entries) in by_kind(cities) {
        let (says_so, name) = (name.ends_with("解除"), warning_name(name, page.lang));
        page.heading(if tone == Tone::Faint && !says_so {
            format!("{}: {name}", page.word("解除"))
        } else {
            name
        });
        let described = entries.into_iter().map(|(area, kind)| (area, kind, lines(page, kind)));
        let alike = group(described, |(_, kind, lines)| {
            let texts = lines.iter().map(|(label, cell)| format!("{label}{}", cell.text));
            (&kind.status, join(texts, "\n"))
        });
        for ((status, _), mut entries) in alike {
            let areas = names(page, entries.iter().map(|(area, ..)| *area));
            page.cells(page.word(status), marked(page, entries[0].1, areas));
            for (label, cell) in entries.swap_remove(0).2 {
                page.cells(format!("  {label}"), vec![cell]);
            }
        }
    }
    page.title("発表なし", "Nothing in force");
    page.text(Some(&names(page, cities.iter().filter(|city| city.kinds.is_empty()))));
}

fn summary(page: &mut Writer, cities: &[Area]) {
    let is_warned = |city: &&Area| city.kinds.iter().any(|kind| tone(kind) != Tone::Faint);
    let (warned, all) = (cities.iter().filter(is_warned).count(), cities.len());
    if all > 0 {
        page.title("全国", "Nationwide");
        let count = tr!(page.lang, "{all}区域のうち{warned}区域", "{warned} of {all} areas");
        page.field("発表中", "In force", count);
    }
    for ((tone, name), entries) in by_kind(cities) {
        if tone == Tone::Faint {
            break;
        }
        page.heading(format!("{}: {}", warning_name(name, page.lang), entries.len()));
        for (prefecture, entries) in group(entries, |(area, _)| page.prefecture(&area.code)) {
            let areas = names(page, entries.iter().map(|(area, _)| *area));
            page.cells(prefecture.unwrap_or("-"), marked(page, entries[0].1, areas));
        }
    }
}

/// What a kind says beyond its name and status.
fn lines(page: &Writer, kind: &Kind) -> Vec<LabelledCell> {
    let lang = page.lang;
    let mut lines = Vec::new();
    for next in &kind.next_kinds {
        let name = page.qualified(&warning_name(&next.name, lang), next.condition.as_deref());
        let by = next.date_time.as_ref().map(timeline::end_of);
        let text = match (&next.sentence, by, lang) {
            (Some(sentence), _, Lang::Ja) => sentence.to_string(),
            (_, Some(by), _) => tr!(lang, "{by}までに{name}", "{name} likely by {by}"),
            (_, None, _) => name,
        };
        let cell = Cell::new(text, Severity::tone(severity(&next.code)));
        lines.push((lang.pick("切替予告", "Upgrade").to_owned(), cell));
    }
    // 土砂災害、浸水害 as a condition only repeats the attentions.
    let condition = kind.condition.iter().filter(|_| kind.attentions.is_empty());
    let notes = condition.chain(&kind.attentions).chain(&kind.additions);
    let notes = page.list(notes.map(|note| page.word(note)));
    if !notes.is_empty() {
        lines.push((lang.pick("注意", "Watch for").to_owned(), Cell::plain(notes)));
    }
    lines.extend(kind.properties.iter().flat_map(|property| facts::lines(page, property)));
    lines
}

fn kinds_of(page: &mut Writer, cities: &[Area], code: &str) {
    let kinds = cities.iter().filter(|city| city.code == code).flat_map(|city| &city.kinds);
    let mut kinds: Vec<_> = kinds.filter(|kind| tone(kind) != Tone::Faint).collect();
    kinds.sort_by_key(|kind| Reverse(tone(kind)));
    for kind in kinds {
        page.heading(warning_name(&kind.name, page.lang));
        for (label, cell) in lines(page, kind) {
            page.cells(label, vec![cell]);
        }
    }
}

/// The storm-surge sections of a city. A section lists cities by name; only its reference has their codes.
fn surge_sections_of(page: &mut Writer, report: &warning2026::Report, code: &str) {
    let Some(city) = report.cities.iter().find(|city| city.code == code) else { return };
    let whole = places::municipality_of(code);
    let is_ours = |name: &Str| *name == city.name || whole.is_some_and(|whole| whole.ja == name);
    let by_code: Vec<_> = (report.references.iter())
        .filter(|reference| reference.sub_city.iter().any(|list| list.codes.contains(&city.code)))
        .map(|reference| &reference.code)
        .collect();
    for section in &report.storm_surge_sections {
        let named = section.sub_city.iter().flat_map(|list| &list.names).any(is_ours);
        if named || by_code.contains(&&section.area.code) {
            surge_section(page, report, section);
        }
    }
}

fn surge_section(page: &mut Writer, report: &warning2026::Report, section: &SurgeSection) {
    let name = page.qualified(&section.area.name, section.location.as_deref());
    page.heading(tr!(page.lang, "高潮予報区間 {name}", "Storm surge section {name}"));
    for kind in &section.area.kinds {
        let name = Cell::new(warning_name(&kind.name, page.lang), tone(kind));
        page.cells(page.word(&kind.status), vec![name]);
        for (label, cell) in lines(page, kind) {
            page.cells(label, vec![cell]);
        }
    }
    let Some(reference) = report.references.iter().find(|r| r.code == section.area.code) else {
        return;
    };
    page.field("区間", "Stretch", page.list(&reference.charge_sections));
    for station in &reference.stations {
        let levels =
            station.criteria.iter().flat_map(|criteria| &criteria.water_levels).map(|level| {
                join(
                    [
                        page.word(level.r#type.as_deref().unwrap_or_default()),
                        &page.quantity(Some(level)),
                    ],
                    " ",
                )
            });
        page.cells(&station.name, vec![Cell::plain(page.list(levels))]);
    }
}

fn landslide_page(page: &mut Writer, report: &landslide::Report) {
    page.title("市町村", "Cities");
    let entries = report.cities.iter().flat_map(|city| city.kinds.iter().map(move |k| (city, k)));
    let listed = entries.filter(|(_, kind)| kind.code != "0");
    let mut groups = group(listed, |(_, kind)| (&kind.code, &kind.name, &kind.status));
    groups.sort_by_key(|((code, _, status), _)| (*code == "1", *status != "発表"));
    if groups.is_empty() && !report.cities.is_empty() {
        page.text(Some(
            page.lang.pick("警戒対象の市町村はありません。", "No city is under alert."),
        ));
    }
    for ((code, name, status), entries) in groups {
        let tone = match code.as_str() {
            "1" => Tone::Faint,
            "3" => Tone::Urgent,
            _ => Tone::Warning,
        };
        let names = page.list(entries.iter().map(|(city, _)| page.area(&city.code, &city.name)));
        let cells = match tone {
            Tone::Faint => vec![Cell::new(names, tone)],
            _ => tagged(page.word(name), tone, names),
        };
        page.cells(page.word(status), cells);
    }
    page.closing(report.notice.as_deref(), report.text.as_deref());
    page.offices(&report.offices);
}
