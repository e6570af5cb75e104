//! Warnings and landslide status per city, from three kinds of telegram that overlap:
//! the 2026 single telegrams, their nationwide summary, and the old types.

use foldhash::{HashMap, HashMapExt};

use super::Phenomenon;
use super::extract::{City, CityWarning, System, Warnings};
use super::row::{Conflict, ConflictSide, WarningRow};
use crate::hazards::prelude::*;
use crate::places::{forecast_area_of, municipality_of};

/// A summary may lack what was issued in the last minutes before it.
pub const SUMMARY_LAG: SignedDuration = SignedDuration::from_mins(5);

/// What data one warning area has, so that "nothing in force" can be told from "no data".
#[derive(Clone, Debug, PartialEq)]
pub struct AreaCoverage {
    pub area: CodeName,
    /// A set of [`Phenomenon::bit`].
    pub phenomena: u32,
    /// The time of the area's newest weather warning telegram. Landslide telegrams do not count.
    pub time: Option<Timestamp>,
    /// Why the area's weather warnings, and why its landslide status, are unconfirmed.
    pub unconfirmed_reasons: [Option<Unconfirmed>; 2],
    /// Whether the 2026 types list the area.
    pub is_current: bool,
}

/// A telegram that covers a city. If the telegram does not list the city, nothing is in force there.
#[derive(Clone, Copy)]
struct CityTelegram<'a> {
    extract: &'a Extract,
    /// The report time. For a correction, the original's report time.
    issued: Timestamp,
    warnings: &'a Warnings,
    phenomena: u32,
    city: Option<&'a City>,
}

/// What one telegram says of one phenomenon in one city, and as of when.
#[derive(Clone, Copy)]
struct WarningStatement<'a> {
    extract: &'a Extract,
    entry: Option<&'a CityWarning>,
    time: Timestamp,
    /// The time to compare with a summary: for a correction, when it was sent; otherwise `time`.
    sent: Timestamp,
}

/// A phenomenon, or one unknown code. A summary does not say which phenomenon an unknown code belongs to.
type WarningTopic<'a> = (Phenomenon, &'a str);

const RAIN: WarningTopic<'_> = (Phenomenon::Rain, "");
const LANDSLIDE: WarningTopic<'_> = (Phenomenon::Landslide, "");

fn topic_of(entry: &CityWarning) -> WarningTopic<'_> {
    if entry.severity == Severity::Unknown {
        (Phenomenon::Unknown, &entry.kind.code)
    } else {
        (entry.phenomenon, "")
    }
}

impl<'a> CityTelegram<'a> {
    fn statement(&self, topic: WarningTopic<'_>) -> Option<WarningStatement<'a>> {
        let entries = self.city.into_iter().flat_map(|city| &city.entries);
        let entry = entries
            .filter(|entry| topic_of(entry) == topic)
            .max_by_key(|e| (e.in_force, e.severity));
        let is_summary = self.warnings.system == System::Summary;
        let complete =
            self.phenomena & topic.0.bit() != 0 || (is_summary && topic.0 == Phenomenon::Unknown);
        if !complete && entry.is_none() {
            return None;
        }
        let time = if is_summary {
            let own =
                entry.and_then(|entry| entry.time).or(self.city.and_then(|city| city.clear_since));
            own.unwrap_or(Timestamp::MIN).max(shifted(self.issued, -SUMMARY_LAG))
        } else {
            self.issued
        };
        let sent = if self.extract.info_type == InfoType::Correction && !is_summary {
            self.extract.press.max(time)
        } else {
            time
        };
        Some(WarningStatement {
            extract: self.extract,
            entry: entry.filter(|entry| entry.in_force),
            time,
            sent,
        })
    }
}

impl WarningStatement<'_> {
    fn severity(&self) -> Option<Severity> {
        self.entry.map(|entry| entry.severity)
    }

    /// The severity as the old types would code it.
    fn old_type_severity(&self) -> Option<Severity> {
        self.severity()
            .map(|severity| if severity == Severity::Urgent { Severity::Warning } else { severity })
    }

    fn conflict_side(&self) -> ConflictSide {
        ConflictSide {
            kind: self.entry.map(|entry| entry.kind.clone()),
            time: self.time,
            type_code: self.extract.type_code.clone(),
            telegram: self.extract.id.clone(),
        }
    }

    fn row(
        &self,
        area: &CodeName,
        topic: WarningTopic<'_>,
        conflict: Option<Conflict>,
    ) -> Option<(Row, Timestamp)> {
        let entry = self.entry?;
        // The old 大雨 may stand for landslide.
        let phenomenon = if topic == LANDSLIDE { topic.0 } else { entry.phenomenon };
        let data =
            WarningRow { phenomenon, severity: entry.severity, conflict: conflict.map(Box::new) };
        let issued = entry.time.unwrap_or(self.extract.report);
        let row = Row::new(self.extract, area, &entry.kind, RowData::Warning(data));
        Some((Row { issued, is_onset: entry.is_onset, ..row }, self.sent))
    }
}

/// The telegrams that cover one city, oldest first.
struct CityTelegrams<'a> {
    area: &'a CodeName,
    singles: Vec<CityTelegram<'a>>,
    olds: Vec<CityTelegram<'a>>,
    summary: Option<CityTelegram<'a>>,
}

impl<'a> CityTelegrams<'a> {
    fn all(&self) -> impl Iterator<Item = &CityTelegram<'a>> + Clone {
        self.singles.iter().chain(&self.olds).chain(&self.summary)
    }

    fn is_in_current_system(&self) -> bool {
        self.singles.iter().chain(&self.summary).any(|telegram| telegram.city.is_some())
    }

    /// The 2026 system's statement: the single telegram's, unless the summary's is later.
    fn current(&self, topic: WarningTopic<'_>) -> Option<WarningStatement<'a>> {
        let single = self.singles.iter().rev().find_map(|telegram| telegram.statement(topic));
        let summary = self.summary.and_then(|telegram| telegram.statement(topic));
        match (single, summary) {
            (Some(single), Some(summary)) if summary.time > single.sent => {
                // While summaries only repeat the warning, the row keeps the telegram that issued the warning.
                let repeated = single.entry.zip(summary.entry).is_some_and(|(set, repeat)| {
                    set.kind.code == repeat.kind.code
                        && repeat.time.is_none_or(|time| time <= single.time)
                });
                Some(if repeated {
                    WarningStatement { time: summary.time, sent: summary.time, ..single }
                } else {
                    summary
                })
            }
            _ => single.or(summary),
        }
    }

    fn old(&self, topic: WarningTopic<'_>) -> Option<WarningStatement<'a>> {
        // A summary that no longer lists the area ends the area's older statements.
        let unlisted = self.summary.filter(|summary| summary.city.is_none());
        let is_superseded = |statement: &WarningStatement<'_>| {
            unlisted.is_some_and(|s| statement.time < shifted(s.extract.report, -SUMMARY_LAG))
        };
        // VPWW53 and VPWW54 of one event agree; VPWW54 has the time series.
        let statements = self.olds.iter().filter_map(|telegram| telegram.statement(topic));
        let statements = statements
            .chain(self.olds.iter().filter_map(|telegram| dropped_unknown(telegram, topic)));
        statements
            .max_by_key(|statement| (statement.time, statement.extract.type_code == "VPWW54"))
            .filter(|statement| !is_superseded(statement))
    }

    /// An old type's 大雨（土砂災害） as a landslide statement. Only where the 2026 types cover rain,
    /// since the warning otherwise shows as a rain row.
    fn old_rain_as_landslide(&self) -> Option<WarningStatement<'a>> {
        let rain = self.old(RAIN).filter(|it| it.entry.is_some_and(|entry| entry.of_landslide))?;
        self.current(RAIN).and(Some(rain))
    }

    /// The topic's row, and the time of its statement. For an area that only the old types use,
    /// `parts` are the 2026 areas of the same municipality.
    fn row(
        &self,
        topic: WarningTopic<'_>,
        parts: &[&CityTelegrams<'a>],
    ) -> Option<(Row, Timestamp)> {
        let worst_part = parts
            .iter()
            .filter_map(|part| part.current(topic))
            .max_by_key(WarningStatement::severity);
        let Some(current) = worst_part.or_else(|| self.current(topic)) else {
            let as_landslide = self.old_rain_as_landslide().filter(|_| topic == LANDSLIDE);
            let old = as_landslide
                .into_iter()
                .chain(self.old(topic))
                .max_by_key(WarningStatement::severity);
            return old?.row(self.area, topic, None);
        };
        let conflict = |old: WarningStatement<'_>| {
            Some(Conflict { current: current.conflict_side(), old: old.conflict_side() })
        };
        if let Some(old) = self.higher_old(topic, current) {
            return old.row(self.area, topic, conflict(old));
        }
        // The parts have rows of their own.
        if worst_part.is_some() {
            return None;
        }
        current.row(self.area, topic, self.lower_old(topic, current).and_then(conflict))
    }

    /// A later old-type statement that is higher than `current`, even allowing for the old types' coarser codes.
    fn higher_old(
        &self,
        topic: WarningTopic<'_>,
        current: WarningStatement<'a>,
    ) -> Option<WarningStatement<'a>> {
        let is_later =
            |old: &WarningStatement<'_>| old.sent > current.sent && old.time > current.time;
        let is_higher = |old: &WarningStatement<'_>| {
            is_later(old) && old.old_type_severity() > current.old_type_severity()
        };
        let old = self.old(topic);
        if topic == RAIN {
            // The old 大雨 is the worse of rain and landslide, and may say which.
            let landslide =
                self.current(LANDSLIDE).and_then(|statement| statement.old_type_severity());
            let is_of_rain = |old: &WarningStatement<'_>| match old.entry {
                Some(entry) if entry.of_inundation || entry.of_landslide => entry.of_inundation,
                _ => old.old_type_severity() > landslide,
            };
            return old.filter(is_higher).filter(is_of_rain);
        }
        if topic == LANDSLIDE {
            // VXWW50 has only level 4.
            let level_4 = old.filter(|old| is_later(old) && old.severity() > current.severity());
            let rain = self.old_rain_as_landslide().filter(is_higher);
            return rain.into_iter().chain(level_4).max_by_key(WarningStatement::severity);
        }
        old.filter(is_higher)
    }

    /// An old-type statement that is lower than `current`, and too late to be its counterpart.
    fn lower_old(
        &self,
        topic: WarningTopic<'_>,
        current: WarningStatement<'a>,
    ) -> Option<WarningStatement<'a>> {
        let is_late =
            |old: &WarningStatement<'_>| old.time > shifted(current.sent, COUNTERPART_WINDOW);
        let is_lower = |old: &WarningStatement<'_>| {
            is_late(old) && old.old_type_severity() < current.old_type_severity()
        };
        if topic != LANDSLIDE {
            return self.old(topic).filter(is_lower);
        }
        // At level 5, VXWW50 may be in force or not, so it can contradict only level 4.
        let denies_level_4 = |old: &WarningStatement<'_>| {
            is_late(old) && old.entry.is_none() && current.severity() == Some(Severity::Urgent)
        };
        self.old(LANDSLIDE).filter(denies_level_4).or(self.old(RAIN).filter(is_lower))
    }

    /// The time of the latest statement on the phenomenon: from the 2026 types, or else from the old types.
    fn last_stated(&self, phenomenon: Phenomenon) -> Option<Timestamp> {
        let topic = (phenomenon, "");
        self.current(topic).or_else(|| self.old(topic)).map(|statement| statement.sent)
    }
}

/// VPWW53 and VPWW54 each list every code, so the newer telegram ends an unknown code by omitting it.
fn dropped_unknown<'a>(
    telegram: &CityTelegram<'a>,
    topic: WarningTopic<'_>,
) -> Option<WarningStatement<'a>> {
    let is_silent = topic.0 == Phenomenon::Unknown
        && telegram.phenomena & Phenomenon::Rain.bit() != 0
        && telegram.statement(topic).is_none();
    is_silent.then_some(WarningStatement {
        extract: telegram.extract,
        entry: None,
        time: telegram.issued,
        sent: telegram.issued,
    })
}

/// Groups the telegrams by city, in the order of the cities' codes.
fn gather<'a>(ctx: &'a BoardContext) -> Vec<CityTelegrams<'a>> {
    let telegrams = ctx.latest_revisions().filter_map(|(Revision { extract, first }, _)| {
        let Payload::Warnings(warnings) = &extract.payload else { return None };
        let phenomena = Phenomenon::set_of(Phenomenon::carried_by(&extract.type_code));
        Some(CityTelegram { extract, issued: first.report, warnings, phenomena, city: None })
    });
    let (summaries, others): (Vec<_>, Vec<_>) =
        telegrams.partition(|telegram| telegram.warnings.system == System::Summary);
    let summary = summaries.last().copied();
    let mut cities: Vec<CityTelegrams<'a>> = Vec::new();
    let mut indexes: HashMap<&str, usize> = HashMap::new();
    let mut by_forecast_area: HashMap<&str, Vec<CityTelegram<'a>>> = HashMap::new();
    for telegram in summary.into_iter().chain(others) {
        for city in &telegram.warnings.cities {
            let index = *indexes.entry(&city.area.code).or_insert(cities.len());
            if index == cities.len() {
                cities.push(CityTelegrams {
                    area: &city.area,
                    singles: Vec::new(),
                    olds: Vec::new(),
                    summary,
                });
            }
            let (of_city, listing) =
                (&mut cities[index], CityTelegram { city: Some(city), ..telegram });
            match telegram.warnings.system {
                System::Summary => of_city.summary = Some(listing),
                System::Current => of_city.singles.push(listing),
                System::Old => of_city.olds.push(listing),
            }
        }
        // An old type that omits a city does not clear the city, since the type may use other area codes.
        for area in telegram
            .warnings
            .forecast_areas
            .iter()
            .filter(|_| telegram.warnings.system == System::Current)
        {
            by_forecast_area.entry(area).or_default().push(telegram);
        }
    }
    for of_city in &mut cities {
        let covering = forecast_area_of(&of_city.area.code)
            .and_then(|(forecast_area, _)| by_forecast_area.get(forecast_area.as_str()));
        for telegram in covering.into_iter().flatten() {
            if !of_city
                .singles
                .iter()
                .any(|listing| std::ptr::eq(listing.extract, telegram.extract))
            {
                of_city.singles.insert(
                    of_city
                        .singles
                        .partition_point(|it| it.extract.order() < telegram.extract.order()),
                    *telegram,
                );
            }
        }
    }
    cities.sort_by(|a, b| a.area.code.cmp(&b.area.code));
    cities
}

pub fn read(ctx: &BoardContext, rows: &mut Vec<Row>) -> BTreeMap<Text, AreaCoverage> {
    let cities = gather(ctx);
    let mut by_municipality: HashMap<&str, Vec<&CityTelegrams<'_>>> = HashMap::new();
    for of_city in cities.iter().filter(|of_city| of_city.is_in_current_system()) {
        if let Some(municipality) = municipality_of(&of_city.area.code) {
            by_municipality.entry(municipality.code).or_default().push(of_city);
        }
    }
    rows.reserve(cities.len() * 4);
    let cancellations: Vec<_> = ctx.cancelled().collect();
    let mut coverage = BTreeMap::new();
    for of_city in &cities {
        let parts = municipality_of(&of_city.area.code)
            .filter(|_| !of_city.is_in_current_system())
            .and_then(|municipality| by_municipality.get(municipality.code))
            .map_or(&[][..], Vec::as_slice);
        let entries =
            of_city.all().filter_map(|telegram| telegram.city).flat_map(|city| &city.entries);
        let mut topics = Vec::new();
        for entry in entries.filter(|entry| entry.in_force) {
            topics.push(topic_of(entry));
            topics.extend(entry.of_landslide.then_some(LANDSLIDE));
        }
        topics.sort_unstable();
        topics.dedup();
        let cancelled = cancellations_for(&cancellations, of_city.area);
        let reason_for = |phenomenon: Phenomenon, stated: Timestamp| {
            let is_since = |(phenomena, time): &(u32, Timestamp)| {
                phenomena & phenomenon.bit() != 0 && *time >= stated
            };
            match cancelled.iter().any(is_since) {
                true => Some(Unconfirmed::Cancelled),
                false => ctx.unconfirmed_reason(phenomenon.category(), stated),
            }
        };
        for topic in topics {
            if let Some((row, stated)) = of_city.row(topic, parts) {
                rows.push(Row { unconfirmed: reason_for(topic.0, stated), ..row });
            }
        }

        let listing = of_city.all().filter(|telegram| telegram.city.is_some());
        let phenomena = listing.clone().fold(0, |set, telegram| set | telegram.phenomena);
        let of_weather =
            listing.filter(|telegram| telegram.phenomena != Phenomenon::Landslide.bit());
        let time = of_weather.map(|telegram| telegram.extract.report).max();
        // A fresh summary confirms every phenomenon at once.
        let listing_summary =
            of_city.summary.filter(|it| it.city.is_some() && cancelled.is_empty());
        let unconfirmed_reasons = [Category::Warnings, Category::Landslides].map(|category| {
            if listing_summary.is_some_and(|it| {
                ctx.unconfirmed_reason(category, shifted(it.issued, -SUMMARY_LAG)).is_none()
            }) {
                return None;
            }
            Phenomenon::expected_in(category)
                .filter_map(|it| reason_for(it, of_city.last_stated(it)?))
                .max()
        });
        coverage.insert(
            of_city.area.code.clone(),
            AreaCoverage {
                area: of_city.area.clone(),
                phenomena,
                time,
                unconfirmed_reasons,
                is_current: of_city.is_in_current_system(),
            },
        );
    }
    coverage
}

/// The phenomena on which a telegram for the area was cancelled, and when.
fn cancellations_for(
    all: &[(&Arc<Extract>, &Arc<Extract>)],
    area: &CodeName,
) -> Vec<(u32, Timestamp)> {
    let lists_area =
        |it: &Payload| matches!(it, Payload::Warnings(it) if it.city(&area.code).is_some());
    let own = all.iter().filter(|(_, extract)| lists_area(&extract.payload));
    own.map(|(by, extract)| {
        (Phenomenon::set_of(Phenomenon::carried_by(&extract.type_code)), by.press)
    })
    .collect()
}
