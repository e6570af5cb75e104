//! Reading warnings, outlooks, rivers and bulletins.

use crate::digest::{
    Bulletin, City, Content, Entry, Hazard, Outlook, Pair, River, Severity, System, Text, Warnings,
};
use crate::places::forecast_area_of;
use crate::telegram::warning::{self, Area};
use crate::telegram::{Head, Time, commentary, landslide, outlook, river};

pub fn warnings(type_code: &str, forecast_areas: &[Area], cities: &[Area]) -> Content {
    let system = match type_code {
        "VPWW53" | "VPWW54" => System::Old,
        "VPWS50" => System::Summary,
        _ => System::Current,
    };
    let city = |area: &Area| City {
        area: Pair::new(&area.code, &area.name),
        entries: entries(type_code, area),
        clear_since: area.date_time.as_ref().map(Time::timestamp),
    };
    sorted(
        system,
        forecast_areas.iter().map(|area| area.code.clone()).collect(),
        cities.iter().map(city).collect(),
    )
}

fn entries(type_code: &str, area: &Area) -> Vec<Entry> {
    let coded = area.kinds.iter().filter(|kind| !matches!(kind.code.as_str(), "" | "00"));
    let mut entries: Vec<Entry> = Vec::new();
    // Known codes first, so that an unknown one never takes a hazard's place from them.
    let (known, unknown): (Vec<_>, Vec<_>) =
        coded.partition(|kind| Hazard::of_code(&kind.code).is_some());
    for kind in known.into_iter().chain(unknown) {
        let is_free = |hazard: &Hazard| {
            !entries.iter().any(|entry| entry.in_force && entry.hazard == *hazard)
        };
        let (hazard, severity) = Hazard::of_code(&kind.code).unwrap_or_else(|| {
            (sole_hazard(type_code).filter(is_free).unwrap_or(Hazard::Unknown), Severity::Unknown)
        });
        entries.push(Entry {
            hazard,
            kind: Pair::new(&kind.code, &kind.name),
            severity,
            in_force: kind.status != "解除",
            time: kind.date_time.as_ref().map(Time::timestamp).filter(|_| type_code == "VPWS50"),
        });
    }
    entries
}

fn sole_hazard(type_code: &str) -> Option<Hazard> {
    let mut hazards = Hazard::carried_by(type_code);
    hazards.next().filter(|_| hazards.next().is_none())
}

pub fn landslide(body: &landslide::Report) -> Content {
    let entry = |kind: &landslide::Kind| {
        let severity = match kind.code.as_str() {
            "" | "0" | "1" => return None,
            "3" => Severity::Urgent,
            _ => Severity::Unknown,
        };
        let (in_force, kind) = (kind.status != "解除", Pair::new(&kind.code, &kind.name));
        Some(Entry { hazard: Hazard::Landslide, kind, severity, in_force, time: None })
    };
    let cities = body.cities.iter().map(|city| City {
        area: Pair::new(&city.code, &city.name),
        entries: city.kinds.iter().filter_map(entry).collect(),
        clear_since: None,
    });
    sorted(
        System::Old,
        body.target.iter().map(|target| target.code.clone()).collect(),
        cities.collect(),
    )
}

fn sorted(system: System, mut forecast_areas: Vec<Text>, mut cities: Vec<City>) -> Content {
    cities.sort_by(|a, b| a.area.code.cmp(&b.area.code));
    cities.dedup_by(|again, first| {
        let same = again.area.code == first.area.code;
        if same {
            first.entries.append(&mut again.entries);
        }
        same
    });
    if forecast_areas.is_empty() {
        forecast_areas = homes(cities.iter().map(|city| &city.area));
    }
    Content::Warnings(Warnings { system, forecast_areas, cities })
}

/// The forecast areas that the cities lie in.
fn homes<'a>(cities: impl Iterator<Item = &'a Pair>) -> Vec<Text> {
    let mut areas: Vec<Text> =
        cities.filter_map(|city| Some(forecast_area_of(&city.code)?.0.into())).collect();
    areas.sort();
    areas.dedup();
    areas
}

pub fn outlook(body: &outlook::Report) -> Content {
    let items = body.series().iter().flat_map(|series| &series.items);
    let mut cities: Vec<Pair> = items.map(|city| Pair::new(&city.code, &city.name)).collect();
    cities.sort();
    cities.dedup();
    Content::Outlook(Outlook { forecast_areas: homes(cities.iter()), cities })
}

pub fn river(body: &river::Report) -> Content {
    let pairs = |it: &river::Target| {
        (Pair::new(&it.code, &it.name), Pair::new(&it.kind.code, &it.kind.name))
    };
    let (river, kind) = body.target.as_ref().map(pairs).unwrap_or_default();
    Content::River(River { river, kind, areas: body.cities().iter().map(Pair::from).collect() })
}

pub fn record_rain(head: &Head, body: &warning::Report) -> Content {
    let areas = body.prefectures.iter().map(|area| Pair::new(&area.code, &area.name));
    notice(head, head.event_id.as_deref().unwrap_or_default(), areas)
}

pub fn bulletin(head: &Head, body: &commentary::Report) -> Content {
    let event = head.event_id.as_deref().unwrap_or_default();
    // A record rainfall's EventID is its VPOA50's, with a letter before the four of the office.
    let is_record_rain =
        body.information_tags.iter().any(|tag| tag.tag_names.iter().any(|name| name == "記録雨"));
    let has_extra_letter = event.bytes().take_while(u8::is_ascii_alphabetic).count() == 5;
    let event = if is_record_rain && has_extra_letter { &event[1..] } else { event };
    notice(head, event, body.areas().map(|area| Pair::new(&area.code, &area.name)))
}

fn notice(head: &Head, event: &str, listed: impl Iterator<Item = Pair>) -> Content {
    let mut seen = std::collections::HashSet::new();
    let areas = listed.filter(|area| seen.insert(area.code.clone())).collect();
    let headline = head.headline.as_deref().unwrap_or_default().to_owned();
    Content::Bulletin(Bulletin { event: event.into(), title: head.title.clone(), headline, areas })
}
