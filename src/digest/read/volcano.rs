//! Reading the volcano family.

use jiff::SignedDuration;

use crate::digest::{
    AreaKind, AshFall, AshForecast, AshPeriod, AshWarnings, Content, Eruption, Forecast, Level,
    Levels, Marine, Pair, Plume,
};
use crate::places::Point;
use crate::telegram::coordinate::{self, Coordinate};
use crate::telegram::volcano::{Area, Report, Volcano};
use crate::telegram::{Head, Time};
use crate::time::shifted;

pub fn read(head: &Head, type_code: &str, body: &Report) -> Content {
    let target = body.volcanoes().next();
    let volcano =
        target.map_or_else(|| named_by_event(head), |target| Pair::new(&target.code, &target.name));
    match type_code {
        "VFVO50" | "VFVO51" => Content::Levels(levels(head, body)),
        "VFSV" => Content::Marine(Marine { volcano, zones: area_kinds(&body.ocean_zones) }),
        "VFVO52" | "VFVO56" | "VFVO60" => {
            let seen =
                body.eruption.as_ref().and_then(|eruption| eruption.event_date_time.as_ref());
            let time = seen.map(|time| &time.value).or(head.target_date_time.as_ref());
            Content::Eruption(Eruption {
                volcano,
                kind: target
                    .map(|target| Pair::new(&target.kind.code, &target.kind.name))
                    .unwrap_or_default(),
                time: time.unwrap_or(&head.report_date_time).timestamp(),
                point: target.and_then(summit),
                plume: plume(body),
                areas: body
                    .cities
                    .iter()
                    .flatten()
                    .map(|city| Pair::new(&city.code, &city.name))
                    .collect(),
            })
        }
        "VFVO53" => Content::Ash(ash(head, body, volcano, Forecast::Scheduled)),
        "VFVO54" => Content::Ash(ash(head, body, volcano, Forecast::Quick)),
        "VFVO55" => Content::Ash(ash(head, body, volcano, Forecast::Detailed)),
        "VFVO70" => Content::AshWarnings(AshWarnings {
            volcanoes: body
                .ash_sources
                .iter()
                .map(|source| Pair::new(&source.code, &source.name))
                .collect(),
            cities: area_kinds(body.cities.as_deref().unwrap_or_default()),
        }),
        _ => Content::Nothing,
    }
}

/// A cancellation has no target, but its EventID ends in the volcano: `506`, `20140927120000_312`.
fn named_by_event(head: &Head) -> Pair {
    let code =
        head.event_id.as_deref().and_then(|event| event.rsplit('_').next()).unwrap_or_default();
    Pair::new(code, "")
}

fn levels(head: &Head, body: &Report) -> Levels {
    let level = |volcano: &Volcano| Level {
        volcano: Pair::new(&volcano.code, &volcano.name),
        kind: Pair::new(&volcano.kind.code, &volcano.kind.name),
        previous: volcano
            .kind
            .last_kind
            .as_ref()
            .filter(|kind| !kind.code.is_empty())
            .map(Pair::from),
        point: summit(volcano),
    };
    let mut levels: Vec<Level> = body.volcanoes().map(level).collect();
    if levels.is_empty() {
        levels.push(Level {
            volcano: named_by_event(head),
            kind: Pair::default(),
            previous: None,
            point: None,
        });
    }
    let measures =
        body.disaster_preventions.as_ref().filter(|list| !list.is_empty()).or(body.cities.as_ref());
    let paragraphs = body
        .comments
        .iter()
        .flat_map(|it| [&it.headline, &it.activity, &it.prevention, &it.next_advisor]);
    Levels {
        levels,
        measures: measures.map(|areas| area_kinds(areas)).unwrap_or_default(),
        text: paragraphs.chain([&body.text]).flatten().map(|text| text.to_string()).collect(),
    }
}

fn ash(head: &Head, body: &Report, volcano: Pair, forecast: Forecast) -> AshForecast {
    let target = head.target_date_time.as_ref().unwrap_or(&head.report_date_time).timestamp();
    let forecasts = || body.ash.iter().flat_map(|ash| &ash.forecasts);
    // Should the times be unreadable, the forecast still lasts as long as its kind usually does.
    let usual = match forecast {
        Forecast::Scheduled => 18,
        Forecast::Quick => 1,
        Forecast::Detailed => 6,
    };
    let last_end =
        forecasts().filter_map(|period| period.end_time.as_ref().map(Time::timestamp)).max();
    let until = head.valid_date_time.as_ref().map(Time::timestamp).or(last_end);
    let until = until.unwrap_or_else(|| shifted(target, SignedDuration::from_hours(usual)));
    let periods = forecasts().map(|period| AshPeriod {
        start: period.start_time.as_ref().map_or(target, Time::timestamp),
        end: period.end_time.as_ref().map_or(until, Time::timestamp),
        falls: (period.items.iter())
            .map(|item| AshFall {
                kind: Pair::new(&item.code, &item.name),
                direction: item.direction.as_ref().and_then(|direction| direction.value.clone()),
                reach_km: item.distance.as_ref().and_then(|distance| distance.value.clone()),
                polygons: item
                    .polygons
                    .iter()
                    .map(|ring| ring.iter().map(point).collect())
                    .collect(),
                cities: item.cities.iter().map(Pair::from).collect(),
            })
            .collect(),
    });
    let crater = |target: &Volcano| {
        let vent = target.crater.as_ref().and_then(|crater| crater.coordinate.as_ref());
        vent.and_then(located).or_else(|| summit(target))
    };
    AshForecast {
        volcano,
        forecast,
        target,
        until,
        crater: body.volcanoes().next().and_then(crater),
        plume: plume(body),
        cities: area_kinds(body.cities.as_deref().unwrap_or_default()),
        periods: periods.collect(),
    }
}

fn plume(body: &Report) -> Plume {
    let plume =
        body.eruption.as_ref().and_then(|it| it.color_plume.as_ref().or(it.white_plume.as_ref()));
    let height = plume.and_then(|plume| plume.height_above_crater.as_ref());
    Plume {
        height: height.and_then(|height| height.value.as_ref()?.parse().ok()),
        condition: height.and_then(|height| height.condition.clone()),
        direction: plume.and_then(|plume| plume.direction.as_ref()?.value.clone()),
    }
}

fn area_kinds(areas: &[Area]) -> Vec<AreaKind> {
    let listed = areas.iter().flat_map(|area| area.kinds.iter().map(move |kind| (area, kind)));
    listed
        .map(|(area, kind)| AreaKind {
            area: Pair::new(&area.code, &area.name),
            kind: Pair::new(&kind.code, &kind.name),
        })
        .collect()
}

fn summit(volcano: &Volcano) -> Option<Point> {
    volcano.coordinate.as_ref().and_then(located)
}

fn located(coordinate: &Coordinate) -> Option<Point> {
    coordinate.point().as_ref().map(point)
}

fn point(point: &coordinate::Point) -> Point {
    Point { lat: point.latitude, lon: point.longitude }
}
