//! Warnings and landslide status per city, from three kinds of telegram that overlap:
//! the 2026 single telegrams, their nationwide summary, and the old types.

use std::collections::HashMap;

use jiff::{SignedDuration, Timestamp};

use super::Phenomenon;
use super::digest::{City, Entry, System, Warnings};
use super::row::{Claim, Doubt, WarningRow};
use crate::hazards::{Content, Detail, Digest, Known, Pair, Row, Severity, Text};
use crate::places::{forecast_area_of, municipality_of};
use crate::time::shifted;

/// A summary may lack what was issued in the last minutes before it.
const SUMMARY_LAG: SignedDuration = SignedDuration::from_mins(5);
/// Old and new telegrams of one event come within this time of each other.
const TWIN_WINDOW: SignedDuration = SignedDuration::from_mins(30);

/// What has been said of one warning area, which tells "nothing in force" from "no data".
#[derive(Clone, Debug, PartialEq)]
pub struct Heard {
    pub area: Pair,
    /// A set of [`Phenomenon::bit`].
    pub phenomena: u32,
    /// When its weather warnings were last told; landslide telegrams do not count.
    pub time: Option<Timestamp>,
}

/// A telegram that speaks for a city. One that covers it without listing it says that nothing is in force.
#[derive(Clone, Copy)]
struct CityTelegram<'a> {
    digest: &'a Digest,
    warnings: &'a Warnings,
    phenomena: u32,
    city: Option<&'a City>,
}

/// What one telegram says of one phenomenon in one city, and as of when.
#[derive(Clone, Copy)]
struct Statement<'a> {
    digest: &'a Digest,
    entry: Option<&'a Entry>,
    time: Timestamp,
}

/// A phenomenon. Each unknown code is one of its own, since a summary does not say whose it is.
type Topic<'a> = (Phenomenon, &'a str);

fn topic_of(entry: &Entry) -> Topic<'_> {
    if entry.severity == Severity::Unknown {
        (Phenomenon::Unknown, &entry.kind.code)
    } else {
        (entry.phenomenon, "")
    }
}

impl<'a> CityTelegram<'a> {
    fn statement(&self, topic: Topic<'_>) -> Option<Statement<'a>> {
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
            own.unwrap_or(Timestamp::MIN).max(shifted(self.digest.report, -SUMMARY_LAG))
        } else {
            self.digest.report
        };
        Some(Statement { digest: self.digest, entry: entry.filter(|entry| entry.in_force), time })
    }
}

impl Statement<'_> {
    fn severity(&self) -> Option<Severity> {
        self.entry.map(|entry| entry.severity)
    }

    /// The severity as the old types would code it.
    fn folded(&self) -> Option<Severity> {
        self.severity()
            .map(|severity| if severity == Severity::Urgent { Severity::Warning } else { severity })
    }

    fn claim(&self) -> Claim {
        Claim {
            kind: self.entry.map(|entry| entry.kind.clone()),
            time: self.time,
            type_code: self.digest.type_code.clone(),
            telegram: self.digest.id.clone(),
        }
    }

    fn row(&self, area: &Pair, doubt: Option<Doubt>) -> Option<Row> {
        let entry = self.entry?;
        let detail = Detail::Warning(WarningRow {
            phenomenon: entry.phenomenon,
            severity: entry.severity,
            doubt: doubt.map(Box::new),
        });
        let issued = entry.time.unwrap_or(self.digest.report);
        Some(Row { issued, ..Row::new(self.digest, area, &entry.kind, detail) })
    }
}

/// Everything said of one city, oldest first.
struct CityTelegrams<'a> {
    area: &'a Pair,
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
    fn current(&self, topic: Topic<'_>) -> Option<Statement<'a>> {
        let single = self.singles.iter().rev().find_map(|telegram| telegram.statement(topic));
        let summary = self.summary.and_then(|telegram| telegram.statement(topic));
        match (single, summary) {
            (Some(single), Some(summary)) if summary.time > single.time => {
                // While the summary only repeats it, the row stays with the telegram that set it.
                let repeated = single.entry.zip(summary.entry).is_some_and(|(set, repeat)| {
                    set.kind.code == repeat.kind.code
                        && repeat.time.is_none_or(|time| time <= single.time)
                });
                Some(if repeated { Statement { time: summary.time, ..single } } else { summary })
            }
            _ => single.or(summary),
        }
    }

    fn old(&self, topic: Topic<'_>) -> Option<Statement<'a>> {
        // A summary retires what is older than it in an area that it no longer lists.
        let unlisted = self.summary.filter(|summary| summary.city.is_none());
        let retired = |statement: &Statement<'_>| {
            unlisted.is_some_and(|s| statement.time < shifted(s.digest.report, -SUMMARY_LAG))
        };
        // VPWW53 and VPWW54 of one event agree; VPWW54 has the time series.
        let statements = self.olds.iter().filter_map(|telegram| telegram.statement(topic));
        let statements = statements
            .chain(self.olds.iter().filter_map(|telegram| dropped_unknown(telegram, topic)));
        statements
            .max_by_key(|statement| (statement.time, statement.digest.type_code == "VPWW54"))
            .filter(|statement| !retired(statement))
    }

    /// `parts` are the 2026 areas of the same municipality, if this area is VXWW50's own.
    fn row(&self, topic: Topic<'_>, parts: &[&CityTelegrams<'a>]) -> Option<Row> {
        let old = self.old(topic);
        let worst_part =
            parts.iter().filter_map(|part| part.current(topic)).max_by_key(Statement::severity);
        let Some(current) = worst_part.or_else(|| self.current(topic)) else {
            return old?.row(self.area, None);
        };
        let dissent = self.dissent(topic.0, current, old);
        let doubt = dissent.map(|old| Doubt { current: current.claim(), old: old.claim() });
        match dissent {
            Some(old) if old.severity() > current.severity() => old.row(self.area, doubt),
            // The parts have rows of their own.
            _ if worst_part.is_some() => None,
            _ => current.row(self.area, doubt),
        }
    }

    /// An old-type statement that is too new to be a twin of `current`, and that its coding cannot explain.
    fn dissent(
        &self,
        phenomenon: Phenomenon,
        current: Statement<'a>,
        old: Option<Statement<'a>>,
    ) -> Option<Statement<'a>> {
        let late = |statement: &Statement<'_>| statement.time > shifted(current.time, TWIN_WINDOW);
        let old = old.filter(late);
        match phenomenon {
            // The old 大雨 is the worse of rain and landslide.
            Phenomenon::Rain => {
                let landslide = self
                    .current((Phenomenon::Landslide, ""))
                    .and_then(|statement| statement.folded());
                old.filter(|old| {
                    old.folded() < current.folded()
                        || old.folded() > current.folded().max(landslide)
                })
            }
            // VXWW50 knows level 4 alone, and may say either of level 5.
            Phenomenon::Landslide => {
                let level_4 = old.filter(|old| {
                    current.severity() != Some(Severity::Emergency)
                        && old.entry.is_some() != (current.severity() == Some(Severity::Urgent))
                });
                let rain = self.old((Phenomenon::Rain, "")).filter(late);
                level_4.or(rain.filter(|rain| rain.folded() < current.folded()))
            }
            _ => old.filter(|old| old.folded() != current.folded()),
        }
    }
}

/// VPWW53 and VPWW54 each list every code, so the newer one's silence ends an unknown code in the older.
fn dropped_unknown<'a>(telegram: &CityTelegram<'a>, topic: Topic<'_>) -> Option<Statement<'a>> {
    let is_silent = topic.0 == Phenomenon::Unknown
        && telegram.phenomena & Phenomenon::Rain.bit() != 0
        && telegram.statement(topic).is_none();
    is_silent.then_some(Statement {
        digest: telegram.digest,
        entry: None,
        time: telegram.digest.report,
    })
}

/// Groups the telegrams by city, in the order of the cities' codes.
fn gather<'a>(known: &'a Known) -> Vec<CityTelegrams<'a>> {
    let telegrams = known.standing().filter_map(|digest| {
        let Content::Warnings(warnings) = &digest.content else { return None };
        let phenomena = Phenomenon::carried_by(&digest.type_code)
            .fold(0, |set, phenomenon| set | phenomenon.bit());
        Some(CityTelegram { digest, warnings, phenomena, city: None })
    });
    let (summaries, others): (Vec<_>, Vec<_>) =
        telegrams.partition(|telegram| telegram.warnings.system == System::Summary);
    let summary = summaries.last().copied();
    let mut cities: Vec<CityTelegrams<'a>> = Vec::new();
    let mut places: HashMap<&str, usize> = HashMap::new();
    let mut by_forecast_area: HashMap<&str, Vec<CityTelegram<'a>>> = HashMap::new();
    for telegram in summary.into_iter().chain(others) {
        for city in &telegram.warnings.cities {
            let index = *places.entry(&city.area.code).or_insert(cities.len());
            if index == cities.len() {
                cities.push(CityTelegrams {
                    area: &city.area,
                    singles: Vec::new(),
                    olds: Vec::new(),
                    summary,
                });
            }
            let (said, listing) =
                (&mut cities[index], CityTelegram { city: Some(city), ..telegram });
            match telegram.warnings.system {
                System::Summary => said.summary = Some(listing),
                System::Current => said.singles.push(listing),
                System::Old => said.olds.push(listing),
            }
        }
        // An old type's silence counts for nothing: it may use other area codes.
        for area in telegram
            .warnings
            .forecast_areas
            .iter()
            .filter(|_| telegram.warnings.system == System::Current)
        {
            by_forecast_area.entry(area).or_default().push(telegram);
        }
    }
    for said in &mut cities {
        let covering = forecast_area_of(&said.area.code)
            .and_then(|(home, _)| by_forecast_area.get(home.as_str()));
        for telegram in covering.into_iter().flatten() {
            if !said.singles.iter().any(|listing| std::ptr::eq(listing.digest, telegram.digest)) {
                said.singles.insert(
                    said.singles.partition_point(|it| it.digest.order() < telegram.digest.order()),
                    *telegram,
                );
            }
        }
    }
    cities.sort_by(|a, b| a.area.code.cmp(&b.area.code));
    cities
}

pub fn read(known: &Known, rows: &mut Vec<Row>) -> HashMap<Text, Heard> {
    let cities = gather(known);
    let mut by_municipality: HashMap<&str, Vec<&CityTelegrams<'_>>> = HashMap::new();
    for said in cities.iter().filter(|said| said.is_in_current_system()) {
        if let Some(municipality) = municipality_of(&said.area.code) {
            by_municipality.entry(municipality.code).or_default().push(said);
        }
    }
    rows.reserve(cities.len() * 4);
    let mut heard = HashMap::with_capacity(cities.len());
    for said in &cities {
        let parts = municipality_of(&said.area.code)
            .filter(|_| !said.is_in_current_system())
            .and_then(|municipality| by_municipality.get(municipality.code))
            .map_or(&[][..], Vec::as_slice);
        let entries =
            said.all().filter_map(|telegram| telegram.city).flat_map(|city| &city.entries);
        let mut topics: Vec<_> = entries.filter(|entry| entry.in_force).map(topic_of).collect();
        topics.sort_unstable();
        topics.dedup();
        rows.extend(topics.into_iter().filter_map(|topic| said.row(topic, parts)));

        let listing = said.all().filter(|telegram| telegram.city.is_some());
        let phenomena = listing.clone().fold(0, |set, telegram| set | telegram.phenomena);
        let time = listing
            .filter(|telegram| telegram.phenomena != Phenomenon::Landslide.bit())
            .map(|telegram| telegram.digest.report)
            .max();
        heard.insert(said.area.code.clone(), Heard { area: said.area.clone(), phenomena, time });
    }
    heard
}
