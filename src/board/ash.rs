//! Ash forecasts and ash warnings by municipality.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::Timestamp;

use super::{Detail, Row};
use crate::digest::{AshClass, AshForecast, Content, Digest, Forecast, Pair, ash_warning_severity};

/// A whole forecast, for the pages that show its periods and its map.
#[derive(Clone, Debug)]
pub struct AshView {
    pub digest: Arc<Digest>,
    pub forecast: AshForecast,
    pub expired: bool,
}

impl AshView {
    /// One row per municipality: heaviest first, then earliest.
    pub fn rows(&self) -> Vec<Row> {
        let ash = &self.forecast;
        let timed = ash.periods.iter().flat_map(|period| {
            let falls = period.falls.iter();
            falls.flat_map(move |fall| {
                fall.cities.iter().map(move |city| (city, &fall.kind, period.end))
            })
        });
        let untimed = ash.cities.iter().map(|city| (&city.area, &city.kind, ash.until));
        let mut rows: BTreeMap<&str, Row> = BTreeMap::new();
        for (area, kind, end) in timed.chain(untimed) {
            let row = rows.entry(&area.code).or_insert_with(|| {
                let AshForecast { forecast, target, until, .. } = *ash;
                let detail = Detail::Ash {
                    volcano: ash.volcano.clone(),
                    forecast,
                    target,
                    stones: false,
                    by: end,
                    until,
                };
                Row::new(&self.digest, area, &Pair::default(), detail)
            });
            let class = AshClass::of_code(&kind.code);
            if class > row.ash_class() {
                row.kind = kind.clone();
            }
            if let Detail::Ash { stones, by, .. } = &mut row.detail {
                *stones |= class == AshClass::Stones;
                *by = end.min(*by);
            }
        }
        let mut rows: Vec<Row> = rows.into_values().collect();
        rows.sort_by_key(|row| {
            let by = if let Detail::Ash { by, .. } = row.detail { Some(by) } else { None };
            (std::cmp::Reverse(row.rank()), by)
        });
        rows
    }
}

/// Where a class of falling ash stands among the alert levels. JMA gives it none; this orders and colours it.
pub fn class_level(class: AshClass) -> u8 {
    match class {
        AshClass::Stones | AshClass::Ash | AshClass::Light => 1,
        AshClass::Moderate => 2,
        AshClass::Unknown | AshClass::Heavy => 3,
        AshClass::Centimetres(..30) => 4,
        AshClass::Centimetres(_) => 5,
    }
}

pub fn read(standing: &[&Arc<Digest>], now: Timestamp, rows: &mut Vec<Row>) -> Vec<AshView> {
    let mut newest = BTreeMap::new();
    for digest in standing {
        match &digest.content {
            Content::Ash(ash) => {
                newest.insert((ash.volcano.code.as_str(), ash.forecast), (*digest, ash));
            }
            Content::AshWarnings(warnings) => {
                rows.extend(warnings.cities.iter().filter_map(|city| {
                    let severity = ash_warning_severity(&city.kind.code)?;
                    Some(Row::new(digest, &city.area, &city.kind, Detail::AshWarning { severity }))
                }))
            }
            _ => {}
        }
    }
    let replaced = |ash: &AshForecast| {
        let detailed = newest.get(&(ash.volcano.code.as_str(), Forecast::Detailed));
        ash.forecast == Forecast::Quick
            && detailed.is_some_and(|(_, detailed)| detailed.target >= ash.target)
    };
    let (mut shown, expired): (Vec<_>, Vec<_>) =
        newest.values().filter(|(_, ash)| !replaced(ash)).partition(|(_, ash)| now < ash.until);
    shown.sort_by_key(|(digest, ash)| {
        (ash.forecast == Forecast::Scheduled, std::cmp::Reverse(digest.report))
    });
    if shown.is_empty() {
        shown.extend(expired.into_iter().max_by_key(|(digest, _)| digest.press));
    }
    let view = |(digest, ash): (&Arc<Digest>, &AshForecast)| AshView {
        digest: digest.clone(),
        forecast: ash.clone(),
        expired: ash.until <= now,
    };
    let views: Vec<AshView> = shown.into_iter().map(view).collect();
    rows.extend(views.iter().filter(|view| !view.expired).flat_map(AshView::rows));
    views
}
