//! Warnings and landslide status per city, from three kinds of telegram that overlap:
//! the 2026 single telegrams, their nationwide summary, and the old types.

use std::collections::HashMap;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::{Claim, Detail, Doubt, Heard, Row};
use crate::digest::{City, Content, Digest, Entry, Hazard, Pair, Severity, System, Text, Warnings};
use crate::places::{forecast_area_of, municipality_of};
use crate::time::shifted;

/// A summary may lack what was issued in the last minutes before it.
const SUMMARY_LAG: SignedDuration = SignedDuration::from_mins(5);
/// Old and new telegrams of one event come within this time of each other.
const TWIN_WINDOW: SignedDuration = SignedDuration::from_mins(30);

/// A telegram that speaks for a city. One that covers it without listing it says that nothing is in force.
#[derive(Clone, Copy)]
struct Voice<'a> {
    digest: &'a Digest,
    warnings: &'a Warnings,
    hazards: u32,
    city: Option<&'a City>,
}

/// What one telegram says of one hazard in one city, and as of when.
#[derive(Clone, Copy)]
struct Word<'a> {
    digest: &'a Digest,
    entry: Option<&'a Entry>,
    time: Timestamp,
}

/// A hazard. Each unknown code is one of its own, since a summary does not say whose it is.
type Topic<'a> = (Hazard, &'a str);

fn topic_of(entry: &Entry) -> Topic<'_> {
    if entry.severity == Severity::Unknown {
        (Hazard::Unknown, &entry.kind.code)
    } else {
        (entry.hazard, "")
    }
}

impl<'a> Voice<'a> {
    fn word(&self, topic: Topic<'_>) -> Option<Word<'a>> {
        let entries = self.city.into_iter().flat_map(|city| &city.entries);
        let entry = entries
            .filter(|entry| topic_of(entry) == topic)
            .max_by_key(|e| (e.in_force, e.severity));
        let is_summary = self.warnings.system == System::Summary;
        let complete =
            self.hazards & topic.0.bit() != 0 || (is_summary && topic.0 == Hazard::Unknown);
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
        Some(Word { digest: self.digest, entry: entry.filter(|entry| entry.in_force), time })
    }
}

impl Word<'_> {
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
        let detail = Detail::Warning {
            hazard: entry.hazard,
            severity: entry.severity,
            doubt: doubt.map(Box::new),
        };
        let issued = entry.time.unwrap_or(self.digest.report);
        Some(Row { issued, ..Row::new(self.digest, area, &entry.kind, detail) })
    }
}

/// Everything said of one city, oldest first.
struct Voices<'a> {
    area: &'a Pair,
    singles: Vec<Voice<'a>>,
    olds: Vec<Voice<'a>>,
    summary: Option<Voice<'a>>,
}

impl<'a> Voices<'a> {
    fn all(&self) -> impl Iterator<Item = &Voice<'a>> + Clone {
        self.singles.iter().chain(&self.olds).chain(&self.summary)
    }

    fn is_in_current_system(&self) -> bool {
        self.singles.iter().chain(&self.summary).any(|voice| voice.city.is_some())
    }

    /// The 2026 system's word: the single telegram's, unless the summary's is later.
    fn current(&self, topic: Topic<'_>) -> Option<Word<'a>> {
        let single = self.singles.iter().rev().find_map(|voice| voice.word(topic));
        let summary = self.summary.and_then(|voice| voice.word(topic));
        match (single, summary) {
            (Some(single), Some(summary)) if summary.time > single.time => {
                // While the summary only repeats it, the row stays with the telegram that set it.
                let repeated = single.entry.zip(summary.entry).is_some_and(|(set, repeat)| {
                    set.kind.code == repeat.kind.code
                        && repeat.time.is_none_or(|time| time <= single.time)
                });
                Some(if repeated { Word { time: summary.time, ..single } } else { summary })
            }
            _ => single.or(summary),
        }
    }

    fn old(&self, topic: Topic<'_>) -> Option<Word<'a>> {
        // A summary retires what is older than it in an area that it no longer lists.
        let unlisted = self.summary.filter(|summary| summary.city.is_none());
        let retired = |word: &Word<'_>| {
            unlisted.is_some_and(|s| word.time < shifted(s.digest.report, -SUMMARY_LAG))
        };
        // VPWW53 and VPWW54 of one event agree; VPWW54 has the time series.
        let words = self.olds.iter().filter_map(|voice| voice.word(topic));
        let words = words.chain(self.olds.iter().filter_map(|voice| dropped_unknown(voice, topic)));
        words
            .max_by_key(|word| (word.time, word.digest.type_code == "VPWW54"))
            .filter(|word| !retired(word))
    }

    /// `parts` are the 2026 areas of the same municipality, if this area is VXWW50's own.
    fn row(&self, topic: Topic<'_>, parts: &[&Voices<'a>]) -> Option<Row> {
        let old = self.old(topic);
        let worst_part =
            parts.iter().filter_map(|part| part.current(topic)).max_by_key(Word::severity);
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

    /// An old-type word that is too new to be a twin of `current`, and that its coding cannot explain.
    fn dissent(
        &self,
        hazard: Hazard,
        current: Word<'a>,
        old: Option<Word<'a>>,
    ) -> Option<Word<'a>> {
        let late = |word: &Word<'_>| word.time > shifted(current.time, TWIN_WINDOW);
        let old = old.filter(late);
        match hazard {
            // The old 大雨 is the worse of rain and landslide.
            Hazard::Rain => {
                let landslide =
                    self.current((Hazard::Landslide, "")).and_then(|word| word.folded());
                old.filter(|old| {
                    old.folded() < current.folded()
                        || old.folded() > current.folded().max(landslide)
                })
            }
            // VXWW50 knows level 4 alone, and may say either of level 5.
            Hazard::Landslide => {
                let level_4 = old.filter(|old| {
                    current.severity() != Some(Severity::Emergency)
                        && old.entry.is_some() != (current.severity() == Some(Severity::Urgent))
                });
                let rain = self.old((Hazard::Rain, "")).filter(late);
                level_4.or(rain.filter(|rain| rain.folded() < current.folded()))
            }
            _ => old.filter(|old| old.folded() != current.folded()),
        }
    }
}

/// VPWW53 and VPWW54 each list every code, so the newer one's silence ends an unknown code in the older.
fn dropped_unknown<'a>(voice: &Voice<'a>, topic: Topic<'_>) -> Option<Word<'a>> {
    let is_silent = topic.0 == Hazard::Unknown
        && voice.hazards & Hazard::Rain.bit() != 0
        && voice.word(topic).is_none();
    is_silent.then_some(Word { digest: voice.digest, entry: None, time: voice.digest.report })
}

/// Groups the telegrams by city, in the order of the cities' codes.
fn gather<'a>(standing: &[&'a Arc<Digest>]) -> Vec<Voices<'a>> {
    let voices = standing.iter().filter_map(|digest| {
        let Content::Warnings(warnings) = &digest.content else { return None };
        let hazards =
            Hazard::carried_by(&digest.type_code).fold(0, |set, hazard| set | hazard.bit());
        Some(Voice { digest, warnings, hazards, city: None })
    });
    let (summaries, others): (Vec<_>, Vec<_>) =
        voices.partition(|voice| voice.warnings.system == System::Summary);
    let summary = summaries.last().copied();
    let mut cities: Vec<Voices<'a>> = Vec::new();
    let mut places: HashMap<&str, usize> = HashMap::new();
    let mut by_forecast_area: HashMap<&str, Vec<Voice<'a>>> = HashMap::new();
    for voice in summary.into_iter().chain(others) {
        for city in &voice.warnings.cities {
            let index = *places.entry(&city.area.code).or_insert(cities.len());
            if index == cities.len() {
                cities.push(Voices {
                    area: &city.area,
                    singles: Vec::new(),
                    olds: Vec::new(),
                    summary,
                });
            }
            let (voices, listing) = (&mut cities[index], Voice { city: Some(city), ..voice });
            match voice.warnings.system {
                System::Summary => voices.summary = Some(listing),
                System::Current => voices.singles.push(listing),
                System::Old => voices.olds.push(listing),
            }
        }
        // An old type's silence counts for nothing: it may use other area codes.
        for area in voice
            .warnings
            .forecast_areas
            .iter()
            .filter(|_| voice.warnings.system == System::Current)
        {
            by_forecast_area.entry(area).or_default().push(voice);
        }
    }
    for voices in &mut cities {
        let covering = forecast_area_of(&voices.area.code)
            .and_then(|(home, _)| by_forecast_area.get(home.as_str()));
        for voice in covering.into_iter().flatten() {
            if !voices.singles.iter().any(|listing| std::ptr::eq(listing.digest, voice.digest)) {
                voices.singles.insert(
                    voices.singles.partition_point(|it| it.digest.order() < voice.digest.order()),
                    *voice,
                );
            }
        }
    }
    cities.sort_by(|a, b| a.area.code.cmp(&b.area.code));
    cities
}

pub fn read(standing: &[&Arc<Digest>], rows: &mut Vec<Row>) -> HashMap<Text, Heard> {
    let cities = gather(standing);
    let mut by_municipality: HashMap<&str, Vec<&Voices<'_>>> = HashMap::new();
    for voices in cities.iter().filter(|voices| voices.is_in_current_system()) {
        if let Some(municipality) = municipality_of(&voices.area.code) {
            by_municipality.entry(municipality.code).or_default().push(voices);
        }
    }
    rows.reserve(cities.len() * 4);
    let mut heard = HashMap::with_capacity(cities.len());
    for voices in &cities {
        let parts = municipality_of(&voices.area.code)
            .filter(|_| !voices.is_in_current_system())
            .and_then(|municipality| by_municipality.get(municipality.code))
            .map_or(&[][..], Vec::as_slice);
        let entries = voices.all().filter_map(|voice| voice.city).flat_map(|city| &city.entries);
        let mut topics: Vec<_> = entries.filter(|entry| entry.in_force).map(topic_of).collect();
        topics.sort_unstable();
        topics.dedup();
        rows.extend(topics.into_iter().filter_map(|topic| voices.row(topic, parts)));

        let listing = voices.all().filter(|voice| voice.city.is_some());
        let hazards = listing.clone().fold(0, |set, voice| set | voice.hazards);
        let time = listing
            .filter(|voice| voice.hazards != Hazard::Landslide.bit())
            .map(|voice| voice.digest.report)
            .max();
        heard.insert(voices.area.code.clone(), Heard { area: voices.area.clone(), hazards, time });
    }
    heard
}
